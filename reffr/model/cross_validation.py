"""`evaluate`: cross-validation of `fit`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from reffr.data.diagnostics import require_aligned, warned
from reffr.data.from_memory import as_dataset
from reffr.data.leaks import copies
from reffr.data.training_set import Training
from reffr.model.fit import learn, settings_from, training_from
from reffr.model.folds import make_folds
from reffr.model.reports.evaluation import Evaluation, Predictions, predictions_of, summarised
from reffr.model.settings import FitOptions


def evaluate(
    X: Any, y: Any = None, folds: Any = 5, *, groups: Any = None, **options: Unpack[FitOptions]
) -> Evaluation:
    """Estimate by cross-validation how well `fit`, with these options, predicts.

    X and y are as for `fit`. Each fold is predicted by a model that has not seen it. The figures
    are of all these predictions, and count sample weights.

    folds: the number of stratified folds, a scikit-learn splitter, or (train, test) index pairs
    groups: a column, or one value for each row. The rows of a group stay in one fold. By default,
        so do those of a column that is named like an id, and copied rows. False turns that off.
    """
    return cross_validate(X, y, folds, groups, options, lambda training: warned(training.notes))


def cross_validate(
    X: Any,
    y: Any,
    folds: Any,
    groups: Any,
    options: Mapping[str, Any],
    announce: Callable[[Training], object],
) -> Evaluation:
    """Do the work of `evaluate`. `announce` gets the training table before any model is fitted."""
    require_aligned({"X": X, "y": y, "groups": groups})
    settings, data = settings_from(X, y, options), as_dataset(X, y)
    training = training_from(data, settings)
    splits, description = make_folds(X, data, training, folds, groups, settings.seed)
    announce(training)
    models = [learn(training.take(train), settings)[0] for train, _ in splits]
    # A fold may lack a class, and given rules may name one that the table lacks.
    named = (label for model in models for label in model.classes.tolist())
    classes, parts = list(dict.fromkeys([*training.classes.tolist(), *named])), []
    for model, (_, test) in zip(models, splits):
        values = {name: column[test] for name, column in training.by_name.items()}
        part = predictions_of(
            model.predictor, values, training.labels[test], training.weights[test]
        )
        known = np.array([classes.index(label) for label in model.classes.tolist()])
        padded = np.zeros((len(test), len(classes)))
        padded[:, known] = part.probabilities
        predicted, majority = known[part.predicted], known[part.majority]
        parts.append(part._replace(predicted=predicted, majority=majority, probabilities=padded))
    predictions = Predictions(*map(np.concatenate, zip(*parts)))
    predictors = [model.predictor for model in models]
    result = summarised(models[0].algorithm, predictors, predictions, classes, training.rarest, [])
    original = copies([*training.values, training.labels])
    seen = np.concatenate([np.isin(original[test], original[train]) for train, test in splits])
    return replace(result, folds=len(splits), split=description, repeated=float(seen.mean()))
