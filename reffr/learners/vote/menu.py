"""Every condition that a rule of `vote` may use, with its degree in each bin of its column."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reffr.engine.space import Floats, Ints
from reffr.learners.bins import BINS, Bins
from reffr.learners.sample import Sample
from reffr.learners.sides import Choice, Ramp, set_size

# In nats, of a rule and of each condition. On a large table a few nats change no prediction and
# are easily had by chance, so the price grows with the square root of the rows.
PRICE, LEAST_PRICE = 0.02, 0.25
QUANTILES = 16
WIDE_RAMPS = (6, 8, 12, 16)  # in quantiles
NARROW_RAMPS = (1, 2)
NARROW_RAMP_ROWS = 200  # that a narrow ramp must hold, or it would follow the noise
LARGEST_SET = 6

Premise = tuple[tuple[int, int], ...]  # for each condition, its attribute and its place in the menu


class Offer(NamedTuple):
    side: Ramp | Choice
    size: float = 1  # its price, in conditions


class Menu:
    """For each attribute a list of conditions. The arrays are padded to the longest list.

    sides: attributes × conditions
    degrees: attributes × bins × conditions, each bin standing at its mean value
    prices: attributes × conditions, in nats, and infinite in the padding
    slopes: attributes × conditions: 1 for a rising ramp, -1 for a falling one, and otherwise 0
    """

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.price = max(LEAST_PRICE, PRICE * float(sample.weights.sum()) ** 0.5)
        self.bins = Bins(sample, lambda sample, column: np.unique(_quantiles(sample, column, BINS)))
        offers = [self._offers(a) for a in range(len(sample.spans))]
        self.sides = [[offer.side for offer in own] for own in offers]
        shape = len(offers), max(1, *map(len, offers))
        self.prices, self.slopes = np.full(shape, np.inf), np.zeros(shape)
        self.degrees = np.zeros((shape[0], self.bins.width, shape[1]))
        for a, own in enumerate(offers):
            values = self._typical_values(a)
            for i, (side, size) in enumerate(own):
                self.degrees[a, :, i], self.prices[a, i] = side.degrees(values), size * self.price
                self.slopes[a, i] = np.sign(side.one - side.zero) if isinstance(side, Ramp) else 0
        self.squares = self.degrees**2

    def held(self, premise: Premise) -> Floats:
        """Each row's degree in a premise: the product of its exact degrees in the conditions."""
        product = np.ones(len(self.sample))
        for a, i in premise:
            side = self.sides[a][i]
            if isinstance(side, Ramp):
                product *= side.degrees(self.sample.columns[a])
            else:
                product *= self.degrees[a, :, i].take(self.bins.of[a])
        return product

    def support(self, label: int, premise: Premise) -> float:
        """The rows of a class that a premise covers, each counted by its degree."""
        return float((self.held(premise) * self.sample.counts)[self.sample.labels == label].sum())

    def cost(self, premise: Premise) -> float:
        """Of a rule, in nats. The rule itself costs as much as one condition."""
        return self.price + sum(float(self.prices[a, i]) for a, i in premise)

    def sums(self, rows: Ints, plain: list[Floats], squared: Floats) -> tuple[Floats, Floats]:
        """For every condition, some amounts summed over some rows, each row by its degree.

        Returns amounts × attributes × conditions for `plain`, and attributes × conditions for
        `squared`, in which a row counts by the square of its degree.
        """
        by_bin = self.bins.histograms(rows, *plain, squared).transpose(1, 0, 2)
        by_degree, by_square = by_bin[:, :-1] @ self.degrees, by_bin[:, -1:] @ self.squares
        return by_degree.transpose(1, 0, 2), by_square[:, 0]

    def _offers(self, a: int) -> list[Offer]:
        """Every condition on one attribute."""
        sample = self.sample
        if np.isnan(sample.columns[a]).all():
            return []
        offers = self._sets(a) if sample.categorical[a] else _ramps(sample, a)
        if self.bins.has_missing[a]:
            offers += [Offer(Choice((), missing=True)), Offer(Choice((), negated=True))]
        return offers

    def _sets(self, a: int) -> list[Offer]:
        """Each category, and the few that lean most to or from a class, and their complements."""
        codes = self.bins.edges[a].astype(int)
        sets = {(code,) for code in codes.tolist()}
        if len(codes) <= 2:
            return [Offer(Choice(single)) for single in sorted(sets)]
        tallies = self.sample.tallies(self.bins.of[a], self.bins.width)[: len(codes)]
        totals = tallies.sum(axis=1, keepdims=True)
        leanings = (tallies - totals * self.sample.prior) / np.sqrt(totals)
        for leaning in leanings.T:
            ranked = codes[np.argsort(leaning, kind="stable")].tolist()
            for count in range(2, min(LARGEST_SET, len(codes) // 2) + 1):
                sets |= {tuple(sorted(ranked[:count])), tuple(sorted(ranked[-count:]))}
        return [
            Offer(Choice(chosen, negated), set_size(len(chosen)))
            for negated in (False, True)
            for chosen in sorted(sets)
        ]

    def _typical_values(self, a: int) -> Floats:
        """A value for each bin: its mean, or its category, or NaN for the missing ones."""
        column, bins, weights = self.sample.columns[a], self.bins, self.sample.weights
        values = np.full(bins.width, -1.0)
        if self.sample.categorical[a]:
            values[: bins.counts[a]] = bins.edges[a]
        else:
            totals = np.bincount(bins.of[a], weights, bins.width)
            sums = np.bincount(bins.of[a], weights * column, bins.width)
            np.divide(sums, totals, out=values, where=totals > 0)
        values[-1] = np.nan
        return values


def _ramps(sample: Sample, a: int) -> list[Offer]:
    """Ramps from one quantile to another, rising and falling. Ranks get only sharp steps."""
    column = sample.columns[a]
    ends = _quantiles(sample, column, QUANTILES).tolist()
    rows_a_quantile = sample.weights.sum() / QUANTILES
    narrow = [width for width in NARROW_RAMPS if width * rows_a_quantile >= NARROW_RAMP_ROWS]
    pairs = {pair for width in (*narrow, *WIDE_RAMPS) for pair in zip(ends, ends[width:])}
    if sample.ranked[a]:
        pairs = set(pairwise(np.unique(column[~np.isnan(column)]).tolist()))
    rising = sorted((low, high) for low, high in pairs if low < high)
    return [Offer(Ramp(*pair[::direction])) for direction in (1, -1) for pair in rising]


def _quantiles(sample: Sample, column: Floats, parts: int) -> Floats:
    """Values that cut a column into equal parts, its ends included.

    Half of the weight is spread equally over the classes, so that a rare one gets cuts too.
    """
    known = np.flatnonzero(~np.isnan(column))
    order = known[np.argsort(column[known], kind="stable")]
    class_shares = sample.prior[sample.labels[order]] * np.count_nonzero(sample.prior)
    upto = np.cumsum(sample.weights[order] * (1 + 1 / class_shares))
    places = np.searchsorted(upto, np.linspace(0, upto[-1], parts + 1))
    return np.asarray(column[order[np.minimum(places, len(order) - 1)]])
