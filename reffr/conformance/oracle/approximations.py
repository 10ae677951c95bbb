"""Similarity relations, lower and upper approximations, and the dependency degree, on arrays.

Rounding is handled by interval bounds. A relation takes a *nudge*, a tiny number that it adds to
each similarity that floats do not hold exactly. The results for −NUDGE and +NUDGE bound what a
correct program can get. Where the arithmetic is exact, the two bounds are equal.

Tests hold this module to `theory.general`, `theory.owa`, `theory.dependency` and Definition 2.2.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.conformance.oracle.answers import Attributes, format_numbers, yours_and_right
from reffr.conformance.oracle.operators import (
    AGGREGATES,
    IMPLICATORS,
    T_NORMS,
    aggregate_of,
    similarities_of,
)
from reffr.conformance.oracle.options import CheckOptions

Relation = Callable[[Attributes, float], Floats]  # (attributes, nudge) → similarities, rows × rows

NUDGE = 1e-12  # far above our own rounding, and far below the default tolerance
UNIT = 1 << 16  # sums and differences of multiples of 1 / UNIT are exact, from 32 bits up


def declared_relation(values: Floats, options: CheckOptions) -> Relation:
    """Return the relation that the options declare, on `values` of rows × attributes."""
    functions = similarities_of(options.similarity, values.T, options.ddof)
    each, by_sigma = [], (np.ptp(values, axis=0) > 0) & (options.similarity == "sigma")
    for column, function, has_sigma in zip(values.T, functions, by_sigma):
        u, v = np.meshgrid(column, column, indexing="ij")
        if has_sigma:  # cut at 0 only after the nudge, so that one well below 0 stays at 0
            each.append(1 - abs(u - v) / column.std(ddof=options.ddof))
        else:
            each.append(np.maximum(0, function(u, v)))
    aggregate: Callable[[list[Floats]], Floats] = aggregate_of(options.aggregate)
    if options.aggregate in ("lukasiewicz", "mean"):  # as they are, with no check of the range
        aggregate = AGGREGATES[options.aggregate]

    def nudged(a: int, nudge: float) -> Floats:
        if by_sigma[a]:
            # Even a 1 may be rounded, and to above 1, which a user's aggregate must not be given.
            highest = 1 if callable(options.aggregate) else None
            return np.asarray(np.clip(each[a] + nudge, 0, highest))
        if isinstance(options.similarity, str):
            return np.asarray(each[a])
        return _nudged(each[a], nudge, are_inexact(each[a]))

    def relation(B: Attributes, nudge: float) -> Floats:
        degrees = aggregate([nudged(a, nudge) for a in sorted(B)])
        # A floating-point mean of n values is inexact unless n is a power of two.
        may_be_mean = options.aggregate not in T_NORMS
        is_inexact_mean = may_be_mean and len(B).bit_count() > 1
        return _nudged(degrees, nudge, degrees > 0 if is_inexact_mean else are_inexact(degrees))

    return relation


def own_relation(degrees_on: Callable[[Attributes], Floats]) -> Relation:
    """Wrap the similarities that a program computes itself as a `Relation`."""
    return lambda B, nudge: _nudged(degrees_on(B), nudge, are_inexact(degrees_on(B)))


def are_inexact(degrees: Floats) -> Mask:
    """Whether each number has too many binary digits to be taken for exact."""
    steps = degrees * UNIT
    return np.asarray(steps != np.floor(steps))


def _nudged(degrees: Floats, nudge: float, where: Mask) -> Floats:
    return np.minimum(1, np.maximum(0, degrees + nudge * where))


@dataclass
class Approximations:
    """The approximations of one table's classes, which are numbered from 0.

    in_own_class: whether a row's degree in the positive region is that in its own class, and not
        its greatest. The two differ only if the approximations are softened.
    """

    relation: Relation
    labels: Ints
    C: Attributes
    alpha: float
    options: CheckOptions
    in_own_class: bool = False

    def __post_init__(self) -> None:
        self._region = cache(self._positive_region)

    def values(self, part: str, B: Attributes, nudge: float = 0) -> Iterator[Floats]:
        """Yield for each class the values that its approximation aggregates, as rows × values.

        They ascend if `part` is "lower", and descend if it is "upper".
        """
        alpha = self.alpha if self.options.robust else 0.0
        degrees = self.relation(B, nudge) if B else np.ones((len(self.labels), len(self.labels)))
        if part == "lower":
            degrees = IMPLICATORS[self.options.implicator](degrees, alpha)
        elif self.options.robust:  # otherwise T(r, 1) is r, for every t-norm
            degrees = T_NORMS[self.options.t_norm](degrees, alpha)
        for k in range(self.labels.max() + 1):
            enemies = (self.labels == k) == (part == "upper")
            values = np.where(enemies, degrees, _neutral(part))
            if self.options.among == "enemies":
                values = values[:, enemies]
            elif self.options.among == "others":
                values = values[~np.eye(len(values), dtype=bool)].reshape(len(values), -1)
            yield np.sort(values) if part == "lower" else -np.sort(-values)

    def degrees(self, part: str, B: Attributes, nudge: float = 0) -> Floats:
        """Return the "lower" or the "upper" approximations on B, as rows × classes."""
        return np.transpose([self._weighted_sums(part, v) for v in self.values(part, B, nudge)])

    def positive_region(self, B: Iterable[int], nudge: float = 0) -> Floats:
        return self._region(tuple(sorted(B)), nudge)

    def dependency(self, B: Iterable[int], nudge: float = 0) -> float:
        return float(self.positive_region(B, nudge).mean())

    def why_not(self, part: str, claimed: Floats, tolerance: float) -> str | None:
        """Return a witness against the lower or upper approximations, or None if they are right."""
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
            f"{self._derivation(part, x, k)}"
        )

    def why_not_dependency(self, claimed: float, tolerance: float) -> str | None:
        """Return a witness against the dependency degree, or None if it is right."""
        least, most = self.dependency(self.C, NUDGE), self.dependency(self.C, -NUDGE)
        if least - tolerance <= claimed <= most + tolerance:
            return None
        return (
            f"the dependency degree is {yours_and_right(claimed, self.dependency(self.C))}: "
            f"the mean of the positive region, {format_numbers(self.positive_region(self.C))}"
        )

    def _weighted_sums(self, part: str, values: Floats) -> Floats:
        """Return each row's weighted sum. Without weights, the first value has all the weight."""
        rows, n = values.shape
        if n == 0:
            return np.full(rows, _neutral(part))
        weights = self.options.weights
        return values[:, 0] if weights is None else (values * weights[n - 1]).sum(axis=1)

    def _positive_region(self, B: Attributes, nudge: float) -> Floats:
        lower = self.degrees("lower", B, nudge)
        return lower[np.arange(len(lower)), self.labels] if self.in_own_class else lower.max(axis=1)

    def _derivation(self, part: str, x: int, k: int) -> str:
        """Explain how to compute the degree of row x in class k by hand."""
        values, weights = list(self.values(part, self.C))[k][x], self.options.weights
        if weights is not None and len(values):
            used = weights[len(values) - 1]
            return f"the values {format_numbers(values)} have the weights {format_numbers(used)}"
        enemies, side, row = np.flatnonzero(self.labels != k), "outside", "row"
        if part == "upper":
            enemies, side = np.flatnonzero(self.labels == k), "of"
        if self.options.among == "others":
            enemies, row = enemies[enemies != x], "other row"
        if not len(enemies):
            return f"there is no {row} {side} that class"
        similarities = self.relation(self.C, 0)[x, enemies]
        y = enemies[similarities.argmax()]
        return f"the likest {row} {side} that class is {y}, at {similarities.max():.10g}"


def _neutral(part: str) -> float:
    """Return the value that leaves a minimum ("lower") or a maximum ("upper") unchanged."""
    return 1.0 if part == "lower" else 0.0
