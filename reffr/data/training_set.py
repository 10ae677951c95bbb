"""Build the training set: select a table's rows and columns, and encode and weight them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import floor, fsum, log10
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.common.display import count, list_briefly
from reffr.data import diagnostics
from reffr.data.attributes import Attribute, Schema
from reffr.data.cells.spelling import narrow_type
from reffr.data.column_types import infer_column
from reffr.data.dataset import Column, Dataset, Source, attribute_columns, locate, place
from reffr.data.leaks import FEW_VALUES, is_named_like_an_id
from reffr.data.scale import decimal, whole_numbers
from reffr.data.weights import ClassWeight, as_counts, class_weights, row_weights
from reffr.errors import InputError

Columns = str | int | Iterable[str | int]

MAX_ROWS = 500_000  # in a training set


@dataclass(frozen=True, eq=False)
class Training:
    """The encoded table that an algorithm learns from. `Attribute` says what its floats mean."""

    schema: Schema
    source: Source
    attributes: list[Attribute]
    values: list[Floats]  # one array per attribute
    classes: NDArray[Any]
    labels: Ints  # indices into the classes
    notes: list[str]  # what was left out, or looks like a mistake
    weights: Floats  # the sample weights, all positive; a weight of 2 counts as two rows
    given_class_weights: Floats  # one per class, as the user gave them
    balanced: bool = False  # whether class_weight is "balanced", which overrides those
    fixed_rarest: int | None = None  # in a fold of two classes, the rarer one of the whole table
    rows: Ints = field(default_factory=lambda: np.arange(0))  # each one's index in the given table
    left_out: dict[str, str] = field(default_factory=dict)  # why, for each column by its name

    @cached_property
    def by_name(self) -> dict[str, Floats]:
        """Each attribute's values, by its name."""
        return {attribute.name: values for attribute, values in zip(self.attributes, self.values)}

    @cached_property
    def class_rows(self) -> tuple[float, ...]:
        """The total sample weight of each class."""
        return tuple(self.count(self.labels == label) for label in range(len(self.classes)))

    @cached_property
    def class_weights(self) -> Floats:
        """The weight of each class. Balanced weights keep the total weight unchanged."""
        if not self.balanced:
            return self.given_class_weights
        totals = np.array([self.total(self.labels == k) for k in range(len(self.classes))])
        return np.asarray(totals.mean() / totals)

    @property
    def rarest(self) -> int:
        """The class with the least total weight. A tie goes to the last."""
        if self.fixed_rarest is not None:
            return self.fixed_rarest
        return len(self.classes) - 1 - int(np.argmin(self.class_rows[::-1]))

    def total(self, shares: Floats | Mask) -> float:
        """Return the exact sum of weight × share over the rows, whatever their order."""
        return fsum((self.weights * shares)[shares > 0].tolist())

    def count(self, shares: Floats | Mask) -> float:
        """Return `total` for reporting: rounded to an integer if all the weights are integers."""
        return self.total(shares) if (self.weights % 1).any() else round(self.total(shares))

    def take(self, rows: Mask | Ints) -> "Training":
        """Return a subset of the rows, keeping only the classes that occur in it."""
        present, labels = np.unique(self.labels[rows], return_inverse=True)
        return replace(
            self,
            values=[column[rows] for column in self.values],
            classes=self.classes[present],
            labels=labels,
            weights=self.weights[rows],
            given_class_weights=self.given_class_weights[present],
            fixed_rarest=self.rarest if len(self.classes) == len(present) == 2 else None,
        )

    def with_classes(self, added: list[Any]) -> tuple["Training", list[int]]:
        """Add classes that have no rows. Also return the new index of each class, old or added."""
        labels = [*self.classes.tolist(), *added]
        order = sorted(range(len(labels)), key=lambda k: (isinstance(labels[k], str), labels[k]))
        indices = np.argsort(order)
        extended = replace(
            self,
            classes=narrow_type([labels[k] for k in order]),
            labels=indices[self.labels],
            given_class_weights=np.r_[self.class_weights, np.ones(len(added))][order],
            balanced=False,  # the weights above are already balanced over the classes with rows
        )
        return extended, indices.tolist()

    def scaled(self) -> tuple[Ints, Ints, Ints]:
        """Return the engine's input: integer points (rows × attributes), spans and labels."""
        points = np.empty((len(self.labels), len(self.values)), dtype=np.int64)
        spans = np.ones(len(self.values), dtype=np.int64)
        for a, (attribute, values) in enumerate(zip(self.attributes, self.values)):
            if not attribute.has_order:
                points[:, a] = np.nan_to_num(values, nan=len(attribute.categories))
            elif attribute.denominator:
                spans[a] = attribute.denominator
                points[:, a] = np.rint(np.nan_to_num(values, nan=2) * spans[a])
            else:
                points[:, a], spans[a] = whole_numbers(values)
        return points, spans, self.labels


@dataclass(frozen=True)
class Choices:
    """The options of `fit` that select the columns and weight the rows."""

    categorical: Columns = ()
    numeric: Columns = ()
    ignore: Columns = ()
    class_weight: ClassWeight = None
    sample_weight: Any = None
    takes_weights: bool = True  # whether the algorithm can use weights that a file gives
    searches: bool = True  # False if the rules are given, which may then use any column
    notes: tuple[str, ...] = ()  # on options that look like a mistake


class _Rows(NamedTuple):
    """The rows to learn from, which are those with a label and a positive weight."""

    data: Dataset
    rows: Ints  # each one's index in the given table
    weights: Floats  # one per row
    class_weights: Floats  # one per class that has a row
    notes: list[str]


def select_training(data: Dataset, choices: Choices) -> Training:
    """Build the training set of `fit`, dropping unusable rows and columns with a note."""
    _require_table(data)
    kinds = _declared_kinds(data, choices)
    data = _as_declared(data, kinds)
    data, rows, weights, by_class, notes = _select_rows(data, choices)
    notes += choices.notes
    notes += [] if data.source.name else diagnostics.odd_first_row(data)  # `read` checks a file
    classes, labels = classes_of(data)
    if data.target_index not in kinds:
        _require_classes(data, classes, data.guessed_target and choices.searches)
    notes += diagnostics.near_duplicates("labels", classes.tolist())
    attributes, values, left_out = _attributes(
        data, kinds, labels if choices.searches else None, notes
    )
    schema, balanced = Schema.of(data), isinstance(choices.class_weight, str)
    table = schema, data.source, attributes, values, classes, labels
    return Training(*table, notes, weights, by_class, balanced, rows=rows, left_out=left_out)


def left_out_note(name: str, reason: str) -> str:
    return f"left out column {name!r}: {reason}"


def as_given(data: Dataset, categorical: Columns = ()) -> Training:
    """Encode a table without dropping any row or column, so that indices refer to the input."""
    _require_table(data)
    unlabelled = np.flatnonzero(~has_label(data))
    if len(unlabelled):
        assert data.target_index is not None
        where = place(data, data.all_columns[data.target_index], unlabelled[0])
        raise InputError(f"{where}: the label is missing. Fill it in, or remove the row")
    kinds = dict.fromkeys(_positions(data, categorical, "categorical"), "category")
    data = _as_declared(data, kinds)
    attributes, values = [], []
    for i, column in enumerate(data.all_columns):
        if i != data.target_index:
            attribute, floats = infer_column(data, column, kinds.get(i))
            attributes.append(attribute)
            values.append(floats)
    for column, floats in zip(attribute_columns(data), values):
        _require_finite(data, column, floats)
    classes, labels = classes_of(data)
    ones = np.ones(len(labels)), np.ones(len(classes))
    return Training(Schema.of(data), data.source, attributes, values, classes, labels, [], *ones)


def too_many_rows(problem: str, limit: int) -> InputError:
    """Return the error for a table with more rows than `limit`."""
    return InputError(
        f"{problem}: the limit is {limit:,}. Fit on a random sample of the rows. "
        "The model can then predict any number"
    )


def has_label(data: Dataset) -> Mask:
    return Column("", data.labels).present()


def classes_of(data: Dataset) -> tuple[NDArray[Any], Ints]:
    """Return the unique labels, sorted, and each row's index among them."""
    if data.labels.dtype != object:
        return np.unique(data.labels, return_inverse=True)
    cells, codes = Column("", data.labels).distinct
    try:
        order = sorted(range(len(cells)), key=cells.__getitem__)
    except TypeError:
        order = sorted(range(len(cells)), key=lambda i: repr(cells[i]))
    return narrow_type([cells[i] for i in order]), np.argsort(order)[codes]


def _require_finite(data: Dataset, column: Column, values: Floats) -> None:
    if np.isinf(values).any():
        row = int(np.isinf(values).argmax())
        raise InputError(
            f"{place(data, column, row)}: {column.cells[row]} is infinite, and so cannot be "
            "scaled. Replace it with a number or a missing value"
        )


def _require_table(data: Dataset) -> None:
    """Refuse a table with no rows, or with no column besides the target."""
    if not len(data):
        raise InputError("the table is empty: it has no rows")
    if not data.names:
        advice = ". If it has more, set separator= (--separator)" if data.source.name else ""
        raise InputError(f"the table is empty: it has no column besides the labels{advice}")


def _positions(data: Dataset, keys: Columns | None, option: str) -> list[int]:
    """Return the indices of the columns that an option names. `keys` is one column or several."""
    if keys is None:
        return []
    several = keys if isinstance(keys, Iterable) and not isinstance(keys, str) else [keys]
    return [locate(data, key, option) for key in several]


def _declared_kinds(data: Dataset, choices: Choices) -> dict[int, str]:
    """Return the kind that the options declare for each column they name, by its position."""
    kinds: dict[int, str] = {}
    weight_column = choices.sample_weight if isinstance(choices.sample_weight, str) else ()
    for option, keys, kind in (
        ("categorical", choices.categorical, "category"),
        ("numeric", choices.numeric, "ordered"),  # a number or a date
        ("ignore", choices.ignore, "ignored"),
        ("sample_weight", weight_column, "ignored"),
    ):
        for i in _positions(data, keys, option):
            name = data.all_columns[i].name
            if i == data.target_index and kind != "category":
                raise InputError(f"{option}: column {name!r} is the target")
            if kinds.setdefault(i, kind) != kind:
                raise InputError(f"{option}: column {name!r} is named by another option")
    return kinds


def _as_declared(data: Dataset, kinds: dict[int, str]) -> Dataset:
    """Mark the columns that an option declares as categories, and respell any other labels."""
    columns = [
        replace(column, kind="category") if kinds.get(i) == "category" else column
        for i, column in enumerate(data.all_columns)
    ]
    if data.target_index is not None:
        columns[data.target_index] = columns[data.target_index].respelled()
    return replace(data, all_columns=tuple(columns))


def _require_classes(data: Dataset, classes: NDArray[Any], is_guessed: bool) -> None:
    """Refuse a target that looks continuous, or a last column of ids or of one value."""
    assert data.target_index is not None
    problem = f"{count(len(classes), 'different value')} in {count(len(data), 'row')}"
    if diagnostics.looks_continuous(classes, len(data)):
        raise InputError(
            f"the target looks continuous: {problem}. Cut it into a few ranges, or declare it "
            f"with categorical= (--categorical){_target_advice(data)}"
        )
    is_id = is_named_like_an_id(data.all_columns[data.target_index]) or 4 * len(classes) > len(data)
    if is_guessed and (len(classes) == 1 or (is_id and len(classes) > FEW_VALUES)):
        raise InputError(
            f"the last column, {data.target!r}, does not look like labels: {problem}. "
            "Name the target with target= (--target)"
        )


def _select_rows(data: Dataset, choices: Choices) -> _Rows:
    """Drop the rows that have no label, or whose sample weight or class weight is 0."""
    labelled, label_notes = _labelled(data)
    weights, weight_notes = _weights(data, choices)
    data, weights = _only(data, labelled), weights[labelled]

    classes, labels = classes_of(data)
    by_class = class_weights(classes.tolist(), choices.class_weight)
    counted = (weights > 0) & (by_class[labels] > 0)
    if not counted.any():
        raise InputError("every row's weight is zero, so there is nothing to learn from")
    if counted.sum() > MAX_ROWS:
        raise too_many_rows(f"{counted.sum():,} rows are too many to fit", MAX_ROWS)
    by_class = by_class[np.unique(labels[counted])]
    rows, weights = np.flatnonzero(labelled)[counted], as_counts(weights[counted])
    return _Rows(_only(data, counted), rows, weights, by_class, label_notes + weight_notes)


def _weights(data: Dataset, choices: Choices) -> tuple[Floats, list[str]]:
    """Return each row's weight, and a note if the file gives weights."""
    if data.weights is None:
        return row_weights(data, choices.sample_weight), []
    if choices.sample_weight is None and choices.takes_weights:
        return row_weights(data, data.weights), ["used the weights that the file gives its rows"]
    why = "only compact and vote take any"
    if choices.takes_weights:
        why = "sample_weight replaces them"
    note = f"did not use the weights that the file gives its rows: {why}"
    return row_weights(data, choices.sample_weight), [note]


def _labelled(data: Dataset) -> tuple[Mask, list[str]]:
    """Return a mask of the rows that have a label, and a note if some have none."""
    labelled = has_label(data)
    if not labelled.any():
        raise InputError(f"no row has a label{_target_advice(data)}")
    if labelled.all():
        return labelled, []
    where = f"{'line' if data.source.name else 'row'} {list_briefly(data.lines[~labelled], 5)}"
    return labelled, [f"left out {count(int((~labelled).sum()), 'row')} with no label: {where}"]


def _only(data: Dataset, kept: Mask) -> Dataset:
    return data if kept.all() else data[kept]


def _attributes(
    data: Dataset, kinds: dict[int, str], labels: Ints | None, notes: list[str]
) -> tuple[list[Attribute], list[Floats], dict[str, str]]:
    """Return the attributes, their values, and why each other column is left out. Add notes.

    labels: None if no column is to be suspected of giving them away
    """
    given = {
        i: column
        for i, column in enumerate(data.all_columns)
        if i != data.target_index and kinds.get(i) != "ignored"
    }
    reasons = diagnostics.reasons_before_reading(data, given, declared=kinds)
    read = {i: infer_column(data, given[i], kinds.get(i)) for i in given if i not in reasons}
    reasons |= diagnostics.reasons_after_reading(data, read, declared=kinds)
    for i in read:
        is_suspect = len(read) > 1 or is_named_like_an_id(given[i])
        if labels is not None and is_suspect and diagnostics.may_drop(data, i, kinds):
            if reason := diagnostics.why_it_leaks(data, given[i], *read[i], labels):
                reasons[i] = reason

    attributes, values = [], []
    for i, column in given.items():
        if i in reasons:
            notes.append(left_out_note(column.name, reasons[i]))
        else:
            attribute, floats = read[i]
            attributes.append(attribute)
            values.append(_finite(floats))
            notes += diagnostics.column_notes(attribute, floats)
    if not attributes:
        why = "".join(f"; {note}" for note in notes)
        raise InputError(
            f"no column is left to learn from{why}. "
            "Keep one with categorical= (--categorical) or numeric= (--numeric)"
        )
    return attributes, values, {given[i].name: reason for i, reason in reasons.items()}


def _finite(values: Floats) -> Floats:
    """Replace each infinity by a finite value, so that the column can be scaled.

    The replacement lies beyond the finite values by the greatest power of ten in half their range.
    """
    if not np.isinf(values).any():
        return values
    finite = values[np.isfinite(values)].tolist() or [0.0]
    low, high = decimal(min(finite)), decimal(max(finite))
    # The step must not vanish when added to a large value, nor underflow as a float.
    size = max(high / 2 - low / 2, abs(high) / 10**9) or 1
    step = Fraction(10) ** floor(log10(max(size, Fraction(1, 10**300))))
    greatest = decimal(np.finfo(float).max)
    return values.clip(float(max(low - step, -greatest)), float(min(high + step, greatest)))


def _target_advice(data: Dataset) -> str:
    """Return advice to end an error message, in case the wrong column was taken as the target."""
    return f". If {data.target!r} is not the target, set target= (--target)" if data.target else ""
