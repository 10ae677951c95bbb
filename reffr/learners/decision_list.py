"""`algorithm="compact"`: a decision list, distilled from the rule ensemble of `vote`.

The first rule that matches a row decides it, and gives it the class probabilities of the training
rows that reach that rule. The search maximises, in nats,

    log-likelihood − penalty × (rules + conditions)

1. Fit a rule ensemble as the teacher, and keep only the columns that it uses.
2. Fit a *strict* list to the true labels, at a high penalty (`list_search`). Keep it if it explains
   them as well as the teacher does, for then the classes have sharp borders.
3. Otherwise fit a *distilled* list to the teacher's probabilities, at a low penalty. With two
   classes it is a falling list: the probability of the rarer class falls from rule to rule.
4. Prune the list on the true labels, and tidy its bounds (`list_pruning`).
5. With many classes, also fit a list by sequential covering (`sequential_cover`), in which the
   nearest rule decides a row that none matches. Keep the list with the better objective.

Each rule starts as one of A-CVRC's, and is reshaped by `box_search`. The relatives are other
decision lists, such as those of CN2 and RIPPER, and falling rule lists.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from math import log, sqrt

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.conditions import Antecedent, first_match
from reffr.learners.ensemble import RuleEnsemble, fit_ensemble
from reffr.learners.list_pruning import ListPruner, Rules
from reffr.learners.list_search import search_list
from reffr.learners.sample import Limits, Sample, m_estimate
from reffr.learners.seed_rules import SeedRules
from reffr.learners.sequential_cover import cover_classes, nearest_log_likelihood
from reffr.learners.shrinkage import shrunk_probabilities

PENALTY = 0.7  # nats for a rule and for each condition, times sqrt(rows / 1000)
STRICT_PENALTY = 0.45  # is added for the strict list, times the log of the rows
OPTIMISM_PER_TERM = 0.3  # nats that each of the teacher's rules and conditions gains by chance
TEACHER_WEIGHT = 0.8  # how far the teacher's probabilities replace a row's label
MIN_SHARE = 0.01  # a smaller part of a row is not moved to another class
# Above 4 classes, also try a nearest-rule fallback. Above 30, use only that.
FEW_CLASSES, MANY_CLASSES = 4, 30
FEW_ROWS = 250  # with many classes, a column's penalty grows as sqrt(rows / FEW_ROWS) above this

Decide = Callable[[Floats], int]  # from a rule's probabilities to the class that it will predict


def fit_decision_list(
    sample: Sample, feature_penalties: Floats, limits: Limits, seed_rules: SeedRules, decide: Decide
) -> Rules:
    """Fit the teacher, and then a list on its columns. An empty last rule is the ELSE."""
    if limits.rules == 1:
        return [()]
    # With very many classes the teacher only selects the columns, for which a few rules suffice.
    max_rules = 2 * MANY_CLASSES if sample.classes > MANY_CLASSES else None
    if sample.classes > FEW_CLASSES:
        # Covering cuts on any column that it is given, and the more rows, the more often on noise.
        feature_penalties = feature_penalties * sqrt(max(1, sample.weights.sum() / FEW_ROWS))
    teacher_limits = Limits(max_rules, price=limits.price)
    teacher = fit_ensemble(sample, feature_penalties, teacher_limits, seed_rules)
    used = sorted({a for rule in teacher.rules for a, _ in rule.antecedent})
    if not used:
        return [()]
    there, back = {a: i for i, a in enumerate(used)}, dict(enumerate(used))
    rules = [rule._replace(antecedent=_renumber(rule.antecedent, there)) for rule in teacher.rules]
    narrow = sample.select(np.array(used)).deduplicated()
    found = _best_list(narrow, teacher._replace(rules=rules), limits, seed_rules, decide)
    return [_renumber(antecedent, back) for antecedent in found]


def _best_list(
    sample: Sample, teacher: RuleEnsemble, limits: Limits, seed_rules: SeedRules, decide: Decide
) -> Rules:
    """Run steps 2 to 5."""
    seeds, rows = seed_rules.seeds(sample), float(sample.weights.sum())
    penalty = limits.price * PENALTY * sqrt(rows / 1000)
    supported, candidates = partial(_supported, sample, support=limits.support, decide=decide), []
    if sample.classes <= MANY_CLASSES:
        high_penalty = penalty + limits.price * STRICT_PENALTY * log(rows)
        found = supported(search_list(sample, seeds, high_penalty, limits))
        if _log_likelihood(sample, found) < _optimism_corrected(sample, teacher):
            soft = _soft_labels(sample, teacher, seed_rules)
            found = supported(
                search_list(soft, seeds, penalty, limits, falling=sample.classes == 2)
            )
        # A gap between two rules reads as one more rule, with two bounds, so it is penalised.
        tidied = ListPruner(sample).tidied(found, gap_penalty=2 * high_penalty)
        candidates.append(supported(tidied))
    if sample.classes > FEW_CLASSES:
        candidates.append(supported(cover_classes(sample, seeds, penalty, limits)))
    return max(candidates, key=lambda found: _objective(sample, found, penalty))


def _soft_labels(sample: Sample, teacher: RuleEnsemble, seed_rules: SeedRules) -> Sample:
    """Move part of each row's weight to a copy of the row, whose class the teacher draws.

    On such labels a list follows the teacher's smooth probabilities, and not single rows.
    """
    each = np.arange(len(sample))
    others = TEACHER_WEIGHT * teacher.probabilities(sample)
    others[sample.labels, each] = 0
    cumulative = np.cumsum(others, axis=0)
    moved = np.where(cumulative[-1] >= MIN_SHARE, cumulative[-1], 0)
    draws = seed_rules.generator().random_sample(len(sample)) * cumulative[-1]
    copied = np.flatnonzero(moved)
    return replace(
        sample.take(np.r_[each, copied]),
        labels=np.r_[sample.labels, (cumulative > draws).argmax(axis=0)[copied]],
        counts=np.r_[(1 - moved) * sample.counts, (moved * sample.counts)[copied]],
    )


def _supported(sample: Sample, rules: Rules, support: int, decide: Decide) -> Rules:
    """Drop the rules that their rows do not bear out, judging by their final probabilities.

    A rule needs two rows, one of its most probable class, and `support` of the class that it will
    predict. An ELSE needs only the one, and if it is dropped the last rule becomes it.
    """
    unscaled, meets = replace(sample, weight_scale=1), cache(sample.meets)
    while len(rules) > 1:
        chosen = first_match(list(map(meets, rules)), len(sample), default=len(rules))
        counts = unscaled.crosstab(chosen, len(rules) + 1)
        chances = shrunk_probabilities(counts, sum(map(len, rules)))
        for i, (antecedent, rows, own) in enumerate(zip(rules, counts, chances)):
            too_few = rows[decide(own)] < support or rows.sum() * sample.weight_scale <= 1
            if not rows[own.argmax()] or (antecedent and too_few):
                rules = [*rules[:i], *rules[i + 1 :]] if antecedent else [*rules[:-2], ()]
                break
        else:
            return rules
    return [()]


def _objective(sample: Sample, rules: Rules, penalty: float) -> float:
    return _log_likelihood(sample, rules) - penalty * _size(rules)


def _log_likelihood(sample: Sample, rules: Rules) -> float:
    """Return the log-likelihood of the labels under a list, which may lack an ELSE."""
    chosen = first_match([sample.meets(antecedent) for antecedent in rules], len(sample))
    probabilities = m_estimate(sample.crosstab(chosen, len(rules), chosen >= 0), sample.prior)
    if rules[-1]:
        return nearest_log_likelihood(sample, rules, probabilities, chosen)
    return float(sample.weights @ np.log(probabilities[chosen, sample.labels]))


def _optimism_corrected(sample: Sample, teacher: RuleEnsemble) -> float:
    """Return the teacher's log-likelihood, less what a model of its size gains by chance."""
    likelihoods = teacher.probabilities(sample)[sample.labels, np.arange(len(sample))]
    log_likelihood = float(sample.weights @ np.log(np.maximum(likelihoods, np.finfo(float).tiny)))
    return log_likelihood - OPTIMISM_PER_TERM * _size([rule.antecedent for rule in teacher.rules])


def _size(rules: Rules) -> int:
    """Return the number of rules plus the number of their conditions."""
    return sum(1 + len(antecedent) for antecedent in rules)


def _renumber(antecedent: Antecedent, numbers: dict[int, int]) -> Antecedent:
    return tuple((numbers[a], predicate) for a, predicate in antecedent)
