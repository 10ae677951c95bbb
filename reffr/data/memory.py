"""Arrays, lists and data frames as a `Dataset`. pandas and polars are known by their methods."""

import os
from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.data.cells import narrowed, objects, text_cell
from reffr.data.dataset import Column, Dataset, Source, locate, unique_names
from reffr.errors import InputError


def as_dataset(X: Any, y: Any = None) -> Dataset:
    """X as a table. y is the labels, or the name of the column that holds them."""
    data = X if isinstance(X, Dataset) else _table(X)
    if y is None:
        return data
    if isinstance(y, str):
        target = locate(data, y, "y")
        if isinstance(X, Dataset):
            return replace(data, _target=target)
        # Labels are taken as they are: "NA" may well be one.
        column = Column(
            data._columns[target].name, as_labels(_raw_columns(X)[1][target], len(data))
        )
    else:
        target = len(data._columns) if data._target is None else data._target
        name = getattr(y, "name", None)
        column = Column(name if isinstance(name, str) and name else "", as_labels(y, len(data)))
    columns = (*data._columns[:target], column, *data._columns[target + 1 :])
    return replace(data, _columns=columns, _target=target, _given_labels=True)


def as_row(row: Any) -> Dataset:
    """One row, as a list, an array, a dict or a series, or as a table of one row."""
    if isinstance(row, Mapping):
        row = [row]
    elif hasattr(row, "_asdict"):
        row = [row._asdict()]
    elif not isinstance(row, Dataset) and not hasattr(row, "columns"):
        if hasattr(row, "to_dict"):
            row = [row.to_dict()]
        elif _is_sequence(row) and not any(_is_sequence(cell) for cell in row):
            row = row[None] if isinstance(row, np.ndarray) else [row]
    data = as_dataset(row)
    if len(data) != 1:
        raise InputError(f"expected one row, but got {len(data)}")
    return data


def as_labels(y: Any, rows: int) -> NDArray[Any]:
    if hasattr(y, "columns") and len(y.columns) == 1:
        y = _raw_columns(y)[1][0]
    if hasattr(y, "columns") or not _is_sequence(y):
        raise InputError(f"y must be one label for each row, not a {type(y).__name__}")
    if isinstance(y, np.ndarray) and y.ndim == 2 and y.shape[1] == 1:
        y = y[:, 0]
    if len(y) != rows:
        raise InputError(f"there are {len(y)} labels for {rows} rows")
    if type(y) is np.ndarray and y.ndim == 1 and y.dtype != object:
        return y
    if _is_numeric(y):
        return np.asarray(y)
    labels = [None if _is_missing(label) else label for label in _to_list(y)]
    try:
        set(labels)
    except TypeError:
        raise InputError("y must be one label for each row, but it holds lists") from None
    return narrowed(labels)


def _table(X: Any) -> Dataset:
    names, raw = _raw_columns(X)
    named = any(isinstance(name, str) for name in names)
    titles = unique_names([str(name).strip() if named else "" for name in names])
    if len({len(cells) for cells in raw}) > 1:
        raise InputError("the columns of X are not all of one length")
    columns = tuple(map(_column, titles, raw))
    rows = len(raw[0]) if raw else len(X) if isinstance(X, Sized) else 0
    return Dataset(columns, None, np.arange(rows), Source(named=named))


def _raw_columns(X: Any) -> tuple[list[Any], list[Any]]:
    """The names, which are None or numbers if there are none, and the columns."""
    if isinstance(X, str | bytes | os.PathLike):
        raise InputError("X must be a table, not a path: call reffr.read on the file first")
    if hasattr(X, "iloc") and hasattr(X, "columns"):
        return list(X.columns), [X.iloc[:, i] for i in range(len(X.columns))]
    if hasattr(X, "get_columns"):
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
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in X]
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        return names, [[row.get(name) for row in rows] for name in names]
    for i, row in enumerate(rows):
        if not _is_sequence(row):
            raise InputError(f"X must be a table of rows, but row {i} is {row!r}. One row is [row]")
        if len(row) != len(rows[0]):
            raise InputError(f"row {i} has {len(row)} values, but row 0 has {len(rows[0])}")
    return [None] * len(rows[0] if rows else ()), list(zip(*rows))


def _column(name: str, cells: Any) -> Column:
    if _is_numeric(cells):
        return Column(name, np.asarray(cells))
    values = _to_list(cells)
    if set(map(type, values)) <= {float, int}:
        return Column(name, narrowed(values))
    declared = str(getattr(cells, "dtype", "")).lower().startswith(("categor", "enum"))
    return Column(name, objects([_cell(name, v) for v in values]), "category" if declared else None)


def _cell(name: str, value: Any) -> Any:
    if isinstance(value, str):
        return text_cell(str(value))
    if _is_missing(value):
        return None
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    elif isinstance(value, np.generic):
        value = float(str(value)) if isinstance(value, np.floating) else value.item()
    if isinstance(value, bytes):
        return text_cell(value.decode(errors="backslashreplace"))
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, complex | Sized):
        raise InputError(f"column {name!r} holds {value!r}, which is no number, date or category")
    return value if isinstance(value, Real | Decimal | date) else str(value)


def _to_list(cells: Any) -> list[Any]:
    if np.ma.isMaskedArray(cells):
        return [None if masked else v for v, masked in zip(cells.data, np.ma.getmaskarray(cells))]
    if str(getattr(cells, "dtype", "")) == "Float32":
        return list(np.array([None if _is_missing(v) else v for v in cells], dtype=np.float32))
    return list(cells.to_list() if hasattr(cells, "to_list") else cells)


def _is_numeric(cells: Any) -> bool:
    dtype = getattr(cells, "dtype", None)
    plain = isinstance(dtype, np.dtype) and not np.ma.isMaskedArray(cells)
    return plain and cells.ndim == 1 and cells.dtype.kind in "biuf"


def _is_missing(value: Any) -> bool:
    if value is None or type(value).__name__ == "NAType":
        return True
    return not isinstance(value, Sized) and bool(value != value)


def _is_sequence(value: Any) -> bool:
    sized = isinstance(value, Sized) and getattr(value, "ndim", 1) > 0
    return sized and not isinstance(value, str | bytes | Mapping | set | frozenset)
