"""What a learnt rule asks of one column. Each kind of side says how far values meet it."""

from math import inf
from typing import NamedTuple

import numpy as np

from reffr.engine.space import Floats, Mask

FURTHER_CATEGORY = 0.5  # the price of each category after a set's first, in conditions


class Interval(NamedTuple):
    """The values strictly between two bounds. An infinite bound is open."""

    lower: float = -inf
    upper: float = inf

    def degrees(self, column: Floats) -> Mask:
        above = ~np.isnan(column) if self.lower == -inf else self.lower < column
        return above if self.upper == inf else above & (column < self.upper)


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


class Choice(NamedTuple):
    """Some categories, or all but some. With none, it serves a column of numbers too."""

    codes: tuple[int, ...]
    negated: bool = False
    missing: bool = False  # whether a missing value meets it

    def degrees(self, column: Floats) -> Mask:
        named = np.zeros(column.shape, dtype=bool)
        for code in self.codes:
            named |= column == code
        return np.where(np.isnan(column), self.missing, named != self.negated)


Side = Interval | Ramp | Choice
Sides = tuple[tuple[int, Side], ...]  # of a rule, each with its attribute


def set_size(categories: int) -> float:
    """What naming some categories costs, in conditions."""
    return 1 + FURTHER_CATEGORY * max(0, categories - 1)
