"""The paper's classifiers: a row goes to the cube that it lies deepest in, or to the nearest."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.learners.conditions import scaled_difference
from reffr.learners.sample import PRIOR_STRENGTH
from reffr.model.predictors.base import Decisions, Predictor
from reffr.model.predictors.nearest_rule import ArrayArithmetic, NearestRuleFallback
from reffr.model.predictors.smoothing import BANDWIDTH, as_unmatched, kernel_weight, with_top_class
from reffr.model.rule import Rule, Values

# The weights of the deciding rule and of one that does not match. Any other match weighs 1.
DECIDING_WEIGHT, MISSED_WEIGHT = 3, 0.2


@dataclass(frozen=True, repr=False, kw_only=True)
class CubeRule(Rule):
    """A rule of the paper, which covers everything within a radius of one training row."""

    radius: float

    def margins(self, values: Values, inside: Ints) -> Floats:
        """Return the radius less the distance to the centre, for some rows that the rule covers."""
        distance = np.zeros(len(inside))
        for condition in self.conditions:
            if condition.centre is not None:
                low, high = condition.scale.low, condition.scale.high
                clipped = values[condition.column][inside].clip(low, high)
                along = np.abs(scaled_difference(clipped, condition.centre, low, high))
                distance = np.maximum(distance, along)
        return self.radius - distance


class Cubes(NearestRuleFallback[CubeRule]):
    """The matching rule with the greatest margin decides."""

    name, rule_kind = "cubes", CubeRule

    def match(self, values: Values, rows: int) -> Ints:
        chosen, best = np.full(rows, -1), np.full(rows, -np.inf)
        for i in self.by_support:
            inside = np.flatnonzero(self.rules[i].covers(values, rows))
            margins = self.rules[i].margins(values, inside)
            better = margins > best[inside] + self.rounding_noise
            chosen[inside[better]], best[inside[better]] = i, margins[better]
        return chosen

    def literal_probabilities(self, values: Values, decided: Decisions) -> Floats:
        class_counts = [{int(label): rule.support} for rule, label in zip(self.rules, self.labels)]
        return kernel_average(self, class_counts, values, decided)

    def legend(self) -> list[str]:
        if not self.rules:
            return [self.without_rules]
        winner = "matching rule with the greatest margin"
        return [f"The {winner} decides; if none matches, the nearest does."]


def kernel_average(
    predictor: Predictor[Any],
    class_counts: list[dict[int, float]],
    values: Values,
    decided: Decisions,
) -> Floats:
    """Return a mean of the rules' class probabilities, weighted by their nearness to each row.

    class_counts: for each rule, the training rows that it covers, by class
    """
    rows, prior, covered = len(decided.rules), predictor.prior, decided.covered
    votes = np.zeros((rows, len(prior))) if predictor.rules else np.tile(prior, (rows, 1))
    for i, (rule, own) in enumerate(zip(predictor.rules, class_counts)):
        counts = PRIOR_STRENGTH * prior
        counts[list(own)] += list(own.values())
        misses = rule.mean_misses(values, rows)
        if_missed = np.where(
            covered, MISSED_WEIGHT * np.exp(-misses / BANDWIDTH), kernel_weight(misses)
        )
        if_matched = np.where(decided.rules == i, DECIDING_WEIGHT, 1)
        weight = np.where(rule.covers(values, rows), if_matched, if_missed)
        votes += weight[:, None] * (counts / counts.sum())
    means = (votes / votes.sum(axis=1, keepdims=True)).T
    means = np.where(covered, means, as_unmatched(list(means), prior.tolist()))
    wins = [decided.labels == k for k in range(len(prior))]
    return np.transpose(with_top_class(ArrayArithmetic(), list(means), wins))
