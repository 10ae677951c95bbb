"""The tests that a rule can make on a column of floats, where NaN is a missing value.

The learners search over these predicates, and a fitted model matches rows with the same ones.
"""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask

EXTRA_CATEGORY_SIZE = 0.5  # each category after a set's first counts as half a condition


class Interval(NamedTuple):
    """The values strictly between two bounds. An infinite bound excludes nothing."""

    lower: float = -inf
    upper: float = inf

    def degrees(self, column: Floats) -> Mask:
        above = ~np.isnan(column) if self.lower == -inf else self.lower < column
        return above if self.upper == inf else above & (column < self.upper)


class Ramp(NamedTuple):
    """A fuzzy bound, whose degree runs in a straight line from 0 at one value to 1 at another."""

    zero: float
    one: float

    def degrees(self, column: Floats) -> Floats:
        zero, one = self
        within = column.clip(min(zero, one), max(zero, one))
        factor = 1 if abs(one - zero) < inf else 0.5  # halving prevents an overflow
        along = (factor * within - factor * zero) / (factor * one - factor * zero)
        return np.where(np.isnan(along), 0.0, np.abs(along))


class OneOf(NamedTuple):
    """The values in a set, or if negated those outside it.

    With an empty set, it only tests whether the value is missing.
    """

    codes: tuple[float, ...]
    negated: bool = False
    missing: bool = False  # whether a missing value meets it

    def degrees(self, column: Floats) -> Mask:
        named = np.zeros(column.shape, dtype=bool)
        for code in self.codes:
            named |= column == code
        return np.where(np.isnan(column), self.missing, named != self.negated)


IS_MISSING, IS_PRESENT = OneOf((), missing=True), OneOf((), negated=True)

Predicate = Interval | Ramp | OneOf
Antecedent = tuple[tuple[int, Predicate], ...]  # a rule's IF part, as (attribute, predicate) pairs


def conjunction(degrees: Iterable[Floats | Mask], rows: int) -> Floats:
    """Return each row's degree in a rule, which is the product of its degrees in the conditions."""
    product = np.ones(rows)
    for factor in degrees:
        product *= factor
    return product


def first_match(covers: Sequence[Ints | Mask], rows: int, default: int = -1) -> Ints:
    """Return for each row the first rule that covers it, given the rows that each rule covers."""
    chosen = np.full(rows, default)
    for i in reversed(range(len(covers))):
        chosen[covers[i]] = i
    return chosen


def miss(predicate: Predicate, column: Floats, low: float, high: float) -> Floats:
    """Return how far each value lies outside a predicate, as a share of the range low to high.

    A value beyond the range counts as its end. A wrong category or a missing value misses by 1.
    """
    if not isinstance(predicate, Interval):
        return np.where(predicate.degrees(column), 0.0, 1.0)
    within_range = column.clip(low, high)
    misses = np.abs(scaled_difference(within_range, within_range.clip(*predicate), low, high))
    return np.where(np.isnan(column), 1.0, misses)


def mean_miss(misses: Sequence[Floats], rows: int) -> Floats:
    """Return each row's distance to a rule, which is the mean of its misses on the conditions."""
    return sum(misses, np.zeros(rows)) / max(1, len(misses))


def scaled_difference(a: Floats | float, b: Floats | float, low: float, high: float) -> Floats:
    """Return (a − b) / (high − low). Halving each term first prevents an overflow."""
    return np.asarray((a / 2 - b / 2) / (high / 2 - low / 2 or 1))


def set_size(categories: int) -> float:
    """Return how many conditions a set of so many categories counts as."""
    return 1 + EXTRA_CATEGORY_SIZE * max(0, categories - 1)
