"""Prune and tidy a decision list that ends in an ELSE, so that no rule misleads its reader.

The search leaves conditions and bounds that change few predictions. These steps remove the useless
ones, move each bound to where the class changes, and close the gaps between rules.
"""

from collections.abc import Iterator
from functools import cache
from math import inf, isinf

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.conditions import Antecedent, Interval, OneOf, Predicate, first_match
from reffr.learners.sample import Sample, m_estimate, rule_log_likelihood
from reffr.learners.thresholds import DIGIT_PENALTY, round_thresholds

MIN_GAIN = 1  # nats that each rule, bound and named category must add to the log-likelihood

Rules = list[Antecedent]  # an empty last rule is the ELSE


class ListPruner:
    """Edits lists, and judges each edit by the log-likelihood of a sample's true labels."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.meets = cache(sample.meets)

    def tidied(self, rules: Rules, gap_penalty: float) -> Rules:
        """Run all the steps. A gap between two rules stays only if it gains `gap_penalty` nats."""
        rules = self.pruned(rules)
        for i in range(1, len(rules) - 1):
            rules[i] = self._tightened(rules, i)
        for i in range(len(rules) - 1):
            for a, predicate in rules[i]:
                if isinstance(predicate, Interval) and predicate.upper < inf:
                    rules = self._without_gap(rules, i, a, gap_penalty)
        return self.pruned(rules)

    def pruned(self, rules: Rules) -> Rules:
        """Remove rules and parts of rules, from the bottom up, while any gains under MIN_GAIN."""
        before = None
        while rules != before:
            before = rules
            for i in reversed(range(len(rules) - 1)):
                edits = [[], *([simpler] for simpler in _simplifications(rules[i]))]
                options = [[*rules[:i], *edit, *rules[i + 1 :]] for edit in edits]
                rules = self._best_edit(rules, options, MIN_GAIN)
        return list(rules)

    def _tightened(self, rules: Rules, i: int) -> Antecedent:
        """Move rule i's bounds inwards, past rows that the rules above it take and fit better.

        No training row changes its rule, but the rule becomes true when it is quoted on its own.
        """
        sample, inside = self.sample, self.meets(rules[i])
        chosen = first_match([self.meets(rule) for rule in rules], len(sample))
        logs = np.log(m_estimate(sample.crosstab(chosen, len(rules)), sample.prior))
        gains = sample.weights * (logs[i, sample.labels] - logs[chosen, sample.labels])
        # Rows that the rule decides must stay inside it, and rows outside it must stay outside.
        fixed = np.abs(gains).sum() + 1e6  # a gain that outweighs all the others
        gains = np.where(chosen == i, fixed, np.where(inside, gains, -fixed))
        moved = round_thresholds(sample, rules[i], gains, np.ones(len(sample), dtype=bool))
        return moved if gains[inside & ~self.meets(moved)].sum() < -2 * DIGIT_PENALTY else rules[i]

    def _without_gap(self, rules: Rules, i: int, a: int, penalty: float) -> Rules:
        """Close the gap between rule i's upper bound on attribute a and the next rule along it."""
        (current, rest), neighbours = _split(rules[i], a), []
        values = self.sample.distinct[a].values
        labels = m_estimate(self._counts(rules), self.sample.prior).argmax(axis=1)
        for j, (bounds, others) in enumerate(_split(rule, a) for rule in rules[:-1]):
            if bounds != Interval() and bounds.upper > current.upper:
                # A hole is a gap of at most one value, between two rules of the same class.
                between = np.count_nonzero((current.upper <= values) & (values <= bounds.lower))
                is_hole = current.upper <= bounds.lower and between <= 1 and labels[i] == labels[j]
                is_nested = others <= rest or rest <= others
                if is_nested or (is_hole and self.sample.meets((*rest, *others)).any()):
                    neighbours.append((bounds, j))
        if not neighbours or min(neighbours)[0].lower < current.upper:
            return rules
        following, j = min(neighbours)
        # Bounds are strict, so if a row lies on one, the other must reach past it.
        lower, upper = current.upper, following.lower
        if lower in values:
            lower = float(values[values < lower].max(initial=-inf))
        if upper in values:
            upper = float(values[values > upper].min(initial=inf))
        options = [
            _with_bounds(rules, j, a, Interval(lower, following.upper)),
            _with_bounds(rules, i, a, Interval(current.lower, upper)),
        ]
        return self._best_edit(rules, options, penalty)

    def _best_edit(self, rules: Rules, options: list[Rules], tolerance: float) -> Rules:
        """Return the likeliest option, or the rules as they are if it loses over `tolerance`."""
        best = max(options, key=self._log_likelihood)
        return (
            best if self._log_likelihood(rules) - self._log_likelihood(best) < tolerance else rules
        )

    def _log_likelihood(self, rules: Rules) -> float:
        return float(rule_log_likelihood(self._counts(rules), self.sample.prior).sum())

    def _counts(self, rules: Rules) -> Floats:
        """Return the weight that reaches each rule × class."""
        chosen = first_match([self.meets(rule) for rule in rules], len(self.sample))
        return self.sample.crosstab(chosen, len(rules))


def _simplifications(rule: Antecedent) -> Iterator[Antecedent]:
    """Yield the rule without one condition, one bound of a range, or one category of a set."""
    for k, (a, predicate) in enumerate(rule):
        if len(rule) > 1:
            yield (*rule[:k], *rule[k + 1 :])
        simpler: list[Predicate] = []
        match predicate:
            case Interval(lower, upper) if not (isinf(lower) or isinf(upper)):
                simpler = [Interval(lower=lower), Interval(upper=upper)]
            case OneOf(codes, negated, missing) if len(codes) > 1 or negated != missing:
                fewer = (tuple(other for other in codes if other != code) for code in codes)
                simpler = [OneOf(kept, negated, missing) for kept in fewer]
        yield from ((*rule[:k], (a, simplified), *rule[k + 1 :]) for simplified in simpler)


def _split(rule: Antecedent, a: int) -> tuple[Interval, set[tuple[int, Predicate]]]:
    """Return a rule's bounds on attribute a, and its conditions on the other attributes."""
    predicate = dict(rule).get(a)
    bounds = predicate if isinstance(predicate, Interval) else Interval()
    return bounds, {c for c in rule if c[0] != a}


def _with_bounds(rules: Rules, i: int, a: int, bounds: Interval) -> Rules:
    edited = tuple((b, bounds if b == a else predicate) for b, predicate in rules[i])
    return [*rules[:i], edited, *rules[i + 1 :]]
