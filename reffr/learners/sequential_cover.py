"""Sequential covering, for a decision list in which the nearest rule decides an unmatched row.

Boxes are added for each class until its rows are covered. Each must be precise on its own and lie
closely around its class, since distances to it count. Those that add too little are then pruned.
"""

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.progress import progress
from reffr.learners.box_search import Box, SeedBoxes, antecedent_of, optimise_box
from reffr.learners.conditions import Antecedent, mean_miss, miss
from reffr.learners.sample import Limits, Sample, m_estimate
from reffr.learners.seed_rules import Seed
from reffr.learners.thresholds import Bins, round_thresholds

PRECISION_PRIOR = 16  # the m in the m-estimate of precision; more favours large, impure boxes
BOUND_PENALTY = 0.005  # the precision that a bound must add
RULE_PENALTY = 2.5  # further nats for a rule, since a box fits a few rows of any class by chance
OVERLAP = 0.1  # the weight left to a row that an earlier box covers
PATIENCE = 12  # a class is given up when this many of its seeds fail in a row
# While searching, an unmatched row mixes its nearest rule's probabilities with the prior. That is
# a cheap stand-in for the mean over all nearby rules that the fitted model uses.
NEAREST_WEIGHT = 0.7


def cover_classes(
    sample: Sample, seeds: list[Seed], penalty: float, limits: Limits
) -> list[Antecedent]:
    """Return the rules in order. `penalty` is in nats, for a rule and for each condition."""
    bins = Bins(sample)
    return _prune(sample, _cover(bins, SeedBoxes(bins, seeds), limits), penalty, limits)


def _cover(bins: Bins, starts: SeedBoxes, limits: Limits) -> list[Antecedent]:
    """Return optimised seeds that cover more new rows than enemies, the most precise first."""
    sample = bins.sample
    left = sample.weights.copy()  # each row's weight, until a box of its class covers it
    waiting, patience = np.ones(len(starts.boxes), dtype=bool), np.full(sample.classes, PATIENCE)
    found = []
    with progress("covering") as show:
        while True:
            priority = starts.totals(left) * (waiting & (patience[starts.labels] > 0))
            if not priority.any():
                break
            show(1 - np.count_nonzero(priority) / len(priority))
            i = int(priority.argmax())
            label, waiting[i] = int(starts.labels[i]), False
            antecedent = maximise_precision(bins, starts.boxes[i], label, left, limits)
            inside, same_class = sample.meets(antecedent), sample.labels == label
            correct = sample.weights[inside & same_class].sum()
            enemies = sample.weights[inside & ~same_class].sum()
            patience[label] -= 1
            if antecedent and left[inside & same_class].sum() > enemies:
                found.append((correct / (correct + enemies), correct, antecedent))
                left[inside & same_class], patience[label] = 0, PATIENCE
                waiting[i] = True  # the box may have moved off some of the seed's rows
    return [
        antecedent for *_, antecedent in sorted(found, key=lambda entry: entry[:2], reverse=True)
    ]


def maximise_precision(
    bins: Bins, box: Box, label: int, left: Floats, limits: Limits
) -> Antecedent:
    """Optimise a box for the m-estimate of its precision, less a penalty for each bound.

    left: each row's weight, or 0 if an earlier box of its class covers it
    """
    sample, m = bins.sample, max(PRECISION_PRIOR, limits.support)
    same_class = sample.labels == label
    good = same_class * (left + OVERLAP * (sample.weights - left))
    counted = np.where(same_class, good, sample.weights)
    # For a class that holds nearly every row, any box is nearly pure, so the penalty is lowered.
    bound_penalty = limits.price * BOUND_PENALTY * min(1, 2 * (1 - sample.prior[label]))
    # The gains sum to less than m × (1 − prior). A penalty near that would drop every condition.
    max_penalty = m * (1 - sample.prior[label]) / 4

    def row_gains(inside: Ints) -> tuple[Floats, float]:
        """Return each row's gain, which is positive if covering it raises the estimate."""
        total = counted[inside].sum() + m
        estimate = (good[inside].sum() + m * sample.prior[label]) / total
        return good - estimate * counted, min(bound_penalty * total, max_penalty)

    everyone = np.ones(len(sample), dtype=bool)
    box = optimise_box(bins, box, row_gains, everyone, limits.conditions or len(sample.distinct))
    antecedent = antecedent_of(bins, box)
    gains, penalty = row_gains(np.flatnonzero(sample.meets(antecedent)))
    return round_thresholds(sample, antecedent, gains, everyone, penalty / 2)


def _prune(
    sample: Sample, rules: list[Antecedent], penalty: float, limits: Limits
) -> list[Antecedent]:
    """Drop the rules that add less than their penalty to the log-likelihood, or are too many."""
    table, rows = _distances(sample, rules), np.arange(len(sample))
    costs = limits.price * RULE_PENALTY + penalty * np.array([1 + len(rule) for rule in rules])
    alive = np.ones(len(rules), dtype=bool)
    # Each row's deciding rule, and the one that would decide without it.
    first, second = np.zeros((2, len(sample)), dtype=np.int64)
    stale = rows  # the rows whose first and second rule must be found again
    while alive.sum() > 2:
        part = table[stale]
        first[stale] = part.argmin(axis=1)
        part[np.arange(len(stale)), first[stale]] = np.inf
        second[stale] = part.argmin(axis=1)
        matches, would_match = table[rows, first] < 0, table[rows, second] < 0
        probabilities = m_estimate(sample.crosstab(first, len(rules), matches), sample.prior)
        now = _log_probabilities(sample, probabilities, first, matches)
        without = _log_probabilities(sample, probabilities, second, would_match)
        gains = np.bincount(first, sample.weights * (now - without), len(rules)) - costs
        worst = int(np.where(alive, gains, np.inf).argmin())
        if gains[worst] > 0 and alive.sum() <= (limits.rules or len(rules)):
            break
        alive[worst], table[:, worst] = False, np.inf
        stale = np.flatnonzero((first == worst) | (second == worst))
    return [antecedent for antecedent, kept in zip(rules, alive) if kept]


def nearest_log_likelihood(
    sample: Sample, rules: list[Antecedent], probabilities: Floats, chosen: Ints
) -> float:
    """Return the log-likelihood under such a list, given each row's first match or -1."""
    matches, deciders = chosen >= 0, chosen.copy()
    deciders[~matches] = _distances(sample.take(np.flatnonzero(~matches)), rules).argmin(axis=1)
    return float(sample.weights @ _log_probabilities(sample, probabilities, deciders, matches))


def _distances(sample: Sample, rules: list[Antecedent]) -> NDArray[np.float32]:
    """Return rows × rules, in which the least entry of a row marks the rule that decides it.

    A rule that matches gets a negative number that follows the list's order. Any other gets its
    distance.
    """
    table = np.empty((len(sample), len(rules)), dtype=np.float32)
    for i, antecedent in enumerate(rules):
        table[:, i] = np.where(
            sample.meets(antecedent), i - len(rules), _mean_miss(sample, antecedent)
        )
    return table


def _log_probabilities(
    sample: Sample, probabilities: Floats, deciders: Ints, matches: Mask
) -> Floats:
    """Return the log of the probability that each row's deciding rule gives to its label."""
    label_probability = probabilities[deciders, sample.labels]
    smoothed = (
        NEAREST_WEIGHT * label_probability + (1 - NEAREST_WEIGHT) * sample.prior[sample.labels]
    )
    return np.asarray(np.log(np.where(matches, label_probability, smoothed)))


def _mean_miss(sample: Sample, antecedent: Antecedent) -> Floats:
    misses = []
    for a, predicate in antecedent:
        values = sample.distinct[a].values
        misses.append(miss(predicate, sample.columns[a], values[0], values[-1]))
    return mean_miss(misses, len(sample))
