"""`fit`: from a table to a model."""

import warnings
from fractions import Fraction
from typing import Any

import numpy as np

from reffr.data.dataset import listed
from reffr.data.memory import as_dataset
from reffr.engine.classifiers import CLASSIFIERS, classify
from reffr.errors import DataWarning
from reffr.model.alignment import Schema
from reffr.model.model import Model
from reffr.model.options import one_of, share, whole
from reffr.model.rule import Scale, shown
from reffr.model.training import Columns, Training, count, selected
from reffr.model.translation import cubes

ALGORITHMS = tuple(CLASSIFIERS)


def fit(
    X: Any,
    y: Any = None,
    *,
    algorithm: str = "a-cvrc",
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
    algorithm: one of the paper's nine classifiers
    alpha: caps a rule's radius at 1 - alpha
    beta, delta, seed: for "bsrc" and "a-bsrc", the batch's share of the remaining rows, the
        number of new rows that a rule must exceed, and the seed of the sampling
    categorical, numeric, ignore: columns, by name or index, to take as such whatever they look like

    What it leaves out, it reports in a `DataWarning` and in `model.summary`.
    """
    one_of("algorithm", algorithm, ALGORITHMS)
    alpha, beta = share("alpha", alpha, excluded=1), share("beta", beta, excluded=0)
    delta, seed = whole("delta", delta, 0), whole("seed", seed, 0)
    training = selected(as_dataset(X, y), categorical, numeric, ignore)
    scales = list(map(Scale.of, training.attributes, training.values))
    space, notes = training.space(alpha), list(training.notes)

    twins = space.twins()
    kept = ~np.isin(twins, twins[space.labels != space.labels[twins]])
    values = training.values
    if not kept.all():
        dropped = count(int((~kept).sum()), "contradictory row")
        notes.append(f"left out {dropped}: each has the values of a row of another class")
        space, values = space.take(kept), [column[kept] for column in values]
    found = classify(space, algorithm, beta, delta, seed)
    rules = cubes(space, found, scales, values, training.classes.tolist())

    for note in notes:
        warnings.warn(shown(note), DataWarning, stacklevel=2)
    data = training.data
    assert data._target is not None
    schema = Schema(tuple(c.name for c in data._columns), data._target, data._source.named)
    class_rows = tuple(np.bincount(training.labels).tolist())
    return Model(
        algorithm, tuple(rules), training.classes, _summary(training, notes), class_rows, schema
    )


def _summary(training: Training, notes: list[str]) -> str:
    data, rows = training.data, np.bincount(training.labels).tolist()
    classes = listed(f"{shown(label)} ({n:,})" for label, n in zip(training.classes.tolist(), rows))
    target = f"target {data.target}" if data.target else "labels"
    lines = [f"{count(len(data), 'row')}; {target} with {count(len(rows), 'class')}: {classes}"]
    for kind, title in (("number", "numbers"), ("date", "dates"), ("category", "categories")):
        if names := [attribute.name for attribute in training.attributes if attribute.kind == kind]:
            lines.append(f"{title}: {listed(names, 100)}")
    return "\n".join(map(shown, [*lines, *data._source.notes, *notes]))
