"""Lists. The first line that matches decides, and the rest go to an ELSE or the nearest line."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.common.display import count, percent
from reffr.model.predictors.base import Decisions, Predictor, R
from reffr.model.predictors.nearest_rule import UNCOVERED_DOUBT, ByNearness, put_in_the_lead, say_at
from reffr.model.rule import Rule, Values, Wording
from reffr.model.text.quotes import spell

NEAR_AN_END = 0.02  # of a share


@dataclass(frozen=True, repr=False, kw_only=True)
class Line(Rule):
    """A rule of a list. Its `rows` are those that it matches and no line above it does."""

    shares: tuple[float, ...]  # of each class among those, drawn towards the overall shares
    featured: Any  # the class whose share is printed: the rarer of two, or else the rule's own
    share: float  # of that class

    @property
    def is_else(self) -> bool:
        return not self.conditions

    @property
    def figures(self) -> tuple[Any, ...]:
        return self.rows, percent(self.share, self.wording.places)

    @property
    def outcome(self) -> str:
        """With two classes, the chance of the rarer leads."""
        (rows, share), (label, featured, _, states_label) = self.figures, self.wording
        if not featured:
            return super().outcome
        prediction = f", predict {label}" if states_label else ""
        return f"{featured}: {share}{prediction}  ({count(rows, 'row')})"

    @property
    def record(self) -> dict[str, Any]:
        return super().record | {"rows": self.rows, "shares": list(self.shares)}


class _List(Predictor[Line]):
    """What both kinds of list have."""

    rule_kind = Line

    @cached_property
    def shares(self) -> Floats:
        """Lines × classes."""
        return np.array([line.shares for line in self.rules])

    @cached_property
    def places(self) -> int:
        """Of every percentage: tenths, if whole ones would hide too much near either end."""
        shares = [line.share for line in self.rules]
        return int(any(0 < min(share, 1 - share) < NEAR_AN_END for share in shares))

    def wording(self, rule: Line, spelled: Mapping[Any, str]) -> Wording:
        if len(self.classes) != 2:
            return Wording(spelled[rule.label], places=self.places)
        chances = rule.share, self.promise(rule)[1]  # with the class weights, and without
        sign = 1 if rule.label == rule.featured else -1
        follows = all(sign * (chance - 0.5) > 1e-9 for chance in chances)
        return Wording(spelled[rule.label], spelled[rule.featured], self.places, not follows)

    def legend(self) -> list[str]:
        order, first = "The first rule that matches decides.", self.rules[0]
        weighted = ", with the class weights" if self.class_weights else ""
        if len(self.classes) != 2:
            chance = f"the chance of its class{weighted}"
            return [order, f"Each shows the training rows that reach it, and {chance}."]
        overall = percent(self.prior[self.indices[first.featured]], self.places)
        (other,) = (label for label in self.indices if label != first.featured)
        is_stated = any(line.wording.states_label for line in self.rules)
        return [
            order,
            f"Each shows the chance of {first.wording.featured} ({overall} overall){weighted}, "
            "and the training rows that reach it.",
            f"A row is predicted as {spell(first.featured)} if that chance is over a half, and "
            f"otherwise as {spell(other)}{', unless its rule names one' if is_stated else ''}.",
        ]

    def figure_names(self) -> list[str]:
        featured = self.rules[0].wording.featured
        return ["rows", f"chance of {featured}" if featured else "chance"]

    def effect(self, rule: Line) -> float:
        return float(np.abs(np.subtract(rule.shares, self.prior)).sum() / 2)

    def promise(self, rule: Line) -> tuple[Any, float]:
        # New rows have no class weights, so those are taken out of the line's shares.
        shares = np.divide(rule.shares, self.class_weights or 1)
        return rule.featured, float(shares[self.indices[rule.featured]] / shares.sum())

    def acting_degrees(self, values: Values, rows: int) -> Iterator[Floats]:
        chosen = first_match(self.rules, values, rows)
        return ((chosen == i).astype(float) for i in range(len(self.rules)))


class ElseList(_List):
    """The last line has no conditions."""

    name = "list"

    def decide(self, values: Values, rows: int) -> Decisions:
        chosen = first_match(self.rules, values, rows)
        return Decisions(self.labels[chosen], chosen, chosen < len(self.rules) - 1)

    def probabilities(self, values: Values, decided: Decisions) -> Floats:
        return self.shares[decided.rules]


class FirstOrNearest(ByNearness[R]):
    """The first rule that matches decides, or else the nearest."""

    def match(self, values: Values, rows: int) -> Ints:
        return first_match(self.rules, values, rows)


class NearestList(_List, FirstOrNearest[Line]):
    """A row that no line matches goes to the nearest."""

    name = "nearest list"

    def probabilities(self, values: Values, decided: Decisions) -> Floats:
        """A covered row has its line's share for its class. Any other has a mean of near lines."""
        result = self.shares[decided.rules]
        # Of two classes, the share of one settles the other's, so a covered row needs no more.
        rows = np.flatnonzero(~decided.covered | (len(self.classes) > 2))
        values = {name: column[rows] for name, column in values.items()}
        near, nearness = np.zeros((2, len(self.classes), len(rows)))
        for line, label, own in zip(self.rules, self.labels, self.shares):
            say = say_at(line.mean_misses(values, len(rows)))
            near += own[:, None] * say
            nearness[label] += say
        near, leaders = (near / near.sum(axis=0)).T, decided.labels[rows]
        unmatched = put_in_the_lead(near + UNCOVERED_DOUBT * (self.prior - near), leaders)
        matched = _with_runners_up(result[rows], nearness.T, leaders)
        result[rows] = np.where(decided.covered[rows, None], matched, unmatched)
        return result

    def legend(self) -> list[str]:
        order, *rest = super().legend()
        left = round(sum(self.class_rows) - sum(line.rows for line in self.rules), 6) + 0.0
        return [f"{order} If none does, as for {count(left, 'training row')}, the nearest.", *rest]


def first_match(rules: Sequence[Rule], values: Values, rows: int) -> Ints:
    """For each row, the index of the first rule that covers it, or -1."""
    chosen = np.full(rows, -1)
    for i in reversed(range(len(rules))):
        chosen[rules[i].covers(values, rows)] = i
    return chosen


def _with_runners_up(shares: Floats, nearness: Floats, leaders: Ints) -> Floats:
    """A line's few errors say little of which class comes second, so half goes by nearness."""
    leads = np.arange(shares.shape[1]) == leaders[:, None]
    nearness = np.where(leads, 0, nearness + np.finfo(float).eps)
    lead = shares[leads][:, None]
    by_nearness = (1 - lead) * nearness / nearness.sum(axis=1, keepdims=True)
    mixed = np.where(leads, shares, (shares + by_nearness) / 2)
    return np.where((mixed.argmax(axis=1) == leaders)[:, None], mixed, shares)
