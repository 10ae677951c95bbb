"""`algorithm="vote"`: forward-stagewise logistic regression on fuzzy rules.

The score of a class is its intercept plus Σ weight × degree over its rules, and the probabilities
are the softmax of the scores. The search maximises, in nats,

    log-likelihood − Σ penalties of the weights, the conditions, the ANDs and the columns used

1. List the candidate conditions, and fix the penalties (`ensemble_search.CandidateConditions`).
2. Add main effects: the one-condition rule that best fits the residuals, while one raises the
   objective. Refit the weights after each (`logistic`).
3. Add interactions in the same way. A-CVRC's rules propose them, and a local search improves them.
4. Revise each rule in turn: keep it, replace it by a better one, or drop it.
5. Repeat steps 2 and 4, since an interaction can change which main effects are needed.

The model is a rule ensemble, as in RuleFit (Friedman and Popescu, "Predictive learning via rule
ensembles"), whose rules come from trees and are thinned by the lasso. Adding one term at a time by
a Newton step follows Friedman, Hastie and Tibshirani, "Additive logistic regression" (2000).
"""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.engine.progress import progress
from reffr.learners.conditions import Antecedent, Interval, OneOf
from reffr.learners.ensemble_search import (
    CandidateConditions,
    LocalSearch,
    ScoredRule,
    SeedPool,
    Selection,
)
from reffr.learners.logistic import LogisticModel, log_sum_exp, softmax
from reffr.learners.sample import Limits, Sample
from reffr.learners.seed_rules import SeedRules
from reffr.learners.thresholds import round_thresholds

MAX_SEEDS = 200
MAX_CONDITIONS = 3  # in a rule, unless the user sets max_conditions
MAX_RULES, RULES_PER_CLASS = 40, 5  # the larger applies, unless the user sets max_rules
BATCH = 6  # starting points that are improved and compared for each new rule
PATIENCE = 3  # the search ends when this many batches give no rule
BLOCK_SIZE = 4  # classes that are fitted together; the time grows with the square of their rules
FINAL_SWEEPS = 3  # over the blocks, to settle the weights
STEP_WEIGHT = 10  # a ramp with more weight is so steep that it may stand for a sharp bound


class WeightedRule(NamedTuple):
    """A rule that adds its weight, times a row's degree, to the score of its class."""

    antecedent: Antecedent
    label: int
    weight: float


class RuleEnsemble(NamedTuple):
    """A fitted vote: an intercept for each class, and the rules."""

    intercepts: Floats
    rules: list[WeightedRule]

    def probabilities(self, sample: Sample) -> Floats:
        """Return the probability of each class × row."""
        scores = np.repeat(self.intercepts[:, None], len(sample), axis=1)
        for antecedent, label, weight in self.rules:
            scores[label] += weight * sample.degrees(antecedent)
        return softmax(scores)


def fit_ensemble(
    sample: Sample, feature_penalties: Floats, limits: Limits, seed_rules: SeedRules
) -> RuleEnsemble:
    """Run the steps that are listed at the top of this module."""
    if sample.classes < 2 or not sample.distinct:
        return RuleEnsemble(np.log(sample.prior), [])
    max_rules = limits.rules or max(MAX_RULES, RULES_PER_CLASS * sample.classes)
    limits = limits._replace(conditions=limits.conditions or MAX_CONDITIONS)
    candidates = CandidateConditions(sample, feature_penalties, limits.price)
    seeds = seed_rules.seeds(sample)[: max(MAX_SEEDS, 2 * sample.classes)]
    pool = SeedPool(candidates, seeds, limits)
    builder = EnsembleBuilder(candidates, limits)
    with progress("voting") as show:
        _add_main_effects(builder, max_rules)
        # The first search tries every seed, since few lead to columns that matter only together.
        starts = len(pool.selections)
        while len(builder) < max_rules and _add_an_interaction(builder, pool, starts):
            starts = BATCH * PATIENCE
            show(len(builder) / max_rules)
        builder.revise()
        revised = len(builder)
        _add_main_effects(builder, max_rules)
        if len(builder) > revised:
            builder.revise()
    for index in FINAL_SWEEPS * list(range(len(builder.blocks))):
        builder.refit(index)
    ensemble = builder.ensemble()
    return ensemble if limits.support else _with_sets_for_the_minority(sample, ensemble)


def _add_main_effects(builder: "EnsembleBuilder", max_rules: int) -> None:
    """Add one-condition rules, the best first, until none raises the objective for any class."""
    # Each class's best gain when it was last searched. Only the leader is searched again.
    gains = np.full(builder.sample.classes, np.inf)
    while len(builder) < max_rules and gains.max() > -np.inf:
        label = int(gains.argmax())
        found = builder.search(label).main_effects(BATCH)
        gains[label] = found[0].gain if found else -np.inf
        if gains.argmax() == label and not builder.add_one_of(found):
            gains[label] = -np.inf


def _add_an_interaction(builder: "EnsembleBuilder", pool: SeedPool, starts: int) -> bool:
    """Add the best rule of the first batch that improves the objective. Return whether any did."""
    optima = pool.search(softmax(builder.scores), builder.unpaid_penalties(), starts)
    while batch := set(islice(optima, BATCH)):
        if builder.add_one_of(sorted(batch, reverse=True)):
            return True
    return False


def _with_sets_for_the_minority(sample: Sample, ensemble: RuleEnsemble) -> RuleEnsemble:
    """With two classes, negate each majority rule that only tests a set, on a column with blanks.

    It becomes "not in the set, or missing" for the minority class, with the same probabilities.
    """
    intercepts, rules = ensemble.intercepts.copy(), []
    for antecedent, label, weight in ensemble.rules:
        (a, test), *others = antecedent
        if sample.classes == 2 and label != sample.minority and not others:
            if isinstance(test, OneOf) and np.isnan(sample.columns[a]).any():
                intercepts[label] += weight
                antecedent = ((a, OneOf(test.codes, not test.negated, not test.missing)),)
                label = sample.minority
        rules.append(WeightedRule(antecedent, label, weight))
    return RuleEnsemble(intercepts, rules)


class SelectedRule(NamedTuple):
    """A rule as the search selected it, and the same rule with its thresholds rounded."""

    selection: Selection
    antecedent: Antecedent


class ClassBlock(NamedTuple):
    """The rules of up to BLOCK_SIZE classes, whose weights are fitted together."""

    classes: range
    rules: list[SelectedRule]
    logistic: LogisticModel

    def weighted_rule(self, i: int, two_classes: bool) -> WeightedRule:
        """Return rule i. With two classes, a rule against one becomes a rule for the other."""
        term = len(self.classes) + i
        label, weight = self.classes[self.logistic.labels[term]], self.logistic.weights[term]
        if two_classes and weight < 0:
            label, weight = 1 - label, -weight
        return WeightedRule(self.rules[i].antecedent, label, float(weight))


class EnsembleBuilder:
    """The rules so far. A change is kept only if it raises the objective.

    The weights are fitted by block coordinate ascent: one block of classes at a time, with the
    scores of the other classes held fixed.

    scores: the score of each class × row
    """

    def __init__(self, candidates: CandidateConditions, limits: Limits) -> None:
        self.candidates, self.sample, self.limits = candidates, candidates.sample, limits
        classes = range(self.sample.classes)
        self.blocks = [
            _empty_block(self.sample, classes[k : k + BLOCK_SIZE]) for k in classes[::BLOCK_SIZE]
        ]
        self.scores = np.vstack([block.logistic.scores for block in self.blocks])

    def __len__(self) -> int:
        return sum(len(block.rules) for block in self.blocks)

    def ensemble(self) -> RuleEnsemble:
        """Return the intercepts and the rules of all the blocks."""
        intercepts, rules = [], []
        for block in self.blocks:
            intercepts.append(block.logistic.weights[: len(block.classes)])
            rules += [
                block.weighted_rule(i, self.sample.classes == 2) for i in range(len(block.rules))
            ]
        return RuleEnsemble(np.concatenate(intercepts), rules)

    def unpaid_penalties(self, changed: ClassBlock | None = None) -> Floats:
        """Return each attribute's penalty, or 0 if a rule uses it. `changed` replaces one block."""
        blocks = [changed if changed and changed.classes == b.classes else b for b in self.blocks]
        penalties = self.candidates.feature_penalties.copy()
        penalties[[a for block in blocks for rule in block.rules for a, _ in rule.antecedent]] = 0
        return penalties

    def search(self, label: int) -> LocalSearch:
        """Return a search for rules that fit one class's present residuals."""
        predicted = softmax(self.scores)[label]
        return LocalSearch(self.candidates, label, predicted, self.unpaid_penalties(), self.limits)

    def add_one_of(self, found: list[ScoredRule]) -> bool:
        """Add the first of some rules that raises the objective, and return whether one did."""
        # One Newton step underrates a strong effect, so the first is tried whatever its estimate.
        return any(self._add(rule) for i, rule in enumerate(found) if rule.gain > 0 or i == 0)

    def _add(self, found: ScoredRule) -> bool:
        block = self.refit(found.label // BLOCK_SIZE)
        longer = self._with_rule(block, found)
        if longer is None or self._objective(longer) <= self._objective(block):
            return False
        self._adopt(longer)
        return True

    def revise(self) -> None:
        """Take out each rule in turn, and put back itself, a better one, or none."""
        for index in range(len(self.blocks)):
            self._revise_block(index)

    def _revise_block(self, index: int) -> None:
        for rule in self.refit(index).rules:
            block = self.blocks[index]
            i = block.rules.index(rule)
            others = [*block.rules[:i], *block.rules[i + 1 :]]
            shorter = ClassBlock(block.classes, others, block.logistic.without_rule(i))
            self._adopt(shorter)
            _, label, weight = block.weighted_rule(i, self.sample.classes == 2)
            search = self.search(label)
            found = [search.local_optimum(rule.selection)]
            if not len(self) or weight > STEP_WEIGHT:
                # The Newton estimate undervalues a perfect split, so try that split explicitly.
                found.append(search.sharpened(rule.selection))
            replaced = [self._with_rule(shorter, other) for other in found]
            self._adopt(max(filter(None, [shorter, *replaced, block]), key=self._objective))

    def refit(self, index: int) -> ClassBlock:
        """Refit a block's weights to the present scores of the other classes, and return it."""
        if len(self.blocks) > 1:
            block = self.blocks[index]
            offset = log_sum_exp(np.delete(self.scores, block.classes, axis=0))
            self._adopt(block._replace(logistic=replace(block.logistic, offset=offset).refitted()))
        return self.blocks[index]

    def _with_rule(self, block: ClassBlock, found: ScoredRule) -> ClassBlock | None:
        """Return the block with one more rule, or None if the rule is not allowed."""
        if not found.selection:
            return None
        sample, (_, label, selection) = self.sample, self._for_the_minority(found)
        antecedent = self.candidates.antecedent_of(selection)
        logistic = block.logistic.with_rule(label % BLOCK_SIZE, sample.degrees(antecedent))
        if any(isinstance(predicate, Interval) for _, predicate in antecedent):
            antecedent = self._rounded(antecedent, logistic)
            logistic = logistic.with_last_rule_as(sample.degrees(antecedent))
        rules = [*block.rules, SelectedRule(selection, antecedent)]
        longer = ClassBlock(block.classes, rules, logistic)
        predicted = longer.weighted_rule(len(block.rules), sample.classes == 2).label
        support = (logistic.degrees[-1] * sample.counts)[sample.labels == predicted].sum()
        # A copy or negation of another term, be it the intercept, would only share out its weight.
        rivals = logistic.degrees[(logistic.labels == logistic.labels[-1]) | (sample.classes == 2)]
        spread = min(np.ptp(rivals[:-1] + sign * rivals[-1], axis=1).min() for sign in (-1, 1))
        return None if spread < 1e-9 or support < self.limits.support else longer

    def _for_the_minority(self, found: ScoredRule) -> ScoredRule:
        """With two classes, rewrite a one-condition rule for the majority as its negation.

        That cannot be done where a missing value meets neither, or the negation lacks support.
        """
        sample, ((a, i), *others) = self.sample, found.selection
        if sample.classes > 2 or found.label == sample.minority or others:
            return found
        negation = ScoredRule(found.gain, sample.minority, ((a, i ^ 1),))
        negated = self.candidates.row_degrees(negation.selection)
        is_complement = np.allclose(self.candidates.row_degrees(found.selection) + negated, 1)
        support = negated @ (sample.counts * (sample.labels == sample.minority))
        return negation if is_complement and support >= self.limits.support else found

    def _rounded(self, antecedent: Antecedent, logistic: LogisticModel) -> Antecedent:
        """Round the sharp bounds of a model's last rule, by what each row gains from that rule."""
        label, weight = logistic.labels[-1], logistic.weights[-1]
        others = tuple((a, test) for a, test in antecedent if not isinstance(test, Interval))
        if_outside = logistic.scores.copy()
        if_outside[label] -= weight * logistic.degrees[-1]
        if_inside = if_outside.copy()
        if_inside[label] += weight * self.sample.degrees(others)
        gains = logistic.log_likelihoods(if_inside) - logistic.log_likelihoods(if_outside)
        return round_thresholds(self.sample, antecedent, gains, np.ones(len(gains), dtype=bool))

    def _objective(self, block: ClassBlock) -> float:
        """Return the objective with this block in place, up to a constant."""
        penalties = sum(self.candidates.penalty(rule.selection) for rule in block.rules)
        # Adding the unused columns' penalties is the same as subtracting the used ones'.
        unpaid = float(self.unpaid_penalties(block).sum())
        return block.logistic.penalised_log_likelihood - penalties + unpaid

    def _adopt(self, block: ClassBlock) -> None:
        self.blocks[block.classes[0] // BLOCK_SIZE] = block
        self.scores[block.classes] = block.logistic.scores


def _empty_block(sample: Sample, classes: range) -> ClassBlock:
    """Return a block that has only the intercepts of some classes."""
    targets = (sample.labels == np.array(classes)[:, None]) * sample.weights
    no_offset, intercepts = np.full(len(sample), -np.inf), np.log(sample.prior[classes])
    terms = np.ones(targets.shape), np.arange(len(classes)), intercepts
    return ClassBlock(classes, [], LogisticModel(targets, sample.weights, no_offset, *terms))
