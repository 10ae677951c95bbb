"""Columns cut into a few bins, so that one pass over the rows can weigh every condition."""

from collections.abc import Callable

import numpy as np

from reffr.engine.space import Floats, Ints, Mask
from reffr.learners.sample import Sample
from reffr.learners.sides import Choice

BINS = 64  # about the most in one column, unless classes are many


class Bins:
    """Each column has bins from 0 up, and the last bin of all is for its missing values.

    edges: for each attribute, the least value of each bin. A category is a bin of its own, but
        those that tell least may share one more bin, "other", which no condition can name.
    of: attributes × rows, each value's bin
    named: attributes × bins, whether the bin is one of the edges, or holds missing values
    counts, has_missing, has_other: for each attribute, how many edges it has, and which other bins
    """

    def __init__(self, sample: Sample, cuts: Callable[[Sample, Floats], Floats]) -> None:
        """`cuts` gives the edges of a column of numbers that has at least one value."""
        self.sample = sample
        self.edges = []
        for column, categorical in zip(sample.columns, sample.categorical):
            cut = _categories if categorical else cuts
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

    def choice(self, a: int, allowed: Mask) -> Choice:
        """Some bins of a column of categories, said in the shorter way: these, or all but those."""
        codes, inside = self.edges[a].astype(int), allowed[: self.counts[a]]
        negated = allowed[len(codes)] if self.has_other[a] else 2 * inside.sum() > len(codes) > 1
        missing = allowed[-1] and self.has_missing[a]
        return Choice(tuple(codes[inside != negated].tolist()), bool(negated), bool(missing))


def most_bins(sample: Sample) -> int:
    """About the most bins in one column."""
    return max(BINS, 3 * sample.classes)


def _categories(sample: Sample, column: Floats) -> Floats:
    """A column's categories: of very many, those whose classes stray most from the overall mix."""
    known = ~np.isnan(column)
    codes = np.unique(column[known])
    if len(codes) <= most_bins(sample):
        return codes
    tallies = sample.tallies(np.searchsorted(codes, column), len(codes), known)
    expected = tallies.sum(axis=1, keepdims=True) * sample.prior
    surprise = (tallies * np.log(np.where(tallies > 0, tallies / expected, 1))).sum(axis=1)
    return np.sort(codes[np.argsort(-surprise, kind="stable")[: most_bins(sample)]])
