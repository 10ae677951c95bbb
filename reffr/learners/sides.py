"""What a learnt rule asks of one column. Each kind of side says how far values meet it.

A fitted model matches rows, and finds the nearest rule, by these same sides.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Mask

FURTHER_CATEGORY = 0.5  # the price of each category after a set's first, in conditions


class Interval(NamedTuple):
    """The values strictly between two bounds. An infinite bound is open."""

    lower: float = -inf
    upper: float = inf

    def degrees(self, column: Floats) -> Mask:
        above = ~np.isnan(column) if self.lower == -inf else self.lower < column
        return above if self.upper == inf else above & (column < self.upper)

    def misses(self, column: Floats, low: float, high: float) -> Floats:
        """How far outside each value lies, as a share of the range from low to high.

        A value past the range counts as the range's end, and a missing one misses by 1.
        """
        within_range = column.clip(low, high)
        misses = np.abs(in_ranges(within_range, within_range.clip(*self), low, high))
        return np.where(np.isnan(column), 1.0, misses)


class Ramp(NamedTuple):
    """A soft bound. Its degree runs in a straight line from 0 at one value to 1 at another."""

    zero: float
    one: float

    def degrees(self, column: Floats) -> Floats:
        zero, one = self
        within = column.clip(min(zero, one), max(zero, one))
        half = 1 if abs(one - zero) < inf else 0.5  # of each, if the whole would overflow
        along = (half * within - half * zero) / (half * one - half * zero)
        return np.where(np.isnan(along), 0.0, np.abs(along))

    def misses(self, column: Floats, low: float, high: float) -> Floats:
        return 1 - self.degrees(column)


class Choice(NamedTuple):
    """Some categories, or all but some. With none, it serves a column of numbers too."""

    codes: tuple[float, ...]
    negated: bool = False
    missing: bool = False  # whether a missing value meets it

    def degrees(self, column: Floats) -> Mask:
        named = np.zeros(column.shape, dtype=bool)
        for code in self.codes:
            named |= column == code
        return np.where(np.isnan(column), self.missing, named != self.negated)

    def misses(self, column: Floats, low: float, high: float) -> Floats:
        return np.where(self.degrees(column), 0.0, 1.0)


Side = Interval | Ramp | Choice
Sides = tuple[tuple[int, Side], ...]  # of a rule, each with its attribute


def set_size(categories: int) -> float:
    """What naming some categories costs, in conditions."""
    return 1 + FURTHER_CATEGORY * max(0, categories - 1)


def in_ranges(higher: Floats | float, lower: Floats | float, low: float, high: float) -> Floats:
    """A difference as a share of a range. Halving first keeps it from overflowing."""
    return np.asarray((higher / 2 - lower / 2) / (high / 2 - low / 2 or 1))
