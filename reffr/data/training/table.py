"""A labelled table with every column interpreted, ready to learn from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import fsum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.data.attributes import Attribute
from reffr.data.cells.spelling import narrow_type
from reffr.data.columns.interpreting import interpret
from reffr.data.dataset import Column, Dataset, Source, attribute_columns, locate, place
from reffr.data.training.scaling import whole_numbers
from reffr.errors import InputError

Columns = str | int | Iterable[str | int]

MOST_ROWS = 500_000  # to learn from


class Origin(NamedTuple):
    """All that later steps need to know of the table as it was given."""

    names: tuple[str, ...]  # of every column, used or not, the target's among them
    target: int
    source: Source

    @classmethod
    def of(cls, data: Dataset) -> "Origin":
        assert data.target_index is not None
        return cls(tuple(c.name for c in data.all_columns), data.target_index, data.source)


@dataclass(frozen=True, eq=False)
class Training:
    """The table that an algorithm learns from. A value is a float, as `Attribute` says."""

    origin: Origin
    attributes: list[Attribute]
    values: list[Floats]  # of each attribute
    classes: NDArray[Any]
    labels: Ints  # indices into the classes
    notes: list[str]  # what was left out, or looks like a mistake
    weights: Floats  # of each row, all positive: how many rows it stands for
    given_class_weights: Floats  # of each class
    balanced: bool = False  # whether the classes are to count equally instead

    @cached_property
    def by_name(self) -> dict[str, Floats]:
        """Each attribute's values, by its name."""
        return {attribute.name: values for attribute, values in zip(self.attributes, self.values)}

    @cached_property
    def class_rows(self) -> tuple[float, ...]:
        """Each class's rows, counted by their weights."""
        return tuple(self.count(self.labels == label) for label in range(len(self.classes)))

    @cached_property
    def class_weights(self) -> Floats:
        """Balanced weights leave the total weight as it was."""
        if not self.balanced:
            return self.given_class_weights
        totals = np.array([self.total(self.labels == k) for k in range(len(self.classes))])
        return np.asarray(totals.mean() / totals)

    @property
    def rarest(self) -> int:
        """The class with the fewest rows, or the last of several."""
        return len(self.classes) - 1 - int(np.argmin(self.class_rows[::-1]))

    def total(self, shares: Floats | NDArray[np.bool_]) -> float:
        """The weight of a share of each row. The sum is exact, so their order cannot matter."""
        return fsum((self.weights * shares)[shares > 0].tolist())

    def count(self, shares: Floats | NDArray[np.bool_]) -> float:
        """That total as it is reported: a whole number, unless the weights are not."""
        return self.total(shares) if (self.weights % 1).any() else round(self.total(shares))

    def take(self, rows: Mask | Ints) -> "Training":
        """Some of the rows, with only the classes that they have."""
        present, labels = np.unique(self.labels[rows], return_inverse=True)
        return replace(
            self,
            values=[column[rows] for column in self.values],
            classes=self.classes[present],
            labels=labels,
            weights=self.weights[rows],
            given_class_weights=self.given_class_weights[present],
        )

    def scaled(self) -> tuple[Ints, Ints, Ints]:
        """What the engine works on: points as rows × attributes, their spans, and the labels."""
        points = np.empty((len(self.labels), len(self.values)), dtype=np.int64)
        spans = np.ones(len(self.values), dtype=np.int64)
        for a, (attribute, values) in enumerate(zip(self.attributes, self.values)):
            if not attribute.has_order:
                points[:, a] = np.nan_to_num(values, nan=len(attribute.categories))
            else:
                points[:, a], spans[a] = whole_numbers(values)
        return points, spans, self.labels


def as_given(data: Dataset, categorical: Columns = ()) -> Training:
    """Every row and every column, so that indices refer to the input."""
    require_table(data)
    unlabelled = np.flatnonzero(~has_label(data))
    if len(unlabelled):
        assert data.target_index is not None
        where = place(data, data.all_columns[data.target_index], unlabelled[0])
        raise InputError(f"{where}: the label is missing. Fill it in, or remove the row")
    kinds = dict.fromkeys(positions(data, categorical, "categorical"), "category")
    attributes, values = [], []
    for i, column in enumerate(data.all_columns):
        if i != data.target_index:
            attribute, floats = interpret(data, column, kinds.get(i))
            attributes.append(attribute)
            values.append(floats)
    for column, floats in zip(attribute_columns(data), values):
        _require_finite(data, column, floats)
    classes, labels = classes_of(data)
    ones = np.ones(len(labels)), np.ones(len(classes))
    return Training(Origin.of(data), attributes, values, classes, labels, [], *ones)


def _require_finite(data: Dataset, column: Column, values: Floats) -> None:
    if np.isinf(values).any():
        row = int(np.isinf(values).argmax())
        raise InputError(
            f"{place(data, column, row)}: {column.cells[row]} is infinite, and so cannot be "
            "scaled. Replace it with a number or a missing value"
        )


def too_many_rows(problem: str, limit: int) -> InputError:
    """The error for a table that is past a limit."""
    return InputError(
        f"{problem}: the limit is {limit:,}. Fit on a random sample of the rows. "
        "The model can then predict any number"
    )


def require_table(data: Dataset) -> None:
    if not len(data):
        raise InputError("the table is empty: it has no rows")
    if not data.names:
        advice = ". If it has more, set separator= (--separator)" if data.source.name else ""
        raise InputError(f"the table is empty: it has no column besides the labels{advice}")


def positions(data: Dataset, keys: Columns | None, option: str) -> list[int]:
    """Where the columns stand that an option names, as one or as several."""
    if keys is None:
        return []
    several = keys if isinstance(keys, Iterable) and not isinstance(keys, str) else [keys]
    return [locate(data, key, option) for key in several]


def has_label(data: Dataset) -> NDArray[np.bool_]:
    return Column("", data.labels).present()


def classes_of(data: Dataset) -> tuple[NDArray[Any], Ints]:
    """The different labels, sorted if they can be, and each row's index among them."""
    if data.labels.dtype != object:
        return np.unique(data.labels, return_inverse=True)
    cells, codes = Column("", data.labels).distinct
    try:
        order = sorted(range(len(cells)), key=cells.__getitem__)
    except TypeError:
        order = sorted(range(len(cells)), key=lambda i: repr(cells[i]))
    return narrow_type([cells[i] for i in order]), np.argsort(order)[codes]
