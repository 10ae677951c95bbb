"""What our learners found, as rules in the user's units with short, round bounds."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, isinf
from typing import Any

import numpy as np

from reffr.data.dates import DAY, SECOND
from reffr.data.scaling import Floats, Ints, decimal
from reffr.data.training import Training
from reffr.learners.compact import RuleList
from reffr.learners.sample import Sample
from reffr.learners.sides import Choice, Interval, Ramp, Side
from reffr.learners.vote import Vote
from reffr.model.condition import Condition
from reffr.model.matching import covers, strength
from reffr.model.rule import Reach, Rule
from reffr.model.scale import DURATIONS, Scale

_DATE_UNITS = [Fraction(unit) for unit in (DAY, DAY // 24, 60 * SECOND, SECOND, 1)]


class Translation:
    """Turns a learner's rules into the user's.

    table: the training table in a learner's terms
    attributes: for each attribute that the learner saw, its index in that table
    """

    def __init__(self, training: Training, table: Sample, attributes: Ints) -> None:
        self.training, self.table, self.attributes = training, table, attributes
        self.classes, self.rows = training.classes.tolist(), len(training.labels)
        self._ladders: dict[int, Ladder] = {}

    def listed(self, found: RuleList) -> list[Rule]:
        """The lines of a list, counted with their bounds as printed."""
        training, left, rules = self.training, np.ones(self.rows, dtype=bool), []
        rarest = len(self.classes) - 1 - int(np.argmin(training.class_rows[::-1]))
        for sides, shares in zip(found.rules, found.shares):
            label = int(shares.argmax())
            rule = self._counted(list(sides.items()), label)
            reached = left & covers(rule, training.by_name, self.rows)
            left &= ~reached
            featured = rarest if len(self.classes) == 2 else label
            rows, share = training.count(reached), float(shares[featured])
            reach = Reach(rows, tuple(shares.tolist()), self.classes[featured], share)
            rules.append(replace(rule, reach=reach))
        return rules

    def voted(self, found: Vote) -> list[Rule]:
        """The rules of a vote by class, heaviest first, with their weights as printed."""
        voters = sorted(found.voters, key=lambda voter: (voter.label, -voter.weight))
        rules = []
        for sides, label, weight in voters:
            rule = self._counted(list(sides), label)
            # A sum of degrees has rounding in it, which must not tell a weight from repeated rows.
            rules.append(replace(rule, precision=round(rule.precision, 6), weight=round(weight, 2)))
        return [rule for rule in rules if rule.weight]

    def _counted(self, sides: list[tuple[int, Side]], label: int) -> Rule:
        """A rule with its support and precision."""
        training = self.training
        conditions = tuple(self._ladder(a).condition(side) for a, side in sides)
        held = strength(Rule(conditions, None, 0), training.by_name, self.rows)
        own = held * (training.labels == label)
        precision = training.total(own) / (training.total(held) or 1)
        return Rule(conditions, self.classes[label], training.count(own), precision)

    def _ladder(self, a: int) -> "Ladder":
        if a not in self._ladders:
            i = self.attributes[a]
            values = self.training.values[i]
            scale = Scale.of(self.training.attributes[i], values)
            self._ladders[a] = Ladder(scale, self.table.columns[i], values)
        return self._ladders[a]


class Ladder:
    """One column's different values, as a learner holds them and in the user's units."""

    def __init__(self, scale: Scale, points: Floats, values: Floats) -> None:
        known = ~np.isnan(values)
        self.scale, self.name = scale, scale.attribute.name
        self.points, self.values = np.unique(points[known]), np.unique(values[known])

    def condition(self, side: Side) -> Condition:
        """A learner's side on this column, as the user reads it."""
        if isinstance(side, Choice):
            return self._choice(side)
        condition = self._ramp(side) if isinstance(side, Ramp) else self._interval(side)
        if self.scale.attribute.ordered:
            return condition.as_categories()
        is_flag = self.scale.attribute.kind == "number" and self.values.tolist() == [0, 1]
        if is_flag and (condition.lower is None) != (condition.upper is None):
            return Condition(self.name, None, None, (int(condition.upper is None),), self.scale)
        return condition

    def _choice(self, side: Choice) -> Condition:
        attribute = self.scale.attribute
        named = tuple(attribute.categories[code] for code in side.codes)
        missing: tuple[Any, ...] = (None,) if side.missing else ()
        if not side.negated:
            return Condition(self.name, None, None, named + missing, self.scale)
        if attribute.kind != "category":
            return Condition(self.name, None, None, None, self.scale)
        others = tuple(category for category in attribute.categories if category not in named)
        return Condition(self.name, None, None, others + missing, self.scale, excluded=named)

    def _interval(self, side: Interval) -> Condition:
        below, first, last, above = map(self._value, side)
        lower, upper = self._between(below, first), self._between(above, last)
        public = self.scale.public
        return Condition(self.name, public(lower), public(upper), None, self.scale)

    def _ramp(self, side: Ramp) -> Condition:
        """A soft bound. Its ends are rounded outwards, to lose no support, by 4% of it at most."""
        zero, one = (decimal(self._value(end)) for end in side)
        width, rising = abs(one - zero), zero < one
        units = self._units(width)
        unit = next((unit for unit in units if unit <= width / 25), units[-1])
        ends = [(floor if rising else ceil)(end / unit) * unit for end in (zero, one)]
        start, full = (self.scale.public(_float(end)) for end in ends)
        if start == full:  # too close for floats to round
            start, full = (self.scale.public(float(end)) for end in (zero, one))
        lower, upper = (start, None) if rising else (None, start)
        return Condition(self.name, lower, upper, None, self.scale, full=full)

    def _value(self, point: float) -> float:
        """The user's value at one of the learner's points."""
        return point if isinf(point) else float(self.values[np.searchsorted(self.points, point)])

    def _between(self, outside: float, inside: float) -> float | None:
        """The roundest value near the middle of a gap. If no float lies in it, its outer end."""
        if isinf(outside):
            return None
        middle = (decimal(outside) + decimal(inside)) / 2
        gap = abs(decimal(outside) - decimal(inside))
        for unit in self._units(gap):
            bound = round(middle / unit) * unit
            if abs(bound - middle) <= gap / 5 and float(bound) != inside:
                return float(bound)
        return outside

    def _units(self, length: Fraction) -> list[Fraction]:
        """What a bound may be rounded to, from far above a length to far below it."""
        if self.scale.attribute.kind == "date":
            return _DATE_UNITS
        digits = len(str(length.numerator)) - len(str(length.denominator))
        units = [Fraction(10) ** (digits + 2 - k) for k in range(6)]
        if self.scale.attribute.unit == "s":
            return [*map(Fraction, DURATIONS.values()), *(unit for unit in units if unit < 60)]
        return units


def _float(number: Fraction) -> float:
    """The nearest finite float."""
    greatest = Fraction(float(np.finfo(float).max))
    return float(max(-greatest, min(number, greatest)))
