"""The weighted rows that `compact` fits its boxes to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reffr.engine.space import Floats, Ints, Mask, Space

BINS = 64  # about how many places a bound may take in one column, unless classes are many
NEIGHBOURS = 10
MIXED_SHARE = 0.4  # of a blended row's values that come from the neighbour
BLENDED_WEIGHT = 0.75  # of all the blended rows together


@dataclass(frozen=True, eq=False)
class Sample:
    columns: Floats  # attributes × rows: a space's points, with NaN for a missing number
    spans: Ints
    categorical: Mask
    labels: Ints
    weights: Floats

    @classmethod
    def of(cls, space: Space, categorical: Mask) -> "Sample":
        columns = space.points.T.astype(float, order="C")
        columns[(columns > space.spans[:, None]) & ~categorical[:, None]] = np.nan
        return cls(columns, space.spans, categorical, space.labels, np.ones(len(space.labels)))

    def blended(self, copies: int, seed: int) -> "Sample":
        """With more rows, each a mix of a row and a near neighbour of its class.

        A box that fits these too cannot hinge on a chance alignment of a few values.
        """
        if not copies:
            return self
        generator = np.random.RandomState(seed % 2**32)  # its sequence is frozen across versions
        own = np.tile(np.arange(len(self.labels)), copies)
        other = self._neighbours()[own, generator.randint(NEIGHBOURS, size=len(own))]
        borrowed = generator.random_sample((len(self.spans), len(own))) < MIXED_SHARE
        mixed = np.where(borrowed, self.columns[:, other], self.columns[:, own])
        weights = self.weights * (1 - BLENDED_WEIGHT), self.weights[own] * BLENDED_WEIGHT / copies
        labels = np.concatenate([self.labels, self.labels[own]])
        columns = np.ascontiguousarray(np.hstack([self.columns, mixed]))
        return Sample(columns, self.spans, self.categorical, labels, np.concatenate(weights))

    @cached_property
    def edges(self) -> list[Floats]:
        """Each column's bins, by their least values. A category is a bin of its own."""
        return [
            np.arange(column.max() + 1) if categorical else _edges(column, self.labels)
            for column, categorical in zip(self.columns, self.categorical)
        ]

    @cached_property
    def width(self) -> int:
        """The number of bins to allow for. The last is that of a missing number."""
        return max(map(len, self.edges)) + 1

    @cached_property
    def bins(self) -> NDArray[np.int32]:
        """Each value's bin, attributes × rows."""
        bins = np.empty(self.columns.shape, dtype=np.int32)
        for a, column in enumerate(self.columns):
            found = np.searchsorted(self.edges[a], column, "right") - 1
            bins[a] = np.where(np.isnan(column), self.width - 1, found)
        return bins

    def _neighbours(self) -> Ints:
        nearest = np.empty((len(self.labels), NEIGHBOURS), dtype=np.int64)
        filled = np.where(np.isnan(self.columns), -self.spans[:, None], self.columns)
        spreads = filled.std(axis=1)
        for label in np.unique(self.labels):
            rows = np.flatnonzero(self.labels == label)
            distances = np.zeros((len(rows), len(rows)), dtype=np.float32)
            for column, spread, categorical in zip(filled[:, rows], spreads, self.categorical):
                values = (column if categorical else column / (spread or 1)).astype(np.float32)
                gaps = np.abs(values - values[:, None])
                distances += 2 * (gaps > 0) if categorical else gaps
            np.fill_diagonal(distances, np.inf)
            order = np.argsort(distances, axis=1, kind="stable")
            nearest[rows] = rows[order[:, np.arange(NEIGHBOURS) % max(1, len(rows) - 1)]]
        return nearest


def _edges(column: Floats, labels: Ints) -> Floats:
    known = ~np.isnan(column)
    values, group, counts = np.unique(column[known], return_inverse=True, return_counts=True)
    bins = max(BINS, 3 * int(labels.max()))
    if len(values) <= bins:
        return values if len(values) else np.zeros(1)
    # No best bound lies between two values that belong to one and the same class alone.
    label = np.empty(len(values), dtype=np.int64)
    label[group] = labels[known]
    label[group[label[group] != labels[known]]] = -1
    starts = np.flatnonzero(np.r_[True, (label[1:] != label[:-1]) | (label[1:] < 0)])
    # The rest are thinned evenly by the rows beside them, so a long run keeps both its ends.
    rows = np.add.reduceat(counts, starts)
    beside = np.cumsum(rows[1:] + rows[:-1] + rows.mean())
    share = np.floor(beside / beside.max(initial=1) * bins)
    return np.asarray(values[starts[np.r_[True, np.diff(share, prepend=0) > 0]]])
