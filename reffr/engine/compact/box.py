"""A finished rule of `compact`: a box whose bounds lie in the middle of their gaps."""

from math import inf
from typing import NamedTuple

import numpy as np

from reffr.engine.compact.sample import Sample
from reffr.engine.space import Floats, Ints, Mask


class Interval(NamedTuple):
    """The gap at each end: the nearest point outside, if any, and the nearest inside."""

    below: float
    first: float
    last: float
    above: float

    @property
    def bounds(self) -> tuple[float, float]:
        return (self.below + self.first) / 2, (self.last + self.above) / 2


# Or else the allowed categories. For a column of numbers, the empty set means "is missing".
Side = Interval | frozenset[int]


class Box(NamedTuple):
    label: int
    sides: dict[int, Side]

    def covers(self, sample: Sample) -> Mask:
        inside = np.ones(len(sample.labels), dtype=bool)
        for a, side in self.sides.items():
            inside &= _meets(side, sample.columns[a])
        return inside

    def mean_miss(self, sample: Sample) -> Floats:
        total = np.zeros(len(sample.labels))
        for a, side in self.sides.items():
            column = sample.columns[a]
            if isinstance(side, Interval):
                total += np.fmin(np.abs(column - column.clip(*side.bounds)) / sample.spans[a], 1)
            else:
                total += ~_meets(side, column)
        return total / max(1, len(self.sides))


def centred(sample: Sample, label: int, attributes: Ints, allowed: Mask) -> Box:
    """A box of bins as a `Box`. A gap is among the rows that meet the other conditions."""
    masks = {int(a): mask for a, mask in zip(attributes, allowed) if not mask.all()}
    fails = {a: (~mask).take(sample.bins[a]) for a, mask in masks.items()}
    failures = sum(fails.values(), np.zeros(len(sample.labels), dtype=np.int16))
    sides: dict[int, Side] = {}
    for a in sorted(masks):
        column, edges = sample.columns[a], sample.edges[a]
        others, inner = column[failures == fails[a]], column[failures == 0]
        if len(others) == len(inner):
            failures -= fails[a]
        elif sample.categorical[a] or masks[a][-1]:
            sides[a] = frozenset(np.flatnonzero(masks[a][: len(edges)]).tolist())
        else:
            first, last = float(inner.min()), float(inner.max())
            below, above = (
                others[others < first].max(initial=-inf),
                others[others > last].min(initial=inf),
            )
            sides[a] = Interval(float(below), first, last, float(above))
            failures += (~_meets(sides[a], column)).astype(np.int16) - fails[a]
    return Box(label, sides)


def _meets(side: Side, column: Floats) -> Mask:
    if isinstance(side, Interval):
        lower, upper = side.bounds
        return (lower < column) & (column < upper)
    return np.isin(column, list(side)) if side else np.isnan(column)
