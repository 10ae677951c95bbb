"""Translating a training table for our learners, and their rules back into the user's terms."""

from dataclasses import replace
from math import ceil, floor, isinf, log10

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.data.attributes import DURATIONS, Attribute, Scale
from reffr.data.cells.dates import DAY, SECOND
from reffr.data.training_set import Training
from reffr.learners.conditions import IS_MISSING, IS_PRESENT, Antecedent, Interval, OneOf, Predicate
from reffr.learners.decision_list import RuleList
from reffr.learners.ensemble import RuleEnsemble
from reffr.learners.sample import Sample, SortedValues, ValueKind
from reffr.model.conditions import Condition, between
from reffr.model.predictors.decision_list import DecisionList, count_list
from reffr.model.predictors.ensemble import WeightedVote, count_vote, weighted_intercepts

_DATE_UNITS = [DAY, DAY // 24, 60 * SECOND, SECOND, 1]


def as_sample(training: Training, attributes: list[int]) -> Sample:
    """Return some attributes of the training table as our learners take them."""
    points, spans, labels = training.scaled()
    distinct = [
        _sorted_values(training.attributes[a], training.values[a], points[:, a], int(spans[a]))
        for a in attributes
    ]
    columns = np.array([training.values[a] for a in attributes])
    return Sample(columns, distinct, labels, training.weights, len(training.classes))


def _sorted_values(attribute: Attribute, column: Floats, points: Ints, span: int) -> SortedValues:
    kind: ValueKind = (
        "rank" if attribute.ordered else "number" if attribute.has_order else "category"
    )
    distinct = SortedValues.of(kind, column, points, span)
    return replace(distinct, units=_round_units(attribute, distinct.values))


def _round_units(attribute: Attribute, values: Floats) -> Floats:
    """Return the units that a threshold is rounded to: …, 100, 50, 10, 5, 1, or days, hours, ….

    The last is the first that is at most 1 and at most the smallest gap between two values.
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
    """Turns a learner's result into a predictor.

    attributes: for each attribute that the learner saw, its index in the training table
    """

    def __init__(self, training: Training, attributes: list[int]) -> None:
        self.training, self.attributes = training, attributes
        self._scales: dict[int, Scale] = {}

    def as_list(self, found: RuleList) -> DecisionList:
        premises = [self._conditions(rule) for rule in found.rules]
        return count_list(self.training, premises, found.probabilities)

    def as_vote(self, found: RuleEnsemble) -> WeightedVote:
        """Order the rules by class and then by weight. With two classes, the rarer is first."""
        first = self.training.rarest if len(self.training.classes) == 2 else 0
        ordered = sorted(found.rules, key=lambda v: (v.label != first, v.label, -v.weight))
        rules = [
            (self._conditions(rule), label, round(weight, 2)) for rule, label, weight in ordered
        ]
        intercepts = weighted_intercepts(self.training, found.intercepts)
        return count_vote(self.training, [rule for rule in rules if rule[-1]], intercepts)

    def _conditions(self, rule: Antecedent) -> tuple[Condition, ...]:
        return tuple(
            _condition(self._scale(self.attributes[a]), predicate) for a, predicate in _join(rule)
        )

    def _scale(self, a: int) -> Scale:
        if a not in self._scales:
            self._scales[a] = Scale.of(self.training.attributes[a], self.training.values[a])
        return self._scales[a]


def _condition(scale: Scale, predicate: Predicate) -> Condition:
    """Return a learner's predicate as the condition that reads best on its column."""
    match predicate:
        case OneOf((), _, missing):
            return Condition(scale, IS_MISSING if missing else IS_PRESENT)
        case Interval(lower, upper) if scale.is_flag and isinf(lower) != isinf(upper):
            return Condition(scale, OneOf((int(isinf(upper)),)))
        case Interval(lower, upper):
            return between(scale, lower, upper)
    return Condition(scale, predicate)


def _join(rule: Antecedent) -> Antecedent:
    """Merge two neighbouring sharp bounds on one column into one interval."""
    joined: list[tuple[int, Predicate]] = []
    for a, predicate in rule:
        b, last = joined[-1] if joined else (None, None)
        if a == b and isinstance(predicate, Interval) and isinstance(last, Interval):
            joined[-1] = (
                a,
                Interval(max(predicate.lower, last.lower), min(predicate.upper, last.upper)),
            )
        else:
            joined.append((a, predicate))
    return tuple(joined)
