"""A column's different values, as the user has them and as the engine has them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reffr.common.arrays import Floats, Ints

Kind = Literal["number", "rank", "category"]


@dataclass(frozen=True, eq=False)
class Ladder:
    """One column's values in ascending order. A category is its code, or its rank if it has one."""

    kind: Kind
    values: Floats
    points: Ints  # each value as a `Space` holds it
    span: int  # the difference in points that is a distance of 1
    units: Floats  # that a bound may be a multiple of, coarsest first

    @classmethod
    def of(cls, kind: Kind, column: Floats, points: Ints, span: int) -> "Ladder":
        """From each row's value and its point. It has no units yet."""
        known = ~np.isnan(column)
        values, first = np.unique(column[known], return_index=True)
        return cls(kind, values, points[known][first], span, np.ones(0))

    def to_points(self, column: Floats) -> Ints:
        """Values as a `Space` holds them. A missing one lies a span past the rest."""
        past = max(int(self.points.max(initial=0)), self.span) + self.span
        return np.asarray(np.r_[self.points, past][np.searchsorted(self.values, column)])

    def within(self, low: Ints, high: Ints) -> tuple[Ints, Ints]:
        """The places of the first and the last value in some ranges of points."""
        return np.searchsorted(self.points, low), np.searchsorted(self.points, high, "right") - 1

    def roundest(self, lows: Floats, highs: Floats) -> tuple[Floats, Ints]:
        """In each range, the multiple of the coarsest unit that is nearest the middle.

        Also gives that unit's place among the units. A range with no multiple gets NaN, and the
        place after the last.
        """
        units = self.units[:, None]
        with np.errstate(all="ignore"):
            counts = np.rint((lows / 2 + highs / 2) / units)
            # 3 × 0.1 is not the float 0.3, but 3 / 10 is.
            multiples = np.where(units < 1, counts / np.rint(1 / units), counts * units)
        # Nor are floats exact on very large or small units.
        extreme = (self.units > 1e15) | (self.units < 1e-22)
        for i in np.flatnonzero(extreme):
            multiples[i] = [float(f"{value:.15g}") for value in multiples[i]]
        fits = (lows <= multiples) & (multiples <= highs)
        places = np.where(fits.any(axis=0), fits.argmax(axis=0), len(units))
        multiples = np.vstack([multiples, np.full(len(lows), np.nan)])
        return multiples[places, np.arange(len(lows))] + 0.0, places  # 0.0 + -0.0 is 0.0
