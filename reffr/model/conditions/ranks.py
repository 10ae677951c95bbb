"""`size ≥ medium` and `small ≤ size ≤ large`, on categories that have an order."""

from dataclasses import dataclass
from math import inf

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import show
from reffr.learners import sides
from reffr.model.conditions.base import as_float
from reffr.model.conditions.choice import Choice


@dataclass(frozen=True, repr=False)
class Ranks(Choice):
    """A run of ordered categories.

    ends: in a cube, the ranks at which its radius ends, or None for an open end. A category then
        misses by its distance from there, as a number does.
    """

    kind = "ranks"

    ends: tuple[float | None, float | None] | None = None

    def misses(self, values: Floats) -> Floats:
        if self.ends is None:
            return super().misses(values)
        bounds = sides.Interval(as_float(self.ends[0], -inf), as_float(self.ends[1], inf))
        ranks = np.where(values < 0, np.nan, values)  # a new category has none
        return bounds.misses(ranks, self.scale.low, self.scale.high)

    @property
    def text(self) -> str:
        name, categories = show(self.column), self.scale.attribute.categories
        first, last = self.named[0], self.named[-1]
        if first == last:
            return super().text
        if first == categories[0]:
            return f"{name} ≤ {show(last)}"
        if last == categories[-1]:
            return f"{name} ≥ {show(first)}"
        return f"{show(first)} ≤ {name} ≤ {show(last)}"
