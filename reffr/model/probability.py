"""Probabilities for the classes, from the rules at and around a row."""

from collections.abc import Sequence

import numpy as np

from reffr.data.scaling import Floats, Ints
from reffr.model.deciding import Values, covers, mean_miss
from reffr.model.rule import Rule

DOUBT = 2  # rows' worth of the prior: a rule was chosen for its counts, so they flatter it
DECIDING_SAY, MISSED_SAY = 3, 0.2  # beside 1 for any other rule that matches
REACH = 0.01  # the mean miss, in column ranges, over which a say fades
UNCOVERED_DOUBT = 0.2  # the prior's share where no rule matches


def probabilities(
    rules: Sequence[Rule], labels: Ints, class_rows: Sequence[int], values: Values, chosen: Ints
) -> Floats:
    """A weighted mean of the rules' class shares. `labels` and `chosen` index classes and rules."""
    prior = np.array(class_rows) / sum(class_rows)
    rows = len(chosen)
    votes = np.zeros((rows, len(prior))) if rules else np.tile(prior, (rows, 1))
    covered = np.zeros(rows, dtype=bool)
    for rule in rules:
        covered |= covers(rule, values, rows)
    for i, (rule, label) in enumerate(zip(rules, labels)):
        counts = DOUBT * prior
        for other, count in ((label, rule.support), *rule._errors):
            counts[other] += count
        miss = mean_miss(rule, values, rows) / REACH
        say = np.where(covered, MISSED_SAY * np.exp(-miss), (miss + 0.5) ** -3)
        say = np.where(covers(rule, values, rows), np.where(chosen == i, DECIDING_SAY, 1), say)
        votes += say[:, None] * (counts / counts.sum())
    votes /= votes.sum(axis=1, keepdims=True)
    votes[~covered] += UNCOVERED_DOUBT * (prior - votes[~covered])
    return _led_by(votes, labels[chosen])


def _led_by(shares: Floats, leaders: Ints) -> Floats:
    """Each row moved towards its predicted class, just far enough for that class to lead."""
    each = np.arange(len(shares))
    own = shares[each, leaders]
    shares[each, leaders] = 0
    shares[each, leaders] = np.maximum(own, shares.max(axis=1, initial=0) * 1.001)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
