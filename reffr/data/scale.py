"""Min-max scaling without rounding: a column becomes whole numbers and a span to divide by."""

from decimal import Decimal
from fractions import Fraction
from math import gcd

import numpy as np

from reffr.common.arrays import Floats, Ints

FINEST = 1 << 49  # steps in a column; twice this, plus a step a row, is still exact as a float


def whole_numbers(values: Floats) -> tuple[Ints, int]:
    """Steps above the least value, and their span. A missing value lies a span past the rest.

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
    """The most digits that any of the values needs after the point."""
    values = values[~np.isnan(values)]
    places = _few_places(values)
    if places is None:
        return max(0, *(-_exponent(v) for v in np.unique(values).tolist()))
    return places


def decimal(value: float) -> Fraction:
    """A float as it is written: 5.1 is 51/10."""
    return Fraction(Decimal(repr(float(value))))


def _steps(values: Floats) -> Ints:
    """Values with none missing, as whole steps above the least, each step as long as it can be."""
    places = _few_places(values)
    if places is not None:
        steps = np.rint(values * 10.0**places).astype(np.int64)
        steps -= steps.min()
        return steps // max(1, np.gcd.reduce(steps))
    distinct, codes = np.unique(values, return_inverse=True)
    # A sample spans no more steps than the column, so it can rule out the slow exact way.
    for sample in (distinct[:: 1 + len(distinct) // 16], distinct):
        exact = _exact_steps(sample.tolist())
        if exact[-1] > FINEST:
            return _rounded_steps(distinct)[codes]
    return np.array(exact, dtype=np.int64)[codes]


def _few_places(values: Floats) -> int | None:
    """The decimal places needed, if that leaves at most 14 digits, where floats cannot err."""
    largest = float(np.abs(values).max(initial=0))
    for places in range(15):
        if largest * 10.0**places >= 1e14:
            break
        unit = 10.0**places
        if all((np.rint(v * unit) / unit == v).all() for v in (values[:32], values)):
            return places
    return None


def _exact_steps(ascending: list[float]) -> list[int]:
    """The same for different values in ascending order, in integers of any size."""
    unit = Fraction(10) ** min(map(_exponent, ascending))
    whole = [int(decimal(v) / unit) for v in ascending]
    step = gcd(*(v - whole[0] for v in whole)) or 1
    return [(v - whole[0]) // step for v in whole]


def _rounded_steps(ascending: Floats) -> Ints:
    """The nearest of `FINEST` steps, moved up where needed to keep distinct values distinct."""
    # A power of two scales exactly, and keeps the range from overflowing.
    values = np.ldexp(ascending, -np.frexp(np.abs(ascending).max())[1])
    steps = np.rint((values - values[0]) / (values[-1] - values[0]) * FINEST).astype(np.int64)
    rank = np.arange(len(steps))
    return np.maximum.accumulate(steps - rank) + rank


def _exponent(value: float) -> int:
    """The power of ten of a value's last digit: -1 for 5.1, and 2 for 300."""
    return int(Decimal(repr(value)).normalize().as_tuple().exponent)
