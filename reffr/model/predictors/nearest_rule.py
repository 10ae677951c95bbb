"""What the policies share that give a row which no rule matches to the nearest rule."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.common.display import show
from reffr.learners.sides import in_ranges
from reffr.model.predictors.base import Decisions, Predictor, R
from reffr.model.rule import Values

REACH = 0.01  # the mean miss, in column ranges, over which a rule's say fades
UNCOVERED_DOUBT = 0.2  # the prior's share where no rule matches


class ByNearness(Predictor[R]):
    """A rule that matches decides, or else the nearest. With no rule at all, the majority does."""

    @abstractmethod
    def match(self, values: Values, rows: int) -> Ints:
        """For each row, the index of the matching rule that decides, or -1."""

    def decide(self, values: Values, rows: int) -> Decisions:
        chosen = self.match(values, rows)
        covered = chosen >= 0
        rest = {name: column[~covered] for name, column in values.items()}
        chosen[~covered] = self._nearest(rest, int((~covered).sum()))
        return Decisions(np.r_[self.labels, self.majority][chosen], chosen, covered)

    @property
    def without_rules(self) -> str:
        """The legend, if there is no rule."""
        return f"Every row gets the majority class, {show(self.classes[self.majority])}."

    @cached_property
    def by_support(self) -> list[int]:
        """The rules in the order in which they win a tie."""
        return sorted(range(len(self.rules)), key=lambda i: -self.rules[i].support)

    @cached_property
    def rounding_noise(self) -> float:
        """A bound on the rounding in a margin or a miss. Two this close tie, as equal ones must."""
        scales = [scale for scale in self.scales.values() if scale.high > scale.low]
        sizes = [float(in_ranges(max(-s.low, s.high), 0, s.low, s.high)) for s in scales]
        return 8 * float(np.finfo(float).eps) * max([1.0, *sizes])

    def _nearest(self, values: Values, rows: int) -> Ints:
        """For each row, the index of the rule that it misses least."""
        chosen, least = np.full(rows, -1), np.full(rows, np.inf)
        for i in self.by_support if rows else ():
            misses = self.rules[i].mean_misses(values, rows)
            better = misses < least - self.rounding_noise
            chosen[better], least[better] = i, misses[better]
        return chosen


def say_at(misses: Floats) -> Floats:
    """A rule's weight among the rules near a row."""
    distance = misses / REACH + 0.5
    return np.asarray(1 / (distance * distance * distance))


def put_in_the_lead(shares: Floats, leaders: Ints) -> Floats:
    """Each row moved towards its predicted class, just far enough for that class to lead."""
    each = np.arange(len(shares))
    own = shares[each, leaders]
    shares[each, leaders] = 0
    shares[each, leaders] = np.maximum(own, shares.max(axis=1, initial=0) * 1.001)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
