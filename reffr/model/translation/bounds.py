"""Strict bounds on a column, as the kind of condition that says them best."""

from math import isinf

from reffr.data.attributes import Scale
from reffr.model.conditions.base import Condition
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.interval import Interval
from reffr.model.conditions.ranks import Ranks


def condition_between(
    scale: Scale, lower: float, upper: float, centre: float | None = None
) -> Condition:
    """For `lower < value < upper`, where an infinite bound is open. Only a cube has a centre."""
    attribute = scale.attribute
    if isinf(lower) and isinf(upper):
        return Gap.asking(scale, missing=False, centre=centre)
    ends = None if isinf(lower) else lower, None if isinf(upper) else upper
    if attribute.ordered:
        run = tuple(c for rank, c in enumerate(attribute.categories) if lower < rank < upper)
        measured = None if centre is None else ends
        return Ranks(attribute.name, scale, values=run, centre=centre, ends=measured)
    return Interval(
        attribute.name, scale, scale.public(ends[0]), scale.public(ends[1]), centre=centre
    )
