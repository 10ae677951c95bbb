"""A table as it was given: named columns of cells, not yet interpreted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from reffr.common.display import list_briefly
from reffr.data.cells.spelling import UNCALCULATED, fold, type_labels
from reffr.errors import InputError

Kind = Literal["number", "date", "category"]
# What a source says a column is for:
#   output  a target
#   unused  not among its inputs
#   index   the names of the rows
#   unnamed  before the named columns, where a frame's index is written
#   aside   a remark beside the table
Role = Literal["output", "unused", "index", "unnamed", "aside"]


@dataclass(frozen=True, eq=False)
class Column:
    """Cells, and what their source declares about them. Only the rest is guessed."""

    name: str
    cells: NDArray[Any]  # numbers with NaN for missing, or objects with None
    kind: Kind | None = None
    order: tuple[Any, ...] = ()  # of the categories, from the least
    unit: str = ""
    role: Role | None = None
    written: NDArray[Any] | None = None  # the cells before missing values or dates were read
    alias: str | None = None  # another name that finds it, which older models may know it by

    def take(self, rows: slice | Sequence[int] | NDArray[Any]) -> "Column":
        written = None if self.written is None else self.written[rows]
        return replace(self, cells=self.cells[rows], written=written)

    @property
    def flaw(self) -> str | None:
        """Why its cells cannot be read at all, if they cannot."""
        if self.cells.dtype != object or UNCALCULATED not in self.distinct[0]:
            return None
        return (
            "it has formulas that were never calculated. Open the workbook in a spreadsheet "
            "program and save it, so that their values are stored"
        )

    @cached_property
    def distinct(self) -> tuple[list[Any], NDArray[np.int64]]:
        """The different cells, and each row's index among them. A missing cell is None."""
        if self.cells.dtype != object:
            values, codes = np.unique(self.cells, return_inverse=True)
            return [None if v != v else v for v in values.tolist()], codes
        seen: dict[Any, int] = {}
        indices = [seen.setdefault(cell, len(seen)) for cell in self.cells.tolist()]
        return list(seen), np.array(indices, dtype=np.int64)

    def present(self) -> NDArray[np.bool_]:
        """Whether each row has a value."""
        cells, codes = self.distinct
        return np.array([cell is not None for cell in cells], dtype=bool)[codes]


@dataclass(frozen=True)
class Source:
    """Where a table came from, and what is known of how it was written."""

    name: str | None = None  # of the file
    named: bool = False  # whether the column names are the user's, and not ours
    numbered: bool = False  # whether they are numbers or tuples, which may be only a default
    separator: str | None = None
    decimal: str | None = None  # as the user gave it
    usual_decimal: str | None = None  # as the columns that show theirs agree
    dayfirst: bool | None = None
    notes: tuple[str, ...] = ()  # what reading had to assume or skip


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """A table from `reffr.read`: every row and column of the file, one column being the target."""

    all_columns: tuple[Column, ...]
    target_index: int | None
    lines: NDArray[np.int64]  # each row's line in the file, or else its index
    source: Source
    given_labels: bool = False  # by the caller, and so to be taken as they are
    weights: NDArray[np.float64] | None = None  # of the rows, if the file gives any

    def __len__(self) -> int:
        return len(self.lines)

    def __repr__(self) -> str:
        return f"<Dataset: {len(self)} rows, {len(self.names)} attributes, target {self.target!r}>"

    def __getitem__(self, rows: slice | Sequence[int] | NDArray[Any]) -> "Dataset":
        """The rows that a slice, a list of indices or a mask selects."""
        lines = self.lines[rows]
        if lines.ndim != 1:
            raise TypeError("select rows with a slice, a list or a mask, as in data[[0]]")
        columns = tuple(column.take(rows) for column in self.all_columns)
        weights = None if self.weights is None else self.weights[rows]
        return replace(self, all_columns=columns, lines=lines, weights=weights)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the attributes: every column but the target."""
        return tuple(column.name for column in attribute_columns(self))

    @property
    def target(self) -> str | None:
        """The name of the column of labels."""
        return None if self.target_index is None else self.all_columns[self.target_index].name

    @cached_property
    def labels(self) -> NDArray[Any]:
        """Each row's label. A file's labels are numbers if they all read as such, else text."""
        if self.target_index is None:
            raise InputError("there are no labels: pass them as y, or the name of their column")
        column = self.all_columns[self.target_index]
        if column.flaw:
            raise InputError(f"column {column.name!r} gives no labels: {column.flaw}")
        if self.given_labels or column.cells.dtype != object:
            return column.cells.copy()
        cells, codes = column.distinct
        return type_labels(cells)[codes]


def attribute_columns(data: Dataset) -> list[Column]:
    """Every column but the target."""
    return [column for i, column in enumerate(data.all_columns) if i != data.target_index]


def find(names: Sequence[str], name: str) -> int | None:
    """Where a name stands: as spelled, or else the only one that differs in case or spaces."""
    if name in names:
        return names.index(name)
    alike = [i for i, other in enumerate(names) if fold(other) == fold(name)]
    return alike[0] if len(alike) == 1 else None


def position(data: Dataset, name: str) -> int | None:
    """Where the column of that name, or else of that alias, stands."""
    found = find([column.name for column in data.all_columns], name)
    aliases = [column.alias for column in data.all_columns] if found is None else []
    return aliases.index(name) if name in aliases else found


def locate(data: Dataset, key: object, option: str) -> int:
    """The position of a column given by name, or by index from 0."""
    names = [column.name for column in data.all_columns]
    if isinstance(key, str):
        found = position(data, key)
        if found is not None:
            return found
        if key.isascii() and key.removeprefix("-").isdigit():
            key = int(key)
    if isinstance(key, Integral) and not isinstance(key, bool):
        if -len(names) <= int(key) < len(names):
            return int(key) % len(names)
    raise InputError(f"{option}: there is no column {key!r}. The columns are {list_briefly(names)}")


def place(data: Dataset, column: Column, row: int) -> str:
    """A cell's position, for the start of a message."""
    name, line = data.source.name, data.lines[row]
    return f"{f'{name}, line' if name else 'row'} {line}, column {column.name!r}"


def unique_names(names: Sequence[str]) -> list[str]:
    """A blank name becomes x and its position, and a repeated one gets its position added."""
    given, taken = set(names), dict[str, None]()
    for i, name in enumerate(names):
        if not name or name in taken:
            name = f"{name}_{i}" if name else f"x{i}"
            while name in given or name in taken:
                name += "_"
        taken[name] = None
    return list(taken)
