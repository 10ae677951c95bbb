"""Covering again: widen the best of A-CVRC's rules, keep those that pay, and repeat."""

from typing import NamedTuple

import numpy as np

from reffr.engine.compact.box import Box, centred
from reffr.engine.compact.sample import Sample
from reffr.engine.compact.widening import Boxes, widened
from reffr.engine.cover import covers, unpack
from reffr.engine.progress import progress
from reffr.engine.space import Ints, Rules, Space

PRICE = 0.005  # of one bound, in precision
BATCH = 24  # seeds widened at a time
PATIENCE = 12  # seeds of a class that may fail in a row before the class is given up


class Tolerance(NamedTuple):
    m: float  # the rows' worth of doubt in a box's precision: more favours large, impure boxes
    overlap: float  # the weight of a row that an earlier box covers
    copies: int  # blended rows for each row
    again: bool = False  # whether a seed is widened anew for the rows that its box moved off


def cover(
    space: Space, seeds: Rules, sample: Sample, tolerance: Tolerance, floor: float
) -> list[Box]:
    """Boxes that each gain more than `floor` new rows net of enemies, and one for every class."""
    labels, weights = sample.labels, sample.weights
    seed_labels = space.labels[seeds.rows]
    priors = np.bincount(labels, weights) / weights.sum()
    # For a class that holds nearly every row, any box is nearly pure: the price falls to match.
    prices = PRICE * np.minimum(1, 2 * (1 - priors) + 1e-6)
    left, patience = weights.copy(), np.full(len(priors), PATIENCE)
    bare = np.ones(len(priors), dtype=bool)
    waiting = np.ones(len(seed_labels), dtype=bool)
    seed, row = _members(space, seeds)
    chosen: list[Box] = []
    with progress("widening") as show:
        while True:
            hope = np.bincount(seed, left[row], len(waiting)) * (
                waiting & (patience[seed_labels] > 0)
            )
            batch = np.argsort(-hope, kind="stable")[: min(BATCH, np.count_nonzero(hope))]
            if not len(batch):
                return chosen
            show(1 - np.count_nonzero(hope) / len(hope))
            classes = seed_labels[batch]
            own = labels == classes[:, None]
            good, bad = own * (left + tolerance.overlap * (weights - left)), ~own * weights
            boxes = _boxes(space, seeds.take(batch), sample)
            boxes, covered = widened(
                sample, boxes, good, bad, priors[classes], tolerance.m, prices[classes]
            )
            friends, enemies = covered & own, (covered * bad).sum(axis=1)
            gains = first_gains = (friends * left).sum(axis=1) - enemies
            failed = (gains <= floor) & ~bare[classes]
            waiting[batch[failed]] = False
            np.subtract.at(patience, classes[failed], 1)
            # A box that a better one has overlapped much waits, to be widened for what is left.
            while (
                worthy := bare[classes] | ((gains > floor) & (gains >= 0.8 * first_gains))
            ).any():
                i = int(np.where(worthy, gains, -np.inf).argmax())
                chosen.append(
                    centred(sample, int(classes[i]), boxes.attributes[i], boxes.allowed[i])
                )
                taken = np.flatnonzero(friends[i])
                gains = gains - (friends[:, taken] * left[taken]).sum(axis=1)
                gains[i], left[taken], waiting[batch[i]] = -np.inf, 0, tolerance.again
                bare[classes[i]], patience[classes[i]] = False, PATIENCE


def _members(space: Space, seeds: Rules) -> tuple[Ints, Ints]:
    """Each pair of a seed and a row that it covers."""
    rows: list[Ints] = [seeds.rows[:0]] * len(seeds.rows)
    for label in np.unique(space.labels[seeds.rows]):
        own = np.flatnonzero(space.labels[seeds.rows] == label)
        among = np.flatnonzero(space.labels == label)
        for i, bits in zip(own, covers(space, seeds.take(own), among)):
            rows[i] = among[unpack(bits, len(among))]
    return np.repeat(np.arange(len(rows)), list(map(len, rows))), np.concatenate(rows)


def _boxes(space: Space, seeds: Rules, sample: Sample) -> Boxes:
    """The seeds' cubes in bins. Slots past a reduct's end allow everything."""
    slots = max(1, int(seeds.reducts.sum(axis=1).max()))
    attributes = np.argsort(~seeds.reducts, axis=1, kind="stable")[:, :slots]
    used = np.take_along_axis(seeds.reducts, attributes, axis=1)
    low, high = space.interval(seeds.rows[:, None], attributes, seeds.radii[:, None])
    for a in np.unique(attributes):
        here = attributes == a
        missing = here & (low > space.spans[a]) & ~sample.categorical[a]
        for end in (low, high):
            end[here] = np.maximum(np.searchsorted(sample.edges[a], end[here], "right") - 1, 0)
            end[missing] = sample.width - 1
    bins = np.arange(sample.width)
    return Boxes(
        attributes, ~used[..., None] | ((low[..., None] <= bins) & (bins <= high[..., None]))
    )
