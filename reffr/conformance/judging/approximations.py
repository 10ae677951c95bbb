"""The lower and upper approximations of the classes, and the dependency degree, on arrays.

Tests hold these to `theory.general`, `theory.dependency` and Definition 2.2.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from reffr.common.options import one_of
from reffr.engine.space import Floats, Ints, Mask
from reffr.errors import InputError

Relation = Callable[[tuple[int, ...]], Floats]  # rows × rows, on some attributes

# A class is crisp, so of an implicator I(r, b) only b = 0 matters, or in Definition 2.2 b = α.
IMPLICATORS: dict[str, Callable[[Floats, float], Floats]] = {
    "kleene-dienes": lambda r, b: np.maximum(1 - r, b),
    "reichenbach": lambda r, b: 1 - r + r * b,
    "lukasiewicz": lambda r, b: np.minimum(1, 1 - r + b),
    "goedel": lambda r, b: np.where(r <= b, 1.0, b),
    "goguen": lambda r, b: np.where(r <= b, 1.0, b / np.where(r > b, r, 1)),
}
# For each t-norm, σ(1 − r, 1 − α) of Definition 2.2(2).
T_NORMS: dict[str, Callable[[Floats, float], Floats]] = {
    "minimum": lambda r, alpha: np.where(r > alpha, 1 - alpha, 0.0),
    "product": lambda r, alpha: np.where(r > alpha, 1 - alpha / np.where(r > alpha, r, 1), 0.0),
    "lukasiewicz": lambda r, alpha: np.maximum(0, r - alpha),
}
# Each joins attributes × rows × rows.
AGGREGATES: dict[str, Callable[[Floats], Floats]] = {
    "minimum": lambda r: r.min(axis=0),
    "product": lambda r: r.prod(axis=0),
    "lukasiewicz": lambda r: np.maximum(0, 1 - (1 - r).sum(axis=0)),
    "mean": lambda r: r.mean(axis=0),
}
# The implicator S(1 − r, b) that each t-norm's conorm S makes, as in Definition 2.2(1).
S_IMPLICATORS = {"minimum": "kleene-dienes", "product": "reichenbach", "lukasiewicz": "lukasiewicz"}
_PROPER_NAMES = {"lukasiewicz": "Łukasiewicz", "goedel": "Gödel"}


@dataclass(frozen=True)
class Declared:
    """The operators that a program says it uses."""

    t_norm: str
    implicator: str
    aggregate: str
    robust: bool

    def others(self) -> Iterator[tuple[str, "Declared"]]:
        """What it may have used instead, with one thing changed, and how to say so."""
        for field, noun, names in (
            ("implicator", "implicator", IMPLICATORS),
            ("t_norm", "t-norm", T_NORMS),
            ("aggregate", "aggregate", AGGREGATES),
        ):
            for name in names:
                used, said = _proper(name), _proper(getattr(self, field))
                change: dict[str, Any] = {field: name}
                yield f"this is the {used} {noun}; you declared {said}", replace(self, **change)
        if self.robust:
            for t_norm, implicator in S_IMPLICATORS.items():
                words = f"this is the {_proper(implicator)} implicator with the {t_norm} t-norm"
                yield words, replace(self, t_norm=t_norm, implicator=implicator)
            yield "this is Definition 2.1, but you declared robust", replace(self, robust=False)


def declared(t_norm: object, implicator: object, aggregate: object, robust: object) -> Declared:
    """Operators by name. None is Definition 2.1's, or if robust that of Section VI.A."""
    if not isinstance(robust, bool):
        raise InputError(f"robust must be true or false, not {robust!r}")
    T = None if t_norm is None else one_of("t_norm", t_norm, T_NORMS)
    own = None if implicator is None else one_of("implicator", implicator, IMPLICATORS)
    joined = one_of("aggregate", aggregate, AGGREGATES)
    if not robust:
        return Declared(T or "minimum", own or "kleene-dienes", joined, False)
    own = own or S_IMPLICATORS[T or "lukasiewicz"]
    one_of("with robust, implicator", own, list(S_IMPLICATORS.values()))
    family = next(name for name, made in S_IMPLICATORS.items() if made == own)
    return Declared(T or family, own, joined, True)


def linear_relation(values: Floats, aggregate: str) -> Relation:
    """1 − |u − v| on each attribute, joined. `values` are rows × attributes, from 0 to 1."""
    similarities = 1 - np.abs(values.T[:, :, None] - values.T[:, None, :])
    return lambda B: AGGREGATES[aggregate](similarities[list(B)])


class Approximations:
    """The approximations of one table's classes, which are numbered from 0."""

    def __init__(
        self, relation: Relation, labels: Ints, attributes: int, alpha: float, operators: Declared
    ) -> None:
        self.labels, self.C, self.operators = labels, tuple(range(attributes)), operators
        self.alpha = alpha if operators.robust else 0.0
        alike = np.ones((len(labels), len(labels)))  # on no attributes
        self.relation: Relation = lambda B: relation(B) if B else alike
        self.positive_region = cache(lambda B: self.lower(B).max(axis=1))

    def lower(self, B: tuple[int, ...]) -> Floats:
        """Rows × classes. A class's own rows give 1, so only the others count."""
        implied = IMPLICATORS[self.operators.implicator](self.relation(B), self.alpha)
        return np.transpose([implied[:, ~own].min(axis=1, initial=1) for own in self._classes()])

    def upper(self, B: tuple[int, ...]) -> Floats:
        """Rows × classes. Only a class's own rows count, and T(r, 1) is r for every t-norm."""
        degrees = self.relation(B)
        if self.operators.robust:
            degrees = T_NORMS[self.operators.t_norm](degrees, self.alpha)
        return np.transpose([degrees[:, own].max(axis=1) for own in self._classes()])

    def dependency(self, B: Sequence[int]) -> float:
        return float(self.positive_region(tuple(sorted(B))).mean())

    def why_not(self, part: str, claimed: Floats, tolerance: float) -> str | None:
        """A witness against the lower or the upper approximations, if they are wrong."""
        expected = self.lower(self.C) if part == "lower" else self.upper(self.C)
        wrong = np.argwhere(~(np.abs(claimed - expected) <= tolerance))
        if not len(wrong):
            return None
        x, k = wrong[0].tolist()
        witness = (
            f"row {x} is in the {part} approximation of class {k} to the degree "
            f"{expected[x, k]:.10g}, not {claimed[x, k]:.10g}"
        )
        among = np.flatnonzero((self.labels == k) == (part == "upper"))
        if not len(among):
            return f"{witness}: no row is outside that class"
        similarities = self.relation(self.C)[x, among]
        side, y = "of" if part == "upper" else "outside", among[similarities.argmax()]
        return f"{witness}: the likest row {side} that class is {y}, at {similarities.max():.10g}"

    def why_not_dependency(self, claimed: float, tolerance: float) -> str | None:
        """A witness against the dependency degree, if it is wrong."""
        expected = self.dependency(self.C)
        if abs(claimed - expected) <= tolerance:
            return None
        region = ", ".join(f"{degree:.6g}" for degree in self.positive_region(self.C)[:12])
        return (
            f"the dependency degree is {expected:.10g}, not {claimed:.10g}: it is the mean of the "
            f"positive region, ({region}{', ...' * (len(self.labels) > 12)})"
        )

    def _classes(self) -> Iterator[Mask]:
        return (self.labels == k for k in range(self.labels.max() + 1))


def _proper(name: str) -> str:
    """An operator's name, as a sentence spells it."""
    return _PROPER_NAMES.get(name, name.title() if name in IMPLICATORS else name)
