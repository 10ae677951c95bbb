"""The lower and upper approximations of the classes, and the dependency degree, on arrays.

Tests hold these to `theory.general`, `theory.owa`, `theory.dependency` and Definition 2.2.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.conformance.judging.answers import yours_and_right
from reffr.conformance.judging.declared import IMPLICATORS, T_NORMS, Declared
from reffr.conformance.judging.relations import NUDGE, Relation

_SHOWN = 12  # numbers of a list, in a witness


@dataclass
class Approximations:
    """The approximations of one table's classes, which are numbered from 0.

    in_own_class: whether a row's degree in the positive region is that in its own class, and not
        its greatest. The two differ only if the approximations are softened.
    """

    relation: Relation
    labels: Ints
    C: tuple[int, ...]
    alpha: float
    declared: Declared
    in_own_class: bool = False

    def __post_init__(self) -> None:
        self._region = cache(self._positive_region)

    def values(self, part: str, B: tuple[int, ...], nudge: float = 0) -> Iterator[Floats]:
        """For each class, rows × the values that "lower" or "upper" weighs, in their order."""
        alpha = self.alpha if self.declared.robust else 0.0
        degrees = self.relation(B, nudge) if B else np.ones((len(self.labels), len(self.labels)))
        if part == "lower":
            degrees = IMPLICATORS[self.declared.implicator](degrees, alpha)
        elif self.declared.robust:  # otherwise T(r, 1) is r, for every t-norm
            degrees = T_NORMS[self.declared.t_norm](degrees, alpha)
        for k in range(self.labels.max() + 1):
            enemies = (self.labels == k) == (part == "upper")
            values = np.where(enemies, degrees, _neutral(part))
            if self.declared.among == "enemies":
                values = values[:, enemies]
            elif self.declared.among == "others":
                values = values[~np.eye(len(values), dtype=bool)].reshape(len(values), -1)
            yield np.sort(values) if part == "lower" else -np.sort(-values)

    def degrees(self, part: str, B: tuple[int, ...], nudge: float = 0) -> Floats:
        """Rows × classes: the "lower" or the "upper" approximations."""
        return np.transpose([self._weighed(part, v) for v in self.values(part, B, nudge)])

    def positive_region(self, B: Iterable[int], nudge: float = 0) -> Floats:
        return self._region(tuple(sorted(B)), nudge)

    def dependency(self, B: Iterable[int], nudge: float = 0) -> float:
        return float(self.positive_region(B, nudge).mean())

    def why_not(self, part: str, claimed: Floats, tolerance: float) -> str | None:
        """A witness against the lower or the upper approximations, if they are wrong."""
        ends = [self.degrees(part, self.C, nudge) for nudge in (-NUDGE, NUDGE)]
        is_right = (np.minimum(*ends) - tolerance <= claimed) & (
            claimed <= np.maximum(*ends) + tolerance
        )
        if is_right.all():
            return None
        x, k = np.argwhere(~is_right)[0].tolist()
        both = yours_and_right(claimed[x, k], self.degrees(part, self.C)[x, k])
        return (
            f"the degree of row {x} in the {part} approximation of class {k} is {both}: "
            f"{self._working(part, x, k)}"
        )

    def why_not_dependency(self, claimed: float, tolerance: float) -> str | None:
        """A witness against the dependency degree, if it is wrong."""
        least, most = self.dependency(self.C, NUDGE), self.dependency(self.C, -NUDGE)
        if least - tolerance <= claimed <= most + tolerance:
            return None
        return (
            f"the dependency degree is {yours_and_right(claimed, self.dependency(self.C))}: "
            f"the mean of the positive region, {listed(self.positive_region(self.C))}"
        )

    def _weighed(self, part: str, values: Floats) -> Floats:
        """Each row's weighted sum. With no weights, the first value has all the weight."""
        rows, n = values.shape
        if n == 0:
            return np.full(rows, _neutral(part))
        weights = self.declared.weights
        return values[:, 0] if weights is None else (values * weights[n - 1]).sum(axis=1)

    def _positive_region(self, B: tuple[int, ...], nudge: float) -> Floats:
        lower = self.degrees("lower", B, nudge)
        return lower[np.arange(len(lower)), self.labels] if self.in_own_class else lower.max(axis=1)

    def _working(self, part: str, x: int, k: int) -> str:
        """How to get the degree of row x in class k by hand."""
        values, weights = list(self.values(part, self.C))[k][x], self.declared.weights
        if weights is not None and len(values):
            return (
                f"the values {listed(values)} have the weights {listed(weights[len(values) - 1])}"
            )
        enemies, side, row = np.flatnonzero(self.labels != k), "outside", "row"
        if part == "upper":
            enemies, side = np.flatnonzero(self.labels == k), "of"
        if self.declared.among == "others":
            enemies, row = enemies[enemies != x], "other row"
        if not len(enemies):
            return f"there is no {row} {side} that class"
        similarities = self.relation(self.C, 0)[x, enemies]
        y = enemies[similarities.argmax()]
        return f"the likest {row} {side} that class is {y}, at {similarities.max():.10g}"


def listed(numbers: Floats) -> str:
    """The first few, in brackets."""
    shown = ", ".join(f"{number:.6g}" for number in numbers[:_SHOWN])
    return f"({shown}{', ...' * (len(numbers) > _SHOWN)})"


def _neutral(part: str) -> float:
    """What a row of the class gives to the lower approximation, or one outside it to the upper."""
    return 1.0 if part == "lower" else 0.0
