"""Decision lists: the first rule that matches decides, or else an ELSE or the nearest rule."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.common.display import count, figure, percent
from reffr.data.training_set import Training
from reffr.learners.conditions import first_match
from reffr.learners.shrinkage import shrunk_probabilities
from reffr.model.predictors.base import Decisions, Predictor, R, class_fields
from reffr.model.predictors.nearest_rule import ArrayArithmetic, NearestRuleFallback
from reffr.model.predictors.smoothing import smoothed
from reffr.model.rule import Premise, Rule, Values, Wording, count_rule, premise_degrees
from reffr.model.text.quotes import spell

NEARLY_CERTAIN = 0.02  # a probability this near to 0 or 1 is printed in tenths of a percent

_COUNTS = "and its count in the training rows that reach it."


@dataclass(frozen=True, repr=False, kw_only=True)
class DecisionListRule(Rule):
    """A rule of a list. Its `rows` are those that it matches and no rule above it does."""

    probabilities: tuple[float, ...]  # of each class, for the rows that reach the rule
    featured: Any  # the class whose probability is printed: the rarer of two, or else the label
    probability: float  # of that class
    featured_rows: float | None = None  # how many of its rows have that class; not in older files

    @property
    def is_else(self) -> bool:
        return not self.conditions

    @property
    def figures(self) -> tuple[Any, ...]:
        part = "" if self.featured_rows is None else f"{figure(self.featured_rows)} of "
        return percent(self.probability, self.wording.places), part + count(self.rows, "row")

    @property
    def outcome(self) -> str:
        """The text that follows THEN. With two classes, it gives the chance of the rarer one."""
        (chance, rows), (label, featured, _, states_label) = self.figures, self.wording
        prediction = f", predict {label}" if states_label else ""
        return f"{featured or label}: {chance}{prediction}  ({rows})"

    @property
    def record(self) -> dict[str, Any]:
        return super().record | {"rows": self.rows, "shares": list(self.probabilities)}


class DecisionList(Predictor[DecisionListRule]):
    """The base class of the two kinds of list."""

    rule_kind = DecisionListRule

    @cached_property
    def rule_probabilities(self) -> Floats:
        """The probability of each rule × class."""
        return np.array([rule.probabilities for rule in self.rules])

    @cached_property
    def places(self) -> int:
        """The decimal places of every percentage in the printout."""
        probabilities = [rule.probability for rule in self.rules]
        return int(any(0 < min(share, 1 - share) < NEARLY_CERTAIN for share in probabilities))

    def wording(self, rule: DecisionListRule, spelled: Mapping[Any, str]) -> Wording:
        if len(self.classes) != 2:
            return Wording(spelled[rule.label], places=self.places)
        chances = rule.probability, self.expected_share(rule)[1]  # with and without class weights
        sign, cut = 1 if rule.label == rule.featured else -1, self.threshold or 0.5
        follows = all(sign * (chance - cut) > 1e-9 for chance in chances)
        return Wording(spelled[rule.label], spelled[rule.featured], self.places, not follows)

    def legend(self) -> list[str]:
        order, first = "The first rule that matches decides.", self.rules[0]
        weighted = ", with the class weights" if self.class_weights else ""
        if len(self.classes) != 2:
            return [order, f"Each shows the chance of its class{weighted}, {_COUNTS}"]
        overall = percent(self.prior[self.indices[first.featured]], self.places)
        (other,) = (label for label in self.indices if label != first.featured)
        (decision,) = self.threshold_legend() or [
            f"A row is predicted as {spell(first.featured)} if that chance is over a half, and "
            f"otherwise as {spell(other)}."
        ]
        is_stated = any(rule.wording.states_label for rule in self.rules)
        return [
            order,
            f"Each shows the chance of {first.wording.featured} ({overall} overall){weighted}, "
            + _COUNTS,
            f"{decision.removesuffix('.')}{', unless its rule names one' if is_stated else ''}.",
        ]

    def figure_names(self) -> list[str]:
        featured = self.rules[0].wording.featured
        return [f"chance of {featured}" if featured else "chance", "in training"]

    def effect(self, rule: DecisionListRule) -> float:
        return float(np.abs(np.subtract(rule.probabilities, self.prior)).sum() / 2)

    def expected_share(self, rule: DecisionListRule) -> tuple[Any, float]:
        # New rows have no class weights, so those are taken out of the rule's probabilities.
        odds = np.divide(rule.probabilities, self.class_weights or 1)
        return rule.featured, float(odds[self.indices[rule.featured]] / odds.sum())

    def acting_degrees(self, values: Values, rows: int) -> Iterator[Floats]:
        chosen = _first_match(self.rules, values, rows)
        return ((chosen == i).astype(float) for i in range(len(self.rules)))


class ElseList(DecisionList):
    """A list whose last rule has no conditions."""

    name = "list"

    def decide(self, values: Values, rows: int) -> Decisions:
        chosen = _first_match(self.rules, values, rows)
        return Decisions(self.labels[chosen], chosen, chosen < len(self.rules) - 1)

    def probabilities(self, values: Values, decided: Decisions) -> Floats:
        return self.rule_probabilities[decided.rules]


class FirstOrNearest(NearestRuleFallback[R]):
    """The first rule that matches decides, or else the nearest."""

    def match(self, values: Values, rows: int) -> Ints:
        return _first_match(self.rules, values, rows)


class NearestList(DecisionList, FirstOrNearest[DecisionListRule]):
    """A list in which the nearest rule decides a row that none matches."""

    name = "nearest list"

    def probabilities(self, values: Values, decided: Decisions) -> Floats:
        """Give a matched row its rule's probabilities, and any other a mean of nearby rules'."""
        misses = [rule.mean_misses(values, len(decided.rules)) for rule in self.rules]
        wins = [decided.labels == k for k in range(len(self.classes))]
        outcome = decided.covered, wins, list(self.rule_probabilities[decided.rules].T)
        rules, prior = self.classes_and_probabilities, self.prior.tolist()
        return np.transpose(smoothed(ArrayArithmetic(), rules, prior, misses, outcome))

    @property
    def classes_and_probabilities(self) -> list[tuple[int, list[float]]]:
        """The rules as `smoothed` takes them."""
        return list(zip(self.labels.tolist(), self.rule_probabilities.tolist()))

    def legend(self) -> list[str]:
        order, *rest = super().legend()
        left = round(sum(self.class_rows) - sum(rule.rows for rule in self.rules), 6) + 0.0
        return [f"{order} If none does, as for {count(left, 'training row')}, the nearest.", *rest]


def count_list(
    training: Training,
    premises: Sequence[Premise],
    threshold: float | None,
    labels: Sequence[int | None] = (),
) -> DecisionList:
    """Build the list that has these premises, with its figures counted on the training table.

    labels: those that a person typed. Any other rule predicts what its probabilities imply.
    """
    classes, rows = training.classes.tolist(), len(training.labels)
    chosen = first_match([premise_degrees(p, training.by_name, rows) > 0 for p in premises], rows)
    counts = np.zeros((len(premises) + 1, len(classes)))  # the last is for the unmatched rows
    order = np.argsort(training.weights)  # so that the sums do not depend on the order of the rows
    np.add.at(counts, (chosen[order], training.labels[order]), training.weights[order])
    weighted = shrunk_probabilities(counts, sum(map(len, premises))) * training.class_weights
    rules = []
    for i, own in enumerate(weighted / weighted.sum(axis=1, keepdims=True)):
        typed = labels[i] if labels else None
        label = implied_label(own, threshold, training.rarest) if typed is None else typed
        featured = training.rarest if len(classes) == 2 else label
        fields = count_rule(training, premises[i], label)
        fields["rows"] = training.count(chosen == i)
        rule = DecisionListRule(
            **fields,
            probabilities=tuple(own.tolist()),
            featured=classes[featured],
            probability=float(own[featured]),
            featured_rows=training.count((chosen == i) & (training.labels == featured)),
        )
        rules.append(rule)
    kind = NearestList if premises[-1] else ElseList
    return kind(tuple(rules), **class_fields(training, threshold))


def implied_label(probabilities: Floats, threshold: float | None, rarer: int) -> int:
    """Return the most probable class, or with a threshold the rarer of two if it reaches that."""
    if threshold is None or len(probabilities) != 2:
        return int(probabilities.argmax())
    return rarer if probabilities[rarer] >= threshold else 1 - rarer


def weighted_label(training: Training, threshold: float | None, probabilities: Floats) -> int:
    """Return the class that some probabilities imply, once the class weights have moved them."""
    weighted = probabilities * training.class_weights
    return implied_label(weighted / weighted.sum(), threshold, training.rarest)


def _first_match(rules: Sequence[Rule], values: Values, rows: int) -> Ints:
    return first_match([rule.covers(values, rows) for rule in rules], rows)
