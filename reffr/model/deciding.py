"""Which rule decides a row."""

from collections.abc import Mapping, Sequence

import numpy as np

from reffr.data.scaling import Floats, Ints
from reffr.engine.space import Mask
from reffr.model.rule import Condition, Rule

Values = Mapping[str, Floats]  # by column name, as `conform` gives them


def decide(rules: Sequence[Rule], values: Values, rows: int) -> tuple[Ints, Mask]:
    """Each row's deciding rule, or -1 if there is none, and whether that rule covers the row."""
    chosen, best = np.full(rows, -1), np.full(rows, -np.inf)
    ranked = sorted(range(len(rules)), key=lambda i: -rules[i].support)
    by_margin = any(rule._radius is not None for rule in rules)
    noise = _rounding_noise(rules)
    for i in ranked if by_margin else range(len(rules)):
        inside = np.flatnonzero(covers(rules[i], values, rows))
        margin = _margin(rules[i], values, inside) if by_margin else np.zeros(len(inside))
        better = margin > best[inside] + noise
        chosen[inside[better]], best[inside[better]] = i, margin[better]
    covered = chosen >= 0
    rest = np.flatnonzero(~covered)
    if len(rest):
        remaining = {name: column[rest] for name, column in values.items()}
        for i in ranked:
            nearness = -mean_miss(rules[i], remaining, len(rest))
            better = nearness > best[rest] + noise
            chosen[rest[better]], best[rest[better]] = i, nearness[better]
    return chosen, covered


def covers(rule: Rule, values: Values, rows: int) -> Mask:
    inside = np.ones(rows, dtype=bool)
    for condition in rule.conditions:
        inside &= holds(condition, values[condition.column])
    return inside


def holds(condition: Condition, values: Floats) -> Mask:
    if condition.values is None:
        lower, upper = condition._bounds
        return (lower < values) & (values < upper)
    inside = np.isnan(values) & (None in condition.values)
    for value in condition.values:
        if value is not None:
            inside |= values == condition._scale.attribute.categories.index(value)
    return inside


def miss(condition: Condition, values: Floats) -> Floats:
    """How far outside each value lies, in column ranges. A wrong or missing value misses by 1."""
    if condition.values is not None:
        return (~holds(condition, values)).astype(float)
    scale, (lower, upper) = condition._scale, condition._bounds
    values = values.clip(scale.low, scale.high)
    outside = np.abs(scale.in_ranges(values, values.clip(lower, upper)))
    return np.where(np.isnan(values), 1.0, outside)


def mean_miss(rule: Rule, values: Values, rows: int) -> Floats:
    total = sum((miss(c, values[c.column]) for c in rule.conditions), np.zeros(rows))
    return total / max(1, len(rule.conditions))


def _margin(rule: Rule, values: Values, inside: Ints) -> Floats:
    """The rule's radius less the distance of each row that it covers."""
    distance = np.zeros(len(inside))
    for condition in rule.conditions:
        if condition._centre is not None:
            scale = condition._scale
            clipped = values[condition.column][inside].clip(scale.low, scale.high)
            distance = np.maximum(distance, np.abs(scale.in_ranges(clipped, condition._centre)))
    return (rule._radius or 0.0) - distance


def _rounding_noise(rules: Sequence[Rule]) -> float:
    """A bound on the rounding in a margin or a miss. Scores this close tie, as equal ones must."""
    scales = {c.column: c._scale for rule in rules for c in rule.conditions}.values()
    sizes = [float(s.in_ranges(max(-s.low, s.high), 0)) for s in scales if s.high > s.low]
    return 8 * float(np.finfo(float).eps) * max([1.0, *sizes])
