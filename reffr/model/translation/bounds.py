"""Strict bounds on a column, as the kind of condition that says them best."""

from math import isinf

from reffr.model.conditions.base import Condition
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.interval import Interval
from reffr.model.conditions.ranks import Ranks
from reffr.model.scale import Scale


def condition_between(
    scale: Scale, lower: float, upper: float, centre: float | None = None
) -> Condition:
    """For `lower < value < upper`, where an infinite bound is open. Only a cube has a centre."""
    attribute = scale.attribute
    if isinf(lower) and isinf(upper):
        return Gap.asking(scale, missing=False, centre=centre)
    if attribute.ordered:
        run = tuple(c for rank, c in enumerate(attribute.categories) if lower < rank < upper)
        return Ranks(attribute.name, scale, values=run, centre=centre)
    public = [None if isinf(bound) else scale.public(bound) for bound in (lower, upper)]
    return Interval(attribute.name, scale, public[0], public[1], centre=centre)
