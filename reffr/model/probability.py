"""Probabilities for the classes. The predicted class always has the greatest."""

import numpy as np

from reffr.data.scaling import Floats, Ints
from reffr.learners.vote.weights import softmax
from reffr.model.deciding import Decisions, scores
from reffr.model.matching import Values, covers, mean_miss
from reffr.model.rule import Rule
from reffr.model.ruleset import RuleSet

REACH = 0.01  # the mean miss, in column ranges, over which a rule's say fades
UNCOVERED_DOUBT = 0.2  # the prior's share where no rule matches

# For the paper's classifiers and the lists of format 1, whose rules have no shares of their own.
DOUBT = 2  # rows' worth of the prior: a rule was chosen for its counts, so they flatter it
DECIDING_SAY, MISSED_SAY = 3, 0.2  # beside 1 for any other rule that matches


def probabilities(model: RuleSet, values: Values, decided: Decisions) -> Floats:
    """Rows × classes, each row summing to 1."""
    if model.policy == "vote":
        return softmax(scores(model, values, len(decided.rules))).T
    shares = np.array([rule.reach.shares for rule in model.rules if rule.reach])
    if model.policy == "else":
        return np.asarray(shares[decided.rules])
    if len(shares):
        return _by_shares_or_nearness(model, shares, values, decided)
    return _by_all_rules(model, values, decided)


def _by_shares_or_nearness(
    model: RuleSet, shares: Floats, values: Values, decided: Decisions
) -> Floats:
    """A covered row has its line's share for its class. Any other has a mean of the near rules'."""
    result: Floats = shares[decided.rules]
    # Of two classes, the share of one settles the other's, so a covered row needs no more.
    rows = np.flatnonzero(~decided.covered | (len(model.classes) > 2))
    values, leaders = {name: column[rows] for name, column in values.items()}, decided.labels[rows]
    near, nearness = np.zeros((2, len(model.classes), len(rows)))
    for rule, label, own in zip(model.rules, model.labels, shares):
        say = _say(mean_miss(rule, values, len(rows)))
        near += own[:, None] * say
        nearness[label] += say
    near = (near / near.sum(axis=0)).T
    unmatched = _led_by(near + UNCOVERED_DOUBT * (model.prior - near), leaders)
    matched = _with_runners_up(result[rows], nearness.T, leaders)
    result[rows] = np.where(decided.covered[rows, None], matched, unmatched)
    return result


def _with_runners_up(shares: Floats, nearness: Floats, leaders: Ints) -> Floats:
    """A line's few errors say little of which class comes second, so half goes by nearness."""
    leads = np.arange(shares.shape[1]) == leaders[:, None]
    nearness = np.where(leads, 0, nearness + np.finfo(float).eps)
    lead = shares[leads][:, None]
    by_nearness = (1 - lead) * nearness / nearness.sum(axis=1, keepdims=True)
    mixed = np.where(leads, shares, (shares + by_nearness) / 2)
    return np.where((mixed.argmax(axis=1) == leaders)[:, None], mixed, shares)


def _by_all_rules(model: RuleSet, values: Values, decided: Decisions) -> Floats:
    """A weighted mean of the class shares of the rules at and around a row."""
    rows, prior, covered = len(decided.rules), model.prior, decided.covered
    votes = np.zeros((rows, len(prior))) if model.rules else np.tile(prior, (rows, 1))
    for i, (rule, label) in enumerate(zip(model.rules, model.labels)):
        miss = mean_miss(rule, values, rows)
        if_missed = np.where(covered, MISSED_SAY * np.exp(-miss / REACH), _say(miss))
        if_matched = np.where(decided.rules == i, DECIDING_SAY, 1)
        say = np.where(covers(rule, values, rows), if_matched, if_missed)
        votes += say[:, None] * _counted_shares(rule, label, prior)
    votes /= votes.sum(axis=1, keepdims=True)
    votes[~covered] += UNCOVERED_DOUBT * (prior - votes[~covered])
    return _led_by(votes, decided.labels)


def _counted_shares(rule: Rule, label: int, prior: Floats) -> Floats:
    """Each class's share of the rows that a rule covers, drawn towards the prior."""
    counts = DOUBT * prior
    for other, count in ((label, rule.support), *rule.errors):
        counts[other] += count
    return np.asarray(counts / counts.sum())


def _say(miss: Floats) -> Floats:
    """A rule's weight among the rules near a row."""
    distance = miss / REACH + 0.5
    return np.asarray(1 / (distance * distance * distance))


def _led_by(shares: Floats, leaders: Ints) -> Floats:
    """Each row moved towards its predicted class, just far enough for that class to lead."""
    each = np.arange(len(shares))
    own = shares[each, leaders]
    shares[each, leaders] = 0
    shares[each, leaders] = np.maximum(own, shares.max(axis=1, initial=0) * 1.001)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
