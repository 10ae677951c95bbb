"""Translating a training table for our learners, and their rules back into the user's terms."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor, log10

import numpy as np

from reffr.common.arrays import Floats
from reffr.data.attributes import DURATIONS, Attribute, Scale
from reffr.data.cells.dates import DAY, SECOND
from reffr.data.training_set import Training
from reffr.learners.conditions import IS_MISSING, IS_PRESENT, Antecedent, Interval, OneOf, Predicate
from reffr.learners.ensemble import RuleEnsemble
from reffr.learners.sample import Sample, SortedValues, ValueKind
from reffr.model.conditions import Condition, between, typed_interval
from reffr.model.predictors.decision_list import DecisionList, count_list
from reffr.model.predictors.ensemble import (
    EnsembleRule,
    WeightedVote,
    count_vote,
    weighted_intercepts,
)
from reffr.model.rule import Premise

_DATE_UNITS = [DAY, DAY // 24, 60 * SECOND, SECOND, 1]
_FLOAT32_NOISE = 2**-22  # the relative error that a few operations on a float32 leave


def as_sample(training: Training, attributes: list[int]) -> Sample:
    """Return some attributes of the training table as our learners take them."""
    clean = replace(training, values=[_without_noise(column) for column in training.values])
    points, spans, labels = clean.scaled()
    distinct = []
    for a in attributes:
        attribute, given, column = training.attributes[a], training.values[a], clean.values[a]
        kind: ValueKind = "number" if attribute.has_order else "category"
        own = SortedValues.of("rank" if attribute.ordered else kind, column, points[:, a], spans[a])
        whole, noisy = not (given % 1 > 0).any(), bool((abs(given - column) > 0).any())
        units = _round_units(attribute, own.values, whole)
        distinct.append(replace(own, units=units, whole=whole, noisy=noisy))
    columns = np.array([clean.values[a] for a in attributes])
    return Sample(columns, distinct, labels, training.weights, len(training.classes))


def _without_noise(column: Floats) -> Floats:
    """Round decimals to six digits if that removes only float32's noise, as from 58.999997."""
    values, rows = np.unique(column, return_inverse=True)
    known = values[~np.isnan(values)]
    # Differences that make up much of the column's range are no noise, however small they are.
    noise = np.minimum(_FLOAT32_NOISE * np.abs(known), np.diff(known / 1e4).sum())
    if (known % 1).any() and all(abs(float(f"{v:.6g}") - v) <= n for v, n in zip(known, noise)):
        return np.array([float(f"{value:.6g}") for value in values])[rows]
    return column


def _round_units(attribute: Attribute, values: Floats, whole: bool) -> Floats:
    """Return the units that a threshold is rounded to: …, 100, 50, 10, 5, 1, or days, hours, ….

    The last is 1 for whole numbers. For others it is fine enough to fit between any two values.
    """
    least_gap = 2 * float(np.diff(values / 2).min(initial=DAY)) * 1.001  # 0.3 - 0.2 is below 0.1
    if attribute.kind == "date":
        finest = next((unit for unit in _DATE_UNITS if unit <= least_gap), 1)
        return np.array([unit for unit in _DATE_UNITS if unit >= finest], dtype=float)
    highest = min(308, ceil(log10(np.abs(values).max(initial=1))))
    lowest = 0 if whole else min(0, floor(log10(max(least_gap, 1e-300))) - 1)
    units = [float(f"{k}e{power}") for power in range(highest, lowest - 1, -1) for k in (5, 1)][1:]
    if attribute.unit == "s":
        units = [*DURATIONS.values(), *(unit for unit in units if unit < 60)]
    return np.array(units, dtype=float)


class Translation:
    """Turns a learner's result into a predictor.

    attributes: for each attribute of the sample, its index in the training table
    """

    def __init__(self, training: Training, sample: Sample, attributes: list[int]) -> None:
        self.training, self.sample, self.attributes = training, sample, attributes
        self._scales: dict[int, Scale] = {}

    def as_list(self, rules: list[Antecedent], threshold: float | None) -> DecisionList:
        above = [] if rules[-1] else rules  # with no ELSE, a gap goes to the nearest rule
        premises = [self._premise(rule, above[:i]) for i, rule in enumerate(rules)]
        return count_list(self.training, premises, threshold)

    def as_vote(self, found: RuleEnsemble, threshold: float | None) -> WeightedVote:
        """Put the main effects first, by column from the most important, and then the ANDs."""
        rules = [
            (self._premise(rule), label, round(weight, 2)) for rule, label, weight in found.rules
        ]
        intercepts = weighted_intercepts(self.training, found.intercepts)
        vote = count_vote(
            self.training, [rule for rule in rules if rule[-1]], intercepts, threshold
        )
        ranked = list(vote.importances())

        def position(rule: EnsembleRule) -> tuple[int, list[int], int, float]:
            columns = sorted({ranked.index(condition.column) for condition in rule.conditions})
            return len(columns), columns, vote.indices[rule.label], -rule.weight

        return replace(vote, rules=tuple(sorted(vote.rules, key=position)))

    def _premise(self, rule: Antecedent, above: Sequence[Antecedent] = ()) -> Premise:
        """Translate a rule. In a list, `above` has the rules that come before it."""
        earlier = [pair for other in above for pair in other]
        return tuple(
            self._condition(a, predicate, [own for b, own in earlier if b == a])
            for a, predicate in _join(rule)
        )

    def _condition(self, a: int, predicate: Predicate, earlier: list[Predicate]) -> Condition:
        """Return a predicate in its simplest form. `earlier` has those above it on its column."""
        i = self.attributes[a]
        if i not in self._scales:
            self._scales[i] = Scale.of(self.training.attributes[i], self.training.values[i])
        scale = self._scales[i]
        match predicate:
            case OneOf((), _, missing):
                return Condition(scale, IS_MISSING if missing else IS_PRESENT)
            case Interval(lower, upper) if not scale.attribute.ordered:
                if equality := self._as_equality(a, scale, predicate):
                    return Condition(scale, equality)
                # After x < 5, print x ≥ 5 and not x > 5, so that no value falls between the two.
                bounds = [own for own in earlier if isinstance(own, Interval)]
                seen = self.sample.distinct[a].values  # a row on a bound was left out on purpose
                closed_lower = lower not in seen and any(own.upper == lower for own in bounds)
                closed_upper = upper not in seen and any(own.lower == upper for own in bounds)
                if closed_lower or closed_upper:
                    return typed_interval(scale, lower, upper, (closed_lower, closed_upper))
        if isinstance(predicate, Interval):
            return between(scale, *predicate)
        return Condition(scale, predicate)

    def _as_equality(self, a: int, scale: Scale, bounds: Interval) -> OneOf | None:
        """Return `x = v` or `x is not v` for bounds that single out a whole number or a code."""
        is_whole = scale.attribute.kind == "number" and not scale.places
        if is_whole and bounds.upper - bounds.lower == 2 and bounds.lower % 1 == 0:
            return OneOf((bounds.lower + 1,))
        values = self.sample.distinct[a].values
        inside = bounds.degrees(values)
        named = [0, 1] if scale.is_binary else self.sample.codes(a)
        for negated, singled_out in enumerate([values[inside].tolist(), values[~inside].tolist()]):
            if len(singled_out) == 1 and singled_out[0] in named:
                return OneOf(tuple(singled_out), bool(negated))
        return None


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
