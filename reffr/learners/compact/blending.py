"""Rows that are hard to overfit: blended with their neighbours, and with soft labels."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, repeat

import numpy as np
from numpy.typing import NDArray

from reffr.engine.space import Floats, Ints
from reffr.learners.sample import Sample

COPIES = 32  # the most blends of one row
MOST_BLENDS = 6000  # in all: the more rows a table has, the less it needs them
NEIGHBOURS = 10
BORROWED = 0.4  # the share of a blend's values that come from the neighbour
LEAST_SHARE = 0.01  # of a row, that is worth moving to another class


def blended(sample: Sample, seed: int) -> Iterator[Sample]:
    """The rows followed by their blends, drawn anew each time.

    A blend is a mix of a row and a near neighbour of its class. A box that fits these too cannot
    hinge on a chance alignment of a few values.
    """
    copies = min(COPIES, MOST_BLENDS // len(sample))
    if copies < 2:
        return repeat(sample)
    generator = np.random.RandomState(seed % 2**32)  # its sequence is frozen across versions
    neighbours = _neighbours(sample)
    return (_blend(sample, neighbours, copies, generator) for _ in count())


def softened(sample: Sample, probabilities: Floats, say: float, seed: int) -> Sample:
    """The rows, each with part of its weight moved to a copy of it in another class.

    probabilities: classes × rows, by a smooth model. The other class is drawn from them.
    say: how far they replace a row's own label, from 0 to 1
    """
    each = np.arange(len(sample))
    others = say * probabilities
    others[sample.labels, each] = 0
    upto = np.cumsum(others, axis=0)
    moved = np.where(upto[-1] >= LEAST_SHARE, np.minimum(upto[-1], 1 - LEAST_SHARE), 0)
    draws = np.random.RandomState(seed % 2**32).random_sample(len(sample)) * upto[-1]
    copied = np.flatnonzero(moved)
    labels = (upto > draws).argmax(axis=0)[copied]
    weights = (moved * sample.counts * sample.class_weights[sample.labels])[copied]
    return replace(
        sample.take(np.r_[each, copied]),
        labels=np.r_[sample.labels, labels],
        counts=np.r_[(1 - moved) * sample.counts, weights / sample.class_weights[labels]],
    )


def _blend(
    sample: Sample, neighbours: Ints, copies: int, generator: np.random.RandomState
) -> Sample:
    """The rows, followed by so many blends of each. `neighbours` is as `_neighbours` gives it."""
    own = np.tile(np.arange(len(sample)), copies)
    other = neighbours[own, generator.randint(NEIGHBOURS, size=len(own))]
    borrowed = generator.random_sample((len(sample.spans), len(own))) < BORROWED
    blends = np.where(borrowed, sample.columns[:, other], sample.columns[:, own])
    # A row that stands for many is no chance alignment, so it gives away one row's weight at most.
    given = np.minimum(sample.counts, 1) / (1 + copies)
    return replace(
        sample,
        columns=np.ascontiguousarray(np.hstack([sample.columns, blends])),
        labels=np.r_[sample.labels, sample.labels[own]],
        counts=np.r_[sample.counts - copies * given, given[own]],
    )


def _neighbours(sample: Sample) -> Ints:
    """Rows × `NEIGHBOURS`: the nearest of each row's class, repeated if the class is small."""
    nearest = np.empty((len(sample), NEIGHBOURS), dtype=np.int64)
    columns = np.where(np.isnan(sample.columns), -sample.spans[:, None], sample.columns)
    spreads = np.where(sample.categorical, 0, columns.std(axis=1))
    columns = (columns / np.where(spreads > 0, spreads, 1)[:, None]).astype(np.float32)
    for label in np.unique(sample.labels):
        rows = np.flatnonzero(sample.labels == label)
        distances = np.zeros((len(rows), len(rows)), dtype=np.float32)
        for values, categorical in zip(columns[:, rows], sample.categorical):
            gaps = np.abs(values - values[:, None])
            # Two categories count as two standard deviations apart.
            distances += np.float32(2) * (gaps > 0) if categorical else gaps
        np.fill_diagonal(distances, np.inf)
        found = min(NEIGHBOURS, max(1, len(rows) - 1))
        nearest[rows] = rows[_least(distances, found)[:, np.arange(NEIGHBOURS) % found]]
    return nearest


def _least(distances: NDArray[np.float32], few: int) -> Ints:
    """The places of the least few in each line, in order. Of equal ones, the first comes first."""
    # A positive float's bits rank as it does. With its place added, no two keys are equal.
    width = distances.shape[1]
    keys = distances.view(np.int32) * np.int64(width) + np.arange(width)
    least = np.sort(np.partition(keys, few - 1, axis=1)[:, :few], axis=1)
    return np.asarray(least % width)
