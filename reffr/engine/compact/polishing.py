"""Each box refitted to its place in the list, where earlier boxes have taken the exceptions."""

from collections.abc import Sequence

import numpy as np

from reffr.engine.compact.box import Box, Interval, centred
from reffr.engine.compact.pruning import NEAREST_CREDIT, claims
from reffr.engine.compact.sample import Sample
from reffr.engine.compact.widening import Boxes, widened
from reffr.engine.space import Mask

ON_ITS_OWN = 0.1  # the weight of being right about a row whose outcome the box does not change
_LINEAR = 1e5  # with an m this large, the m-estimate is 1/2 + (good − bad) / 2m


def polished(boxes: Sequence[Box], sample: Sample, price: float) -> list[Box]:
    """A box may use any attribute here. `price` is that of a bound, in rows."""
    boxes, table = list(boxes), claims(boxes, sample)
    labels, rows = np.array([box.label for box in boxes]), np.arange(len(table))
    attributes = np.arange(len(sample.spans))
    chance = (1 - NEAREST_CREDIT) / len(np.unique(sample.labels))
    for i, box in enumerate(boxes if len(boxes) > 1 else []):
        table[:, i] = np.inf
        rival, place = table.argmin(axis=1), i - len(boxes)
        claim, right = table[rows, rival], labels[rival] == sample.labels
        own = sample.labels == box.label
        gain = own - np.where(claim < 0, right, NEAREST_CREDIT * right + chance)
        gain = (gain * (claim > place) + ON_ITS_OWN * (2 * own - 1)) * sample.weights
        start = Boxes(attributes[None], _allowed(box, sample)[None])
        good, bad = np.maximum(gain, 0)[None], np.maximum(-gain, 0)[None]
        end, _ = widened(
            sample, start, good, bad, np.array([0.5]), _LINEAR, np.array([price / 2 / _LINEAR])
        )
        boxes[i] = centred(sample, box.label, attributes, end.allowed[0])
        table[:, i] = np.where(boxes[i].covers(sample), place, boxes[i].mean_miss(sample))
    return boxes


def _allowed(box: Box, sample: Sample) -> Mask:
    bins = np.arange(sample.width)
    allowed = np.ones((len(sample.spans), sample.width), dtype=bool)
    for a, side in box.sides.items():
        if isinstance(side, Interval):
            lower, upper = side.bounds
            ends = (
                side.first if lower > -np.inf else lower,
                side.last if upper < np.inf else upper,
            )
            low, high = np.searchsorted(sample.edges[a], ends, "right") - 1
            allowed[a] = (low <= bins) & (bins <= high)
        else:
            allowed[a] = np.isin(bins, list(side) or [sample.width - 1])
    return allowed
