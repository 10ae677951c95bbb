"""`size ≥ medium` and `small ≤ size ≤ large`, on categories that have an order."""

from dataclasses import dataclass
from math import inf

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners import sides
from reffr.model.conditions.base import as_float
from reffr.model.conditions.choice import Choice
from reffr.model.text.quotes import spell_name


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
        name, categories = spell_name(self.column), self.scale.attribute.categories
        first, last = self.spelled[0], self.spelled[-1]
        if len(self.named) == 1:
            return super().text
        if self.named[0] == categories[0]:
            return f"{name} ≤ {last}"
        if self.named[-1] == categories[-1]:
            return f"{name} ≥ {first}"
        return f"{first} ≤ {name} ≤ {last}"
