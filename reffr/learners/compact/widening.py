"""A box climbs to a greater gain, by changing one condition at a time.

A seed is small, so its box mostly widens, but it can narrow too.

Each row has a gain, which is what taking it in would bring, and may be negative. The box's gain is
the sum over its rows, less a price for its conditions. So the best condition on an attribute can be
read off a histogram of the gains of the rows that meet all the other conditions.
"""

from collections.abc import Callable

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.learners.bins import Bins
from reffr.learners.compact.box import Box, size
from reffr.learners.sides import FURTHER_CATEGORY

NEGLIGIBLE = 1e-6  # a gain that may be only rounding
MOST_STEPS = 40  # the gains shift as the box moves, so a climb could go in circles

# From the rows now in the box, every row's gain and the price of a condition.
Judge = Callable[[Ints], tuple[Floats, float]]


def widen(bins: Bins, box: Box, judge: Judge, among: Mask, most: int) -> Box:
    """The box at a local best.

    among: the rows that count
    most: how many conditions it may end with
    """
    climber = _Climber(bins, box, among)
    for _ in range(MOST_STEPS + len(box)):
        sums, present, price = climber.survey(judge)
        best, conditions = _best_conditions(bins, sums, price)
        without = sums.sum(axis=1)
        too_long = len(climber.box) > most
        if too_long:  # it must drop a condition, whatever that costs
            best[:] = -np.inf
        changeable = np.full(len(sums), len(climber.box) < most)
        changeable[list(climber.box)] = True
        improvement = np.where(changeable, np.maximum(best, without) - present, -np.inf)
        a = int(improvement.argmax())
        if improvement[a] < NEGLIGIBLE and not too_long:
            break
        climber.change(a, conditions[a] if best[a] > without[a] else None)
    return climber.box


class _Climber:
    """A box, and how each row fares on it.

    fails: for each attribute with a condition, whether each row fails it
    failures: for each row, how many conditions it fails. A row that does not count has 2 more, so
        that it is never inside the box (0), or one condition away from it (1).
    """

    def __init__(self, bins: Bins, box: Box, among: Mask) -> None:
        self.bins, self.box = bins, dict(box)
        self.fails = {a: ~allowed.take(bins.of[a]) for a, allowed in box.items()}
        self.failures = sum(self.fails.values(), np.where(among, 0, 2).astype(np.int16))

    def survey(self, judge: Judge) -> tuple[Floats, Floats, float]:
        """What is at stake on each attribute. Returns three things:

        - attributes × bins: the gains of the rows that meet the conditions on all the others;
        - for each attribute, the box's gain now, less the price of its condition there;
        - the price of a condition.
        """
        bins = self.bins
        inside, near = np.flatnonzero(self.failures == 0), np.flatnonzero(self.failures == 1)
        gains, price = judge(inside)
        (sums,) = bins.histograms(inside, gains[inside])
        present = np.full(len(sums), gains[inside].sum())
        for a, failed in self.fails.items():
            rows = near[failed[near]]
            sums[a] += np.bincount(bins.of[a].take(rows), gains[rows], bins.width)
            present[a] -= price * size(bins, a, self.box[a])
        return sums, present, price

    def change(self, a: int, allowed: Mask | None) -> None:
        """Give an attribute a new condition, or for None leave it without one."""
        if a in self.box:
            del self.box[a]
            self.failures -= self.fails.pop(a)
        if allowed is not None:
            self.box[a], self.fails[a] = allowed, ~allowed.take(self.bins.of[a])
            self.failures += self.fails[a]


def _best_conditions(bins: Bins, sums: Floats, price: float) -> tuple[Floats, Mask]:
    """For each attribute, the gain of its best condition net of the price, and the bins allowed.

    `sums` and the bins allowed are attributes × bins. Each function below returns such an *option*.
    """
    categorical = bins.sample.categorical
    if categorical.all():
        return _best_sets(bins, sums, price)
    options = _best_intervals(bins, sums, price)
    if bins.has_missing.any():
        options = _better(options, _by_missing(bins, sums, price))
    if categorical.any():
        options[0][categorical] = -np.inf
        gains, allowed = _best_sets(bins, sums, price)
        options = _better(options, (np.where(categorical, gains, -np.inf), allowed))
    return options


def _best_intervals(bins: Bins, sums: Floats, price: float) -> tuple[Floats, Mask]:
    """The run of bins with the greatest sum, each end that is a bound being paid for."""
    each, every = np.arange(len(sums)), np.arange(bins.width)
    last = bins.counts - 1
    upto = np.cumsum(sums, axis=1)
    # A run's gain is the worth of its start, which takes off the sum before it, plus that of its
    # end, which is the sum up to there. Each pays for a bound, unless it is the column's own end.
    start_worth = sums - upto - price
    start_worth[:, 0] = 0
    end_worth = np.where(every <= last[:, None], upto - price, -np.inf)
    end_worth[each, last] += price
    runs = np.maximum.accumulate(start_worth, axis=1) + end_worth
    end = runs.argmax(axis=1)
    start = np.where(every <= end[:, None], start_worth, -np.inf).argmax(axis=1)
    # The run of all the bins has no bound, but is a condition all the same: "is not missing".
    gains = runs[each, end] - price * ((start == 0) & (end == last))
    return gains, (start[:, None] <= every) & (every <= end[:, None])


def _by_missing(bins: Bins, sums: Floats, price: float) -> tuple[Floats, Mask]:
    """The condition "is missing"."""
    allowed = np.zeros(sums.shape, dtype=bool)
    allowed[:, -1] = True
    return np.where(bins.has_missing, sums[:, -1] - price, -np.inf), allowed


def _best_sets(bins: Bins, sums: Floats, price: float) -> tuple[Floats, Mask]:
    """The better of naming the categories worth taking in, and those worth shutting out."""
    further = FURTHER_CATEGORY * price

    def worth_naming(amounts: Floats) -> Mask:
        """The best category, which the condition's own price pays for, and any others that pay."""
        amounts = np.where(bins.named, amounts, -np.inf)
        best = np.arange(bins.width) == amounts.argmax(axis=1)[:, None]
        return np.asarray(best | (amounts > further))

    def option(allowed: Mask, named: Mask) -> tuple[Floats, Mask]:
        return (sums * allowed).sum(axis=1) - price - further * (named.sum(axis=1) - 1), allowed

    taken, shut = worth_naming(sums), worth_naming(-sums)
    return _better(option(taken, taken), option(~shut, shut))


def _better(one: tuple[Floats, Mask], other: tuple[Floats, Mask]) -> tuple[Floats, Mask]:
    """For each attribute, whichever of two options gains more."""
    wins = other[0] > one[0]
    return np.where(wins, other[0], one[0]), np.where(wins[:, None], other[1], one[1])
