"""The paper's rules, in the user's units."""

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
from reffr.learners.ladder import Ladder
from reffr.model.conditions.base import Condition
from reffr.model.conditions.choice import Choice
from reffr.model.conditions.gap import Gap
from reffr.model.predictors.cubes import Cube, Cubes
from reffr.model.translation.bounds import condition_between


def translate_cubes(space: Space, rules: Rules, training: Training, kept: Mask) -> Cubes:
    """The engine's rules, each a cube around its row. The space has the `kept` training rows."""
    radii = space.exact(rules.radii)
    conditions: list[list[Condition]] = [[] for _ in radii]
    for a in np.flatnonzero(rules.reducts.any(axis=0)).tolist():
        scale = Scale.of(training.attributes[a], training.values[a])
        values, using = training.values[a][kept], np.flatnonzero(rules.reducts[:, a])
        sides = _sides(space, a, scale, values, rules.take(using), [radii[i] for i in using])
        for i, condition in zip(using.tolist(), sides):
            conditions[i].append(condition)
    classes, labels = training.classes.tolist(), space.labels[rules.rows].tolist()
    counts = supports(space, rules).tolist()
    cubes = (
        Cube(conditions=tuple(own), label=classes[label], support=n, rows=n, radius=float(radius))
        for own, label, n, radius in zip(conditions, labels, counts, radii)
    )
    return Cubes(tuple(cubes), training.classes, training.class_rows)


def _sides(
    space: Space, a: int, scale: Scale, values: Floats, rules: Rules, radii: list[Fraction]
) -> Iterator[Condition]:
    """For each of some rules, its condition on attribute a."""
    centres, span = values[rules.rows].tolist(), decimal(scale.high) - decimal(scale.low)
    for centre, radius, fences in zip(centres, radii, _fences(space, a, values, rules).tolist()):
        if isnan(centre):
            yield Gap.asking(scale, missing=True)
        elif scale.attribute.has_order:
            yield _interval(scale, centre, _ends(centre, radius, span or Fraction(1)), fences)
        else:
            yield Choice.naming(scale, [scale.attribute.categories[int(centre)]])


def _fences(space: Space, a: int, values: Floats, rules: Rules) -> Floats:
    """Rules × 4: the range in which the lower bound may lie, and then that for the upper.

    Anywhere in those, a rule covers the rows that the engine found. That must stand even where a
    column is finer than floats can tell.
    """
    ladder = Ladder.of("number", values, space.points[:, a], int(space.spans[a]))
    first, last = ladder.within(*space.interval(rules.rows, a, rules.radii))
    rungs = np.r_[-inf, ladder.values, inf, inf]  # a row with no value lies past them all
    below, least, greatest, above = (rungs[i] for i in (first, first + 1, last + 1, last + 2))
    with np.errstate(over="ignore"):
        just_under, just_over = np.nextafter(least, -inf), np.nextafter(greatest, inf)
    return np.column_stack([below, just_under, just_over, above])


def _ends(centre: float, radius: Fraction, span: Fraction) -> tuple[float, float]:
    """centre ± radius × span, in integers so that each is rounded only once."""
    numerator, denominator = Decimal(repr(centre)).as_integer_ratio()
    reach_denominator = radius.denominator * span.denominator
    middle = numerator * reach_denominator
    reach = radius.numerator * span.numerator * denominator
    common = denominator * reach_denominator
    return _quotient(middle - reach, common), _quotient(middle + reach, common)


def _interval(
    scale: Scale, centre: float, ends: tuple[float, float], fences: list[float]
) -> Condition:
    """The condition with those ends, kept within their fences. One past the range is dropped."""
    least_lower, greatest_lower, least_upper, greatest_upper = fences
    lower = min(max(ends[0], least_lower), greatest_lower)
    upper = max(min(ends[1], greatest_upper), least_upper)
    if scale.attribute.kind == "date":
        lower, upper = floor(lower), ceil(upper)
    lower, upper = lower if lower >= scale.low else -inf, upper if upper <= scale.high else inf
    return condition_between(scale, lower, upper, centre)


def _quotient(dividend: int, divisor: int) -> float:
    """The nearest float, or an infinity if it is too large for one."""
    try:
        return dividend / divisor
    except OverflowError:
        return inf if dividend > 0 else -inf
