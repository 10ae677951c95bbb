"""Finding the training columns in a new table, and reading them as they were read in training."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Ints
from reffr.common.display import list_briefly
from reffr.data.attributes import Scale, Schema
from reffr.data.cells.spelling import fold, indices_in
from reffr.data.column_types import encode_column
from reffr.data.dataset import Column, Dataset, attribute_columns, position
from reffr.data.diagnostics import require_aligned
from reffr.data.from_memory import as_dataset, as_labels
from reffr.errors import InputError
from reffr.model.rule import Values


class LabelledRows(NamedTuple):
    """The rows of a table that have a label."""

    data: Dataset
    truth: Ints  # each row's index among the classes
    classes: list[Any]  # the model's, and then any that it never saw
    unlabelled: int  # how many rows were left out


def match_columns(schema: Schema, data: Dataset) -> tuple[dict[str, Column], int | None]:
    """Return the table's columns under their names in training, and the position of its labels."""
    columns = data.all_columns
    if matches_by_name(schema, data):
        return _match_by_name(schema, data)
    for column, name in zip(columns, schema.inputs):
        if data.source.named and not schema.named and name != column.name in schema.inputs:
            raise InputError(
                f"column {column.name!r} would be {name} by position. Give the columns the "
                f"model's names, {list_briefly(schema.inputs)}, or pass them with no names"
            )
    if len(columns) == len(schema.inputs):
        return dict(zip(schema.inputs, columns)), None
    if len(columns) == len(schema.names) and data.target_index is not None:
        if data.source.named and not data.source.numbered:
            return dict(zip(schema.inputs, attribute_columns(data))), data.target_index
        rest = columns[: schema.target] + columns[schema.target + 1 :]
        return dict(zip(schema.inputs, rest)), schema.target
    raise InputError(
        f"the table has {len(columns)} columns, but the model has {len(schema.inputs)}, "
        f"and with no names they are matched by position: {list_briefly(schema.inputs)}"
    )


def matches_by_name(schema: Schema, data: Dataset) -> bool:
    """Return whether the columns are matched by name, and not by position.

    Numbers, and the names x0, x1 and so on of an array, count only if they are those of training.
    """
    if not data.source.named or (data.source.numbered and not schema.declared):
        return False
    if schema.named and not (schema.numbered or data.source.numbered):
        return True
    given = {column.name for column in data.all_columns}
    return given <= set(schema.names) or given >= set(schema.inputs)


def ignored_names(schema: Schema, data: Dataset) -> list[str]:
    """Return a note if a table's columns have names, but are matched by position to other names."""
    if not data.source.named or data.source.numbered or matches_by_name(schema, data):
        return []
    columns = match_columns(schema, data)[0] if data.all_columns else {}
    pairs = [
        f"{column.name!r} as {name}" for name, column in columns.items() if column.name != name
    ]
    note = "the model was fitted without column names, so it reads the columns by position"
    return [f"{note}: {list_briefly(pairs)}"] if pairs else []


def _match_by_name(schema: Schema, data: Dataset) -> tuple[dict[str, Column], int | None]:
    columns, found = data.all_columns, {}
    for name in schema.names:
        i = position(data, name)
        # A column that has the exact name of one training column cannot stand in for another.
        if i is not None and (columns[i].name == name or columns[i].name not in schema.names):
            found[name] = i
    attributes = {name: columns[found[name]] for name in schema.inputs if name in found}
    return attributes, found.get(schema.target_name)


def with_dates_as_trained(schema: Schema, data: Dataset) -> Dataset:
    """Undo a file's declared date formats for a model of format 1, which ignored them."""
    if schema.declared:  # as in every later format
        return data
    columns = (
        replace(c, cells=c.written) if c.kind == "date" and c.written is not None else c
        for c in data.all_columns
    )
    return replace(data, all_columns=tuple(columns))


def values_of(schema: Schema, scales: dict[str, Scale], data: Dataset) -> Values:
    """Return the columns that the rules use, as floats."""
    if not data.all_columns and not len(data):
        return {name: np.empty(0) for name in scales}
    data = with_dates_as_trained(schema, data)
    return {
        name: encode_column(data, data.all_columns[i], scales[name].expected)
        for name, i in positions_of(schema, scales, data).items()
    }


def positions_of(schema: Schema, scales: dict[str, Scale], data: Dataset) -> dict[str, int]:
    """Return the position in a table of each column that the rules use."""
    columns, _ = match_columns(schema, data)
    absent = [repr(name) for name in scales if name not in columns]
    if absent:
        raise InputError(
            f"the rules need column {list_briefly(absent)}, but {data.source.name or 'the table'} "
            f"has only {list_briefly(column.name for column in data.all_columns)}"
        )
    twice = [repr(name) for name in scales if columns[name].name in data.source.repeated]
    # Training may have had the same names twice, and has then renamed the later ones alike.
    if twice and not {column.name for column in data.all_columns} <= set(schema.names):
        if matches_by_name(schema, data):
            raise InputError(f"column {list_briefly(twice)} occurs twice. Remove or rename one")
    return {name: data.all_columns.index(columns[name]) for name in scales}


def take_labelled(schema: Schema, classes: list[Any], X: Any, y: Any) -> LabelledRows:
    """Return the labelled rows of X. Without y, the labels are where they were in training."""
    X = list(X) if isinstance(X, Iterator) else X  # it may have to be read twice
    data = as_dataset(X)
    if y is None:
        target, known = match_columns(schema, data)[1], schema.target_name
        if target is None and (known or data.target_index is None):
            raise InputError(
                f"there are no labels: the table has no column {known!r}. "
                "Pass y, or name their column (--target)"
            )
        labels = replace(data, target_index=data.target_index if target is None else target).labels
    else:
        require_aligned({"X": X, "y": y})
        labels = as_dataset(X, y).labels if isinstance(y, str) else as_labels(y, len(data))
    column = Column("", labels)
    present, (cells, codes) = column.present(), column.distinct
    if not present.any():
        raise InputError("no row has a label to score against")
    indices = np.array(indices_in(classes, cells))
    unseen = [i for i, cell in enumerate(cells) if cell is not None and indices[i] < 0]
    indices[unseen] = len(classes) + np.arange(len(unseen))
    classes = [*classes, *(cells[i] for i in unseen)]
    return LabelledRows(data[present], indices[codes][present], classes, int((~present).sum()))


def is_header(schema: Schema, scales: dict[str, Scale], row: list[str]) -> bool | None:
    """Return whether a file's first row is a header, or None if the model cannot tell."""
    cells = set(map(fold, row))
    values = {fold(v) for scale in scales.values() for v in scale.attribute.categories}
    names = set(map(fold, schema.names)) - {""} if schema.named else set()
    if len(cells & names) == len(cells & values):
        return None
    return len(cells & names) > len(cells & values)
