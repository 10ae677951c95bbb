"""What `fit` takes from a table and what it leaves out, with the reasons."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.data.attributes import Attribute, interpret
from reffr.data.cells import folded
from reffr.data.dataset import Column, Dataset
from reffr.data.display import count, listed
from reffr.data.scaling import Floats
from reffr.data.training import Columns, Training, classes_of, has_label, positions, require_table
from reffr.data.weighting import ClassWeight, class_weights, row_weights
from reffr.errors import InputError

_IDENTIFIER = re.compile(
    r"(?i:(^|[\W_])(id|uuid|guid|key)$|^id[\W_]|^(index|row|no\.?|nr\.?|#|unnamed: 0)$)"
    r"|[a-z](Id|ID)$"
)


def selected(
    data: Dataset,
    categorical: Columns = (),
    numeric: Columns = (),
    ignore: Columns = (),
    class_weight: ClassWeight = None,
    sample_weight: Any = None,
) -> Training:
    """The rows that count, and the columns that can say something about a new row."""
    require_table(data)
    weight_column = sample_weight if isinstance(sample_weight, str) else ()
    kinds = _declared_kinds(data, categorical, numeric, ignore, weight_column)
    weights = row_weights(data, sample_weight)
    labelled, notes = _labelled(data)
    data, weights = _rows(data, labelled), weights[labelled]

    classes, labels = classes_of(data)
    given = class_weights(classes.tolist(), class_weight)
    counted = (weights > 0) & (given[labels] > 0)
    if not counted.any():
        raise InputError("every row's weight is zero, so there is nothing to learn from")
    data, weights, given = _rows(data, counted), weights[counted], given[np.unique(labels[counted])]

    classes, labels = classes_of(data)
    if data._target not in kinds and _looks_continuous(classes, len(labels)):
        raise InputError(
            f"the target looks continuous: {len(classes)} different numbers in {len(labels)} rows. "
            f"Cut it into a few ranges, or declare it with categorical= (--categorical)"
            f"{_choose_target(data)}"
        )
    notes += _near_twins("labels", classes.tolist())
    attributes, values = _attributes(data, kinds, notes)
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
            if kinds.setdefault(i, kind) != kind or (i == data._target and kind != "category"):
                role = "the target" if i == data._target else "named by another option"
                raise InputError(f"{option}: column {data._columns[i].name!r} is {role}")
    return kinds


def _labelled(data: Dataset) -> tuple[NDArray[np.bool_], list[str]]:
    """Which rows have a label, and a note if some have none."""
    labelled = has_label(data)
    if not labelled.any():
        raise InputError(f"no row has a label{_choose_target(data)}")
    if labelled.all():
        return labelled, []
    where = f"{'line' if data._source.name else 'row'} {listed(data._lines[~labelled], 5)}"
    return labelled, [f"left out {count(int((~labelled).sum()), 'row')} with no label: {where}"]


def _rows(data: Dataset, kept: NDArray[np.bool_]) -> Dataset:
    return data if kept.all() else data[kept]


def _attributes(
    data: Dataset, kinds: dict[int, str], notes: list[str]
) -> tuple[list[Attribute], list[Floats]]:
    """The columns to learn from, and their values. Adds a note for each that is left out."""
    attributes, values = [], []
    for i, column in enumerate(data._columns):
        if i == data._target or kinds.get(i) == "ignored":
            continue
        guess = i not in kinds and not _is_bare_numbers(data, column)
        reason = _is_identifier(data, column) if guess else None
        if reason is None:
            attribute, floats = interpret(data, column, kinds.get(i))
            reason = _is_useless(column, attribute, floats) if guess else None
        if reason:
            notes.append(f"left out column {column.name!r}: {reason}")
        else:
            attributes.append(attribute)
            values.append(floats)
            notes += _near_twins(f"values in column {column.name!r}", attribute.categories)
    if not attributes:
        reasons = "".join(f"; {note}" for note in notes)
        raise InputError(
            f"no column is left to learn from{reasons}. "
            "Keep one with categorical= (--categorical) or numeric= (--numeric)"
        )
    return attributes, values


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
    if data._source.name or data._source.named:
        return False
    return column.cells.dtype != object or not any(isinstance(c, str) for c in column.distinct[0])


def _is_identifier(data: Dataset, column: Column) -> str | None:
    first, named = column is data._columns[0], bool(_IDENTIFIER.search(column.name))
    if len(data.names) == 1 or len(data) < 3 or not (first or named):
        return None
    texts = [folded(cell) for cell in column.distinct[0] if cell is not None]
    if len(texts) < 0.9 * len(data) or any(re.fullmatch(r"-?\d*[.,]\d+", t) for t in texts):
        return None
    if named:
        return "an identifier"
    if len(data) >= 20 and all(text.isdecimal() for text in texts):
        numbers = [int(folded(cell)) for cell in column.cells.tolist() if folded(cell).isdecimal()]
        if numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers))):
            return "it numbers the rows"
        if not data._source.named and np.median([len(text) for text in texts]) >= 6:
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
