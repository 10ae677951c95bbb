"""A list of boxes, most reliable first, and what it can do without."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from reffr.engine.compact.box import Box
from reffr.engine.compact.sample import Sample
from reffr.engine.space import Floats, Ints

NEAREST_CREDIT = 0.7  # for a row that is right only by the nearest box; covering it reads better


def ranked(boxes: Sequence[Box], sample: Sample) -> list[Box]:
    def standing(box: Box) -> tuple[bool, float, int]:
        inside = box.covers(sample)
        support = int((sample.labels[inside] == box.label).sum())
        return bool(box.sides), support / max(1, int(inside.sum())), support

    return sorted(boxes, key=standing, reverse=True)


def claims(boxes: Sequence[Box], sample: Sample) -> NDArray[np.float32]:
    """Rows × boxes; the least decides. Negative and in list order where covered, else the miss."""
    table = np.empty((len(boxes), len(sample.labels)), dtype=np.float32)
    for i, box in enumerate(boxes):
        table[i] = np.where(box.covers(sample), i - len(boxes), box.mean_miss(sample))
    return np.ascontiguousarray(table.T)


def _removals(boxes: Sequence[Box], sample: Sample, most: int) -> Iterator[tuple[float, int]]:
    """The boxes from the least useful on, each with its worth: rows lost for each part saved.

    A box's parts are its conditions and its label. Removals down to `most` boxes are free,
    and a class's last box goes only if they call for it.
    """
    table = claims(boxes, sample)
    labels, parts = np.array([(box.label, 1 + len(box.sides)) for box in boxes]).T
    alive = np.ones(len(boxes), dtype=bool)
    first, second = np.zeros((2, len(table)), dtype=np.int64)
    at_stake = np.zeros(len(table))
    chance = (1 - NEAREST_CREDIT) / len(np.unique(sample.labels))

    def credit(rows: Ints, box: Ints) -> Floats:
        right = labels[box] == sample.labels[rows]
        return np.asarray(np.where(table[rows, box] < 0, right, NEAREST_CREDIT * right + chance))

    rows = np.arange(len(table))
    while alive.sum() > 1:
        part = np.where(alive, table[rows], np.float32(np.inf))
        first[rows] = part.argmin(axis=1)
        part[np.arange(len(rows)), first[rows]] = np.inf
        second[rows] = part.argmin(axis=1)
        at_stake[rows] = sample.weights[rows] * (
            credit(rows, first[rows]) - credit(rows, second[rows])
        )
        worth = np.bincount(first, at_stake, len(boxes)) / parts
        forced = alive.sum() > most
        spare = alive & (np.bincount(labels, alive)[labels] > 1)
        if not spare.any() and not forced:
            return
        candidates = np.flatnonzero(spare if spare.any() else alive)[::-1]
        box = int(candidates[worth[candidates].argmin()])
        yield -np.inf if forced else float(worth[box]), box
        alive[box] = False
        rows = np.flatnonzero((first == box) | (second == box))


def pruned(
    boxes: Sequence[Box], sample: Sample, most: int, prices: Sequence[float]
) -> list[list[Box]]:
    """For each of the rising prices of a part, the boxes that are worth it."""
    alive, lists = dict(enumerate(boxes)), list[list[Box]]()
    for worth, box in _removals(boxes, sample, most):
        while len(lists) < len(prices) and worth > prices[len(lists)]:
            lists.append(list(alive.values()))
        if len(lists) == len(prices):
            break
        del alive[box]
    return lists + [list(alive.values())] * (len(prices) - len(lists))
