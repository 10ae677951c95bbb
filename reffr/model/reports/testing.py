"""Testing rules on rows that they have not seen: a fitted model, or by cross-validation."""

from dataclasses import replace
from math import log
from random import Random
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.common.options import whole
from reffr.data.training_set import Training
from reffr.errors import InputError
from reffr.model.alignment import Labelled
from reffr.model.learning import learn
from reffr.model.predictors.base import Predictor
from reffr.model.reports.evaluation import Evaluation, RuleCheck
from reffr.model.reports.metrics import Outcomes
from reffr.model.rule import Values
from reffr.model.ruleset import RuleSet
from reffr.model.settings import Settings

CHANGE_NATS = 4.5  # of evidence that a rule has changed: as much as three standard deviations


def evaluate_model(model: RuleSet, table: Labelled, values: Values) -> Evaluation:
    """How a fitted model does on labelled rows, whose columns have those values."""
    outcomes = _outcomes(model.predictor, values, table.truth, np.ones(len(table.truth)))
    return _evaluation(
        [model], outcomes, table.classes, None, _checks(model.predictor, values, table.truth)
    )


def cross_validate(training: Training, settings: Settings, folds: int) -> Evaluation:
    """How well models with these settings predict the fold that each has not seen.

    Each model sees its own training rows alone, so that is where its scales come from.
    """
    labels, folds = training.labels, whole("folds", folds, 2)
    if folds > len(labels):
        raise InputError(f"folds: {folds} folds need {folds} rows, but the table has {len(labels)}")
    fold = stratify(labels, folds, settings.seed)
    models, parts = [], []
    for test in (fold == k for k in range(folds)):
        model, _ = learn(training.take(~test), settings)
        values = {name: column[test] for name, column in training.by_name.items()}
        part = _outcomes(model.predictor, values, labels[test], training.weights[test])
        # A fold's training may lack a class, and then numbers the others in its own way.
        known = np.unique(labels[~test])
        shares = np.zeros((len(part.truth), len(training.classes)))
        shares[:, known] = part.probabilities
        predicted, majority = known[part.predicted], known[part.majority]
        parts.append(part._replace(predicted=predicted, majority=majority, probabilities=shares))
        models.append(model)
    outcomes = Outcomes(*map(np.concatenate, zip(*parts)))
    result = _evaluation(models, outcomes, training.classes.tolist(), folds, [])
    return replace(result, repeated=_repeated_share(training, fold))


def _repeated_share(training: Training, fold: Ints) -> float:
    """The share of the rows that have a copy in another fold, or 0 if chance explains the copies.

    A table of a few categories has equal rows by nature, and new rows will equal them too.
    """
    columns = [np.unique(c, return_inverse=True)[1] for c in (*training.values, training.labels)]
    _, group, sizes = np.unique(np.c_[*columns], axis=0, return_inverse=True, return_counts=True)
    group, rows = group.ravel(), len(fold)
    # Of two rows, if the columns were independent. The label may follow from them.
    chance_of_equal = np.prod([((np.bincount(c) / rows) ** 2).sum() for c in columns[:-1]])
    if (sizes * (sizes - 1)).sum() <= 2 * chance_of_equal * rows * (rows - 1):
        return 0.0
    folds_of_group = np.bincount(np.unique(np.c_[group, fold], axis=0)[:, 0])
    return float(np.mean(folds_of_group[group] > 1))


def stratify(labels: Ints, folds: int, seed: int) -> Ints:
    """Each row's fold: the rows are shuffled, grouped by class, and dealt out in turn."""
    generator = Random(seed)
    order = np.lexsort((np.array([generator.random() for _ in labels]), labels))
    return np.argsort(order) % folds


def _outcomes(predictor: Predictor[Any], values: Values, truth: Ints, weights: Floats) -> Outcomes:
    """What a model predicts for some rows, beside their true classes."""
    decided = predictor.decide(values, len(truth))
    majority, shares = (
        np.full(len(truth), predictor.majority),
        predictor.probabilities(values, decided),
    )
    return Outcomes(truth, decided.labels, majority, decided.covered, weights, shares)


def _evaluation(
    models: list[RuleSet],
    outcomes: Outcomes,
    classes: list[Any],
    folds: int | None,
    checks: list[RuleCheck],
) -> Evaluation:
    """The figures of some outcomes, from one model or from one for each fold."""
    confusion = outcomes.confusion(len(classes))
    right = confusion.diagonal().tolist()
    precision = list(map(_share, right, confusion.sum(axis=0).tolist()))
    recall = list(map(_share, right, confusion.sum(axis=1).tolist()))
    counts = confusion if (confusion % 1).any() else confusion.astype(int)
    sizes = [len(rule.conditions) for m in models for rule in m.rules if not rule.is_else]
    return Evaluation(
        algorithm=models[0].algorithm,
        folds=folds,
        rows=counts.sum().item(),
        accuracy=outcomes.share(outcomes.predicted == outcomes.truth),
        balanced_accuracy=float(np.mean([share for share in recall if share is not None])),
        majority_baseline=outcomes.share(outcomes.majority == outcomes.truth),
        auc=outcomes.auc(),
        coverage=outcomes.share(outcomes.covered),
        rules=[len(model.rules) for model in models],
        conditions_per_rule=float(np.mean(sizes or [0])),
        classes=classes,
        precision=precision,
        recall=recall,
        confusion=counts.tolist(),
        rule_checks=checks,
    )


def _checks(predictor: Predictor[Any], values: Values, truth: Ints) -> list[RuleCheck]:
    """Each rule counted on new rows in the way that it was counted in training."""
    checks, acting = [], predictor.acting_degrees(values, len(truth))
    for number, (rule, held) in enumerate(zip(predictor.rules, acting), 1):
        label, old_share = predictor.promise(rule)
        rows, own = float(held.sum()), float(held[truth == predictor.indices[label]].sum())
        if rows:
            changed = _differ(old_share * rule.rows, rule.rows, own, rows)
        else:  # it has changed too if it should have had some
            changed = _differ(rule.rows, sum(predictor.class_rows), 0, len(truth))
        before, now = (round(rule.rows), old_share), (round(rows), _share(own, rows))
        checks.append(RuleCheck(number, rule.premise, label, *before, *now, changed))
    return checks


def _differ(part: float, total: float, other_part: float, other_total: float) -> bool:
    """Whether two shares explain two samples much better than one share explains both."""

    def log_likelihood(part: float, total: float) -> float:
        return sum(count * log(count / total) for count in (part, total - part) if count > 0)

    apart = log_likelihood(part, total) + log_likelihood(other_part, other_total)
    return apart - log_likelihood(part + other_part, total + other_total) > CHANGE_NATS


def _share(part: float, total: float) -> float | None:
    return part / total if total else None
