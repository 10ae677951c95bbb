"""A new table, read as the model's training table was."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Ints
from reffr.common.display import list_briefly
from reffr.data.cells.spelling import fold, indices_in
from reffr.data.columns.interpreting import conform
from reffr.data.dataset import Column, Dataset
from reffr.data.sources.memory import as_dataset, as_labels
from reffr.errors import InputError
from reffr.model.rule import Values
from reffr.model.ruleset import RuleSet


class Labelled(NamedTuple):
    """The rows of a table that have a label."""

    data: Dataset
    truth: Ints  # each row's index among the classes
    classes: list[Any]  # the model's, and then any that it never saw
    unlabelled: int  # how many rows were left out


def values_of(model: RuleSet, data: Dataset) -> Values:
    """The columns that the rules need, as numbers."""
    if not data.all_columns and not len(data):
        return {name: np.empty(0) for name in model.scales}
    data = model.schema.adapt(data)
    return {
        name: conform(data, data.all_columns[i], model.scales[name].expected)
        for name, i in positions_of(model, data).items()
    }


def positions_of(model: RuleSet, data: Dataset) -> dict[str, int]:
    """Where a table has each column that the rules need."""
    columns, _ = model.schema.match(data)
    absent = [repr(name) for name in model.scales if name not in columns]
    if absent:
        raise InputError(
            f"the rules need column {list_briefly(absent)}, but {data.source.name or 'the table'} "
            f"has only {list_briefly(column.name for column in data.all_columns)}"
        )
    return {name: data.all_columns.index(columns[name]) for name in model.scales}


def take_labelled(model: RuleSet, X: Any, y: Any) -> Labelled:
    """The labelled rows of X. Without y, the labels are where they were in training."""
    X = list(X) if isinstance(X, Iterator) else X  # since the labels may need a second look
    data = as_dataset(X)
    if y is None:
        target, known = model.schema.match(data)[1], model.schema.target_name
        if target is None and (known or data.target_index is None):
            raise InputError(
                f"there are no labels: the table has no column {known!r}. "
                "Pass y, or name their column (--target)"
            )
        labels = replace(data, target_index=data.target_index if target is None else target).labels
    else:
        labels = as_dataset(X, y).labels if isinstance(y, str) else as_labels(y, len(data))
    column = Column("", labels)
    present, (cells, codes) = column.present(), column.distinct
    if not present.any():
        raise InputError("no row has a label to score against")
    classes = model.classes.tolist()
    indices = np.array(indices_in(classes, cells))
    unseen = [i for i, cell in enumerate(cells) if cell is not None and indices[i] < 0]
    indices[unseen] = len(classes) + np.arange(len(unseen))
    classes += [cells[i] for i in unseen]
    return Labelled(data[present], indices[codes][present], classes, int((~present).sum()))


def is_header(model: RuleSet, row: list[str]) -> bool | None:
    """Whether a file's first row is a header, where the model's own words settle it."""
    cells = set(map(fold, row))
    values = {fold(v) for scale in model.scales.values() for v in scale.attribute.categories}
    names = set(map(fold, model.schema.names)) - {""} if model.schema.named else set()
    if len(cells & names) == len(cells & values):
        return None
    return len(cells & names) > len(cells & values)
