"""`evaluate`: stratified cross-validation of `fit`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from random import Random
from typing import Any, Unpack

import numpy as np

from reffr.common.arrays import Ints
from reffr.common.options import whole
from reffr.data.diagnostics import warned
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import Training
from reffr.errors import InputError
from reffr.model.fit import learn, settings_from, training_from
from reffr.model.reports.evaluation import Evaluation, Predictions, predictions_of, summarised
from reffr.model.settings import FitOptions


def evaluate(X: Any, y: Any = None, folds: int = 5, **options: Unpack[FitOptions]) -> Evaluation:
    """Estimate by stratified cross-validation how well `fit`, with these options, predicts.

    X and y are as for `fit`. The rows are split into `folds` parts, and each part is predicted by a
    model of the others. The figures are of all these predictions, and count sample weights.
    """
    return cross_validate(X, y, folds, options, lambda training: warned(training.notes))


def cross_validate(
    X: Any, y: Any, folds: int, options: Mapping[str, Any], announce: Callable[[Training], object]
) -> Evaluation:
    """Do the work of `evaluate`. `announce` gets the training table before any model is fitted."""
    settings = settings_from(X, options)
    training = training_from(as_dataset(X, y), settings)
    announce(training)
    labels, folds = training.labels, whole("folds", folds, 2)
    if folds > len(labels):
        raise InputError(f"folds: {folds} folds need {folds} rows, but the table has {len(labels)}")
    fold = stratify(labels, folds, settings.seed)
    predictors, parts = [], []
    for test in (fold == k for k in range(folds)):
        model, _ = learn(training.take(~test), settings)
        values = {name: column[test] for name, column in training.by_name.items()}
        part = predictions_of(model.predictor, values, labels[test], training.weights[test])
        # The training rows may lack a class, and the model then numbers its classes differently.
        known = np.unique(labels[~test])
        padded = np.zeros((len(part.truth), len(training.classes)))
        padded[:, known] = part.probabilities
        predicted, majority = known[part.predicted], known[part.majority]
        parts.append(part._replace(predicted=predicted, majority=majority, probabilities=padded))
        predictors.append(model.predictor)
    predictions = Predictions(*map(np.concatenate, zip(*parts)))
    classes, rarer = training.classes.tolist(), training.rarest
    result = summarised(model.algorithm, predictors, predictions, classes, rarer, folds, [])
    return replace(result, repeated=_repeated_share(training, fold))


def _repeated_share(training: Training, fold: Ints) -> float:
    """Return the share of rows with a copy in another fold, or 0 if chance explains them.

    A table of a few categories has equal rows by nature, and new rows will equal them too.
    """
    columns = [np.unique(c, return_inverse=True)[1] for c in (*training.values, training.labels)]
    _, group, sizes = np.unique(np.c_[*columns], axis=0, return_inverse=True, return_counts=True)
    group, rows = group.ravel(), len(fold)
    # The chance that two rows are equal, if the columns were independent.
    chance_of_equal = np.prod([((np.bincount(c) / rows) ** 2).sum() for c in columns[:-1]])
    if (sizes * (sizes - 1)).sum() <= 2 * chance_of_equal * rows * (rows - 1):
        return 0.0
    folds_of_group = np.bincount(np.unique(np.c_[group, fold], axis=0)[:, 0])
    return float(np.mean(folds_of_group[group] > 1))


def stratify(labels: Ints, folds: int, seed: int) -> Ints:
    """Return each row's fold. The rows are shuffled, grouped by class, and assigned in turn."""
    generator = Random(seed)
    order = np.lexsort((np.array([generator.random() for _ in labels]), labels))
    return np.argsort(order) % folds
