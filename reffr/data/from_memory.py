"""Convert arrays, lists, dicts and data frames (pandas, polars, pyarrow) to a `Dataset`."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sized
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import lcm
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.data.cells.spelling import MISSING, narrow_type, objects, text_cell
from reffr.data.dataset import Column, Dataset, Role, Source, locate, unique_names, with_column
from reffr.data.diagnostics import renamed, repeated, require_aligned, warned
from reffr.data.scale import MAX_STEPS
from reffr.errors import InputError
from reffr.theory import Table


def as_dataset(X: Any, y: Any = None) -> Dataset:
    """Convert X to a `Dataset`. y is the labels, or the name of the column that holds them."""
    X = _from_theory(X) if isinstance(X, Table) else X
    raw = None if isinstance(X, Dataset) else _raw_columns(X)  # once, as X may be an iterator
    data = X if raw is None else _table(*raw, X)
    series = {f"X[{name!r}]": own for name, own in X.items()} if isinstance(X, Mapping) else {}
    require_aligned({"X": X, **series, "y": y})
    if y is None:
        return data
    data = replace(data, guessed_target=False)
    if isinstance(y, str):
        target = locate(data, y, "y")
        if raw is None:
            return replace(data, target_index=target)
        # Labels are taken as they are: "NA" may well be one.
        name, y = data.all_columns[target].name, raw[1][target]
    else:
        target = len(data.all_columns) if data.target_index is None else data.target_index
        name = y.name if isinstance(getattr(y, "name", None), str) else ""
    column = Column(name, as_labels(y, len(data)), "category" if _is_categorical(y) else None)
    return replace(with_column(data, target, column), target_index=target, given_labels=True)


def as_rows(X: Any) -> Any:
    """Wrap a single row (a list, array, dict or series) as a table. Return a table unchanged."""
    if isinstance(X, Iterator):
        X = list(X)
    if isinstance(X, Mapping):
        return X if X and all(map(_is_sequence, X.values())) else [X]
    if hasattr(X, "_asdict"):
        return [X._asdict()]
    if isinstance(X, Dataset) or hasattr(X, "columns"):
        return X
    if hasattr(X, "to_dict"):
        # pandas' `to_dict` would widen a float32 0.3 to 0.30000001192092896.
        return [dict(zip(X.index, X.array)) if hasattr(X, "array") else X.to_dict()]
    is_flat = _is_sequence(X) and len(X) and not any(_is_row(cell) for cell in X)
    if is_flat:
        return X[None] if isinstance(X, np.ndarray) else [X]
    return X


def as_row(row: Any) -> Dataset:
    """Convert one row, or a table of exactly one row, to a `Dataset`."""
    data = as_dataset(as_rows(row))
    if len(data) != 1:
        raise InputError(f"expected one row, but got {len(data)}")
    return data


def as_labels(y: Any, rows: int) -> NDArray[Any]:
    """Convert y to a 1-D array of length `rows`, with None for a missing label."""
    require_collected(y)
    y = list(y) if isinstance(y, Iterator) else y
    if hasattr(y, "columns") and len(y.columns) == 1:
        y = _raw_columns(y)[1][0]
    if hasattr(y, "columns") or not _is_sequence(y):
        raise InputError(f"y must be one label for each row, not a {type(y).__name__}")
    if isinstance(y, np.ndarray) and y.ndim == 2 and y.shape[1] == 1:
        y = y[:, 0]
    if len(y) != rows:
        raise InputError(f"there are {len(y)} labels for {rows} rows")
    if type(y) is np.ndarray and y.ndim == 1 and y.dtype != object and not _may_hold_none(y):
        return y
    if is_numeric(y):
        return np.asarray(y)
    labels = [None if is_missing(label) else label for label in to_list(y)]
    try:
        set(labels)
    except TypeError:
        raise InputError("y must be one label for each row, but it holds lists") from None
    return narrow_type(labels)


def require_collected(X: Any) -> None:
    """Refuse a polars LazyFrame."""
    if hasattr(X, "collect_schema") and hasattr(X, "collect"):
        raise InputError("this is a LazyFrame, which has no rows yet: call .collect() on it first")


def as_column(name: str, cells: Any) -> Column:
    """Convert a series, an array or a list to a `Column`."""
    if is_numeric(cells):
        return Column(name, np.asarray(cells))
    values = to_list(cells)
    if _is_categorical(cells):
        order = tuple(_cell(name, value, ()) for value in _order(cells))
        return Column(name, objects([_cell(name, v, ()) for v in values]), "category", order=order)
    types = set(map(type, values))
    if types <= {float} or types == {int}:
        return Column(name, narrow_type(values))
    read = objects([_cell(name, value) for value in values])
    is_duration = any(issubclass(kind, timedelta | np.timedelta64) for kind in types)
    written = objects(values) if any(issubclass(kind, str) for kind in types) else None
    return Column(name, read, unit="s" if is_duration else "", written=written)


def to_list(cells: Any) -> list[Any]:
    """Return the cells as Python values, whichever library holds them."""
    if np.ma.isMaskedArray(cells):
        return [None if masked else v for v, masked in zip(cells.data, np.ma.getmaskarray(cells))]
    as_list = getattr(cells, "to_pylist", None) or getattr(cells, "to_list", None)
    values = list(as_list() if as_list else cells)
    if _type_name(cells) in ("float32", "float", "float[pyarrow]"):  # keep 5.1 printing as 5.1
        return list(np.array([None if is_missing(v) else v for v in values], dtype=np.float32))
    return values


def is_numeric(cells: Any) -> bool:
    """Whether the cells are a 1-D, unmasked array of numbers or booleans with a numpy dtype."""
    dtype = getattr(cells, "dtype", None)
    plain = isinstance(dtype, np.dtype) and not np.ma.isMaskedArray(cells)
    return plain and cells.ndim == 1 and cells.dtype.kind in "biuf"


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN, NaT or pandas' NA."""
    if value is None or type(value).__name__ == "NAType":
        return True
    return not isinstance(value, Sized) and bool(value != value)


def _from_theory(table: Table) -> Dataset:
    """Convert a `theory.Table`, whose numbers are already scaled, and exact."""
    columns = []
    for a, cells in enumerate(zip(*table.rows)):
        denominators = {cell.denominator for cell in cells if isinstance(cell, Fraction)}
        if not denominators:
            columns.append(Column(f"a{a}", objects(cells), "category"))
        elif any(isinstance(cell, str) for cell in cells):
            raise InputError(f"attribute {a} mixes numbers and categories: use reffr.theory on it")
        else:
            denominator = min(lcm(*denominators), MAX_STEPS)
            columns.append(Column(f"a{a}", np.array(cells, dtype=float), denominator=denominator))
    columns.append(Column("", narrow_type(table.labels), "category"))
    return Dataset(tuple(columns), len(table.C), np.array(table.U), Source(), given_labels=True)


def _table(names: list[Any], raw: list[Any], X: Any) -> Dataset:
    """Build a `Dataset` with no target from X's column names and raw columns."""
    if len({len(cells) for cells in raw}) > 1:
        raise InputError("the columns of X are not all of one length")
    named = any(name is not None for name in names)
    numbered = named and not any(isinstance(name, str) for name in names)
    given = [_title(name) if named else "" for name in names]
    titles = unique_names(given)
    notes = tuple(warned(renamed(given, titles)))
    # A model of format 1 knows a column by its name as text, or by x0, x1 if all were numbers.
    # pandas keeps the # that numpy's savetxt puts before a header, and `read` does not.
    aliases = [f"x{i}" if numbered else str(n).removeprefix("# ") for i, n in enumerate(names)]
    arrow = getattr(X.schema, "pandas_metadata", None) if hasattr(type(X), "schema") else None
    index = [*(arrow or {}).get("index_columns", ()), "__index_level_0__"]
    roles: list[Role | None] = ["index" if title in index else None for title in titles]
    columns = (
        replace(as_column(title, cells), alias=alias if named else None, role=role)
        for title, cells, alias, role in zip(titles, raw, aliases, roles)
    )
    rows = len(raw[0]) if raw else len(X) if isinstance(X, Sized) else 0
    source = Source(named=named, numbered=numbered, repeated=repeated(given), notes=notes)
    return Dataset(tuple(columns), None, np.arange(rows), source)


def _title(name: Any) -> str:
    """Return a column's name as text. The levels of a tuple are joined by spaces."""
    if isinstance(name, str) and name.strip():
        return str(name)  # with its spaces, by which an export must ask for it
    levels = name if isinstance(name, tuple) else [name]
    return " ".join(filter(None, (str(level).strip() for level in levels)))


def _raw_columns(X: Any) -> tuple[list[Any], list[Any]]:
    """Return X's column names and its columns. Each name is None if X has no names."""
    require_collected(X)
    if isinstance(X, str | bytes | os.PathLike):
        raise InputError("X must be a table, not a path: call reffr.read on the file first")
    if hasattr(X, "iloc") and hasattr(X, "columns"):  # pandas
        return list(X.columns), [X.iloc[:, i] for i in range(len(X.columns))]
    if hasattr(X, "column_names") and hasattr(X, "num_rows"):  # pyarrow
        return list(X.column_names), list(X.columns)
    if hasattr(X, "get_columns"):  # polars
        return list(X.columns), X.get_columns()
    if hasattr(X, "toarray"):
        raise InputError("X is a sparse matrix: pass X.toarray()")
    if isinstance(X, Mapping) and all(map(_is_sequence, X.values())):
        return list(X), list(X.values())
    if isinstance(X, np.ndarray):
        if X.dtype.names:
            return list(X.dtype.names), [X[name] for name in X.dtype.names]
        if X.ndim == 2:
            array = X if np.ma.isMaskedArray(X) else np.asarray(X)
            return [None] * X.shape[1], list(array.T)
    if not isinstance(X, Iterable) or isinstance(X, Mapping) or getattr(X, "ndim", 1) not in (1, 2):
        raise InputError(f"X must be a table with two dimensions, not this {type(X).__name__}")
    return _from_rows([row._asdict() if hasattr(row, "_asdict") else row for row in X])


def _from_rows(rows: list[Any]) -> tuple[list[Any], list[Any]]:
    """Return the column names and the columns of rows that are all dicts or all sequences."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        for i, row in enumerate(rows):
            if isinstance(row.get(None), list):  # `csv.DictReader` puts extra values under None
                raise InputError(f"row {i} has more values than the header has names")
        return names, [[row.get(name) for row in rows] for name in names]
    for i, row in enumerate(rows):
        if not _is_sequence(row):
            raise InputError(f"X must be a table of rows, but row {i} is {row!r}. One row is [row]")
        if len(row) != len(rows[0]):
            raise InputError(f"row {i} has {len(row)} values, but row 0 has {len(rows[0])}")
    return [None] * len(rows[0] if rows else ()), list(zip(*rows))


def _may_hold_none(labels: NDArray[Any]) -> bool:
    """Whether the labels have a numpy `StringDType` that allows missing values."""
    return hasattr(labels.dtype, "na_object")


def _is_row(value: Any) -> bool:
    return _is_sequence(value) or isinstance(value, Mapping)


def _is_sequence(value: Any) -> bool:
    sized = isinstance(value, Sized) and getattr(value, "ndim", 1) > 0
    return sized and not isinstance(value, str | bytes | Mapping | set | frozenset)


def _type_name(cells: Any) -> str:
    return str(cells.type if hasattr(cells, "to_pylist") else getattr(cells, "dtype", "")).lower()


def _is_categorical(cells: Any) -> bool:
    return _type_name(cells).startswith(("categor", "enum", "dictionary"))


def _order(cells: Any) -> list[Any]:
    """Return an ordered categorical's categories from least to greatest, or [] if unordered."""
    if hasattr(getattr(cells, "dtype", None), "pyarrow_dtype"):  # Arrow inside pandas
        cells = getattr(cells, "array", cells).__arrow_array__()
    if hasattr(cells, "to_pylist"):
        whole = cells.combine_chunks() if hasattr(cells, "combine_chunks") else cells
        return to_list(whole.dictionary) if cells.type.ordered else []
    is_ordered = _type_name(cells).startswith("enum") or getattr(cells.dtype, "ordered", False)
    return to_list(cells.dtype.categories) if is_ordered else []


def _cell(name: str, value: Any, missing: Collection[str] = MISSING) -> Any:
    """Convert a value to a number, a date, text or None. Text in `missing` becomes None."""
    if isinstance(value, bytes):
        value = value.decode(errors="backslashreplace")
    if isinstance(value, str):
        return text_cell(str(value), missing)
    if is_missing(value):
        return None
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    elif isinstance(value, np.generic):
        value = float(str(value)) if isinstance(value, np.floating) else value.item()
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, complex | Sized):
        raise InputError(f"column {name!r} holds {value!r}, which is no number, date or category")
    return value if isinstance(value, Real | Decimal | date) else str(value)
