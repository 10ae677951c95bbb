"""The way to our learners and back: a table in their terms, and their rules in the user's."""

from dataclasses import replace
from math import ceil, floor, isinf, log10

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.data.attributes import DURATIONS, Attribute, Scale
from reffr.data.cells.dates import DAY, SECOND
from reffr.data.training_set import Training
from reffr.learners import sides, vote
from reffr.learners.compact import RuleList
from reffr.learners.ladder import Kind, Ladder
from reffr.learners.sample import Sample
from reffr.model.conditions.base import Condition
from reffr.model.conditions.choice import Choice
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.ramp import Ramp
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import Line
from reffr.model.predictors.ensemble import Vote
from reffr.model.translation.bounds import condition_between
from reffr.model.translation.counting import count_list, count_vote, weigh_bases

_DATE_UNITS = [DAY, DAY // 24, 60 * SECOND, SECOND, 1]


def as_sample(training: Training, attributes: list[int]) -> Sample:
    """Some attributes of the training table, as our learners take them."""
    points, spans, labels = training.scaled()
    ladders = [
        _ladder(training.attributes[a], training.values[a], points[:, a], int(spans[a]))
        for a in attributes
    ]
    columns = np.array([training.values[a] for a in attributes])
    return Sample(columns, ladders, labels, training.weights, len(training.classes))


def _ladder(attribute: Attribute, column: Floats, points: Ints, span: int) -> Ladder:
    kind: Kind = "rank" if attribute.ordered else "number" if attribute.has_order else "category"
    ladder = Ladder.of(kind, column, points, span)
    return replace(ladder, units=_round_units(attribute, ladder.values))


def _round_units(attribute: Attribute, values: Floats) -> Floats:
    """What a bound may be a multiple of: ..., 100, 50, 10, 5, 1, or days, hours and so on.

    They end at the first that is within the least gap between two values, and is 1 or less.
    """
    least_gap = 2 * float(np.diff(values / 2).min(initial=DAY)) * 1.001  # 0.3 - 0.2 is below 0.1
    if attribute.kind == "date":
        finest = next((unit for unit in _DATE_UNITS if unit <= least_gap), 1)
        return np.array([unit for unit in _DATE_UNITS if unit >= finest], dtype=float)
    highest = min(308, ceil(log10(np.abs(values).max(initial=1))))
    lowest = min(0, floor(log10(max(least_gap, 1e-300))))
    units = [float(f"{k}e{power}") for power in range(highest, lowest - 1, -1) for k in (5, 1)][1:]
    if attribute.unit == "s":
        units = [*DURATIONS.values(), *(unit for unit in units if unit < 60)]
    return np.array(units, dtype=float)


class Translation:
    """Turns a learner's rules into the user's.

    attributes: for each attribute that the learner saw, its index in the training table
    """

    def __init__(self, training: Training, attributes: list[int]) -> None:
        self.training, self.attributes = training, attributes
        self._scales: dict[int, Scale] = {}

    def as_list(self, found: RuleList) -> Predictor[Line]:
        premises = [self._conditions(rule) for rule in found.rules]
        return count_list(self.training, premises, found.shares)

    def as_vote(self, found: vote.Vote) -> Vote:
        """With its rules by class, heaviest first. Of two classes, the rarer comes first."""
        first = self.training.rarest if len(self.training.classes) == 2 else 0
        voters = sorted(found.voters, key=lambda v: (v.label != first, v.label, -v.weight))
        rules = [
            (self._conditions(rule), label, round(weight, 2)) for rule, label, weight in voters
        ]
        bases = weigh_bases(self.training, found.bases)
        return count_vote(self.training, [rule for rule in rules if rule[-1]], bases)

    def _conditions(self, rule: sides.Sides) -> tuple[Condition, ...]:
        return tuple(_condition(self._scale(self.attributes[a]), side) for a, side in _join(rule))

    def _scale(self, a: int) -> Scale:
        if a not in self._scales:
            self._scales[a] = Scale.of(self.training.attributes[a], self.training.values[a])
        return self._scales[a]


def _condition(scale: Scale, side: sides.Side) -> Condition:
    """A learner's side on a column, as the user reads it."""
    match side:
        case sides.Ramp(zero, one):
            return Ramp.between(scale, zero, one)
        case sides.Choice((), _, missing):
            return Gap.asking(scale, missing)
        case sides.Choice(codes, negated, missing):
            return Choice.of_values(scale, list(codes), negated, missing)
    lower, upper = side
    if scale.is_flag and isinf(lower) != isinf(upper):
        return Choice.naming(scale, [int(isinf(upper))])
    return condition_between(scale, lower, upper)


def _join(rule: sides.Sides) -> sides.Sides:
    """With two sharp bounds on one column as one interval. They stand side by side."""
    joined: list[tuple[int, sides.Side]] = []
    for a, side in rule:
        b, last = joined[-1] if joined else (None, None)
        if a == b and isinstance(side, sides.Interval) and isinstance(last, sides.Interval):
            joined[-1] = a, sides.Interval(max(side.lower, last.lower), min(side.upper, last.upper))
        else:
            joined.append((a, side))
    return tuple(joined)
