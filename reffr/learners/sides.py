"""What a learnt rule asks of one attribute, in the terms of a `Sample`.

Each kind of side has `degrees`, which says how far each value of a column meets it.
"""

from typing import NamedTuple

import numpy as np

from reffr.engine.space import Floats, Mask

FURTHER_CATEGORY = 0.5  # the price of each category after a set's first, in conditions


class Interval(NamedTuple):
    """The gap at each end: the nearest value outside, or an infinity, and the nearest inside."""

    below: float
    first: float
    last: float
    above: float

    @property
    def bounds(self) -> tuple[float, float]:
        return (self.below + self.first) / 2, (self.last + self.above) / 2

    def degrees(self, column: Floats) -> Mask:
        lower, upper = self.bounds
        return (lower < column) & (column < upper)


class Ramp(NamedTuple):
    """A soft bound. Its degree runs in a straight line from 0 at one value to 1 at another."""

    zero: float
    one: float

    def degrees(self, column: Floats) -> Floats:
        return np.fmax((column - self.zero) / (self.one - self.zero), 0).clip(max=1)


class Choice(NamedTuple):
    """Some categories, or all but some. With none, it serves a column of numbers too."""

    codes: tuple[int, ...]
    negated: bool = False
    missing: bool = False  # whether a missing value meets it

    def degrees(self, column: Floats) -> Mask:
        return np.where(np.isnan(column), self.missing, np.isin(column, self.codes) != self.negated)


Side = Interval | Ramp | Choice


def set_size(categories: int) -> float:
    """What naming some categories costs, in conditions."""
    return 1 + FURTHER_CATEGORY * max(0, categories - 1)
