"""`Dataset` and `Column`: a table of raw cells, before the columns' types are inferred."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.common.display import list_briefly
from reffr.data.cells.spelling import UNCALCULATED, commonest_spellings, fold, objects, type_labels
from reffr.errors import InputError

Kind = Literal["number", "date", "category"]
# What a source says a column is for:
#   output  a target
#   unused  a column that the file does not list among its inputs
#   index   the names of the rows
#   unnamed  a nameless leading column, which is how pandas writes an index
#   aside   a remark beside the table
Role = Literal["output", "unused", "index", "unnamed", "aside"]


@dataclass(frozen=True, eq=False)
class Column:
    """A column's cells, and what its source declares about them. The rest is inferred later."""

    name: str
    cells: NDArray[Any]  # numbers with NaN for missing, or objects with None
    kind: Kind | None = None
    order: tuple[Any, ...] = ()  # the categories from least to greatest, if they are ordered
    unit: str = ""
    role: Role | None = None
    written: NDArray[Any] | None = None  # the cells before missing values or dates were read
    alias: str | None = None  # a second name, by which a model of format 1 may refer to it
    has_given_markers: bool = False  # whether the user said how a missing value is spelled
    denominator: int = 0  # see `Attribute.denominator`
    may_be_free_text: bool = False  # whether it is declared as text, with no list of categories

    def take(self, rows: slice | Sequence[int] | NDArray[Any]) -> "Column":
        written = None if self.written is None else self.written[rows]
        return replace(self, cells=self.cells[rows], written=written)

    @property
    def flaw(self) -> str | None:
        """The reason why the column cannot be read at all, or None if it can."""
        if self.cells.dtype != object or UNCALCULATED not in self.distinct[0]:
            return None
        return (
            "it has formulas that were never calculated. Open the workbook in a spreadsheet "
            "program and save it, so that their values are stored"
        )

    @cached_property
    def distinct(self) -> tuple[list[Any], Ints]:
        """The unique cells, and each row's index among them. A missing cell is None."""
        if self.cells.dtype != object:
            values, codes = np.unique(self.cells, return_inverse=True)
            return [None if v != v else v for v in values.tolist()], codes
        seen: dict[Any, int] = {}
        indices = [seen.setdefault(cell, len(seen)) for cell in self.cells.tolist()]
        return list(seen), np.array(indices, dtype=np.int64)

    def respelled(self) -> "Column":
        """Return the column with one spelling of each value, unless it declares its categories."""
        if self.kind == "category" or self.cells.dtype.kind not in "OUT":
            return self
        cells, codes = self.distinct
        spelled = commonest_spellings(cells, np.bincount(codes).tolist())
        if spelled == cells:
            return self
        return replace(self, cells=objects(spelled).astype(self.cells.dtype)[codes])

    def present(self) -> Mask:
        """Whether each row has a value."""
        cells, codes = self.distinct
        return np.array([cell is not None for cell in cells], dtype=bool)[codes]


@dataclass(frozen=True)
class Source:
    """Where a table came from, and what is known of how it was written."""

    name: str | None = None  # the file's name, or None for a table in memory
    named: bool = False  # whether the column names are the user's, and not x0, x1 and so on
    numbered: bool = False  # whether the names are numbers or tuples, as pandas' defaults are
    separator: str | None = None
    decimal: str | None = None  # the decimal mark that the user specified
    usual_decimal: str | None = None  # the decimal mark of the unambiguous columns, if they agree
    dayfirst: bool | None = None
    repeated: tuple[str, ...] = ()  # the names that several columns had
    notes: tuple[str, ...] = ()  # what reading had to assume or skip


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """A table from `reffr.read`: every row and column of the file, one column being the target."""

    all_columns: tuple[Column, ...]
    target_index: int | None
    lines: Ints  # each row's line in the file, or else its index
    source: Source
    given_labels: bool = False  # whether the caller passed the labels, which are then not parsed
    weights: Floats | None = None  # the row weights, if the file gives any
    files: NDArray[Any] | None = None  # each row's file or None, in a table joined from several
    guessed_target: bool = False  # whether the target is only the file's last column

    def __len__(self) -> int:
        return len(self.lines)

    def __repr__(self) -> str:
        return f"<Dataset: {len(self)} rows, {len(self.names)} attributes, target {self.target!r}>"

    def __getitem__(self, rows: slice | Sequence[int] | NDArray[Any]) -> "Dataset":
        """Return the rows that a slice, a list of indices or a mask selects."""
        lines = self.lines[rows]
        if lines.ndim != 1:
            raise TypeError("select rows with a slice, a list or a mask, as in data[[0]]")
        columns = tuple(column.take(rows) for column in self.all_columns)
        weights = None if self.weights is None else self.weights[rows]
        files = None if self.files is None else self.files[rows]
        return replace(self, all_columns=columns, lines=lines, weights=weights, files=files)

    @cached_property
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
    """Return every column except the target."""
    return [column for i, column in enumerate(data.all_columns) if i != data.target_index]


def with_column(data: Dataset, i: int, column: Column) -> Dataset:
    """Return the table with another column at position i, which may be one past its last."""
    return replace(data, all_columns=(*data.all_columns[:i], column, *data.all_columns[i + 1 :]))


def find(names: Sequence[str], name: str) -> int | None:
    """Return the index of a name, or None. Case and spaces may differ if only one name matches."""
    if name in names:
        return names.index(name)
    alike = [i for i, other in enumerate(names) if fold(other) == fold(name)]
    return alike[0] if len(alike) == 1 else None


def position(data: Dataset, name: str) -> int | None:
    """Return the index of the column with that name or, failing that, that alias, or None."""
    found = find([column.name for column in data.all_columns], name)
    aliases = [column.alias for column in data.all_columns] if found is None else []
    return aliases.index(name) if name in aliases else found


def locate(data: Dataset, key: object, option: str) -> int:
    """Return the index of a column given by name or index, or raise an error naming `option`."""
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
    """Describe a cell's file, line and column, for the start of an error message."""
    name, line = data.source.name if data.files is None else data.files[row], data.lines[row]
    return f"{f'{name}, line' if name else 'row'} {line}, column {column.name!r}"


def unique_names(names: Sequence[str]) -> list[str]:
    """Make names unique. At position 3, a blank becomes "x3" and a repeated "a" becomes "a_3"."""
    given, taken = set(names), dict[str, None]()
    for i, name in enumerate(names):
        if not name or name in taken:
            name = f"{name}_{i}" if name else f"x{i}"
            while name in given or name in taken:
                name += "_"
        taken[name] = None
    return list(taken)
