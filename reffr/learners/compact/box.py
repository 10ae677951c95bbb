"""A rule of `compact`: a box of bins during the search, and bounds in their gaps afterwards."""

from math import inf

import numpy as np

from reffr.engine.space import Floats, Mask
from reffr.learners.bins import Bins, most_bins
from reffr.learners.nearness import outside
from reffr.learners.sample import Sample
from reffr.learners.seeds import Seed
from reffr.learners.sides import Choice, Interval, set_size

Box = dict[int, Mask]  # for each attribute with a condition, the bins that it allows
Sides = dict[int, Interval | Choice]


def class_cuts(sample: Sample, column: Floats) -> Floats:
    """The least value of each bin of a column of numbers, cut where the class changes."""
    known = ~np.isnan(column)
    values, group, counts = np.unique(column[known], return_inverse=True, return_counts=True)
    if len(values) <= most_bins(sample):
        return values
    # No best bound lies between two values that belong to one and the same class alone.
    labels, sole_class = sample.labels[known], np.empty(len(values), dtype=np.int64)
    sole_class[group] = labels
    sole_class[group[sole_class[group] != labels]] = -1
    changes = (sole_class[1:] != sole_class[:-1]) | (sole_class[1:] < 0)
    starts = np.flatnonzero(np.r_[True, changes])
    # The rest are thinned evenly by the rows beside them, so a long run keeps both its ends.
    rows = np.add.reduceat(counts, starts)
    beside = np.cumsum(rows[1:] + rows[:-1] + rows.mean())
    place = np.floor(beside / beside.max(initial=1) * most_bins(sample))
    return np.asarray(values[starts[np.r_[True, np.diff(place, prepend=0) > 0]]])


class Starts:
    """The seeds as boxes, with the rows of its own class that each covers."""

    def __init__(self, bins: Bins, seeds: list[Seed]) -> None:
        labels = bins.sample.labels
        self.boxes = [_box_of(bins, seed) for seed in seeds]
        self.labels = labels[[seed.row for seed in seeds]]
        members = [
            np.flatnonzero(covered(bins, box) & (labels == label))
            for box, label in zip(self.boxes, self.labels)
        ]
        self._seeds = np.repeat(np.arange(len(seeds)), list(map(len, members)))
        self._rows = np.concatenate(members)

    def totals(self, amounts: Floats) -> Floats:
        """For each seed, the sum of an amount over its rows."""
        return np.bincount(self._seeds, amounts[self._rows], len(self.boxes)).astype(float)


def _box_of(bins: Bins, seed: Seed) -> Box:
    """A seed's cube, rounded out to whole bins."""
    box, every = {}, np.arange(bins.width)
    for a, low, high in zip(seed.attributes.tolist(), seed.lows, seed.highs):
        first, last = bins.find(a, np.array([low, high]))
        box[a] = (first <= every) & (every <= last)
    return box


def covered(bins: Bins, box: Box) -> Mask:
    """Whether each row lies in a box."""
    inside = np.ones(len(bins.sample), dtype=bool)
    for a, allowed in box.items():
        inside &= allowed.take(bins.of[a])
    return inside


def size(bins: Bins, a: int, allowed: Mask) -> float:
    """What a condition costs: 1 for each bound, or the size of its set of categories."""
    if not bins.sample.categorical[a]:
        return max(1, 2 - int(allowed[0]) - int(allowed[bins.counts[a] - 1]))
    inside = int(np.count_nonzero(allowed & bins.named[a]))
    shut_out = int(np.count_nonzero(bins.named[a])) - inside
    if bins.has_other[a]:
        return set_size(shut_out if allowed[bins.counts[a]] else inside)
    return set_size(min(inside, shut_out))


def box_size(bins: Bins, box: Box) -> float:
    """What a rule costs, in conditions. The rule itself counts as one."""
    return 1 + sum(size(bins, a, allowed) for a, allowed in box.items())


def centred(bins: Bins, box: Box) -> Sides:
    """A box with each bound in the middle of its gap, among the rows that meet the other sides.

    It covers the same rows as before. A condition that shuts out no row is dropped.
    """
    sample = bins.sample
    fails = {a: ~allowed.take(bins.of[a]) for a, allowed in box.items()}
    failures = sum(fails.values(), np.zeros(len(sample), dtype=np.int16))
    sides: Sides = {}
    for a in sorted(box):
        column = sample.columns[a]
        others, inner = column[failures == fails[a]], column[failures == 0]
        failures -= fails[a]
        if len(others) == len(inner):
            continue
        if sample.categorical[a]:
            sides[a] = bins.choice(a, box[a])
        elif box[a][-1]:
            sides[a] = Choice((), missing=True)
        else:
            first, last = float(inner.min()), float(inner.max())
            below = float(others[others < first].max(initial=-inf))
            above = float(others[others > last].min(initial=inf))
            sides[a] = Interval(below, first, last, above)
        failures += ~sides[a].degrees(column)
    return sides


def meets(sample: Sample, sides: Sides) -> Mask:
    """Whether each row meets all the sides."""
    inside = np.ones(len(sample), dtype=bool)
    for a, side in sides.items():
        inside &= side.degrees(sample.columns[a])
    return inside


def mean_miss(sample: Sample, sides: Sides) -> Floats:
    """How far each row lies outside the sides on average, in column ranges."""
    total = np.zeros(len(sample))
    for a, side in sides.items():
        column = sample.columns[a]
        if isinstance(side, Interval):
            total += outside(column, side.bounds, 0, sample.spans[a])
        else:
            total += ~side.degrees(column)
    return total / max(1, len(sides))
