"""Every condition that a rule of `vote` may use, with its price and its degree in each bin."""

from math import inf, log, sqrt
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.learners.bins import Bins
from reffr.learners.sample import Sample
from reffr.learners.sides import Choice, Interval, Ramp, Side, Sides, set_size

CONDITION = 0.6  # its least price, in nats
SHARPNESS = 0.6  # more, times the log of how many others of its kind there were to choose from
LARGE_TABLE = 2500  # rows, past which prices grow with their root: a few nats then change nothing
QUANTILES = 16
RAMP_WIDTHS = (4, 8, 12, 16)  # in quantiles
LARGEST_SET = 6

Premise = tuple[tuple[int, int], ...]  # for each condition, its attribute and its place in the menu


class Offer(NamedTuple):
    """A side, and its opposite."""

    side: Side
    opposite: Side
    price: float


class Menu:
    """For each attribute a list of conditions. The arrays are padded to the longest list.

    scale: what every price and fee is multiplied by on this table
    sides: attributes × conditions. The opposite of condition i is i ^ 1.
    degrees: attributes × bins × conditions, each bin standing at its mean value
    prices: attributes × conditions, in nats, and infinite in the padding
    slopes: attributes × conditions: 1 for a lower bound, -1 for an upper one, and otherwise 0
    """

    def __init__(self, sample: Sample, price: float) -> None:
        self.sample, self.bins = sample, Bins(sample)
        self.scale = price * max(1, sqrt(sample.weights.sum() / LARGE_TABLE))
        offers = [self._offers(a) for a in range(len(sample.ladders))]
        self.sides = [[side for offer in own for side in offer[:2]] for own in offers]
        shape = len(offers), max(1, *map(len, self.sides))
        self.prices, self.slopes = np.full(shape, inf), np.zeros(shape)
        self.degrees = np.zeros((shape[0], self.bins.width, shape[1]))
        for a, sides in enumerate(self.sides):
            values, count = self._typical_values(a), len(sides)
            self.prices[a, :count] = np.repeat([offer.price for offer in offers[a]], 2) * self.scale
            self.slopes[a, :count] = [_slope(side) for side in sides]
            for i, side in enumerate(sides):
                self.degrees[a, :, i] = side.degrees(values)
        self.squares = self.degrees**2

    def sides_of(self, premise: Premise) -> Sides:
        """A premise spelled out."""
        return tuple((a, self.sides[a][i]) for a, i in premise)

    def held(self, premise: Premise) -> Floats:
        """Each row's degree in a premise, as far as its bins tell."""
        product = np.ones(len(self.sample))
        for a, i in premise:
            product *= self.degrees[a, :, i].take(self.bins.of[a])
        return product

    def cost(self, premise: Premise) -> float:
        """Of a rule, in nats, without the fees of its columns."""
        return sum(float(self.prices[a, i]) for a, i in premise)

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
        kind = self.sample.ladders[a].kind
        if np.isnan(self.sample.columns[a]).all():
            return []
        offers = self._sets(a) if kind == "category" else self._steps(a)
        if kind == "number":
            offers += self._ramps(a)
        if self.bins.has_missing[a]:
            offers.append(Offer(Choice((), missing=True), Choice((), negated=True), CONDITION))
        return offers

    def _sets(self, a: int) -> list[Offer]:
        """Each category, and the few that lean most to or from a class."""
        codes = self.bins.edges[a].astype(int)
        if len(codes) <= 2:
            first, *other = (Choice((code,)) for code in codes.tolist())
            return [Offer(first, other[0] if other else first._replace(negated=True), CONDITION)]
        sets = {(code,) for code in codes.tolist()}
        tallies = self.sample.tallies(self.bins.of[a], self.bins.width)[: len(codes)]
        totals = tallies.sum(axis=1, keepdims=True)
        leanings = (tallies - totals * self.sample.prior) / np.sqrt(totals)
        for leaning in leanings.T:
            ranked = codes[np.argsort(leaning, kind="stable")].tolist()
            for count in range(2, min(LARGEST_SET, len(codes) // 2) + 1):
                sets |= {tuple(sorted(ranked[:count])), tuple(sorted(ranked[-count:]))}
        extra = SHARPNESS * log(len(codes))
        return [
            Offer(Choice(named), Choice(named, True), (CONDITION + extra) * set_size(len(named)))
            for named in sorted(sets)
        ]

    def _steps(self, a: int) -> list[Offer]:
        """A sharp bound between each two bins."""
        cuts = self.bins.edges[a][1:]
        price = CONDITION + SHARPNESS * log(max(1, len(cuts)))
        return [
            Offer(Interval(lower=just_under), Interval(upper=cut), price)
            for just_under, cut in zip(np.nextafter(cuts, -inf).tolist(), cuts.tolist())
        ]

    def _ramps(self, a: int) -> list[Offer]:
        """Soft bounds from one round quantile to another, if there is a value between them."""
        ladder, marks = self.sample.ladders[a], _quantiles(self.sample, a, 2 * QUANTILES)
        around = np.r_[marks[0], marks[1::2], marks[-1]]
        ends, _ = ladder.roundest(around[:-1], around[1:])
        ends = np.where(np.isnan(ends), marks[::2], ends)
        over, under = (np.searchsorted(ladder.values, ends, side) for side in ("right", "left"))
        pairs = {
            (float(ends[i]), float(ends[i + width])): width
            for width in RAMP_WIDTHS
            for i in np.flatnonzero(over[:-width] < under[width:])
        }
        return [
            Offer(
                Ramp(low, high), Ramp(high, low), CONDITION + SHARPNESS * log(QUANTILES / width) / 2
            )
            for (low, high), width in pairs.items()
        ]

    def _typical_values(self, a: int) -> Floats:
        """A value for each bin: its mean, or its category, or NaN for the missing ones."""
        bins, weights, edges = self.bins, self.sample.weights, self.bins.edges[a]
        values = np.full(bins.width, -1.0)
        values[: len(edges)], values[-1] = edges, np.nan
        if not self.sample.categorical[a]:
            shares = weights / np.bincount(bins.of[a], weights)[bins.of[a]]
            means = np.bincount(bins.of[a], shares * self.sample.columns[a], bins.width)
            values[: len(edges)] = np.maximum(means[: len(edges)], edges)  # whatever the rounding
        return values


def _slope(side: Side) -> int:
    if isinstance(side, Choice):
        return 0
    rises = side.zero < side.one if isinstance(side, Ramp) else side.upper == inf
    return 1 if rises else -1


def _quantiles(sample: Sample, a: int, parts: int) -> Floats:
    """Values that cut a column into equal parts, its ends included.

    Half of the weight is spread equally over the classes, so that a rare one gets cuts too.
    """
    column = sample.columns[a]
    known = np.flatnonzero(~np.isnan(column))
    order = known[np.argsort(column[known], kind="stable")]
    class_shares = sample.prior[sample.labels[order]] * sample.classes
    upto = np.cumsum(sample.weights[order] * (1 + 1 / class_shares))
    places = np.searchsorted(upto, np.linspace(0, upto[-1], parts + 1))
    return np.asarray(column[order[np.minimum(places, len(order) - 1)]])
