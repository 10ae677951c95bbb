"""Stratified cross-validation."""

from dataclasses import dataclass
from random import Random

import numpy as np

from reffr.data.options import whole
from reffr.data.scaling import Ints
from reffr.data.training import Training
from reffr.errors import InputError
from reffr.model.deciding import decide
from reffr.model.learning import learn
from reffr.model.settings import Settings


@dataclass(frozen=True)
class Evaluation:
    folds: int
    accuracy: float
    balanced_accuracy: float  # the mean over the classes of the share predicted right
    majority_baseline: float
    rules: list[int]  # of each fold
    conditions_per_rule: float
    classes: list[object]
    confusion: list[list[int]]  # a row for each true class, a column for each predicted one


def cross_validate(training: Training, settings: Settings, folds: int) -> Evaluation:
    """Each model sees its own training rows alone, so that is where its scales come from."""
    labels, classes = training.labels, len(training.classes)
    if whole("folds", folds, 2) > len(labels):
        raise InputError(f"folds: {folds} folds need {folds} rows, but the table has {len(labels)}")
    fold = stratified(labels, folds, settings.seed)
    confusion = np.zeros((classes, classes), dtype=np.int64)
    models, majority_right = [], 0
    for k in range(folds):
        test = fold == k
        model, _ = learn(training.take(~test), settings)
        values = {a.name: column[test] for a, column in zip(training.attributes, training.values)}
        predicted = np.unique(labels[~test])[decide(model, values, int(test.sum())).labels]
        np.add.at(confusion, (labels[test], predicted), 1)
        majority_right += int((labels[test] == np.bincount(labels[~test]).argmax()).sum())
        models.append(model)
    return Evaluation(
        folds,
        float(confusion.trace() / len(labels)),
        float(np.mean(confusion.diagonal() / confusion.sum(axis=1))),
        majority_right / len(labels),
        [len(model.rules) for model in models],
        float(np.mean([len(rule.conditions) for model in models for rule in model.rules] or [0])),
        training.classes.tolist(),
        confusion.tolist(),
    )


def stratified(labels: Ints, folds: int, seed: int) -> Ints:
    """Each row's fold: the rows are shuffled, grouped by class, and dealt out in turn."""
    generator = Random(seed)
    order = np.lexsort((np.array([generator.random() for _ in labels]), labels))
    return np.argsort(order) % folds
