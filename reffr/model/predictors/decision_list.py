"""Decision lists: the first rule that matches decides, or else an ELSE or the nearest rule."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.common.display import count, figure, percent
from reffr.data.training_set import Training
from reffr.learners.conditions import first_match
from reffr.learners.shrinkage import shrunk_probabilities
from reffr.model.predictors.averaging import list_average
from reffr.model.predictors.base import Decisions, Predictor, R, class_fields, implied_labels
from reffr.model.predictors.nearest_rule import ArrayArithmetic, NearestRuleFallback
from reffr.model.predictors.smoothing import smoothed
from reffr.model.rule import Premise, Rule, Values, Wording, count_rule, premise_degrees
from reffr.model.text.quotes import spell

NEARLY_CERTAIN = 0.02  # a probability this near to 0 or 1 is printed in tenths of a percent

# Why a rule's label is not the class that is likelier in its training rows.
AS_WRITTEN, BY_THRESHOLD, BY_WEIGHTS = "as written", "by the threshold", "by the class weights"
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
        (chance, rows), (label, featured, _, cause) = self.figures, self.wording
        parts = [f"chance of {featured} {chance}" if featured else f"chance {chance}", rows, cause]
        return f"{label}  ({'; '.join(filter(None, parts))})"

    @property
    def record(self) -> dict[str, Any]:
        return super().record | {"rows": self.rows, "shares": list(self.probabilities)}


class DecisionList(Predictor[DecisionListRule]):
    """The base class of the two kinds of list."""

    rule_kind, averages = DecisionListRule, True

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
            return Wording(spelled[rule.label], "", self.places, self._cause(rule))
        featured = spelled[rule.featured] + ":" * self.has_bare_labels  # not "chance of 1 5%"
        return Wording(spelled[rule.label], featured, self.places, self._cause(rule))

    def _cause(self, rule: DecisionListRule) -> str:
        """Say why a rule's label is not the likeliest class of its training rows, if it is not."""
        chances, label = np.array(rule.probabilities), self.indices[rule.label]
        if chances[label] != chances[implied_labels(chances, self.threshold, self.flagged)]:
            return AS_WRITTEN
        if chances[label] < chances.max():
            return BY_THRESHOLD
        unweighted = chances / (self.class_weights or 1)
        return BY_WEIGHTS if unweighted[label] < unweighted.max() else ""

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
        if any(rule.wording.cause == AS_WRITTEN for rule in self.rules):
            decision = f"{decision.removesuffix('.')}, unless its line says otherwise."
        featured = first.wording.featured.removesuffix(":")
        chance = f"Each shows the chance of {featured} ({overall} overall){weighted}, {_COUNTS}"
        return [order, chance, decision]

    def figure_names(self) -> list[str]:
        featured = self.rules[0].wording.featured.removesuffix(":")
        return [f"chance of {featured}" if featured else "chance", "in training"]

    @property
    def shares(self) -> list[tuple[float, tuple[float, ...]]]:
        """The rules as `list_average` takes them."""
        taken = np.array([rule.rows for rule in self.rules], dtype=float)
        reaching = np.maximum(sum(self.class_rows) - np.cumsum(taken), 0) + taken
        shares = np.divide(taken, reaching, out=np.zeros(len(taken)), where=reaching > 0)
        return [(share, rule.probabilities) for share, rule in zip(shares.tolist(), self.rules)]

    def average(self, parts: list[tuple[Floats, Floats]]) -> tuple[Mask, list[Floats]]:
        return list_average(parts, self.shares, self.prior.tolist())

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

    def decide_literally(self, values: Values, rows: int) -> Decisions:
        chosen = _first_match(self.rules, values, rows)
        return Decisions(self.labels[chosen], chosen, chosen < len(self.rules) - 1)

    def literal_probabilities(self, values: Values, decided: Decisions) -> Floats:
        return self.rule_probabilities[decided.rules]


class FirstOrNearest(NearestRuleFallback[R]):
    """The first rule that matches decides, or else the nearest."""

    def match(self, values: Values, rows: int) -> Ints:
        return _first_match(self.rules, values, rows)


class NearestList(DecisionList, FirstOrNearest[DecisionListRule]):
    """A list in which the nearest rule decides a row that none matches."""

    name = "nearest list"

    def literal_probabilities(self, values: Values, decided: Decisions) -> Floats:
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
    fixed: Sequence[tuple[int | None, bool]] = (),
) -> DecisionList:
    """Build the list that has these premises, with its figures counted on the training table.

    fixed: each rule's label, or None if its probabilities are to decide, and `Rule.is_typed`
    """
    classes, rows = training.classes.tolist(), len(training.labels)
    chosen = first_match([premise_degrees(p, training.by_name, rows) > 0 for p in premises], rows)
    counts = np.zeros((len(premises) + 1, len(classes)))  # the last is for the unmatched rows
    order = np.argsort(training.weights)  # so that the sums do not depend on the order of the rows
    np.add.at(counts, (chosen[order], training.labels[order]), training.weights[order])
    weighted = shrunk_probabilities(counts, sum(map(len, premises))) * training.class_weights
    rules = []
    for i, own in enumerate(weighted / weighted.sum(axis=1, keepdims=True)):
        implied = int(implied_labels(own, threshold, training.rarest))
        label, is_typed = fixed[i] if fixed else (None, False)
        label = implied if label is None else label
        featured = training.rarest if len(classes) == 2 else label
        fields = count_rule(training, premises[i], label)
        fields["rows"] = training.count(chosen == i)
        rule = DecisionListRule(
            **fields,
            is_typed=is_typed or label != implied,
            probabilities=tuple(own.tolist()),
            featured=classes[featured],
            probability=float(own[featured]),
            featured_rows=training.count((chosen == i) & (training.labels == featured)),
        )
        rules.append(rule)
    kind = NearestList if premises[-1] else ElseList
    return kind(tuple(rules), **class_fields(training, threshold))


def weighted_label(training: Training, threshold: float | None, probabilities: Floats) -> int:
    """Return the class that some probabilities imply, once the class weights have moved them."""
    weighted = probabilities * training.class_weights
    return int(implied_labels(weighted / weighted.sum(), threshold, training.rarest))


def _first_match(rules: Sequence[Rule], values: Values, rows: int) -> Ints:
    return first_match([rule.covers(values, rows) for rule in rules], rows)
