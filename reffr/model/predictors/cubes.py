"""The paper's classifiers. A row goes to the cube that it lies deepest inside, or the nearest."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.learners.sides import in_ranges
from reffr.model.predictors.base import Decisions, Predictor
from reffr.model.predictors.nearest_rule import (
    REACH,
    UNCOVERED_DOUBT,
    ByNearness,
    put_in_the_lead,
    say_at,
)
from reffr.model.rule import Rule, Values

DOUBT = 2  # rows' worth of the prior: a rule was chosen for its counts, so they flatter it
DECIDING_SAY, MISSED_SAY = 3, 0.2  # beside 1 for any other rule that matches


@dataclass(frozen=True, repr=False, kw_only=True)
class Cube(Rule):
    """A rule of the paper: all that lies within a radius of one row."""

    radius: float

    def margins(self, values: Values, inside: Ints) -> Floats:
        """The radius less the distance of each of some rows that it covers."""
        distance = np.zeros(len(inside))
        for condition in self.conditions:
            if condition.centre is not None:
                low, high = condition.scale.low, condition.scale.high
                clipped = values[condition.column][inside].clip(low, high)
                along = np.abs(in_ranges(clipped, condition.centre, low, high))
                distance = np.maximum(distance, along)
        return self.radius - distance


class Cubes(ByNearness[Cube]):
    """Of the rules that match, the one with the greatest margin decides."""

    name, rule_kind = "cubes", Cube

    def match(self, values: Values, rows: int) -> Ints:
        chosen, best = np.full(rows, -1), np.full(rows, -np.inf)
        for i in self.by_support:
            inside = np.flatnonzero(self.rules[i].covers(values, rows))
            margins = self.rules[i].margins(values, inside)
            better = margins > best[inside] + self.rounding_noise
            chosen[inside[better]], best[inside[better]] = i, margins[better]
        return chosen

    def probabilities(self, values: Values, decided: Decisions) -> Floats:
        tallies = [{int(label): rule.support} for rule, label in zip(self.rules, self.labels)]
        return poll_all_rules(self, tallies, values, decided)

    def legend(self) -> list[str]:
        if not self.rules:
            return [self.without_rules]
        winner = "matching rule with the greatest margin"
        return [f"The {winner} decides; if none matches, the nearest does."]


def poll_all_rules(
    predictor: Predictor[Any], tallies: list[dict[int, float]], values: Values, decided: Decisions
) -> Floats:
    """A weighted mean of the class shares of the rules at and around each row.

    tallies: for each rule, the training rows that it covers, by class
    """
    rows, prior, covered = len(decided.rules), predictor.prior, decided.covered
    votes = np.zeros((rows, len(prior))) if predictor.rules else np.tile(prior, (rows, 1))
    for i, (rule, tally) in enumerate(zip(predictor.rules, tallies)):
        counts = DOUBT * prior
        counts[list(tally)] += list(tally.values())
        misses = rule.mean_misses(values, rows)
        if_missed = np.where(covered, MISSED_SAY * np.exp(-misses / REACH), say_at(misses))
        if_matched = np.where(decided.rules == i, DECIDING_SAY, 1)
        say = np.where(rule.covers(values, rows), if_matched, if_missed)
        votes += say[:, None] * (counts / counts.sum())
    votes /= votes.sum(axis=1, keepdims=True)
    votes[~covered] += UNCOVERED_DOUBT * (prior - votes[~covered])
    return put_in_the_lead(votes, decided.labels)
