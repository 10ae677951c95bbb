"""What `fit` takes from a table and what it leaves out, with the reasons."""

from dataclasses import dataclass
from fractions import Fraction
from math import floor, log10
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats
from reffr.common.display import count, list_briefly
from reffr.data.attributes import Attribute
from reffr.data.columns.interpreting import interpret
from reffr.data.dataset import Dataset
from reffr.data.training import inspecting
from reffr.data.training.scaling import decimal
from reffr.data.training.table import (
    MOST_ROWS,
    Columns,
    Origin,
    Training,
    classes_of,
    has_label,
    positions,
    require_table,
    too_many_rows,
)
from reffr.data.training.weighting import ClassWeight, class_weights, row_weights
from reffr.errors import InputError


@dataclass(frozen=True)
class Choices:
    """The options of `fit` that say which columns and rows to take, and how they count."""

    categorical: Columns = ()
    numeric: Columns = ()
    ignore: Columns = ()
    class_weight: ClassWeight = None
    sample_weight: Any = None
    takes_weights: bool = True  # whether the algorithm can use weights that a file gives


class _Rows(NamedTuple):
    """The rows that count: those with a label, and with a weight above 0."""

    data: Dataset
    weights: Floats  # of each row
    class_weights: Floats  # of each class that has a row
    notes: list[str]


def select_training(data: Dataset, choices: Choices) -> Training:
    """The rows that count, and the columns that can say something about a new row."""
    require_table(data)
    kinds = _declared_kinds(data, choices)
    data, weights, by_class, notes = _counted_rows(data, choices)
    classes, labels = classes_of(data)
    if data.target_index not in kinds and inspecting.looks_continuous(classes, len(labels)):
        raise InputError(
            f"the target looks continuous: {len(classes)} different numbers in {len(labels)} rows. "
            f"Cut it into a few ranges, or declare it with categorical= (--categorical)"
            f"{_choose_target(data)}"
        )
    notes += inspecting.near_twins("labels", classes.tolist())
    attributes, values = _attributes(data, kinds, notes)
    notes += inspecting.row_counters(attributes, values, labels)
    notes += inspecting.leaks(data, attributes)
    origin, balanced = Origin.of(data), isinstance(choices.class_weight, str)
    return Training(origin, attributes, values, classes, labels, notes, weights, by_class, balanced)


def _declared_kinds(data: Dataset, choices: Choices) -> dict[int, str]:
    """What the options say of each column that they name, by its position."""
    kinds: dict[int, str] = {}
    weight_column = choices.sample_weight if isinstance(choices.sample_weight, str) else ()
    for option, keys, kind in (
        ("categorical", choices.categorical, "category"),
        ("numeric", choices.numeric, "ordered"),  # a number or a date
        ("ignore", choices.ignore, "ignored"),
        ("sample_weight", weight_column, "ignored"),
    ):
        for i in positions(data, keys, option):
            name = data.all_columns[i].name
            if i == data.target_index and kind != "category":
                raise InputError(f"{option}: column {name!r} is the target")
            if kinds.setdefault(i, kind) != kind:
                raise InputError(f"{option}: column {name!r} is named by another option")
    return kinds


def _counted_rows(data: Dataset, choices: Choices) -> _Rows:
    labelled, label_notes = _labelled(data)
    weights, weight_notes = _weights(data, choices)
    data, weights = _only(data, labelled), weights[labelled]

    classes, labels = classes_of(data)
    by_class = class_weights(classes.tolist(), choices.class_weight)
    counted = (weights > 0) & (by_class[labels] > 0)
    if not counted.any():
        raise InputError("every row's weight is zero, so there is nothing to learn from")
    if counted.sum() > MOST_ROWS:
        raise too_many_rows(f"{counted.sum():,} rows are too many to fit", MOST_ROWS)
    by_class = by_class[np.unique(labels[counted])]
    return _Rows(_only(data, counted), weights[counted], by_class, label_notes + weight_notes)


def _weights(data: Dataset, choices: Choices) -> tuple[Floats, list[str]]:
    """Each row's weight, and a note if the file gives any."""
    if data.weights is None:
        return row_weights(data, choices.sample_weight), []
    if choices.sample_weight is None and choices.takes_weights:
        return row_weights(data, data.weights), ["used the weights that the file gives its rows"]
    why = "only compact and vote take any"
    if choices.takes_weights:
        why = "sample_weight replaces them"
    note = f"did not use the weights that the file gives its rows: {why}"
    return row_weights(data, choices.sample_weight), [note]


def _labelled(data: Dataset) -> tuple[NDArray[np.bool_], list[str]]:
    """Which rows have a label, and a note if some have none."""
    labelled = has_label(data)
    if not labelled.any():
        raise InputError(f"no row has a label{_choose_target(data)}")
    if labelled.all():
        return labelled, []
    where = f"{'line' if data.source.name else 'row'} {list_briefly(data.lines[~labelled], 5)}"
    return labelled, [f"left out {count(int((~labelled).sum()), 'row')} with no label: {where}"]


def _only(data: Dataset, kept: NDArray[np.bool_]) -> Dataset:
    return data if kept.all() else data[kept]


def _attributes(
    data: Dataset, kinds: dict[int, str], notes: list[str]
) -> tuple[list[Attribute], list[Floats]]:
    """The columns to learn from, and their values. Adds a note for each that is left out."""
    given = {
        i: column
        for i, column in enumerate(data.all_columns)
        if i != data.target_index and kinds.get(i) != "ignored"
    }
    reasons = inspecting.reasons_before_reading(data, given, declared=kinds)
    read = {i: interpret(data, given[i], kinds.get(i)) for i in given if i not in reasons}
    reasons |= inspecting.reasons_after_reading(data, read, declared=kinds)

    attributes, values = [], []
    for i, column in given.items():
        if i in reasons:
            notes.append(f"left out column {column.name!r}: {reasons[i]}")
        else:
            attribute, floats = read[i]
            attributes.append(attribute)
            values.append(_finite(floats))
            notes += inspecting.oddities(attribute, floats)
    if not attributes:
        why = "".join(f"; {note}" for note in notes)
        raise InputError(
            f"no column is left to learn from{why}. "
            "Keep one with categorical= (--categorical) or numeric= (--numeric)"
        )
    return attributes, values


def _finite(values: Floats) -> Floats:
    """The values with each infinity made finite, so that the column can be scaled.

    It goes beyond the finite values, by the greatest power of ten within half of their range.
    """
    if not np.isinf(values).any():
        return values
    finite = values[np.isfinite(values)].tolist() or [0.0]
    low, high = decimal(min(finite)), decimal(max(finite))
    # The step must also show beside large values, and be large enough for a float to hold.
    size = max(high / 2 - low / 2, abs(high) / 10**9) or 1
    step = Fraction(10) ** floor(log10(max(size, Fraction(1, 10**300))))
    greatest = decimal(np.finfo(float).max)
    return values.clip(float(max(low - step, -greatest)), float(min(high + step, greatest)))


def _choose_target(data: Dataset) -> str:
    """The end of a message, in case the wrong column was taken for the target."""
    return f". If {data.target!r} is not the target, set target= (--target)" if data.target else ""
