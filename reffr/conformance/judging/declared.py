"""The choices that the paper leaves to a program, or that the literature around it adds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.options import not_negative, one_of, whole
from reffr.conformance.judging.weights import Weights, tabulated
from reffr.errors import InputError

SIMILARITIES = ("linear", "sigma")
AMONG = ("all", "others", "enemies")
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


@dataclass(frozen=True)
class Declared:
    """How a program says that it approximates. `check` explains each field."""

    similarity: str
    ddof: int
    aggregate: str
    t_norm: str
    implicator: str
    robust: bool
    weights: Weights | None
    among: str
    min_gain: float

    @property
    def is_softened(self) -> bool:
        """Whether the approximations are other than the infimum and supremum over all rows."""
        return self.weights is not None or self.among != "all"


def declared(choices: Mapping[str, Any], most_rows: int) -> Declared:
    """The choices as a user gave them, checked, for tables of up to so many rows."""
    ddof, robust, weights = whole("ddof", choices["ddof"], 0), choices["robust"], choices["weights"]
    if ddof > 1:
        raise InputError(f"ddof must be 0 or 1, not {ddof!r}")
    if not isinstance(robust, bool):
        raise InputError(f"robust must be true or false, not {robust!r}")
    t_norm, implicator = _connectives(choices["t_norm"], choices["implicator"], robust)
    return Declared(
        similarity=one_of("similarity", choices["similarity"], SIMILARITIES),
        ddof=ddof,
        aggregate=one_of("aggregate", choices["aggregate"], AGGREGATES),
        t_norm=t_norm,
        implicator=implicator,
        robust=robust,
        weights=None if weights is None else tabulated(weights, most_rows),
        among=one_of("among", choices["among"], AMONG),
        min_gain=not_negative("min_gain", choices["min_gain"]),
    )


def _connectives(t_norm: object, implicator: object, robust: bool) -> tuple[str, str]:
    """The two by name. None is Definition 2.1's, or if robust that of Section VI.A."""
    T = None if t_norm is None else one_of("t_norm", t_norm, T_NORMS)
    own = None if implicator is None else one_of("implicator", implicator, IMPLICATORS)
    if not robust:
        return T or "minimum", own or "kleene-dienes"
    own = own or S_IMPLICATORS[T or "lukasiewicz"]
    one_of("with robust, implicator", own, list(S_IMPLICATORS.values()))
    family = next(name for name, made in S_IMPLICATORS.items() if made == own)
    return T or family, own
