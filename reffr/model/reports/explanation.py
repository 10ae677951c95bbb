"""`Explanation`: why a row got its label."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import for_console, list_briefly, percent, show
from reffr.data.dataset import Column
from reffr.data.scale import decimal
from reffr.model.conditions import Condition
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.ensemble import WeightedVote
from reffr.model.rule import Rule, Values, is_unknown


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


@dataclass(frozen=True)
class Reason:
    """How far one rule of a vote moves a row toward its label, compared with the average row.

    amount: weight × (degree − mean degree in training), negated if the rule is for the runner-up
    findings: the row's value on each of the rule's conditions
    """

    rule: Rule
    number: int
    amount: float
    degree: float
    findings: tuple[Finding, ...]

    def __str__(self) -> str:
        words = {0.0: "does not hold", 1.0: "holds"}
        result = words.get(self.degree, f"holds to {self.degree:.2f}")
        values = {f"{show(f.condition.column)} is {show(f.value)}": None for f in self.findings}
        facts = f"{self.rule.premise}  ({', '.join(values)})"
        return for_console(f"{self.amount:+.2f}  rule {self.number} {result}: {facts}")


@dataclass(frozen=True, repr=False)
class Explanation:
    """The rule that decided a row. If it has not `covered` the row, it is the ELSE or the nearest.

    number: the rule's place as printed, from 1. If there is no rule, it and `rule` are None.
    probabilities: by label, as `predict_proba` gives them
    unknown: the columns whose unknown values the probabilities are averaged over. No rule then
        decides, unless a person typed its label.
    threshold: the model's, if the label would be another without it

    In a vote, `rule` is the one that gave the winning class most, and there is more:
    reasons: of the rules for the label or the runner-up, from the one that moves this row most
        toward its label. Their amounts add up to this row's lead over the runner-up, less the lead
        that the average training row has.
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
    probabilities: Mapping[Any, float] = field(default_factory=dict, hash=False)
    reasons: tuple[Reason, ...] = ()
    unknown: tuple[str, ...] = ()
    threshold: float | None = None

    def __repr__(self) -> str:
        chance = f"{show(self.label)}, with a chance of {percent(self.probabilities[self.label])}"
        if self.threshold is not None:
            chance += f" and a threshold of {decimal(self.threshold) * 100.0:g}%"
        lines = self._vote_lines() if self.scores else self._rule_lines()
        if self.unknown:
            names = list_briefly(map(show, self.unknown))
            cause = f"training had no such value of {names}, so the chances are an average"
            lines = [cause, *(lines if self.rule else lines[1:-1])]
        return f"{chance}: " + "\n".join(lines)

    def _rule_lines(self) -> list[str]:
        if self.rule is None:
            return ["the model has no rule, and this is the majority class"]
        cause = "by rule" if self.covered else "no rule covers this row, and the nearest is rule"
        if self.rule.is_else:
            cause = "no rule covers this row, so it goes to the ELSE, rule"
        return [f"{cause} {self.number}", f"  {self.rule}", *(f"    {f}" for f in self.findings)]

    def _vote_lines(self) -> list[str]:
        rival = _runner_up(self.scores, self.label)
        lead = self.scores[self.label] - self.scores[rival]
        average = lead - sum(reason.amount for reason in self.reasons)
        held = "" if self.rule else "no rule gave it anything, and "
        return [
            f"{held}its score against {show(rival)} is {lead:+.2f}, from",
            *(f"  {reason}" for reason in self.reasons if round(reason.amount, 2)),
            f"  {average:+.2f}  the average training row",
        ]


def explain_row(
    predictor: Predictor[Any], columns: Mapping[str, Column], values: Values
) -> Explanation:
    """Explain one row. `columns` has its cells as they were given, and `values` as floats."""

    def findings(rule: Rule | None) -> tuple[Finding, ...]:
        conditions = rule.conditions if rule else ()
        return tuple(_finding(c, columns[c.column], values[c.column]) for c in conditions)

    decided, classes = predictor.decide(values, 1), predictor.classes.tolist()
    (index,), (chosen,), (covered,) = decided
    label, rule = classes[index], predictor.rules[chosen] if chosen >= 0 else None
    probabilities = predictor.probabilities(values, decided)[0]
    conditions = [condition for own in predictor.rules for condition in own.conditions]
    unknown = {c.column: None for c in conditions if is_unknown(c, values[c.column])[0]}
    plain = Explanation(
        label,
        rule,
        number=int(chosen) + 1 or None,
        covered=bool(covered),
        findings=findings(rule),
        probabilities=dict(zip(classes, probabilities.tolist())),
        unknown=tuple(unknown) if len(predictor.averaged(values, 1)[0]) else (),
        threshold=predictor.threshold if probabilities[index] < probabilities.max() else None,
    )
    if not isinstance(predictor, WeightedVote):
        return plain
    parts = [own.known_part(values, 1) for own in predictor.rules]
    # Where a value is unknown, a rule counts by its expected degree.
    means = [mean for mean, _, _ in predictor.shares]
    degrees = [known * mean**rest for (known, rest), mean in zip(parts, means)]
    scores = dict(zip(classes, predictor.sums(degrees, 1)[:, 0].tolist()))
    signs, contributions, reasons = {_runner_up(scores, label): -1, label: 1}, [], []
    for number, (own, mean_degree) in enumerate(zip(predictor.rules, means), 1):
        degree = float(degrees[number - 1][0])
        contributions.append(Contribution(own, number, degree, degree * own.weight))
        if own.label in signs:
            amount = signs[own.label] * own.weight * (degree - mean_degree)
            reasons.append(Reason(own, number, amount, degree, findings(own)))
    return replace(
        plain,
        reasons=tuple(sorted(reasons, key=lambda reason: -reason.amount)),
        contributions=tuple(sorted(contributions, key=lambda own: -own.amount)),
        bases=dict(zip(classes, predictor.intercepts)),
        scores=scores,
    )


def _runner_up(scores: Mapping[Any, float], label: Any) -> Any:
    """Return the other class with the highest score, or `label` if it is the only class."""
    return max((other for other in scores if other != label), key=scores.__getitem__, default=label)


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
