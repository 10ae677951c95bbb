"""How alike the rows of a table are, and where a program must round to say so.

A relation takes a *nudge*, which it adds to each similarity that floats do not hold exactly. What
is worked out from the relation nudged down, and then up, brackets what rounding can make of it. If
the two agree, there is nothing to excuse.
"""

from collections.abc import Callable

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.conformance.judging.declared import AGGREGATES, Declared

Relation = Callable[[tuple[int, ...], float], Floats]  # rows × rows, on attributes, with a nudge

NUDGE = 1e-12  # far above our own rounding, and far below the default tolerance
UNIT = 1 << 16  # sums and differences of multiples of 1 / UNIT are exact, from 32 bits up


def declared_relation(values: Floats, declared: Declared) -> Relation:
    """max(0, 1 − |u − v| / scale) on each attribute, joined. `values` are rows × attributes."""
    scales = np.ones(values.shape[1])
    by_sigma = (np.ptp(values, axis=0) > 0) & (declared.similarity == "sigma")
    scales[by_sigma] = [column.std(ddof=declared.ddof) for column in values.T[by_sigma]]
    gaps = np.abs(values.T[:, :, None] - values.T[:, None, :]) / scales[:, None, None]

    def relation(B: tuple[int, ...], nudge: float) -> Floats:
        # With σ, even a similarity of 1 may be rounded. One that is well below 0 stays at 0.
        similarities = 1 - gaps[list(B)] + nudge * by_sigma[list(B), None, None]
        degrees = AGGREGATES[declared.aggregate](np.maximum(0, similarities))
        # Six times a sixth is not 1.
        in_inexact_shares = declared.aggregate == "mean" and len(B).bit_count() > 1
        return _nudged(degrees, nudge, degrees > 0 if in_inexact_shares else _are_long(degrees))

    return relation


def own_relation(degrees_on: Callable[[tuple[int, ...]], Floats]) -> Relation:
    """A relation that a program works out itself."""
    return lambda B, nudge: _nudged(degrees_on(B), nudge, _are_long(degrees_on(B)))


def _are_long(degrees: Floats) -> Mask:
    """Whether each number has too many binary digits to be taken for exact."""
    steps = degrees * UNIT
    return np.asarray(steps != np.floor(steps))


def _nudged(degrees: Floats, nudge: float, where: Mask) -> Floats:
    return np.minimum(1, np.maximum(0, degrees + nudge * where))
