"""`Explanation`: why a row got its label."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import for_console, show
from reffr.data.dataset import Column
from reffr.data.scale import decimal
from reffr.model.conditions import Condition
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.ensemble import WeightedVote
from reffr.model.rule import Rule, Values


@dataclass(frozen=True)
class Finding:
    """One condition, with a row's value and whether that meets it.

    miss: how far the value lies outside the bounds, in the column's units, or None if the
        condition holds or the value is a category or missing
    degree: how far it holds, which is 0 or 1 unless the bound is soft
    """

    condition: Condition
    value: Any
    holds: bool
    miss: float | timedelta | None
    degree: float = 0.0

    def __str__(self) -> str:
        result = "holds" if self.holds else "missed"
        if 0 < self.degree < 1:
            result = f"holds to {self.degree:.2f}"
        if self.miss is not None:
            result = f"missed by {show(self.miss)}" if self.miss else "missed: on the bound"
        column = show(self.condition.column)
        return f"{self.condition}  ({column} is {show(self.value)}: {result})"


@dataclass(frozen=True)
class Contribution:
    """What one rule of a vote adds to the score of its class: its weight times its degree."""

    rule: Rule
    number: int
    degree: float
    amount: float

    def __str__(self) -> str:
        product = f"{self.rule.weight:+.2f} x {self.degree:.2f}"
        target = f"{self.amount:+.2f} to {show(self.rule.label)}"
        return for_console(f"{target}  rule {self.number}: {self.rule.premise}  ({product})")


@dataclass(frozen=True, repr=False)
class Explanation:
    """The rule that decided a row. If it has not `covered` the row, it is the ELSE or the nearest.

    number: the rule's place as printed, from 1. If there is no rule, it and `rule` are None.

    In a vote, `rule` is the one that gave the winning class most, and there is more:
    contributions: of every rule, greatest first
    bases, scores: by label. A class's score is its base plus the contributions of its rules.
    """

    label: Any
    rule: Rule | None
    number: int | None
    covered: bool
    findings: tuple[Finding, ...]
    contributions: tuple[Contribution, ...] = ()
    bases: Mapping[Any, float] = field(default_factory=dict, hash=False)
    scores: Mapping[Any, float] = field(default_factory=dict, hash=False)

    def __repr__(self) -> str:
        label, findings = show(self.label), [f"    {finding}" for finding in self.findings]
        if self.scores:
            return "\n".join([*self._sums(), *findings])
        if self.rule is None:
            return f"{label}: the model has no rule, and this is the majority class"
        cause = "by rule" if self.covered else "no rule covers this row, and the nearest is rule"
        if self.rule.is_else:
            cause = "no rule covers this row, so it goes to the ELSE, rule"
        return "\n".join([f"{label}: {cause} {self.number}", f"  {self.rule}", *findings])

    def _sums(self) -> list[str]:
        """Return the lines that add up a vote's scores."""

        def by_label(amounts: Mapping[Any, float]) -> str:
            return ", ".join(f"{show(label)} {amount:+.2f}" for label, amount in amounts.items())

        leader = f"rule {self.number} gave it most:" if self.rule else "no rule gave it anything"
        return [
            f"{show(self.label)}: by the scores {by_label(self.scores)}",
            *(f"  {contribution}" for contribution in self.contributions if contribution.amount),
            f"  bases: {by_label(self.bases)}",
            f"  {leader}",
        ]


def explain_row(
    predictor: Predictor[Any], columns: Mapping[str, Column], values: Values
) -> Explanation:
    """Explain one row. `columns` has its cells as they were given, and `values` as floats."""
    (label,), (chosen,), (covered,) = predictor.decide(values, 1)
    classes, rule = predictor.classes.tolist(), predictor.rules[chosen] if chosen >= 0 else None
    conditions = rule.conditions if rule else ()
    findings = tuple(_finding(c, columns[c.column], values[c.column]) for c in conditions)
    fields = classes[label], rule, int(chosen) + 1 or None, bool(covered), findings
    if not isinstance(predictor, WeightedVote):
        return Explanation(*fields)
    contributions = []
    for number, own in enumerate(predictor.rules, 1):
        held = float(own.degrees(values, 1)[0])
        contributions.append(Contribution(own, number, held, held * own.weight))
    contributions.sort(key=lambda contribution: -contribution.amount)
    totals = dict(zip(classes, predictor.scores(values, 1)[:, 0].tolist()))
    return Explanation(
        *fields, tuple(contributions), dict(zip(classes, predictor.intercepts)), totals
    )


def _finding(condition: Condition, column: Column, values: Floats) -> Finding:
    """Test one row's value against a condition."""
    number, held = float(values[0]), float(condition.degrees(values)[0])
    if np.isnan(number):
        return Finding(condition, None, held > 0, None, held)
    if condition.scale.attribute.kind == "category":
        return Finding(condition, column.distinct[0][0], held > 0, None, held)
    # Measured to the bound as printed, so that the reader's own subtraction agrees.
    value, bound = condition.scale.public(number), condition.missed_bound(number)
    if held or bound is None or np.isinf(number):
        return Finding(condition, value, held > 0, None, held)
    gap = float(min(abs(decimal(number) - decimal(bound)), decimal(np.finfo(float).max)))
    miss = timedelta(microseconds=gap) if isinstance(value, datetime) else gap
    return Finding(condition, value, False, miss, held)
