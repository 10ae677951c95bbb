"""Boxes climb to a better quality, by moving or dropping one bound at a time.

A box's quality is its m-estimate of precision, less a price for each bound. Several boxes
climb in step, each on its own few attributes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.engine.compact.sample import Sample
from reffr.engine.space import Floats, Ints, Mask

FURTHER_CATEGORY = 0.25  # the price of each category after the first, in bounds
_LEAST_GAIN = 1e-9  # below which a gain may be rounding, and the climb might go in circles

Counts = NDArray[np.int16]


class Boxes(NamedTuple):
    attributes: Ints  # boxes × slots
    allowed: Mask  # boxes × slots × bins; a slot that allows every bin is no condition


def widened(
    sample: Sample,
    boxes: Boxes,
    good: Floats,
    bad: Floats,
    priors: Floats,
    m: float,
    prices: Floats,
) -> tuple[Boxes, Mask]:
    """The boxes at their local best, and the rows that they cover.

    `good` and `bad` are boxes × rows: the weight of each row for the box, and against it.
    """
    attributes, allowed = boxes.attributes, boxes.allowed.copy()
    failures, culprit = _failures(sample, boxes)
    live = np.arange(len(attributes))
    while len(live):
        counts = _histograms(sample, attributes, failures, culprit, live, (good, bad))
        slots, masks, gains = _best_moves(
            sample,
            Boxes(attributes[live], allowed[live]),
            counts,
            m * priors[live],
            m,
            prices[live],
        )
        moving = gains > _LEAST_GAIN
        live = live[moving]
        for box, slot, mask in zip(live.tolist(), slots[moving].tolist(), masks[moving]):
            change = (allowed[box, slot].astype(np.int16) - mask).take(
                sample.bins[attributes[box, slot]]
            )
            failures[box] += change
            culprit[box] += change * np.int16(slot)
            allowed[box, slot] = mask
    return Boxes(attributes, allowed), failures == 0


def _failures(sample: Sample, boxes: Boxes) -> tuple[Counts, Counts]:
    """How many conditions each row fails, and the sum of their slots: the slot, if it is one."""
    failures, culprit = np.zeros((2, len(boxes.attributes), len(sample.labels)), dtype=np.int16)
    for box, slot in np.argwhere(~boxes.allowed.all(axis=2)).tolist():
        fails = (~boxes.allowed[box, slot]).take(sample.bins[boxes.attributes[box, slot]])
        failures[box] += fails
        culprit[box] += fails * np.int16(slot)
    return failures, culprit


def _histograms(
    sample: Sample,
    attributes: Ints,
    failures: Counts,
    culprit: Counts,
    live: Ints,
    weights: tuple[Floats, Floats],
) -> Floats:
    """For each slot and bin, the good and the bad weight of the rows that meet the other slots."""
    slots, width, rows = attributes.shape[1], sample.width, len(sample.labels)
    which, row = np.divmod(np.flatnonzero(failures[live] <= 1), rows)
    cell = live[which] * rows + row
    within = failures.take(cell) == 0
    near, inner = np.flatnonzero(~within), np.flatnonzero(within)
    slot = np.concatenate(
        [
            which[near] * slots + culprit.take(cell[near]),
            (which[inner] * slots + np.arange(slots)[:, None]).ravel(),
        ]
    )
    entry = np.concatenate([near, np.tile(inner, slots)])
    keys = slot * width + sample.bins.take((attributes[live] * rows).take(slot) + row.take(entry))
    counts = [
        np.bincount(keys, w.take(cell).take(entry), len(live) * slots * width) for w in weights
    ]
    return np.reshape(counts, (2, len(live), slots, width))


def _best_moves(
    sample: Sample, boxes: Boxes, counts: Floats, pseudo: Floats, m: float, prices: Floats
) -> tuple[Ints, Mask, Floats]:
    """For each box, the slot to change, its new bins, and the gain in quality."""
    attributes, allowed = boxes
    bins, last = np.arange(sample.width), sample.width - 1
    categorical = sample.categorical[attributes][..., None]
    top = np.array([len(edges) - 1 for edges in sample.edges])[attributes][..., None]
    low = allowed.argmax(axis=2)[..., None]
    high = np.minimum(last - allowed[..., ::-1].argmax(axis=2)[..., None], top)

    def quality(counts: Floats, size: Floats | float) -> Floats:
        estimate = (counts[0] + pseudo[:, None, None]) / (np.abs(counts[0] + counts[1]) + m)
        return np.where(counts[0] > _LEAST_GAIN, estimate - prices[:, None, None] * size, -1.0)

    def size(low: Ints, high: Ints) -> Floats:
        bounds = np.maximum(1.0, 1.0 * (low > 0) + (high < top))
        return np.where(categorical, 1 + FURTHER_CATEGORY * (high - low), bounds)

    # With the categories ranked by precision, the best set is a prefix, like an upper bound.
    rank = np.broadcast_to(bins, allowed.shape)
    chosen = allowed.sum(axis=2, keepdims=True)
    present = np.where(
        chosen > last,
        0,
        size(np.where(categorical, 0, low), np.where(categorical, chosen - 1, high)),
    )
    now = quality((counts * allowed).sum(axis=3, keepdims=True), present)
    if categorical.any():
        purity = counts[0] / np.maximum(counts[0] + counts[1], _LEAST_GAIN)
        order = np.argsort(-purity * categorical, axis=2, kind="stable")
        counts, rank = np.take_along_axis(counts, order[None], axis=3), np.argsort(order, axis=2)
        low = np.where(categorical, 0, low)

    upto = np.cumsum(counts, axis=3)
    below = upto - counts
    new_high = quality(upto - np.take_along_axis(below, low[None], axis=3), size(low, bins))
    new_low = quality(np.take_along_axis(upto, high[None], axis=3) - below, size(bins, high))
    moves = [
        quality(upto[..., -1:], 0),
        np.where(bins <= top, new_high, -1),
        np.where(categorical | (low == last), -1, new_low),
    ]
    gains = (np.concatenate(moves, axis=2) - now).reshape(len(allowed), -1)
    best, each = gains.argmax(axis=1), np.arange(len(allowed))
    slot, move = np.divmod(best, 2 * sample.width + 1)
    kind, bound = (v[:, None] for v in np.divmod(move - 1, sample.width))
    start, end = (
        np.where(kind == 1, bound, low[each, slot]),
        np.where(kind == 0, bound, high[each, slot]),
    )
    masks = (kind < 0) | ((start <= rank[each, slot]) & (rank[each, slot] <= end))
    return slot, masks, gains[each, best]
