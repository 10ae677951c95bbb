"""The paper's rules, in the user's units."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, inf

import numpy as np

from reffr.data.scaling import Floats, Ints, decimal
from reffr.engine.cover import supports
from reffr.engine.space import Rules, Space
from reffr.model.rule import Condition, Rule, Scale


def cubes(
    space: Space, rules: Rules, scales: list[Scale], values: list[Floats], classes: list[object]
) -> list[Rule]:
    """The paper's rules: each is a cube around its row."""
    radii = space.exact(rules.radii)
    conditions: list[list[Condition]] = [[] for _ in radii]
    for a, scale in enumerate(scales):
        using = np.flatnonzero(rules.reducts[:, a])
        if len(using):
            sides = _sides(space, a, scale, values[a], rules.take(using), [radii[i] for i in using])
            for i, condition in zip(using.tolist(), sides):
                conditions[i].append(condition.as_ranks())
    labels, counts = space.labels[rules.rows].tolist(), supports(space, rules).tolist()
    return [
        Rule(tuple(own), classes[label], support, 1.0, float(radius))
        for own, label, support, radius in zip(conditions, labels, counts, radii)
    ]


def _sides(
    space: Space, a: int, scale: Scale, values: Floats, rules: Rules, radii: list[Fraction]
) -> Iterator[Condition]:
    name, centres = scale.attribute.name, values[rules.rows].tolist()
    if not scale.attribute.has_order:
        for centre in centres:
            category = None if centre != centre else scale.attribute.categories[int(centre)]
            yield Condition(name, None, None, (category,), scale)
        return
    # Where a column is finer than floats can tell, the engine's verdict on each row must stand.
    points, ladder = _ladder(space.points[:, a], values)
    low, high = space.interval(rules.rows, a, rules.radii)
    first, last = np.searchsorted(points, low) + 1, np.searchsorted(points, high, "right")
    with np.errstate(over="ignore"):
        just_in = np.nextafter(ladder[first], -inf), np.nextafter(ladder[last], inf)
    fences = np.stack([ladder[first - 1], *just_in, ladder[last + 1]], axis=1)
    span, span_unit = (decimal(scale.high) - decimal(scale.low) or Fraction(1)).as_integer_ratio()
    for centre, radius, (out_below, in_low, in_high, out_above) in zip(
        centres, radii, fences.tolist()
    ):
        if centre != centre:
            yield Condition(name, None, None, (None,), scale)
            continue
        # centre ± radius × range, in integers so that it is rounded once
        middle, unit = Decimal(repr(centre)).as_integer_ratio()
        reach, reach_unit = radius.numerator * span * unit, radius.denominator * span_unit
        lower = min(
            max(_quotient(middle * reach_unit - reach, unit * reach_unit), out_below), in_low
        )
        upper = max(
            min(_quotient(middle * reach_unit + reach, unit * reach_unit), out_above), in_high
        )
        if scale.attribute.kind == "date":
            lower, upper = floor(lower), ceil(upper)
        yield Condition(
            name,
            scale.public(lower if lower >= scale.low else None),
            scale.public(upper if upper <= scale.high else None),
            None,
            scale,
            centre,
        )


def _ladder(points: Ints, values: Floats) -> tuple[Ints, Floats]:
    """A column's different points, and their values with an infinity at each end."""
    known = ~np.isnan(values)
    return np.unique(points[known]), np.concatenate([[-inf], np.unique(values[known]), [inf]])


def _quotient(dividend: int, divisor: int) -> float:
    try:
        return dividend / divisor
    except OverflowError:
        return inf if dividend > 0 else -inf
