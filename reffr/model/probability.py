"""Probabilities for the classes, from the rules at and around a row."""

from collections.abc import Sequence

import numpy as np

from reffr.data.scaling import Floats, Ints
from reffr.model.deciding import Values, covers, mean_miss
from reffr.model.rule import Rule

DOUBT = 4.0  # rows' worth: a rule was chosen for its counts, so they flatter it
REACH = 0.02  # the mean miss, past that of the nearest rule, over which a rule's say fades
MISSED = 0.5  # the say of a rule that only just misses
DECIDING = 0.0


def probabilities(
    rules: Sequence[Rule], labels: Ints, class_rows: Sequence[int], values: Values, chosen: Ints
) -> Floats:
    """A weighted mean of the rules' class shares. `labels` and `chosen` index classes and rules."""
    prior = np.array(class_rows) / sum(class_rows)
    rows = len(chosen)
    votes = np.zeros((rows, len(prior))) if rules else np.tile(prior, (rows, 1))
    nearest = np.full(rows, np.inf)
    for rule in rules:
        nearest = np.minimum(nearest, mean_miss(rule, values, rows))
    for i, (rule, label) in enumerate(zip(rules, labels)):
        counts = np.zeros(len(prior))
        for other, count in ((label, rule.support), *rule._errors):
            counts[other] = count
        doubt = DOUBT * min(1, sum(class_rows) / len(prior) / 100) ** 0.5
        shares = (counts + doubt * prior) / (counts.sum() + doubt)
        say = np.exp((nearest - mean_miss(rule, values, rows)) / REACH)
        say = np.where(covers(rule, values, rows), 1, MISSED * say) + DECIDING * (chosen == i)
        votes += say[:, None] * shares
    return _led_by(votes / votes.sum(axis=1, keepdims=True), labels[chosen])


def _led_by(shares: Floats, leaders: Ints) -> Floats:
    """Each row moved towards its predicted class, just far enough for that class to lead."""
    each = np.arange(len(shares))
    own = shares[each, leaders]
    shares[each, leaders] = 0
    shares[each, leaders] = np.maximum(own, shares.max(axis=1, initial=0) * 1.001)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
