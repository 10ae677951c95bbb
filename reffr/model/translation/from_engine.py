"""Translating the paper's rules from the engine's whole numbers into the user's units."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, inf, isnan

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.data.attributes import Scale
from reffr.data.scale import decimal
from reffr.data.training_set import Training
from reffr.engine.cover import supports
from reffr.engine.space import Rules, Space
from reffr.learners.conditions import IS_MISSING, OneOf
from reffr.learners.sample import SortedValues
from reffr.model.conditions import Condition, between
from reffr.model.predictors.cubes import CubeRule, Cubes


def translate_cubes(space: Space, rules: Rules, training: Training, kept: Mask) -> Cubes:
    """Translate each rule into a cube around its row. The space has the `kept` training rows."""
    radii = space.exact(rules.radii)
    conditions: list[list[Condition]] = [[] for _ in radii]
    for a in np.flatnonzero(rules.reducts.any(axis=0)).tolist():
        scale = Scale.of(training.attributes[a], training.values[a])
        values, using = training.values[a][kept], np.flatnonzero(rules.reducts[:, a])
        found = _conditions_on(
            space, a, scale, values, rules.take(using), [radii[i] for i in using]
        )
        for i, condition in zip(using.tolist(), found):
            conditions[i].append(condition)
    classes, labels = training.classes.tolist(), space.labels[rules.rows].tolist()
    counts = supports(space, rules).tolist()
    cubes = (
        CubeRule(
            conditions=tuple(own), label=classes[label], support=n, rows=n, radius=float(radius)
        )
        for own, label, n, radius in zip(conditions, labels, counts, radii)
    )
    return Cubes(tuple(cubes), training.classes, training.class_rows)


def _conditions_on(
    space: Space, a: int, scale: Scale, values: Floats, rules: Rules, radii: list[Fraction]
) -> Iterator[Condition]:
    """Yield the condition on attribute a of each of some rules."""
    centres, span = values[rules.rows].tolist(), decimal(scale.high) - decimal(scale.low)
    for centre, radius, limits in zip(
        centres, radii, _bound_limits(space, a, values, rules).tolist()
    ):
        if isnan(centre):
            yield Condition(scale, IS_MISSING)
        elif scale.attribute.has_order:
            yield _interval(scale, centre, _ends(centre, radius, span or Fraction(1)), limits)
        else:
            yield Condition(scale, OneOf((int(centre),)))


def _bound_limits(space: Space, a: int, values: Floats, rules: Rules) -> Floats:
    """Return rules × 4: the range in which the lower bound may lie, and then that for the upper.

    Anywhere in those ranges, a rule covers exactly the rows that the engine found. That must hold
    even where rounding to a float would move a bound past a row.
    """
    distinct = SortedValues.of("number", values, space.points[:, a], int(space.spans[a]))
    first, last = distinct.within(*space.interval(rules.rows, a, rules.radii))
    padded = np.r_[-inf, distinct.values, inf, inf]  # a row with no value lies past them all
    below, least, greatest, above = (padded[i] for i in (first, first + 1, last + 1, last + 2))
    with np.errstate(over="ignore"):
        just_under, just_over = np.nextafter(least, -inf), np.nextafter(greatest, inf)
    return np.column_stack([below, just_under, just_over, above])


def _ends(centre: float, radius: Fraction, span: Fraction) -> tuple[float, float]:
    """Return centre ± radius × span, computed in integers so that each is rounded only once."""
    numerator, denominator = Decimal(repr(centre)).as_integer_ratio()
    reach_denominator = radius.denominator * span.denominator
    middle = numerator * reach_denominator
    reach = radius.numerator * span.numerator * denominator
    common = denominator * reach_denominator
    return _quotient(middle - reach, common), _quotient(middle + reach, common)


def _interval(
    scale: Scale, centre: float, ends: tuple[float, float], limits: list[float]
) -> Condition:
    """Return the condition with these ends, within their limits. An end out of range is dropped."""
    least_lower, greatest_lower, least_upper, greatest_upper = limits
    lower = min(max(ends[0], least_lower), greatest_lower)
    upper = max(min(ends[1], greatest_upper), least_upper)
    if scale.attribute.kind == "date":
        lower, upper = floor(lower), ceil(upper)
    lower, upper = lower if lower >= scale.low else -inf, upper if upper <= scale.high else inf
    return between(scale, lower, upper, centre)


def _quotient(dividend: int, divisor: int) -> float:
    """Return the nearest float to a quotient, or an infinity if it is too large for one."""
    try:
        return dividend / divisor
    except OverflowError:
        return inf if dividend > 0 else -inf
