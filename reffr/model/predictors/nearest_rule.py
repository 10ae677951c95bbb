"""The nearest-rule fallback, for a row that no rule matches."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.common.display import show
from reffr.learners.conditions import scaled_difference
from reffr.model.predictors.base import Decisions, Predictor, R
from reffr.model.rule import Values

BANDWIDTH = 0.01  # the distance, in column ranges, over which a rule's weight falls off
UNMATCHED_PRIOR_WEIGHT = 0.2  # how much of an unmatched row's probability comes from the prior


class NearestRuleFallback(Predictor[R]):
    """A matching rule decides, or else the nearest. With no rules, the majority class does."""

    @abstractmethod
    def match(self, values: Values, rows: int) -> Ints:
        """Return for each row the index of the matching rule that decides it, or -1."""

    def decide(self, values: Values, rows: int) -> Decisions:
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


def kernel_weight(misses: Floats) -> Floats:
    """Return a rule's weight in the probabilities of rows at these distances from it."""
    distance = misses / BANDWIDTH + 0.5
    return np.asarray(1 / (distance * distance * distance))


def with_top_class(probabilities: Floats, predicted: Ints) -> Floats:
    """Raise each row's predicted class just enough to make it the most probable."""
    each = np.arange(len(probabilities))
    own = probabilities[each, predicted]
    probabilities[each, predicted] = 0
    probabilities[each, predicted] = np.maximum(own, probabilities.max(axis=1, initial=0) * 1.001)
    return np.asarray(probabilities / probabilities.sum(axis=1, keepdims=True))
