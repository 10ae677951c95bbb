"""The predictor of `vote`: each rule adds to the score of its class, and the highest score wins."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import log
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.common.display import count, figure
from reffr.data.training_set import Training
from reffr.learners.conditions import Ramp
from reffr.learners.logistic import softmax
from reffr.model.predictors.averaging import vote_average
from reffr.model.predictors.base import Decisions, Predictor, class_fields
from reffr.model.rule import Premise, Rule, Values, count_rule
from reffr.model.text.quotes import spell

SCORE_PLACES = 9  # scores are rounded to this, so that equal sums tie in any order


@dataclass(frozen=True, repr=False, kw_only=True)
class EnsembleRule(Rule):
    """A rule that adds its weight, times a row's degree, to the score of its class."""

    weight: float

    @property
    def figures(self) -> tuple[Any, ...]:
        rows = round(self.rows, 0 if self.rows >= 1 else 2)  # each counts by its degree
        return _signed(self.weight), f"{figure(min(self.support, rows))} of {count(rows, 'row')}"

    @property
    def outcome(self) -> str:
        weight, rows = self.figures
        return f"{self.wording.label}  (weight {weight}; {rows})"

    @property
    def record(self) -> dict[str, Any]:
        return super().record | {"weight": self.weight}


@dataclass(frozen=True, eq=False, kw_only=True)
class WeightedVote(Predictor[EnsembleRule]):
    """A rule ensemble. A row's deciding rule is the one that added most to the winning class."""

    name, rule_kind, averages = "vote", EnsembleRule, True

    intercepts: tuple[float, ...]  # each class's score before any rule, printed as its base score

    def scores(self, values: Values, rows: int) -> Floats:
        """Return the score of each class × row: the intercept plus Σ weight × degree."""
        return self.sums((rule.degrees(values, rows) for rule in self.rules), rows)

    def sums(self, degrees: Iterable[Floats], rows: int) -> Floats:
        """Return the scores, given each rule's degrees."""
        totals = np.repeat(np.array(self.intercepts, dtype=float)[:, None], rows, axis=1)
        for rule, label, degree in zip(self.rules, self.labels, degrees):
            totals[label] += rule.weight * degree
        return totals.round(SCORE_PLACES)

    def decide_literally(self, values: Values, rows: int) -> Decisions:
        labels = self._winners(self.scores(values, rows))
        chosen, most = np.full(rows, -1), np.zeros(rows)
        for i, (rule, label) in enumerate(zip(self.rules, self.labels)):
            given = rule.weight * rule.degrees(values, rows)
            better = (labels == label) & (given > most)
            chosen[better], most[better] = i, given[better]
        return Decisions(labels, chosen, chosen >= 0)

    @property
    def margin(self) -> float:
        """How far the flagged class's score must be above the other's: the threshold's log-odds."""
        assert self.threshold is not None
        return log(self.threshold / (1 - self.threshold))

    def _winners(self, scores: Floats) -> Ints:
        if self.flagged is None:
            return np.asarray(scores.argmax(axis=0))
        lead = scores[self.flagged] - scores[1 - self.flagged]
        is_flagged = (lead - self.margin).round(SCORE_PLACES) >= 0
        return np.where(is_flagged, self.flagged, 1 - self.flagged)

    def literal_probabilities(self, values: Values, decided: Decisions) -> Floats:
        return softmax(self.scores(values, len(decided.rules))).T

    @property
    def shares(self) -> list[tuple[float, int, float]]:
        """The rules as `vote_average` takes them."""
        total, labels = sum(self.class_rows), self.labels.tolist()
        return [(min(1, rule.rows / total), k, rule.weight) for rule, k in zip(self.rules, labels)]

    def average(self, parts: list[tuple[Floats, Floats]]) -> tuple[Mask, list[Floats]]:
        scores = self.sums([known * (unknown == 0) for known, unknown in parts], len(parts[0][0]))
        return vote_average(parts, self.shares, list(softmax(scores)))

    def legend(self) -> list[str]:
        by_class = zip(self.classes.tolist(), self.intercepts)
        starts = ", ".join(
            f"{spell(label, self.indices)} {_signed(score)}" for label, score in by_class
        )
        if not self.rules:
            winner = spell(self.classes.tolist()[self.decide({}, 1).labels[0]])
            return [f"Base scores: {starts}. Each row gets {winner}.", *self.threshold_legend()]
        lead = "The highest score wins, and the" if self.threshold is None else "The"
        lines = [
            f"Base scores: {starts}. Each rule adds its weight, times its degree.",
            f"{lead} probabilities are in proportion to exp(score).",
            *self.threshold_legend(),
        ]
        if any(isinstance(c.predicate, Ramp) for rule in self.rules for c in rule.conditions):
            lines.append(
                "x < a…b has degree 1 up to a, falling evenly to 0 at b; x > a…b rises from 0 "
                "to 1. AND multiplies."
            )
        return lines

    def figure_names(self) -> list[str]:
        return ["weight", "in training"]

    def effect(self, rule: EnsembleRule) -> float:
        # A rule that holds for nearly every row hardly moves a score from the average row's.
        return abs(rule.weight) * max(0, 1 - rule.rows / sum(self.class_rows))


def count_vote(
    training: Training,
    rules: Sequence[tuple[Premise, int, float]],
    intercepts: Floats,
    threshold: float | None,
) -> WeightedVote:
    """Build the vote with these (premise, class, weight), counted on the training table."""
    counted = []
    for premise, label, weight in rules:
        fields = count_rule(training, premise, label)
        # Rounded, so that a sample weight of 2 and a repeated row give the same sums of degrees.
        fields |= {name: round(fields[name], 6) for name in ("precision", "rows")}
        counted.append(EnsembleRule(**fields, weight=weight))
    scores = tuple(intercepts.tolist())
    return WeightedVote(tuple(counted), intercepts=scores, **class_fields(training, threshold))


def weighted_intercepts(training: Training, intercepts: Floats) -> Floats:
    """Add the log of the class weights, shift the largest class to 0, and round as for printing."""
    intercepts = intercepts + np.log(training.class_weights)
    shifted = intercepts - intercepts[np.argmax(training.class_rows)]
    return np.asarray(shifted.round(2) + 0.0)  # adding 0.0 turns -0.0 into 0.0


def _signed(weight: float) -> str:
    """Return a weight with its sign and two decimal places, or with all that a person typed."""
    return f"{weight:+.2f}" if round(weight, 2) == weight else f"{weight:+}"
