"""Rounding a rule's thresholds to short numbers, unless more digits clearly fit better."""

from math import inf

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.learners.conditions import Antecedent, Interval
from reffr.learners.sample import Sample, SortedValues

DIGIT_PENALTY = 0.5  # nats for each finer unit (100, 50, 10, 5, …), so a further digit costs 1
NARROW_GAP = 0.01  # a gap under this share of a column's range needs no margin


def round_thresholds(
    sample: Sample,
    antecedent: Antecedent,
    gains: Floats,
    among: Mask,
    penalty: float = DIGIT_PENALTY,
) -> Antecedent:
    """Move each sharp bound of a rule to a round number, and drop a bound that gains nothing.

    gains: for each row, what is gained if the bounds let it in
    among: the rows that count
    penalty: what a bound must gain to be a multiple of the next finer unit
    """
    rounded = dict(enumerate(antecedent))
    for i, (a, predicate) in enumerate(antecedent):
        if not isinstance(predicate, Interval):
            continue
        column, distinct = sample.columns[a], sample.distinct[a]
        counted = among & sample.meets(tuple(other for j, other in rounded.items() if j != i))
        lower, upper = predicate
        if upper < inf:
            rows = counted & Interval(lower=lower).degrees(column)
            upper = _upper_bound(distinct, column[rows], gains[rows], penalty)
        if lower > -inf:
            rows = counted & Interval(upper=upper).degrees(column)
            lower = 0.0 - _upper_bound(distinct, -column[rows], gains[rows], penalty)
        rounded[i] = a, Interval(lower, upper)
        if Interval(lower, upper).degrees(column[counted]).all():
            del rounded[i]
    return tuple(rounded.values())


def _upper_bound(distinct: SortedValues, values: Floats, gains: Floats, penalty: float) -> float:
    """Return the bound below which the gains sum highest, less the penalty for its digits."""
    seen, groups = np.unique(values, return_inverse=True)
    totals = np.cumsum(np.bincount(groups, gains))  # for a bound just over each value
    if not len(totals) or totals[-1] >= totals.max():
        return inf
    candidates = np.flatnonzero(totals[:-1] >= totals.max() - penalty * len(distinct.units))
    inside, outside = seen[candidates], seen[candidates + 1]
    margins = _margins(distinct, inside, outside)
    bounds, fineness = roundest(
        distinct.units, np.nextafter(inside + margins, inf), outside - margins
    )
    best = np.argmax(totals[candidates] - penalty * fineness)
    return float(outside[best] if np.isnan(bounds[best]) else bounds[best])


def _margins(distinct: SortedValues, lows: Floats, highs: Floats) -> Floats:
    """Return how far a threshold must stay from the ends of each gap between two values.

    That is nearly a quarter of a wide gap, since new rows will fall near its ends. Dividing each
    term by 4 first prevents an overflow.
    """
    whole = distinct.values[-1] / 4 - distinct.values[0] / 4
    narrow = whole * min(NARROW_GAP, 3 / len(distinct.values))
    return np.asarray(np.maximum(highs / 4 - lows / 4 - narrow, 0))


def roundest(units: Floats, lows: Floats, highs: Floats) -> tuple[Floats, Ints]:
    """Return the roundest number in each range, and the index of the unit that it is a multiple of.

    It is the multiple of the coarsest unit that lies nearest the middle. A range that holds no
    multiple gets NaN, and the index `len(units)`.
    """
    unit = units[:, None]
    with np.errstate(all="ignore"):
        counts = np.rint((lows / 2 + highs / 2) / unit)
        # 3 × 0.1 is not the float 0.3, but 3 / 10 is.
        multiples = np.where(unit < 1, counts / np.rint(1 / unit), counts * unit)
    # Neither form is exact on very large or small units.
    extreme = (units > 1e15) | (units < 1e-22)
    for i in np.flatnonzero(extreme):
        multiples[i] = [float(f"{value:.15g}") for value in multiples[i]]
    fits = (lows <= multiples) & (multiples <= highs)
    places = np.where(fits.any(axis=0), fits.argmax(axis=0), len(units))
    multiples = np.vstack([multiples, np.full(len(lows), np.nan)])
    return multiples[places, np.arange(len(lows))] + 0.0, places  # 0.0 + -0.0 is 0.0
