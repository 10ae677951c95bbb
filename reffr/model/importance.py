"""Which columns matter to a model."""

from collections import defaultdict

import numpy as np

from reffr.model.rule import Rule
from reffr.model.ruleset import RuleSet


def importances(model: RuleSet) -> dict[str, float]:
    """Each column's share of the rules' effects, a rule's being split equally among its columns."""
    totals: dict[str, float] = defaultdict(float)
    for rule, label in zip(model.rules, model.labels):
        columns = dict.fromkeys(condition.column for condition in rule.conditions)
        for column in columns:
            totals[column] += rule.rows * _shift(model, rule, label) / len(columns)
    if not any(totals.values()):  # rules that move nothing are all as good
        totals = dict.fromkeys(totals, 1.0)
    ranked = sorted(totals, key=totals.__getitem__, reverse=True)
    return {column: totals[column] / sum(totals.values()) for column in ranked}


def _shift(model: RuleSet, rule: Rule, label: int) -> float:
    """How far a rule moves a row: in a vote its score, and otherwise its probabilities."""
    if rule.weight is not None:
        return abs(rule.weight)
    if rule.reach is not None:
        return float(np.abs(np.subtract(rule.reach.shares, model.prior)).sum() / 2)
    return abs(rule.precision - float(model.prior[label]))
