"""Where a column is cut: into bins during a search, and at round numbers in the finished rules."""

from math import inf

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.learners.conditions import IS_MISSING, Antecedent, Interval, OneOf
from reffr.learners.sample import Sample, SortedValues

MAX_BINS = 32  # in a column of numbers, or three for each class if that is more
MAX_CATEGORIES = 64  # in a column of categories, likewise
DIGIT_PENALTY = 0.5  # nats for each finer unit (100, 50, 10, 5, …), so a further digit costs 1
NARROW_GAP = 0.01  # a gap under this share of a column's range needs no margin
CLEARANCE = 0.01  # the share of a gap that keeps a bound off a decimal, even as a float32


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
        for a, categorical in enumerate(sample.categorical):
            cut = _categories if categorical else _class_cuts
            self.edges.append(np.zeros(1) if np.isnan(sample.columns[a]).all() else cut(sample, a))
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


def _class_cuts(sample: Sample, a: int) -> Floats:
    """Return the least value of each bin of a numeric column, cut where the class changes."""
    column = sample.columns[a]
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
    is_outlier = np.isin(values, sample.distinct[a].outliers)  # each gets a bin of its own
    around_outliers = values[1:][is_outlier[1:] | is_outlier[:-1]]
    return np.union1d(values[starts[np.r_[True, np.diff(place, prepend=0) > 0]]], around_outliers)


def _categories(sample: Sample, a: int) -> Floats:
    """Return a column's categories, or of very many those whose class mix is the most unusual."""
    column = sample.columns[a]
    known, most = ~np.isnan(column), max(MAX_CATEGORIES, 3 * sample.classes)
    codes = np.unique(column[known])
    if len(codes) <= most:
        return codes
    counts = sample.crosstab(np.searchsorted(codes, column), len(codes), known)
    expected = counts.sum(axis=1, keepdims=True) * sample.prior
    divergence = (counts * np.log(np.where(counts > 0, counts / expected, 1))).sum(axis=1)
    return np.sort(codes[np.argsort(-divergence, kind="stable")[:most]])


def round_thresholds(
    sample: Sample,
    antecedent: Antecedent,
    gains: Floats,
    among: Mask,
    penalty: float = DIGIT_PENALTY,
) -> Antecedent:
    """Move each sharp bound of a rule to a round number, and drop a bound that gains nothing.

    gains: for each row, what is gained if the bounds let it in
    among: the rows that count
    penalty: what a bound must gain to be a multiple of the next finer unit
    """
    rounded = dict(enumerate(antecedent))
    for i, (a, predicate) in enumerate(antecedent):
        if not isinstance(predicate, Interval):
            continue
        column, distinct = sample.columns[a], sample.distinct[a]
        counted = among & sample.meets(tuple(other for j, other in rounded.items() if j != i))
        lower, upper = predicate
        if upper < inf:
            rows = counted & Interval(lower=lower).degrees(column)
            upper = _bound(distinct, 1, column[rows], gains[rows], penalty)
        if lower > -inf:
            rows = counted & Interval(upper=upper).degrees(column)
            lower = _bound(distinct, -1, column[rows], gains[rows], penalty)
        rounded[i] = a, Interval(lower, upper)
        if Interval(lower, upper).degrees(column[counted]).all():
            del rounded[i]
    return tuple(rounded.values())


def _bound(distinct: SortedValues, side: int, values: Floats, gains: Floats, cost: float) -> float:
    """Return the upper (side 1) or lower (−1) bound that gains most, less its digits' cost."""
    seen, groups = np.unique(side * values, return_inverse=True)
    totals = np.cumsum(np.bincount(groups, gains))  # for a bound just over each value
    if not len(totals) or totals[-1] >= totals.max():
        return side * inf
    candidates = np.flatnonzero(totals[:-1] >= totals.max() - cost * len(distinct.units))
    # Other rows of the table may have values between two seen ones, so try each gap among those.
    every = np.sort(side * distinct.values)
    under = np.searchsorted(seen, every, "right") - 1
    gaps = np.flatnonzero(np.isin(under, candidates))
    inside, outside = seen[under[gaps]], seen[under[gaps] + 1]
    margins, clearance = _margins(distinct, inside, outside), 0 if distinct.whole else CLEARANCE
    clear = clearance * every[gaps + 1] - clearance * every[gaps]
    lows = np.nextafter(np.maximum(every[gaps] + clear, inside + margins), inf)
    highs = np.minimum(every[gaps + 1] - clear, outside - margins)
    bounds, fineness = roundest(distinct.units, lows, highs)
    off_centre = np.abs(bounds / 2 - inside / 4 - outside / 4)
    best = np.lexsort((off_centre, cost * fineness - totals[under[gaps]], np.isnan(bounds)))[0]
    return side * float(outside[best] if np.isnan(bounds[best]) else bounds[best]) + 0.0


def _margins(distinct: SortedValues, lows: Floats, highs: Floats) -> Floats:
    """Return how far a threshold must stay from the ends of each gap between two values.

    That is nearly a quarter of a wide gap, since new rows will fall near its ends. Dividing each
    term by 4 first prevents an overflow.
    """
    whole = distinct.values[-1] / 4 - distinct.values[0] / 4
    narrow = whole * min(NARROW_GAP, 3 / len(distinct.values))
    codes = np.r_[distinct.outliers, -distinct.outliers]  # a lower bound comes here negated
    beside_a_code = np.isin(lows, codes) | np.isin(highs, codes)
    return np.where(beside_a_code, 0, np.maximum(highs / 4 - lows / 4 - narrow, 0))


def roundest(units: Floats, lows: Floats, highs: Floats) -> tuple[Floats, Ints]:
    """Return the roundest number in each range, and the index of the unit that it is a multiple of.

    It is the multiple of the coarsest unit that lies nearest the middle. A range that holds no
    multiple gets NaN, and the index `len(units)`.
    """
    unit = units[:, None]
    with np.errstate(all="ignore"):
        counts = np.rint((lows / 2 + highs / 2) / unit)
        # 3 × 0.1 is not the float 0.3, but 3 / 10 is.
        multiples = np.where(unit < 1, counts / np.rint(1 / unit), counts * unit)
    # Neither form is exact on very large or small units.
    extreme = (units > 1e15) | (units < 1e-22)
    for i in np.flatnonzero(extreme):
        multiples[i] = [float(f"{value:.15g}") for value in multiples[i]]
    fits = (lows <= multiples) & (multiples <= highs)
    places = np.where(fits.any(axis=0), fits.argmax(axis=0), len(units))
    multiples = np.vstack([multiples, np.full(len(lows), np.nan)])
    return multiples[places, np.arange(len(lows))] + 0.0, places  # 0.0 + -0.0 is 0.0
