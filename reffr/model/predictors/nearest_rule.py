"""The nearest-rule fallback, for a row that no rule matches."""

from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.common.display import show
from reffr.learners.conditions import scaled_difference
from reffr.model.predictors.base import Decisions, Predictor, R
from reffr.model.predictors.smoothing import Arithmetic
from reffr.model.rule import Values


class ArrayArithmetic(Arithmetic):
    """The operations of the smoothing formulas, on arrays with an entry for each row."""

    def greatest(self, terms: list[Floats]) -> Any:
        return np.max(terms, axis=0)

    def where(self, test: Mask, then: Floats, otherwise: Floats) -> Any:
        return np.where(test, then, otherwise)


class NearestRuleFallback(Predictor[R]):
    """A matching rule decides, or else the nearest. With no rules, the majority class does."""

    @abstractmethod
    def match(self, values: Values, rows: int) -> Ints:
        """Return for each row the index of the matching rule that decides it, or -1."""

    def decide_literally(self, values: Values, rows: int) -> Decisions:
        chosen = self.match(values, rows)
        covered = chosen >= 0
        rest = {name: column[~covered] for name, column in values.items()}
        chosen[~covered] = self._nearest(rest, int((~covered).sum()))
        return Decisions(np.r_[self.labels, self.majority][chosen], chosen, covered)

    @property
    def without_rules(self) -> str:
        """The legend of a model that has no rules."""
        return f"Every row gets the majority class, {show(self.classes[self.majority])}."

    @cached_property
    def by_support(self) -> list[int]:
        """The indices of the rules in the order in which they win a tie."""
        return sorted(range(len(self.rules)), key=lambda i: -self.rules[i].support)

    @cached_property
    def rounding_noise(self) -> float:
        """A bound on the rounding error of a margin or a distance. Two that are this close tie."""
        scales = [scale for scale in self.scales.values() if scale.high > scale.low]
        sizes = [float(scaled_difference(max(-s.low, s.high), 0, s.low, s.high)) for s in scales]
        return 8 * float(np.finfo(float).eps) * max([1.0, *sizes])

    def _nearest(self, values: Values, rows: int) -> Ints:
        """Return for each row the index of the nearest rule."""
        chosen, least = np.full(rows, -1), np.full(rows, np.inf)
        for i in self.by_support if rows else ():
            misses = self.rules[i].mean_misses(values, rows)
            better = misses < least - self.rounding_noise
            chosen[better], least[better] = i, misses[better]
        return chosen
