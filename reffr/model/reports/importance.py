"""Which columns matter to a model."""

from collections import defaultdict
from typing import Any

from reffr.model.predictors.base import Predictor


def importances(predictor: Predictor[Any]) -> dict[str, float]:
    """Each column's share of the rules' effects, a rule's being split equally among its columns."""
    totals: dict[str, float] = defaultdict(float)
    for rule in predictor.rules:
        columns = dict.fromkeys(condition.column for condition in rule.conditions)
        for column in columns:
            totals[column] += rule.rows * predictor.effect(rule) / len(columns)
    if not any(totals.values()):  # rules that move nothing are all as good
        totals = dict.fromkeys(totals, 1.0)
    ranked = sorted(totals, key=totals.__getitem__, reverse=True)
    return {column: totals[column] / sum(totals.values()) for column in ranked}
