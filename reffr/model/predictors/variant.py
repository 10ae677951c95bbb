"""The paper's classifiers with a user's similarity and aggregate.

A pickled model names the classes here and in `engine.functions`, so keep their names and fields.
"""

from dataclasses import dataclass, field
from functools import cached_property
from math import log10
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.data.attributes import Scale
from reffr.engine.functions import ArrayAggregate, ArraySimilarity
from reffr.engine.variant import EQUAL, degrees_of, is_covered
from reffr.learners.conditions import mean_miss
from reffr.model.conditions import Condition
from reffr.model.predictors.cubes import CubeRule, Cubes
from reffr.model.rule import Values
from reffr.model.text.quotes import spell, spell_name


def scaled(scale: Scale, values: Floats) -> Floats:
    """Return cells as a `Variant` takes them: numbers from 0 to 1, and categories below 0."""
    if not scale.attribute.has_order:
        return -2 - values
    offsets = np.r_[values.clip(scale.low, scale.high), scale.high] / 2 - scale.low / 2
    if scale.places < 15 and offsets[-1] < 1e15:
        # 36.6 − 36.5 is not quite 0.1. Take off such an error, or equal gaps would differ.
        rounded = np.round(2 * offsets, scale.places) / 2
        is_noise = abs(rounded - offsets) <= 2 * np.spacing(max(-scale.low, scale.high))
        offsets = np.where(is_noise, rounded, offsets)
    is_new_category = scale.attribute.ordered & (values < 0)
    return np.where(is_new_category, -1, offsets[:-1] / (offsets[-1] or 1))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Near(Condition):
    """A condition that a value meets to the degree of its similarity to the rule's `centre`."""

    similarity: ArraySimilarity

    def degrees(self, values: Floats) -> Floats:
        distinct, rows = np.unique(values, return_inverse=True)
        cells = scaled(self.scale, np.r_[distinct, self.centre])
        return degrees_of(self.similarity, np.full(len(distinct), cells[-1]), cells[:-1])[rows]

    def holds(self, values: Floats) -> Mask:
        return self.degrees(values) > 0

    def missed_bound(self, value: float) -> None:
        return None

    @property
    def record(self) -> dict[str, Any]:
        return super().record | {"centre": self._centre_text}

    @property
    def text(self) -> str:
        return f"{spell_name(self.column)} near {self._centre_text}"

    @property
    def _centre_text(self) -> str:
        centre, categories = self.centre or 0.0, self.scale.attribute.categories
        return spell(categories[int(centre)]) if categories else self.scale.text(centre)


@dataclass(frozen=True, repr=False, kw_only=True)
class VariantRule(CubeRule):
    """A rule that covers a row if the aggregate of its conditions is above `similarity`."""

    similarity: float
    aggregate: ArrayAggregate = field(compare=False)

    @property
    def premise(self) -> str:
        nines = int(-log10(1 - self.similarity or 1))  # so that 0.99999 does not print as 1
        asked = f", with similarity > {self.similarity:.{max(4, nines + 3)}g}"
        return super().premise + (asked if self.conditions else "")

    @property
    def record(self) -> dict[str, Any]:
        return super().record | {"similarity": self.similarity}

    def covers(self, values: Values, rows: int) -> Mask:
        return is_covered(self._similarities(values, rows), self.similarity)

    def degrees(self, values: Values, rows: int) -> Floats:
        return self.covers(values, rows).astype(float)

    def margins(self, values: Values, inside: Ints) -> Floats:
        some = {c.column: values[c.column][inside] for c in self.conditions}
        return self._similarities(some, len(inside)) - self.similarity

    def mean_misses(self, values: Values, rows: int) -> Floats:
        """Return the similarity that each row lacks, or with the minimum its mean by column."""
        if self.aggregate.function is not min:
            return (self.similarity - self._similarities(values, rows)).clip(0)
        misses = []
        for c in self.conditions:
            column, degrees = values[c.column], c.degrees(values[c.column])
            are_numbers = isinstance(c, Near) & ~np.isnan(column)
            misses.append((np.where(are_numbers, self.similarity, 1) - degrees).clip(0))
        return mean_miss(misses, rows)

    def _similarities(self, values: Values, rows: int) -> Floats:
        degrees = [c.degrees(values[c.column]) for c in self.conditions]
        return self.aggregate(degrees) if degrees else np.ones(rows)


class VariantRules(Cubes):
    """The rule with the greatest margin decides, as in `theory.predict`."""

    holds_functions = True

    @cached_property
    def by_support(self) -> list[int]:
        return sorted(range(len(self.rules)), key=lambda i: -self.rules[i].rows)

    @cached_property
    def rounding_noise(self) -> float:
        """The rounding error of the least margin, since a product can make them all tiny."""
        levels = [rule.similarity for rule in self.rules if isinstance(rule, VariantRule)]
        return (EQUAL - 1) * min(levels, default=0)
