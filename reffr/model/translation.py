"""The way to our learners and back: a table in their terms, and their rules in the user's."""

from dataclasses import replace
from math import ceil, floor, isinf, log10
from typing import Any

import numpy as np

from reffr.data.attributes import Attribute
from reffr.data.dates import DAY, SECOND
from reffr.data.scaling import Floats, Ints
from reffr.data.training import Training
from reffr.learners.compact import RuleList
from reffr.learners.ladder import Kind, Ladder
from reffr.learners.sample import Sample
from reffr.learners.sides import Choice, Interval, Ramp, Side, Sides
from reffr.learners.vote import Vote
from reffr.model.condition import Condition
from reffr.model.matching import covers, strength
from reffr.model.rule import Reach, Rule
from reffr.model.scale import DURATIONS, Scale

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
    known = ~np.isnan(column)
    values, first = np.unique(column[known], return_index=True)
    kind: Kind = "rank" if attribute.ordered else "number" if attribute.has_order else "category"
    return Ladder(kind, values, points[known][first], span, _round_units(attribute, values))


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
    """Turns a learner's rules into the user's, and applies the class weights.

    attributes: for each attribute that the learner saw, its index in the training table
    """

    def __init__(self, training: Training, attributes: list[int]) -> None:
        self.training, self.attributes = training, attributes
        self.classes, self.rows = training.classes.tolist(), len(training.labels)
        self.rarest = len(self.classes) - 1 - int(np.argmin(training.class_rows[::-1]))
        self._scales: dict[int, Scale] = {}

    def lines(self, found: RuleList) -> list[Rule]:
        """The lines of a list."""
        training, left, rules = self.training, np.ones(self.rows, dtype=bool), []
        weighted = found.shares * training.class_weights
        for sides, shares in zip(found.rules, weighted / weighted.sum(axis=1, keepdims=True)):
            label = int(shares.argmax())
            rule = self._counted(sides, label)
            reached = left & covers(rule, training.by_name, self.rows)
            left &= ~reached
            featured = self.rarest if len(self.classes) == 2 else label
            rows, share = training.count(reached), float(shares[featured])
            reach = Reach(rows, tuple(shares.tolist()), self.classes[featured], share)
            rules.append(replace(rule, reach=reach))
        return rules

    def voters(self, found: Vote) -> list[Rule]:
        """The rules of a vote by class, heaviest first. Of two classes, the rarer comes first."""
        first = self.rarest if len(self.classes) == 2 else 0
        voters = sorted(found.voters, key=lambda v: (v.label != first, v.label, -v.weight))
        rules = []
        for sides, label, weight in voters:
            rule = self._counted(sides, label)
            # A sum of degrees has rounding in it, which must not tell a weight from repeated rows.
            rules.append(replace(rule, precision=round(rule.precision, 6), weight=round(weight, 2)))
        return [rule for rule in rules if rule.weight]

    def bases(self, found: Vote) -> tuple[float, ...]:
        """The base scores of a vote, as printed. The largest class starts at 0."""
        bases = found.bases + np.log(self.training.class_weights)
        bases = (bases - bases[np.argmax(self.training.class_rows)]).round(2)
        return tuple((bases + 0.0).tolist())  # adding 0.0 turns a -0.0 into 0.0

    def _counted(self, sides: Sides, label: int) -> Rule:
        """A rule with its support and precision."""
        training = self.training
        conditions = tuple(self._condition(self.attributes[a], side) for a, side in _joined(sides))
        held = strength(Rule(conditions, None, 0), training.by_name, self.rows)
        own = held * (training.labels == label)
        precision = training.total(own) / (training.total(held) or 1)
        return Rule(conditions, self.classes[label], training.count(own), precision)

    def _condition(self, a: int, side: Side) -> Condition:
        """A learner's side on a column, as the user reads it."""
        attribute, values = self.training.attributes[a], self.training.values[a]
        if a not in self._scales:
            self._scales[a] = Scale.of(attribute, values)
        scale, name = self._scales[a], attribute.name
        if isinstance(side, Choice):
            return _choice(scale, side)
        if isinstance(side, Ramp):
            start, full = map(scale.public, side)
            lower, upper = (start, None) if side.zero < side.one else (None, start)
            return Condition(name, lower, upper, None, scale, full=full)
        lower, upper = (None if isinf(bound) else scale.public(bound) for bound in side)
        is_flag = attribute.kind == "number" and (scale.low, scale.high, scale.places) == (0, 1, 0)
        if is_flag and (lower is None) != (upper is None):
            return Condition(name, None, None, (int(upper is None),), scale)
        return Condition(name, lower, upper, None, scale).as_categories()


def _joined(sides: Sides) -> Sides:
    """With two sharp bounds on one column as one interval. They stand side by side."""
    joined: list[tuple[int, Side]] = []
    for a, side in sides:
        b, last = joined[-1] if joined else (None, None)
        if a == b and isinstance(side, Interval) and isinstance(last, Interval):
            joined[-1] = a, Interval(max(side.lower, last.lower), min(side.upper, last.upper))
        else:
            joined.append((a, side))
    return tuple(joined)


def _choice(scale: Scale, side: Choice) -> Condition:
    attribute, name = scale.attribute, scale.attribute.name
    named = tuple(attribute.categories[code] for code in side.codes)
    missing: tuple[Any, ...] = (None,) if side.missing else ()
    if not side.negated:
        return Condition(name, None, None, named + missing, scale)
    if attribute.kind != "category":
        return Condition(name, None, None, None, scale)
    others = tuple(category for category in attribute.categories if category not in named)
    return Condition(name, None, None, others + missing, scale, excluded=named)
