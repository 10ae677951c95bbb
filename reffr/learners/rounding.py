"""Where a sharp bound goes: to a round number, unless the rows pay for more digits."""

from math import inf

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.learners.ladder import Ladder
from reffr.learners.sample import Sample
from reffr.learners.sides import Interval, Sides

FINER_UNIT = 0.5  # in nats, for each step from 100 to 50 to 10 and so on: so 1 for each digit
NARROW_GAP = 0.01  # as a share of a column's range


def round_bounds(
    sample: Sample, sides: Sides, gains: Floats, among: Mask, price: float = FINER_UNIT
) -> Sides:
    """A rule with each sharp bound moved to a round place, or dropped if it gains nothing.

    gains: for each row, what is gained if the bounds let it in
    among: the rows that count
    price: what a bound must gain to be a multiple of the next finer unit
    """
    settled = dict(enumerate(sides))
    for i, (a, side) in enumerate(sides):
        if not isinstance(side, Interval):
            continue
        column, ladder = sample.columns[a], sample.ladders[a]
        counted = among & sample.meets(tuple(other for j, other in settled.items() if j != i))
        lower, upper = side
        if upper < inf:
            rows = counted & Interval(lower=lower).degrees(column)
            upper = _upper_bound(ladder, column[rows], gains[rows], price)
        if lower > -inf:
            rows = counted & Interval(upper=upper).degrees(column)
            lower = 0.0 - _upper_bound(ladder, -column[rows], gains[rows], price)
        settled[i] = a, Interval(lower, upper)
        if Interval(lower, upper).degrees(column[counted]).all():
            del settled[i]
    return tuple(settled.values())


def _upper_bound(ladder: Ladder, values: Floats, gains: Floats, price: float) -> float:
    """The bound under which the values gain most, net of the price of its digits."""
    distinct, groups = np.unique(values, return_inverse=True)
    totals = np.cumsum(np.bincount(groups, gains))  # for a bound just over each value
    if not len(totals) or totals[-1] >= totals.max():
        return inf
    hopeful = np.flatnonzero(totals[:-1] >= totals.max() - price * len(ladder.units))
    inside, outside = distinct[hopeful], distinct[hopeful + 1]
    margins = _margins(ladder, inside, outside)
    bounds, fineness = ladder.roundest(np.nextafter(inside + margins, inf), outside - margins)
    best = np.argmax(totals[hopeful] - price * fineness)
    return float(outside[best] if np.isnan(bounds[best]) else bounds[best])


def _margins(ladder: Ladder, lows: Floats, highs: Floats) -> Floats:
    """How far a bound keeps from the ends of each gap: nearly a quarter of a wide one, since new
    rows will fall near its ends. Quartering first keeps a difference from overflowing.
    """
    whole = ladder.values[-1] / 4 - ladder.values[0] / 4
    narrow = whole * min(NARROW_GAP, 3 / len(ladder.values))
    return np.asarray(np.maximum(highs / 4 - lows / 4 - narrow, 0))
