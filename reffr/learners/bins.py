"""Columns cut into a few bins, so that one histogram can score every condition on a column."""

from math import inf

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.learners.conditions import IS_MISSING, Interval, OneOf
from reffr.learners.sample import Sample

MAX_BINS = 32  # in a column of numbers, or three for each class if that is more
MAX_CATEGORIES = 64  # in a column of categories, likewise


class Bins:
    """A sample's columns as bin numbers from 0. The last bin, `width - 1`, holds missing values.

    edges: for each attribute, the least value of each bin. A category is a bin of its own, but
        the least informative may share one more bin, "other", which no condition can name.
    row_bins: attributes × rows, each value's bin
    named: attributes × bins, whether a condition can name the bin
    n_bins: for each attribute, how many bins its edges make
    has_missing, has_other: for each attribute, whether any row is in that bin
    """

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.edges = []
        for column, categorical in zip(sample.columns, sample.categorical):
            cut = _categories if categorical else _class_cuts
            self.edges.append(np.zeros(1) if np.isnan(column).all() else cut(sample, column))
        self.n_bins = np.array([len(edges) for edges in self.edges])
        self.width = int(self.n_bins.max()) + 2
        self.row_bins = np.array([self.find(a, column) for a, column in enumerate(sample.columns)])
        self.named = np.arange(self.width) < self.n_bins[:, None]
        self.has_missing = np.asarray(np.isnan(sample.columns).any(axis=1))
        self.named[:, -1] = self.has_missing
        self.has_other = (self.row_bins == self.n_bins[:, None]).any(axis=1)
        # Rows × attributes: each value's place in a flat table of attributes × bins.
        self._cells = np.add(self.row_bins.T, np.arange(len(self.row_bins)) * self.width, order="C")

    def find(self, a: int, values: Floats) -> Ints:
        """Return the bin of each of some values of attribute a."""
        edges = self.edges[a]
        bins = np.maximum(np.searchsorted(edges, values, "right") - 1, 0)
        if self.sample.categorical[a]:
            bins[edges[bins] != values] = len(edges)
        return np.where(np.isnan(values), self.width - 1, bins)

    def histograms(self, rows: Ints, *amounts: Floats) -> Floats:
        """Sum each amount over the given rows in each bin. Returns amounts × attributes × bins."""
        cells, attributes = self._cells.take(rows, axis=0).ravel(), len(self.row_bins)
        sums = [
            np.bincount(cells, amount.repeat(attributes), attributes * self.width)
            for amount in amounts
        ]
        return np.array(sums, dtype=float).reshape(len(amounts), attributes, self.width)

    def predicate(self, a: int, allowed: Mask) -> Interval | OneOf:
        """Return the predicate that allows just these bins. Bins of numbers must be consecutive."""
        edges, inside = self.edges[a], allowed[: self.n_bins[a]]
        missing = bool(allowed[-1] and self.has_missing[a])
        if self.sample.categorical[a]:  # name the allowed ones or the others, whichever are fewer
            most = 2 * inside.sum() > len(edges) > 1
            negated = bool(allowed[len(edges)] if self.has_other[a] else most)
            return OneOf(tuple(edges[inside != negated].astype(int).tolist()), negated, missing)
        if not inside.any():
            return IS_MISSING
        first, last = np.flatnonzero(inside)[[0, -1]]
        lower = float(np.nextafter(edges[first], -inf)) if first else -inf
        return Interval(lower, float(edges[last + 1]) if last + 1 < len(edges) else inf)


def _class_cuts(sample: Sample, column: Floats) -> Floats:
    """Return the least value of each bin of a numeric column, cut where the class changes."""
    known, most = ~np.isnan(column), max(MAX_BINS, 3 * sample.classes)
    values, group, counts = np.unique(column[known], return_inverse=True, return_counts=True)
    if len(values) <= most:
        return values
    # No best bound lies between two values that belong to one and the same class alone.
    labels, sole_class = sample.labels[known], np.empty(len(values), dtype=np.int64)
    sole_class[group] = labels
    sole_class[group[sole_class[group] != labels]] = -1
    changes = (sole_class[1:] != sole_class[:-1]) | (sole_class[1:] < 0)
    starts = np.flatnonzero(np.r_[True, changes])
    # Keep about `most` cuts. Each is weighted by the rows beside it, so a long run keeps its ends.
    rows = np.add.reduceat(counts, starts)
    beside = np.cumsum(rows[1:] + rows[:-1] + rows.mean())
    place = np.floor(beside / beside.max(initial=1) * most)
    return np.asarray(values[starts[np.r_[True, np.diff(place, prepend=0) > 0]]])


def _categories(sample: Sample, column: Floats) -> Floats:
    """Return a column's categories, or of very many those whose class mix is the most unusual."""
    known, most = ~np.isnan(column), max(MAX_CATEGORIES, 3 * sample.classes)
    codes = np.unique(column[known])
    if len(codes) <= most:
        return codes
    class_counts = sample.crosstab(np.searchsorted(codes, column), len(codes), known)
    expected = class_counts.sum(axis=1, keepdims=True) * sample.prior
    divergence = (
        class_counts * np.log(np.where(class_counts > 0, class_counts / expected, 1))
    ).sum(axis=1)
    return np.sort(codes[np.argsort(-divergence, kind="stable")[:most]])
