"""A list that ends in the nearest rule. Each box must hold on its own, and lie around its class."""

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.progress import progress
from reffr.learners.bins import Bins
from reffr.learners.compact.box import Box, Starts, sides_of
from reffr.learners.compact.likelihood import shrink
from reffr.learners.compact.widening import widen
from reffr.learners.rounding import round_bounds
from reffr.learners.sample import Limits, Sample
from reffr.learners.seeds import Seed
from reffr.learners.sides import Sides

M = 16  # rows' worth of doubt in a box's precision: more favours large, impure boxes
BOUND_PRICE = 0.005  # in precision
OVERLAP = 0.1  # the weight left to a row that an earlier box covers
PATIENCE = 12  # seeds of a class that may fail in a row before the class is given up
NEAREST_SAY = 0.7  # of the nearest rule in a row's shares; the overall shares have the rest


def cover_classes(sample: Sample, seeds: list[Seed], price: float, limits: Limits) -> list[Sides]:
    """The rules in order. `price` is that of a rule and of each condition."""
    bins = Bins(sample)
    return _prune(sample, _cover(bins, Starts(bins, seeds), limits), price, limits.rules)


def _cover(bins: Bins, starts: Starts, limits: Limits) -> list[Sides]:
    """Widened seeds that each take in more new rows than enemies, the most precise first."""
    sample = bins.sample
    left = sample.weights.copy()  # each row's weight, until a box of its class covers it
    waiting, patience = np.ones(len(starts.boxes), dtype=bool), np.full(sample.classes, PATIENCE)
    found = []
    with progress("covering") as show:
        while True:
            hopes = starts.totals(left) * (waiting & (patience[starts.labels] > 0))
            if not hopes.any():
                break
            show(1 - np.count_nonzero(hopes) / len(hopes))
            i = int(hopes.argmax())
            label, waiting[i] = int(starts.labels[i]), False
            sides = make_precise(bins, starts.boxes[i], label, left, limits)
            inside, own = sample.meets(sides), sample.labels == label
            friends = sample.weights[inside & own].sum()
            enemies = sample.weights[inside & ~own].sum()
            patience[label] -= 1
            if sides and left[inside & own].sum() > enemies:
                found.append((friends / (friends + enemies), friends, sides))
                left[inside & own], patience[label] = 0, PATIENCE
                waiting[i] = True  # the box may have moved off some of the seed's rows
    return [sides for *_, sides in sorted(found, key=lambda entry: entry[:2], reverse=True)]


def make_precise(bins: Bins, box: Box, label: int, left: Floats, limits: Limits) -> Sides:
    """A box widened to raise its m-estimate of precision, less a price for each bound."""
    sample, own, m = bins.sample, bins.sample.labels == label, max(M, limits.support)
    good = own * (left + OVERLAP * (sample.weights - left))
    counted = np.where(own, good, sample.weights)
    # For a class that holds nearly every row, any box is nearly pure: the price falls to match.
    bound_price = limits.price * BOUND_PRICE * min(1, 2 * (1 - sample.prior[label]))
    # The gains in the box sum to less than m. At a price near that, it would rather be empty.
    most_price = m * (1 - sample.prior[label]) / 4

    def judge(inside: Ints) -> tuple[Floats, float]:
        """Rows raise the estimate if their own precision is above it."""
        total = counted[inside].sum() + m
        estimate = (good[inside].sum() + m * sample.prior[label]) / total
        return good - estimate * counted, min(bound_price * total, most_price)

    everyone = np.ones(len(sample), dtype=bool)
    box = widen(bins, box, judge, everyone, limits.conditions or len(sample.ladders))
    sides = sides_of(bins, box)
    gains, price = judge(np.flatnonzero(sample.meets(sides)))
    return round_bounds(sample, sides, gains, everyone, price / 2)


def _prune(sample: Sample, rules: list[Sides], price: float, most: int | None) -> list[Sides]:
    """Without the rules that add too little to the likelihood, or that are too many."""
    table, rows = claims(sample, rules), np.arange(len(sample))
    costs = price * np.array([1 + len(sides) for sides in rules])
    alive = np.ones(len(rules), dtype=bool)
    # Each row's deciding rule, and the one that would decide without it.
    first, second = np.zeros((2, len(sample)), dtype=np.int64)
    stale = rows  # for which those two must be found again
    while alive.sum() > 2:
        part = table[stale]
        first[stale] = part.argmin(axis=1)
        part[np.arange(len(stale)), first[stale]] = np.inf
        second[stale] = part.argmin(axis=1)
        matches, would_match = table[rows, first] < 0, table[rows, second] < 0
        shares = shrink(sample.tallies(first, len(rules), matches), sample.prior)
        now = log_chances(sample, shares, first, matches)
        without = log_chances(sample, shares, second, would_match)
        worths = np.bincount(first, sample.weights * (now - without), len(rules)) - costs
        worst = int(np.where(alive, worths, np.inf).argmin())
        if worths[worst] > 0 and alive.sum() <= (most or len(rules)):
            break
        alive[worst], table[:, worst] = False, np.inf
        stale = np.flatnonzero((first == worst) | (second == worst))
    return [sides for sides, kept in zip(rules, alive) if kept]


def claims(sample: Sample, rules: list[Sides]) -> NDArray[np.float32]:
    """Rows × rules. The least decides: a match is negative and in list order, and a miss is not."""
    table = np.empty((len(sample), len(rules)), dtype=np.float32)
    for i, sides in enumerate(rules):
        table[:, i] = np.where(sample.meets(sides), i - len(rules), _mean_miss(sample, sides))
    return table


def log_chances(sample: Sample, shares: Floats, deciders: Ints, matches: Mask) -> Floats:
    """For each row, the log of its label's share under its rule, which it may only be nearest."""
    own = shares[deciders, sample.labels]
    doubted = NEAREST_SAY * own + (1 - NEAREST_SAY) * sample.prior[sample.labels]
    return np.asarray(np.log(np.where(matches, own, doubted)))


def _mean_miss(sample: Sample, sides: Sides) -> Floats:
    """How far each row lies outside the sides on average, in column ranges."""
    total = np.zeros(len(sample))
    for a, side in sides:
        values = sample.ladders[a].values
        total += side.misses(sample.columns[a], values[0], values[-1])
    return total / max(1, len(sides))
