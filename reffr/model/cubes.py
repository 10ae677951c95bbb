"""The paper's rules, in the user's units."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, inf, isnan

import numpy as np

from reffr.data.scaling import Floats, decimal
from reffr.data.training import Training
from reffr.engine.cover import supports
from reffr.engine.space import Mask, Rules, Space
from reffr.model.condition import Condition
from reffr.model.rule import Rule
from reffr.model.scale import Scale


def cubes(space: Space, rules: Rules, training: Training, kept: Mask) -> list[Rule]:
    """The engine's rules, each a cube around its row. The space has the `kept` training rows."""
    radii = space.exact(rules.radii)
    conditions: list[list[Condition]] = [[] for _ in radii]
    for a in np.flatnonzero(rules.reducts.any(axis=0)).tolist():
        scale = Scale.of(training.attributes[a], training.values[a])
        values, using = training.values[a][kept], np.flatnonzero(rules.reducts[:, a])
        sides = _sides(space, a, scale, values, rules.take(using), [radii[i] for i in using])
        for i, condition in zip(using.tolist(), sides):
            conditions[i].append(condition.as_categories())
    classes, labels = training.classes.tolist(), space.labels[rules.rows].tolist()
    counts = supports(space, rules).tolist()
    return [
        Rule(tuple(own), classes[label], support, radius=float(radius))
        for own, label, support, radius in zip(conditions, labels, counts, radii)
    ]


def _sides(
    space: Space, a: int, scale: Scale, values: Floats, rules: Rules, radii: list[Fraction]
) -> Iterator[Condition]:
    """For each of some rules, its condition on attribute a."""
    name, centres = scale.attribute.name, values[rules.rows].tolist()
    if not scale.attribute.has_order:
        for centre in centres:
            category = None if isnan(centre) else scale.attribute.categories[int(centre)]
            yield Condition(name, None, None, (category,), scale)
        return
    span = decimal(scale.high) - decimal(scale.low) or Fraction(1)
    for centre, radius, fences in zip(centres, radii, _fences(space, a, values, rules).tolist()):
        if isnan(centre):
            yield Condition(name, None, None, (None,), scale)
        else:
            yield _interval(scale, centre, _ends(centre, radius, span), fences)


def _fences(space: Space, a: int, values: Floats, rules: Rules) -> Floats:
    """Rules × 4: the range in which the lower bound may lie, and then that for the upper.

    Anywhere in those, a rule covers the rows that the engine found. That must stand even where a
    column is finer than floats can tell.
    """
    known = ~np.isnan(values)
    points = np.unique(space.points[known, a])
    # Different values have different points, so the value of point i is ladder[i + 1].
    ladder = np.concatenate([[-inf], np.unique(values[known]), [inf]])
    low, high = space.interval(rules.rows, a, rules.radii)
    first, last = np.searchsorted(points, low) + 1, np.searchsorted(points, high, "right")
    with np.errstate(over="ignore"):
        just_under, just_over = np.nextafter(ladder[first], -inf), np.nextafter(ladder[last], inf)
    return np.stack([ladder[first - 1], just_under, just_over, ladder[last + 1]], axis=1)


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
    return Condition(
        scale.attribute.name,
        scale.public(lower if lower >= scale.low else None),
        scale.public(upper if upper <= scale.high else None),
        None,
        scale,
        centre,
    )


def _quotient(dividend: int, divisor: int) -> float:
    """The nearest float, or an infinity if it is too large for one."""
    try:
        return dividend / divisor
    except OverflowError:
        return inf if dividend > 0 else -inf
