"""Exact min-max scaling: a column becomes integers, and a span to divide them by."""

from decimal import Decimal
from fractions import Fraction
from math import gcd

import numpy as np

from reffr.common.arrays import Floats, Ints

MAX_STEPS = 1 << 49  # in a column's range; twice this, plus one per row, is still exact as a float


def whole_numbers(values: Floats) -> tuple[Ints, int]:
    """Return integers and their span, such that integer / span is the min-max scaled value.

    A missing value becomes twice the span, so it is at least a span from every other value.

    >>> whole_numbers(np.array([5.1, 5.2, 5.4, np.nan]))
    (array([0, 1, 3, 6]), 3)
    """
    known = ~np.isnan(values)
    steps = _steps(values[known]) if known.any() else np.zeros(0, dtype=np.int64)
    span = int(steps.max(initial=1))
    points = np.full(len(values), 2 * span)
    points[known] = steps
    return points, span


def decimal_places(values: Floats) -> int:
    """Return the most digits that any of the values needs after the decimal point."""
    values = values[~np.isnan(values)]
    places = _few_places(values)
    if places is None:
        return max(0, *(-_exponent(v) for v in np.unique(values).tolist()))
    return places


def decimal(value: float) -> Fraction:
    """Return the fraction that a float prints as: 5.1 is 51/10."""
    return Fraction(Decimal(repr(float(value))))


def _steps(values: Floats) -> Ints:
    """Return each value's offset from the minimum, in the largest step that divides them all."""
    places = _few_places(values)
    if places is not None:
        steps = np.rint(values * 10.0**places).astype(np.int64)
        steps -= steps.min()
        return steps // max(1, np.gcd.reduce(steps))
    distinct, codes = np.unique(values, return_inverse=True)
    # Try a sample first: if it needs too many steps, so does the column, which is slow to count.
    for sample in (distinct[:: 1 + len(distinct) // 16], distinct):
        exact = _exact_steps(sample.tolist())
        if exact[-1] > MAX_STEPS:
            return _rounded_steps(distinct)[codes]
    return np.array(exact, dtype=np.int64)[codes]


def _few_places(values: Floats) -> int | None:
    """Return the decimal places needed, or None past 14 digits, where floats may be inexact."""
    largest = float(np.abs(values).max(initial=0))
    for places in range(15):
        if largest * 10.0**places >= 1e14:
            break
        unit = 10.0**places
        if all((np.rint(v * unit) / unit == v).all() for v in (values[:32], values)):
            return places
    return None


def _exact_steps(ascending: list[float]) -> list[int]:
    """Compute `_steps` for unique ascending values, in Python integers of any size."""
    unit = Fraction(10) ** min(map(_exponent, ascending))
    whole = [int(decimal(v) / unit) for v in ascending]
    step = gcd(*(v - whole[0] for v in whole)) or 1
    return [(v - whole[0]) // step for v in whole]


def _rounded_steps(ascending: Floats) -> Ints:
    """Round to a grid of `MAX_STEPS` steps, moving values up where needed to keep them distinct."""
    # A power of two scales exactly, and keeps the range from overflowing.
    values = np.ldexp(ascending, -np.frexp(np.abs(ascending).max())[1])
    steps = np.rint((values - values[0]) / (values[-1] - values[0]) * MAX_STEPS).astype(np.int64)
    rank = np.arange(len(steps))
    return np.maximum.accumulate(steps - rank) + rank


def _exponent(value: float) -> int:
    """Return the power of ten of a value's last significant digit: -1 for 5.1, and 2 for 300."""
    return int(Decimal(repr(value)).normalize().as_tuple().exponent)
