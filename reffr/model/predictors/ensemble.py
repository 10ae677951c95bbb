"""A vote. Each rule adds to the score of its class, and the highest score wins."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.vote.weights import softmax
from reffr.model.conditions.ramp import Ramp
from reffr.model.predictors.base import Decisions, Predictor
from reffr.model.rule import Rule, Values
from reffr.model.text.quotes import spell

SCORE_PLACES = 9  # that scores are rounded to, so that equal sums tie in any order


@dataclass(frozen=True, repr=False, kw_only=True)
class Voter(Rule):
    """A rule of a vote."""

    weight: float

    @property
    def figures(self) -> tuple[Any, ...]:
        return (_signed(self.weight),)

    @property
    def outcome(self) -> str:
        return f"{self.wording.label} {_signed(self.weight)}"

    @property
    def record(self) -> dict[str, Any]:
        return super().record | {"weight": self.weight}


@dataclass(frozen=True, eq=False, kw_only=True)
class Vote(Predictor[Voter]):
    """The deciding rule is the one that gave the winning class most, if any gave it anything."""

    name, rule_kind = "vote", Voter

    bases: tuple[float, ...]  # each class's score before any rule

    def scores(self, values: Values, rows: int) -> Floats:
        """Classes × rows: each class's base, plus its rules' weights by their degrees."""
        totals = np.repeat(np.array(self.bases, dtype=float)[:, None], rows, axis=1)
        for rule, label in zip(self.rules, self.labels):
            totals[label] += rule.weight * rule.degrees(values, rows)
        return totals.round(SCORE_PLACES)

    def decide(self, values: Values, rows: int) -> Decisions:
        labels = self.scores(values, rows).argmax(axis=0)
        chosen, most = np.full(rows, -1), np.zeros(rows)
        for i, (rule, label) in enumerate(zip(self.rules, self.labels)):
            given = rule.weight * rule.degrees(values, rows)
            better = (labels == label) & (given > most)
            chosen[better], most[better] = i, given[better]
        return Decisions(labels, chosen, chosen >= 0)

    def probabilities(self, values: Values, decided: Decisions) -> Floats:
        return softmax(self.scores(values, len(decided.rules))).T

    def legend(self) -> list[str]:
        by_class = zip(self.classes.tolist(), self.bases)
        starts = ", ".join(
            f"{spell(label, self.indices)} {_signed(base)}" for label, base in by_class
        )
        if not self.rules:
            winner = spell(self.classes.tolist()[np.argmax(self.bases)])
            return [f"Base scores: {starts}. Each row gets {winner}."]
        lines = [
            f"Base scores: {starts}. Each rule adds its weight, times its degree.",
            "The highest score wins, and the probabilities are in proportion to exp(score).",
        ]
        if any(isinstance(c, Ramp) for rule in self.rules for c in rule.conditions):
            lines.append(
                "x < a…b has degree 1 up to a, falling evenly to 0 at b; x > a…b rises from 0 "
                "to 1. AND multiplies."
            )
        return lines

    def figure_names(self) -> list[str]:
        return ["weight"]

    def effect(self, rule: Voter) -> float:
        return abs(rule.weight)


def _signed(weight: float) -> str:
    """With two places, or with all that a person wrote."""
    return f"{weight:+.2f}" if round(weight, 2) == weight else f"{weight:+}"
