"""Greedy search for a decision list that ends in an ELSE.

Each new rule is inserted at the position where it raises the log-likelihood most, as long as that
gain exceeds its penalty. Afterwards every rule is refitted to the rows that now reach it.
"""

from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.engine.progress import progress
from reffr.learners.box_search import (
    NEGLIGIBLE,
    Box,
    SeedBoxes,
    antecedent_of,
    box_size,
    covered,
    optimise_box,
)
from reffr.learners.conditions import Antecedent, first_match
from reffr.learners.sample import PRIOR_STRENGTH, Limits, Sample, m_estimate, rule_log_likelihood
from reffr.learners.seed_rules import Seed
from reffr.learners.thresholds import Bins, round_thresholds

MAX_CONDITIONS = 4  # in a rule, unless the user sets max_conditions
BATCH = 4  # seeds that are optimised for each rule that is added
POOL_SIZE = 24  # optimised boxes that are kept for a later round
PATIENCE = 3  # the search ends when this many batches in a row add nothing
REORDER_TOLERANCE = 0.25  # nats that may be lost to move a rule to where it reads better


class ListRule(NamedTuple):
    """One rule of the list during the search."""

    box: Box
    rows: Ints  # the rows that it covers
    penalty: float  # in nats


def search_list(
    sample: Sample, seeds: list[Seed], penalty: float, limits: Limits, falling: bool = False
) -> list[Antecedent]:
    """Return the rules in order, with an empty one last for the ELSE.

    penalty: in nats, for a rule and for each condition
    falling: whether the minority class's probability must fall from each rule to the next
    """
    bins = Bins(sample)
    builder = DecisionListBuilder(bins, penalty, limits, falling)
    if falling:
        builder.fit_else()
        seeds = [seed for seed in seeds if sample.labels[seed.row] == sample.minority] or seeds
    builder.grow(SeedBoxes(bins, seeds))
    builder.fit_else()
    builder.refit()
    if limits.rules is not None:
        builder.prune(limits.rules - 1)
    if not falling:
        builder.reorder()
    return [*builder.round(), ()]


class DecisionListBuilder:
    """The rules above the ELSE so far, and the class counts that they give.

    deciders: for each row, the index of the first rule that matches it
    class_counts: rules × classes, the weight that reaches each rule, with the ELSE last
    """

    def __init__(self, bins: Bins, penalty: float, limits: Limits, falling: bool) -> None:
        self.bins, self.sample, self.penalty, self.limits = bins, bins.sample, penalty, limits
        self.rules: list[ListRule] = []
        self.falling, self.has_fitted_else = falling, False
        self._recount()

    def grow(self, starts: SeedBoxes) -> None:
        """Optimise the seeds whose rows fit worst, and insert the best, while any gains."""
        pool: list[ListRule] = []
        tries, failures = np.zeros(len(starts.boxes)), 0
        with progress("listing") as show:
            while failures < PATIENCE:
                show(np.count_nonzero(tries) / len(tries))
                priority = starts.totals(-self.sample.weights * self._log_probabilities) / 3**tries
                batch = np.argsort(-priority, kind="stable")[:BATCH]
                tries[batch] += 1
                pool += [self._optimised(starts.boxes[i], position=0) for i in batch]
                gains = self._gains(pool)
                best, *rest = np.argsort(-gains.max(axis=1), kind="stable")[:POOL_SIZE]
                failures += 1
                if gains[best].max() > NEGLIGIBLE:
                    self._insert(pool[best], int(gains[best].argmax()))
                    failures = 0
                pool = [pool[i] for i in rest]

    def fit_else(self) -> None:
        """From now on, give the ELSE the class probabilities of its own rows.

        Until then it has the overall probabilities, so that every class gains from its own rules.
        """
        self.has_fitted_else = True
        self._recount()

    def refit(self) -> None:
        """Take out each rule in turn, and put it back optimised, or elsewhere, or not at all.

        They go in the order of `_by_interest`, so of two equivalent rules the later one stays.
        """
        for rule in self._by_interest():
            position = self._take_out(rule)
            options = [rule, self._optimised(rule.box, position)]
            gains = self._gains(options)
            gains[:, position] += NEGLIGIBLE
            best, position = divmod(int(gains.argmax()), gains.shape[1])
            if gains[best, position] > 2 * NEGLIGIBLE:
                self._insert(options[best], position)

    def prune(self, most: int) -> None:
        """Remove the rule that gains least, until only `most` are left."""
        while len(self.rules) > most:
            gains = []
            for position, rule in enumerate(list(self.rules)):
                self._remove(position)
                gains.append(self._gains([rule])[0, position])
                self._insert(rule, position)
            self._remove(int(np.argmin(gains)))
            if len(self.rules) <= 2 * most:  # near the end, refitting the others is worth the time
                self.refit()

    def reorder(self) -> None:
        """Move the most interesting rules upwards, as far as that loses almost nothing."""
        for rule in self._by_interest():
            position = self._take_out(rule)
            (gains,) = self._gains([rule])
            self._insert(rule, int(np.argmax(gains >= gains[position] - REORDER_TOLERANCE)))

    def round(self) -> list[Antecedent]:
        """Move each rule's bounds from the edges of bins to round numbers, and return the rules."""
        rules = []
        for position, rule in enumerate(list(self.rules)):
            self._remove(position)
            reach = self.deciders >= position
            gains, _ = self._row_gains(inside := rule.rows[reach[rule.rows]])
            # A row that the rule lets go meets the rules below as they are without the rule's rows.
            taken = self.sample.crosstab(self.deciders, len(self.class_counts), inside)
            below = np.log(m_estimate((self.class_counts - taken).clip(0), self.sample.prior))
            gains += self.sample.weights * (
                self._log_probabilities - below[self.deciders, self.sample.labels]
            )
            unrounded = antecedent_of(self.bins, rule.box)
            rules.append(round_thresholds(self.sample, unrounded, gains, reach))
            self._insert(rule._replace(rows=np.flatnonzero(self.sample.meets(rules[-1]))), position)
        return [antecedent for antecedent in rules if antecedent]

    def _by_interest(self) -> list[ListRule]:
        """Sort the rules by their share of the minority class, or with more classes by purity."""
        sample = self.sample
        shares = m_estimate(self.class_counts[:-1], sample.prior)
        interest = shares[:, sample.minority] if sample.classes == 2 else shares.max(axis=1)
        return [self.rules[i] for i in np.argsort(interest, kind="stable")]

    def _optimised(self, box: Box, position: int) -> ListRule:
        """Return a box optimised for the rows that reach a position in the list."""
        most = self.limits.conditions or MAX_CONDITIONS
        box = optimise_box(self.bins, box, self._row_gains, self.deciders >= position, most)
        rows = np.flatnonzero(covered(self.bins, box))
        return ListRule(box, rows, self.penalty * box_size(self.bins, box))

    def _row_gains(self, inside: Ints) -> tuple[Floats, float]:
        """Return each row's gain under a rule with these rows' class mix, and the penalty."""
        sample = self.sample
        # A stronger prior favours larger boxes, which is what a minimum support calls for.
        m = max(PRIOR_STRENGTH, self.limits.support)
        log_probabilities = np.log(m_estimate(sample.class_counts(inside), sample.prior, m))
        gains = log_probabilities[sample.labels] - self._log_probabilities
        return sample.weights * gains, self.penalty

    def _gains(self, candidates: list[ListRule]) -> Floats:
        """Return the change in the objective from inserting each candidate × position."""
        sample, count = self.sample, len(self.class_counts)
        # Candidates × rules × classes: what a candidate takes from a rule, if it stands above it.
        taken = np.array([sample.crosstab(self.deciders, count, c.rows) for c in candidates])
        left = np.maximum(self.class_counts - taken, 0)
        changes = self._log_likelihoods(left) - self._log_likelihoods(self.class_counts)
        counts, change_below = _suffix_sums(taken), _suffix_sums(changes)
        gains = rule_log_likelihood(counts, sample.prior) + change_below
        gains -= [[c.penalty] for c in candidates]
        gains[[not c.box for c in candidates]] = -np.inf
        if self.falling:
            risk = m_estimate(counts, sample.prior)[..., sample.minority]
            below = m_estimate(left, sample.prior)[..., sample.minority]
            above = np.r_[1, m_estimate(self.class_counts[:-1], sample.prior)[:, sample.minority]]
            gains[(risk > above) | (risk < below)] = -np.inf
        if self.limits.support:
            gains[counts.max(axis=2) / sample.weight_scale < self.limits.support] = -np.inf
        return np.asarray(gains)

    def _log_likelihoods(self, class_counts: Floats) -> Floats:
        """Return each rule's log-likelihood, from counts whose last axes are rules × classes."""
        values = rule_log_likelihood(class_counts, self.sample.prior)
        if not self.has_fitted_else:
            values[..., -1] = (class_counts[..., -1, :] * np.log(self.sample.prior)).sum(axis=-1)
        return values

    def _insert(self, rule: ListRule, position: int) -> None:
        self.rules.insert(position, rule)
        self._recount()

    def _take_out(self, rule: ListRule) -> int:
        """Remove a rule, and return the position that it had."""
        position = next(i for i, other in enumerate(self.rules) if other is rule)
        self._remove(position)
        return position

    def _remove(self, position: int) -> None:
        del self.rules[position]
        self._recount()

    def _recount(self) -> None:
        """Recompute each row's deciding rule, and the class counts and probabilities."""
        sample = self.sample
        covers = [rule.rows for rule in self.rules]
        self.deciders = first_match(covers, len(sample), default=len(covers))
        self.class_counts = sample.crosstab(self.deciders, len(self.rules) + 1)
        probabilities = m_estimate(self.class_counts, sample.prior)
        if not self.has_fitted_else:
            probabilities[-1] = sample.prior
        self._log_probabilities = np.log(probabilities)[self.deciders, sample.labels]


def _suffix_sums(amounts: Floats) -> Floats:
    """Return the sums along the second axis, from each position to the end."""
    return np.cumsum(amounts[:, ::-1], axis=1)[:, ::-1]
