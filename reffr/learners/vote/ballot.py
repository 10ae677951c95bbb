"""The rules of a vote so far. A change is kept only if it raises the likelihood, net of prices."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.rounding import round_bounds
from reffr.learners.sample import Limits, Sample
from reffr.learners.sides import Interval, Sides
from reffr.learners.vote.menu import Menu, Premise
from reffr.learners.vote.search import Climb, Found
from reffr.learners.vote.weights import Regression, log_sum_exp, softmax

MOST_CORRELATION = 0.949  # between the degrees of two rules
GROUP = 4  # classes that are fitted together. The time grows with the square of their rules.


class Voter(NamedTuple):
    """One rule. It adds its weight, times its degree, to the score of its class."""

    sides: Sides
    label: int
    weight: float


class Entry(NamedTuple):
    """A rule as the search found it, and with its bounds rounded."""

    premise: Premise
    sides: Sides


class Slate(NamedTuple):
    """The rules of a group of classes, and their weights."""

    classes: range
    entries: list[Entry]
    regression: Regression

    def voter(self, i: int, two_classes: bool) -> Voter:
        """Rule i. Of two classes, a rule against one is a rule for the other."""
        term = len(self.classes) + i
        label, weight = self.classes[self.regression.labels[term]], self.regression.weights[term]
        if two_classes and weight < 0:
            label, weight = 1 - label, -weight
        return Voter(self.entries[i].sides, label, float(weight))


class Ballot:
    """A slate for each group of classes, and what they make of the rows.

    scores: classes × rows
    """

    def __init__(self, menu: Menu, fees: Floats, limits: Limits) -> None:
        self.menu, self.sample, self.fees, self.limits = menu, menu.sample, fees, limits
        classes = range(self.sample.classes)
        self.slates = [_empty(self.sample, classes[k : k + GROUP]) for k in classes[::GROUP]]
        self.scores = np.vstack([slate.regression.scores for slate in self.slates])

    def __len__(self) -> int:
        return sum(len(slate.entries) for slate in self.slates)

    def bases(self) -> Floats:
        """The score that each class starts with."""
        return np.concatenate([s.regression.weights[: len(s.classes)] for s in self.slates])

    def voters(self) -> list[Voter]:
        """All the rules."""
        two_classes = self.sample.classes == 2
        return [s.voter(i, two_classes) for s in self.slates for i in range(len(s.entries))]

    def fees_due(self, changed: Slate | None = None) -> Floats:
        """For each attribute its fee, or 0 if a rule uses it. One slate may be a changed one."""
        slates = [changed if changed and changed.classes == s.classes else s for s in self.slates]
        fees = self.fees.copy()
        fees[[a for slate in slates for entry in slate.entries for a, _ in entry.sides]] = 0
        return fees

    def add(self, found: Found) -> bool:
        """Add a rule if it pays, and say whether it did."""
        slate = self.refit(found.label // GROUP)
        longer = self._extended(slate, found)
        if longer is None or self._merit(longer) <= self._merit(slate):
            return False
        self._adopt(longer)
        return True

    def revise(self, group: int) -> None:
        """Take out each rule of a slate in turn, and put it back, or a better one, or none."""
        for entry in self.refit(group).entries:
            slate = self.slates[group]
            i = slate.entries.index(entry)
            others = [*slate.entries[:i], *slate.entries[i + 1 :]]
            shorter = Slate(slate.classes, others, slate.regression.without_rule(i))
            self._adopt(shorter)
            label = slate.voter(i, self.sample.classes == 2).label
            chances = softmax(self.scores)[label]
            climb = Climb(self.menu, label, chances, self.fees_due(), self.limits)
            renewed = self._extended(shorter, climb.summit(entry.premise))
            self._adopt(max(filter(None, [shorter, renewed, slate]), key=self._merit))

    def refit(self, group: int) -> Slate:
        """Bring a slate's weights up to date with the other slates."""
        if len(self.slates) > 1:
            slate = self.slates[group]
            rivals = log_sum_exp(np.delete(self.scores, slate.classes, axis=0))
            regression = replace(slate.regression, rivals=rivals).refitted()
            self._adopt(slate._replace(regression=regression))
        return self.slates[group]

    def _extended(self, slate: Slate, found: Found) -> Slate | None:
        """A slate with one more rule, its bounds rounded. None if the rule is not allowed."""
        if not found.premise:
            return None
        sample, (_, label, premise) = self.sample, self._for_the_rarer(found)
        sides = self.menu.sides_of(premise)
        regression = slate.regression.with_rule(label % GROUP, sample.degrees(sides))
        if any(isinstance(side, Interval) for _, side in sides):
            sides = self._rounded(sides, regression)
            regression = regression.with_last_rule_as(sample.degrees(sides))
        longer = Slate(slate.classes, [*slate.entries, Entry(premise, sides)], regression)
        own = sample.labels == longer.voter(len(slate.entries), sample.classes == 2).label
        is_supported = (regression.degrees[-1] * sample.counts)[own].sum() >= self.limits.support
        return longer if is_supported and self._is_new(regression.degrees[-1]) else None

    def _for_the_rarer(self, found: Found) -> Found:
        """Of two classes, a lone condition for the commoner is its opposite for the rarer."""
        sample, ((a, i), *others) = self.sample, found.premise
        if sample.classes > 2 or found.label == sample.rarest or others:
            return found
        if self.menu.bins.has_missing[a] or self.limits.support:
            return found
        return Found(found.gain, sample.rarest, ((a, i ^ 1),))

    def _rounded(self, sides: Sides, regression: Regression) -> Sides:
        """The sides of a regression's last rule, with each sharp bound in a round place."""
        label, weight = regression.labels[-1], regression.weights[-1]
        others = tuple((a, side) for a, side in sides if not isinstance(side, Interval))
        shut_out = regression.scores.copy()
        shut_out[label] -= weight * regression.degrees[-1]
        let_in = shut_out.copy()
        let_in[label] += weight * self.sample.degrees(others)
        gains = regression.log_likelihoods(let_in) - regression.log_likelihoods(shut_out)
        return round_bounds(self.sample, sides, gains, np.ones(len(gains), dtype=bool))

    def _is_new(self, degrees: Floats) -> bool:
        """Whether a rule's degrees vary, and are no near-copy of another's, or of its opposite."""
        shares = self.sample.weights / self.sample.weights.sum()
        centred = degrees - shares @ degrees
        others = np.vstack([s.regression.degrees[len(s.classes) :] for s in self.slates])
        variances = others**2 @ shares - (others @ shares) ** 2
        most = MOST_CORRELATION**2 * variances * (shares @ centred**2)
        return bool(np.ptp(degrees) > 0 and ((others @ (shares * centred)) ** 2 < most).all())

    def _merit(self, slate: Slate) -> float:
        """Of the vote with this slate, up to what is the same for every slate of its classes."""
        prices = sum(self.menu.cost(entry.premise) for entry in slate.entries)
        return slate.regression.merit - prices + float(self.fees_due(slate).sum())

    def _adopt(self, slate: Slate) -> None:
        self.slates[slate.classes[0] // GROUP] = slate
        self.scores[slate.classes] = slate.regression.scores


def _empty(sample: Sample, classes: range) -> Slate:
    """The slate of some classes before any rule."""
    truth = (sample.labels == np.array(classes)[:, None]) * sample.weights
    no_rivals, bases = np.full(len(sample), -np.inf), np.log(sample.prior[classes])
    terms = np.ones(truth.shape), np.arange(len(classes)), bases
    return Slate(classes, [], Regression(truth, sample.weights, no_rivals, *terms))
