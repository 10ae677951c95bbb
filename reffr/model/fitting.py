"""`fit`: from a table to a model."""

import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from reffr.data.display import count, listed, shown
from reffr.data.memory import as_dataset
from reffr.data.options import one_of, share, whole
from reffr.data.selection import selected
from reffr.data.training import Columns, Training
from reffr.engine.classifiers import CLASSIFIERS, classify
from reffr.engine.compact import compact
from reffr.engine.space import Mask, Space
from reffr.errors import DataWarning, InputError
from reffr.model.alignment import Schema
from reffr.model.limits import require_size
from reffr.model.model import Model
from reffr.model.rule import Scale
from reffr.model.translation import boxes, cubes

__all__ = ["ALGORITHMS", "Columns", "fit", "learner", "summary"]

ALGORITHMS = ("compact", *CLASSIFIERS)


def fit(
    X: Any,
    y: Any = None,
    *,
    algorithm: str = "compact",
    max_rules: int | None = None,
    alpha: float | Fraction = 0,
    beta: float | Fraction = 0.01,
    delta: int = 0,
    seed: int = 0,
    categorical: Columns = (),
    numeric: Columns = (),
    ignore: Columns = (),
) -> Model:
    """Learn rules from a table.

    X: a `Dataset`, an array, a list of rows or of dicts, or a pandas or polars frame
    y: the labels, or the name of their column; a `Dataset` has its own
    algorithm: "compact", which is ours, or one of the paper's nine classifiers
    max_rules: for "compact", the most rules to keep
    alpha: caps a rule's radius at 1 - alpha
    beta, delta: for "bsrc" and "a-bsrc", the batch's share of the remaining rows, and the
        number of new rows that a rule must exceed
    seed: for their batches, and for the folds and blended rows of "compact"
    categorical, numeric, ignore: columns, by name or index, to take as such whatever they look like

    What it leaves out, it reports in a `DataWarning` and in `model.summary`.
    """
    learn = learner(algorithm, max_rules, alpha, beta, delta, seed)
    training = selected(as_dataset(X, y), categorical, numeric, ignore)
    model, dropped = learn(training)
    for note in (*training.notes, *dropped):
        warnings.warn(shown(note), DataWarning, stacklevel=2)
    return model


def learner(
    algorithm: str,
    max_rules: int | None,
    alpha: float | Fraction,
    beta: float | Fraction,
    delta: int,
    seed: int,
) -> Callable[[Training], tuple[Model, list[str]]]:
    """Check the options, and return what fits a model with them and notes the rows it dropped."""
    one_of("algorithm", algorithm, ALGORITHMS)
    exact_alpha, exact_beta = share("alpha", alpha, excluded=1), share("beta", beta, excluded=0)
    delta, seed = whole("delta", delta, 0), whole("seed", seed, 0)
    if max_rules is not None:
        max_rules = whole("max_rules", max_rules, 1)
        if algorithm != "compact":
            raise InputError(f"max_rules is for compact alone: {algorithm} is exactly the paper's")

    def learn(training: Training) -> tuple[Model, list[str]]:
        require_size(training, algorithm)
        values, classes, notes = training.values, training.classes.tolist(), []
        scales = list(map(Scale.of, training.attributes, values))
        space = Space(*training.scaled(), exact_alpha)
        if algorithm == "compact":
            categorical = np.array([a.kind == "category" for a in training.attributes])
            rules = boxes(
                compact(space, categorical, max_rules, seed), space, scales, values, classes
            )
        else:
            if not (kept := _uncontradicted(space)).all():
                dropped = count(int((~kept).sum()), "contradictory row")
                notes.append(f"left out {dropped}: each has the values of a row of another class")
                space, values = space.take(kept), [column[kept] for column in values]
            found = classify(space, algorithm, exact_beta, delta, seed)
            rules = cubes(space, found, scales, values, classes)
        data = training.data
        assert data._target is not None
        schema = Schema(tuple(c.name for c in data._columns), data._target, data._source.named)
        class_rows = tuple(np.bincount(training.labels, minlength=len(classes)).tolist())
        text = "\n".join([summary(training), *notes])
        return Model(algorithm, tuple(rules), training.classes, text, class_rows, schema), notes

    return learn


def _uncontradicted(space: Space) -> Mask:
    twins = space.twins()
    return ~np.isin(twins, twins[space.labels != space.labels[twins]])


def summary(training: Training) -> str:
    data, rows = training.data, np.bincount(training.labels).tolist()
    classes = listed(f"{shown(label)} ({n:,})" for label, n in zip(training.classes.tolist(), rows))
    target = f"target {data.target}" if data.target else "labels"
    lines = [f"{count(len(data), 'row')}; {target} with {count(len(rows), 'class')}: {classes}"]
    for kind, title in (("number", "numbers"), ("date", "dates"), ("category", "categories")):
        if names := [attribute.name for attribute in training.attributes if attribute.kind == kind]:
            lines.append(f"{title}: {listed(names, 100)}")
    return "\n".join(map(shown, [*lines, *data._source.notes, *training.notes]))
