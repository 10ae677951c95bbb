"""Columns cut into a few bins, so that one pass over the rows can weigh every condition."""

from math import inf

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.learners.sample import Sample
from reffr.learners.sides import Choice, Interval

BINS = 32  # about the most in a column of numbers, unless classes are many
CATEGORIES = 64


class Bins:
    """Each column has bins from 0 up, and the last bin of all is for its missing values.

    edges: for each attribute, the least value of each bin. A category is a bin of its own, but
        those that tell least may share one more bin, "other", which no condition can name.
    of: attributes × rows, each value's bin
    named: attributes × bins, whether the bin is one of the edges, or holds missing values
    counts, has_missing, has_other: for each attribute, how many edges it has, and which other bins
    """

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.edges = []
        for column, categorical in zip(sample.columns, sample.categorical):
            cut = _categories if categorical else _class_cuts
            self.edges.append(np.zeros(1) if np.isnan(column).all() else cut(sample, column))
        self.counts = np.array([len(edges) for edges in self.edges])
        self.width = int(self.counts.max()) + 2
        self.of = np.array([self.find(a, column) for a, column in enumerate(sample.columns)])
        self.named = np.arange(self.width) < self.counts[:, None]
        self.has_missing = np.asarray(np.isnan(sample.columns).any(axis=1))
        self.named[:, -1] = self.has_missing
        self.has_other = (self.of == self.counts[:, None]).any(axis=1)
        # Rows × attributes: each value's place in a flat table of attributes × bins.
        self._cells = np.add(self.of.T, np.arange(len(self.of)) * self.width, order="C")

    def find(self, a: int, values: Floats) -> Ints:
        """The bin of each of some values of an attribute."""
        edges = self.edges[a]
        bins = np.maximum(np.searchsorted(edges, values, "right") - 1, 0)
        if self.sample.categorical[a]:
            bins[edges[bins] != values] = len(edges)
        return np.where(np.isnan(values), self.width - 1, bins)

    def histograms(self, rows: Ints, *amounts: Floats) -> Floats:
        """Amounts × attributes × bins: sums over some rows, given each amount for those rows."""
        cells, attributes = self._cells.take(rows, axis=0).ravel(), len(self.of)
        sums = [
            np.bincount(cells, amount.repeat(attributes), attributes * self.width)
            for amount in amounts
        ]
        return np.array(sums, dtype=float).reshape(len(amounts), attributes, self.width)

    def side(self, a: int, allowed: Mask) -> Interval | Choice:
        """The side that allows just these bins. For numbers they are a run, or the missing."""
        edges, inside = self.edges[a], allowed[: self.counts[a]]
        missing = bool(allowed[-1] and self.has_missing[a])
        if self.sample.categorical[a]:  # said in the shorter way: these, or all but those
            most = 2 * inside.sum() > len(edges) > 1
            negated = bool(allowed[len(edges)] if self.has_other[a] else most)
            return Choice(tuple(edges[inside != negated].astype(int).tolist()), negated, missing)
        if not inside.any():
            return Choice((), missing=True)
        first, last = np.flatnonzero(inside)[[0, -1]]
        lower = float(np.nextafter(edges[first], -inf)) if first else -inf
        return Interval(lower, float(edges[last + 1]) if last + 1 < len(edges) else inf)


def _class_cuts(sample: Sample, column: Floats) -> Floats:
    """The least value of each bin of a column of numbers, cut where the class changes."""
    known, most = ~np.isnan(column), max(BINS, 3 * sample.classes)
    values, group, counts = np.unique(column[known], return_inverse=True, return_counts=True)
    if len(values) <= most:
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
    place = np.floor(beside / beside.max(initial=1) * most)
    return np.asarray(values[starts[np.r_[True, np.diff(place, prepend=0) > 0]]])


def _categories(sample: Sample, column: Floats) -> Floats:
    """A column's categories: of very many, those whose classes stray most from the overall mix."""
    known, most = ~np.isnan(column), max(CATEGORIES, 3 * sample.classes)
    codes = np.unique(column[known])
    if len(codes) <= most:
        return codes
    tallies = sample.tallies(np.searchsorted(codes, column), len(codes), known)
    expected = tallies.sum(axis=1, keepdims=True) * sample.prior
    surprise = (tallies * np.log(np.where(tallies > 0, tallies / expected, 1))).sum(axis=1)
    return np.sort(codes[np.argsort(-surprise, kind="stable")[:most]])
