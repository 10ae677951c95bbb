"""One column of an array, a list or a frame, with what its type declares.

pandas, polars and pyarrow are known by their methods, and never imported.
"""

from collections.abc import Collection, Sized
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from reffr.data.cells.spelling import MISSING, narrow_type, objects, text_cell
from reffr.data.dataset import Column
from reffr.errors import InputError


def as_column(name: str, cells: Any) -> Column:
    """A series, an array or a list as a `Column`."""
    if is_numeric(cells):
        return Column(name, np.asarray(cells))
    values = to_list(cells)
    if _type_name(cells).startswith(("categor", "enum", "dictionary")):
        order = tuple(_cell(name, value, ()) for value in _order(cells))
        return Column(name, objects([_cell(name, v, ()) for v in values]), "category", order=order)
    types = set(map(type, values))
    if types <= {float, int}:
        return Column(name, narrow_type(values))
    read = objects([_cell(name, value) for value in values])
    is_duration = any(issubclass(kind, timedelta | np.timedelta64) for kind in types)
    written = objects(values) if any(issubclass(kind, str) for kind in types) else None
    return Column(name, read, unit="s" if is_duration else "", written=written)


def to_list(cells: Any) -> list[Any]:
    """The cells as Python values, whatever library holds them."""
    if np.ma.isMaskedArray(cells):
        return [None if masked else v for v, masked in zip(cells.data, np.ma.getmaskarray(cells))]
    as_list = getattr(cells, "to_pylist", None) or getattr(cells, "to_list", None)
    values = list(as_list() if as_list else cells)
    if _type_name(cells) in ("float32", "float", "float[pyarrow]"):  # its 5.1 is not float64's
        return list(np.array([None if is_missing(v) else v for v in values], dtype=np.float32))
    return values


def is_numeric(cells: Any) -> bool:
    """Whether it is a plain array of numbers or booleans."""
    dtype = getattr(cells, "dtype", None)
    plain = isinstance(dtype, np.dtype) and not np.ma.isMaskedArray(cells)
    return plain and cells.ndim == 1 and cells.dtype.kind in "biuf"


def is_missing(value: Any) -> bool:
    if value is None or type(value).__name__ == "NAType":
        return True
    return not isinstance(value, Sized) and bool(value != value)


def _type_name(cells: Any) -> str:
    return str(cells.type if hasattr(cells, "to_pylist") else getattr(cells, "dtype", "")).lower()


def _order(cells: Any) -> list[Any]:
    """The categories from least to greatest, if the column says that they have an order."""
    if hasattr(cells, "to_pylist"):
        whole = cells.combine_chunks() if hasattr(cells, "combine_chunks") else cells
        return to_list(whole.dictionary) if cells.type.ordered else []
    is_ordered = _type_name(cells).startswith("enum") or getattr(cells.dtype, "ordered", False)
    return to_list(cells.dtype.categories) if is_ordered else []


def _cell(name: str, value: Any, missing: Collection[str] = MISSING) -> Any:
    """A number, a date, text or None. `missing` has the spellings of a missing value."""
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
