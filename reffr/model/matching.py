"""How rows fare on one condition or one rule."""

from collections.abc import Mapping

import numpy as np

from reffr.data.scaling import Floats
from reffr.engine.space import Mask
from reffr.learners.nearness import outside
from reffr.model.condition import Condition
from reffr.model.rule import Rule

Values = Mapping[str, Floats]  # by column name, as `conform` gives them


def holds(condition: Condition, values: Floats) -> Mask:
    """Whether each value meets a condition; a soft one, to any degree."""
    if condition.values is None:
        lower, upper = condition.bounds
        above = ~np.isnan(values) if condition.lower is None else lower < values
        return above if condition.upper is None else above & (values < upper)
    negated, attribute = condition.excluded is not None, condition.scale.attribute
    codes = condition.named
    if attribute.kind == "category":
        codes = [attribute.categories.index(value) for value in codes]
    return np.where(np.isnan(values), None in condition.values, np.isin(values, codes) != negated)


def degree(condition: Condition, values: Floats) -> Floats:
    """How far each value meets a condition, from 0 to 1."""
    if condition.is_sharp:
        return holds(condition, values).astype(float)
    zero, one = condition.ramp
    within = values.clip(min(zero, one), max(zero, one))
    half = 1 if np.isfinite(one - zero) else 0.5  # of each, if the whole would overflow
    along = (half * within - half * zero) / (half * one - half * zero)
    return np.where(np.isnan(along), 0.0, np.abs(along))


def miss(condition: Condition, values: Floats) -> Floats:
    """How far outside each value lies, in column ranges. A wrong or missing value misses by 1."""
    if condition.values is not None:
        return (~holds(condition, values)).astype(float)
    return outside(values, condition.bounds, condition.scale.low, condition.scale.high)


def covers(rule: Rule, values: Values, rows: int) -> Mask:
    """Whether each of so many rows meets every condition of a rule."""
    inside = np.ones(rows, dtype=bool)
    for condition in rule.conditions:
        inside &= holds(condition, values[condition.column])
    return inside


def strength(rule: Rule, values: Values, rows: int) -> Floats:
    """Each row's degree in a rule: the product of its degrees in the conditions."""
    product = np.ones(rows)
    for condition in rule.conditions:
        product *= degree(condition, values[condition.column])
    return product


def mean_miss(rule: Rule, values: Values, rows: int) -> Floats:
    """For each of so many rows, its `miss` averaged over a rule's conditions."""
    total = sum((miss(c, values[c.column]) for c in rule.conditions), np.zeros(rows))
    return total / max(1, len(rule.conditions))
