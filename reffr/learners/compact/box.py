"""A rule of `compact` during the search: a box of bins."""

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.learners.bins import Bins
from reffr.learners.seeds import Seed
from reffr.learners.sides import Sides, set_size

Box = dict[int, Mask]  # for each attribute with a condition, the bins that it allows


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


def sides_of(bins: Bins, box: Box) -> Sides:
    """A box spelled out, with its bounds at the edges of its bins."""
    return tuple((a, bins.side(a, box[a])) for a in sorted(box))
