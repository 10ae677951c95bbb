"""What `fit` takes from a table and what it leaves out, with the reasons."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import floor, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.data.attributes import Attribute, interpret
from reffr.data.cells import folded
from reffr.data.dataset import Column, Dataset
from reffr.data.display import count, listed
from reffr.data.scaling import Floats, Ints, decimal
from reffr.data.training import (
    MOST_ROWS,
    Columns,
    Training,
    classes_of,
    has_label,
    positions,
    require_table,
    too_many_rows,
)
from reffr.data.weighting import ClassWeight, class_weights, row_weights
from reffr.errors import InputError

_IDENTIFIER = re.compile(
    r"(?i:(^|[\W_])(id|uuid|guid|key)$|^id[\W_]|^(index|row|no\.?|nr\.?|#|unnamed: 0)$)"
    r"|[a-z](Id|ID)$"
)
_FRACTION = re.compile(r"-?\d*[.,]\d+")
_ROLES = {
    "output": "the file declares it an output",
    "unused": "the file does not list it among its inputs",
    "index": "an identifier, as it holds the names of the rows",
    "aside": "a remark beside the table",
}


def selected(
    data: Dataset,
    categorical: Columns = (),
    numeric: Columns = (),
    ignore: Columns = (),
    class_weight: ClassWeight = None,
    sample_weight: Any = None,
    takes_weights: bool = True,
) -> Training:
    """The rows that count, and the columns that can say something about a new row."""
    require_table(data)
    weight_column = sample_weight if isinstance(sample_weight, str) else ()
    kinds = _declared_kinds(data, categorical, numeric, ignore, weight_column)
    labelled, notes = _labelled(data)
    if data.weights is not None and sample_weight is None and takes_weights:
        sample_weight = data.weights
        notes.append("used the weights that the file gives its rows")
    elif data.weights is not None:
        why = "sample_weight replaces them" if takes_weights else "only compact and vote take any"
        notes.append(f"did not use the weights that the file gives its rows: {why}")
    weights = row_weights(data, sample_weight)
    data, weights = _rows(data, labelled), weights[labelled]

    classes, labels = classes_of(data)
    given = class_weights(classes.tolist(), class_weight)
    counted = (weights > 0) & (given[labels] > 0)
    if not counted.any():
        raise InputError("every row's weight is zero, so there is nothing to learn from")
    if counted.sum() > MOST_ROWS:
        raise too_many_rows(f"{counted.sum():,} rows are too many to fit", MOST_ROWS)
    data, weights, given = _rows(data, counted), weights[counted], given[np.unique(labels[counted])]

    classes, labels = classes_of(data)
    if data.target_index not in kinds and _looks_continuous(classes, len(labels)):
        raise InputError(
            f"the target looks continuous: {len(classes)} different numbers in {len(labels)} rows. "
            f"Cut it into a few ranges, or declare it with categorical= (--categorical)"
            f"{_choose_target(data)}"
        )
    notes += _near_twins("labels", classes.tolist())
    attributes, values = _attributes(data, kinds, notes)
    notes += _row_counters(attributes, values, labels)
    balanced = isinstance(class_weight, str)
    return Training(data, attributes, values, classes, labels, notes, weights, given, balanced)


def _declared_kinds(
    data: Dataset, categorical: Columns, numeric: Columns, ignore: Columns, weights: Columns
) -> dict[int, str]:
    """What the options say of each column that they name, by its position."""
    kinds: dict[int, str] = {}
    for option, keys, kind in (
        ("categorical", categorical, "category"),
        ("numeric", numeric, "ordered"),
        ("ignore", ignore, "ignored"),
        ("sample_weight", weights, "ignored"),
    ):
        for i in positions(data, keys, option):
            if kinds.setdefault(i, kind) != kind or (i == data.target_index and kind != "category"):
                role = "the target" if i == data.target_index else "named by another option"
                raise InputError(f"{option}: column {data.all_columns[i].name!r} is {role}")
    return kinds


def _labelled(data: Dataset) -> tuple[NDArray[np.bool_], list[str]]:
    """Which rows have a label, and a note if some have none."""
    labelled = has_label(data)
    if not labelled.any():
        raise InputError(f"no row has a label{_choose_target(data)}")
    if labelled.all():
        return labelled, []
    where = f"{'line' if data.source.name else 'row'} {listed(data.lines[~labelled], 5)}"
    return labelled, [f"left out {count(int((~labelled).sum()), 'row')} with no label: {where}"]


def _rows(data: Dataset, kept: NDArray[np.bool_]) -> Dataset:
    return data if kept.all() else data[kept]


def _attributes(
    data: Dataset, kinds: dict[int, str], notes: list[str]
) -> tuple[list[Attribute], list[Floats]]:
    """The columns to learn from, and their values. Adds a note for each that is left out."""
    attributes, values = [], []
    for i, column in enumerate(data.all_columns):
        if i == data.target_index or kinds.get(i) == "ignored":
            continue
        guess = i not in kinds and not _is_bare_numbers(data, column)
        reason = column.flaw or (_is_no_input(data, column) if guess else None)
        if reason is None:
            attribute, floats = interpret(data, column, kinds.get(i))
            reason = _is_useless(column, attribute, floats) if guess else None
        if reason:
            notes.append(f"left out column {column.name!r}: {reason}")
        else:
            attributes.append(attribute)
            values.append(_finite(floats))
            if np.isinf(floats).any():
                infinite = count(int(np.isinf(floats).sum()), "infinite value")
                notes.append(f"column {column.name!r} has {infinite}, taken as beyond all others")
            notes += _near_twins(f"values in column {column.name!r}", attribute.categories)
    if not attributes:
        reasons = "".join(f"; {note}" for note in notes)
        raise InputError(
            f"no column is left to learn from{reasons}. "
            "Keep one with categorical= (--categorical) or numeric= (--numeric)"
        )
    return attributes, values


def _finite(values: Floats) -> Floats:
    """With each infinity as a round step beyond the finite values, so that the column scales."""
    if not np.isinf(values).any():
        return values
    finite = values[np.isfinite(values)].tolist() or [0.0]
    low, high = decimal(min(finite)), decimal(max(finite))
    step = Fraction(10) ** floor(log10(max(high / 2 - low / 2, abs(high) / 10**9) or 1))
    greatest = decimal(np.finfo(float).max)
    return values.clip(float(max(low - step, -greatest)), float(min(high + step, greatest)))


def _row_counters(attributes: list[Attribute], values: list[Floats], labels: Ints) -> list[str]:
    """A note on each column that rises or falls with the rows, if those are sorted by class."""
    is_sorted = 0 < np.count_nonzero(np.diff(labels)) == labels.max()
    return [
        f"column {attribute.name!r} only counts with the rows, which are sorted by class. If it is "
        "no measurement, its rules are useless on new rows: leave it out with ignore= (--ignore)"
        for attribute, own in zip(attributes, values)
        if is_sorted and len(labels) >= 10 and attribute.has_order
        if (own[1:] > own[:-1]).all() or (own[1:] < own[:-1]).all()
    ]


def _choose_target(data: Dataset) -> str:
    return f". If {data.target!r} is not the target, set target= (--target)" if data.target else ""


def _looks_continuous(classes: NDArray[Any], rows: int) -> bool:
    try:
        numbers = np.array([float(str(label).replace(",", ".")) for label in classes.tolist()])
    except ValueError:
        return False
    many = 2 * len(numbers) > rows
    if (numbers != np.rint(numbers)).any():
        return len(numbers) > (4 if many else 12)
    # Codes for classes leave few gaps.
    return many and len(numbers) > 20 and np.ptp(numbers) > 1.5 * len(numbers)


def _near_twins(what: str, values: Sequence[Any]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for value in values:
        groups.setdefault(folded(value).replace(" ", "").rstrip("."), []).append(repr(value))
    twins = [" and ".join(group) for group in groups.values() if len(group) > 1]
    problem = "differ only in case, spaces or a final point, and are kept apart"
    return [f"{what} {problem}: {listed(twins, 3)}"] if twins else []


def _is_bare_numbers(data: Dataset, column: Column) -> bool:
    if data.source.name or (data.source.named and not data.source.numbered):
        return False
    return column.cells.dtype != object or not any(isinstance(c, str) for c in column.distinct[0])


def _is_no_input(data: Dataset, column: Column) -> str | None:
    """Why a column is left out before it is read: by its declared role, or as an identifier."""
    if column.role in _ROLES:
        return _ROLES[column.role]
    if column.role == "unnamed" and len(data.names) > 1:
        texts = [folded(cell) for cell in column.distinct[0] if cell is not None]
        if 2 * len(texts) > len(data) and not any(map(_FRACTION.fullmatch, texts)):
            return "an identifier, as it has no name and hardly repeats"
    return _is_identifier(data, column)


def _is_identifier(data: Dataset, column: Column) -> str | None:
    first, named = column is data.all_columns[0], bool(_IDENTIFIER.search(column.name))
    if len(data.names) == 1 or len(data) < 3 or not (first or named):
        return None
    texts = [folded(cell) for cell in column.distinct[0] if cell is not None]
    if len(texts) < 0.9 * len(data) or any(map(_FRACTION.fullmatch, texts)):
        return None
    if named:
        return "an identifier"
    if len(data) >= 20 and all(text.isdecimal() for text in texts):
        numbers = [int(folded(cell)) for cell in column.cells.tolist() if folded(cell).isdecimal()]
        if numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers))):
            return "it numbers the rows"
        if not data.source.named and np.median([len(text) for text in texts]) >= 6:
            return "an identifier"
    return None


def _is_useless(column: Column, attribute: Attribute, values: Floats) -> str | None:
    present, different = int((~np.isnan(values)).sum()), len(attribute.categories)
    if not present:
        return "it is empty"
    if column.kind is None and (
        different == present >= 8 or (different > 20 and 2 * different > present)
    ):
        return f"free text or an identifier, with {different} different values in {present} rows"
    return None
