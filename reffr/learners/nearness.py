"""How far a value lies outside a bound. Learning and predicting find the nearest rule by this."""

import numpy as np

from reffr.engine.space import Floats


def outside(values: Floats, bounds: tuple[float, float], low: float, high: float) -> Floats:
    """How far each value is from being within the bounds, as a share of the range low to high.

    A value past the range counts as the range's end, and a missing one misses by 1.
    """
    within_range = values.clip(low, high)
    misses = np.abs(in_ranges(within_range, within_range.clip(*bounds), low, high))
    return np.where(np.isnan(values), 1.0, misses)


def in_ranges(higher: Floats | float, lower: Floats | float, low: float, high: float) -> Floats:
    """A difference as a share of a range. Halving first keeps it from overflowing."""
    return np.asarray((higher / 2 - lower / 2) / (high / 2 - low / 2 or 1))
