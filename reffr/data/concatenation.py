"""Append rows to a `Dataset`, with the same result as if all the rows had been given at once."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats
from reffr.data.cells.spelling import narrow_type, objects, text_cell
from reffr.data.dataset import Column, Dataset
from reffr.errors import InputError

# Text that `float` parses as we would, so that its column's type need not be inferred again.
_PLAIN = re.compile(r"-?(?:(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?|\.[0-9]+)")


def append_rows(data: Dataset, new: Dataset, columns: Sequence[Column]) -> Dataset:
    """Return `data` with the rows of `new` appended. `columns` are `new`'s, in `data`'s order."""
    joined = list(map(_join, data.all_columns, columns))
    given_labels = data.given_labels or new.given_labels
    if given_labels:
        assert data.target_index is not None
        target = data.all_columns[data.target_index]
        joined[data.target_index] = Column(target.name, _join_labels(data.labels, new.labels))
    lines = new.lines if new.source.name else data.lines[-1] + 1 + np.arange(len(new))
    weights = None
    if data.weights is not None or new.weights is not None:
        own = [np.ones(len(d)) if d.weights is None else d.weights for d in (data, new)]
        weights = np.concatenate(own)
    lines = np.r_[data.lines, lines]
    return Dataset(tuple(joined), data.target_index, lines, data.source, given_labels, weights)


def plain_floats(data: Dataset, column: Column) -> Floats | None:
    """Return a column as floats if every cell is a plain number or missing, and otherwise None."""
    source = data.source
    if column.cells.dtype != object:
        is_plain = _are_numbers(column.cells) and not (np.abs(column.cells) >= 2**53).any()
        return column.cells.astype(float) if is_plain else None
    if "," in (source.decimal, source.usual_decimal):
        return None
    cells, codes = column.distinct
    if source.separator == ";" or not all(map(_is_plain, cells)):
        return None
    return np.array([np.nan if cell is None else float(cell) for cell in cells])[codes]


def _is_plain(cell: Any) -> bool:
    return cell is None or (type(cell) is str and _PLAIN.fullmatch(cell) is not None)


def _join(old: Column, new: Column) -> Column:
    """Concatenate two columns. Refuse them if their units or category orders conflict."""
    if old.unit and new.unit not in ("", old.unit):
        raise InputError(f"column {old.name!r} is in {new.unit}, but was in {old.unit}")
    written = None
    if old.written is not None or new.written is not None:
        own = [_as_objects(c.cells) if c.written is None else c.written for c in (old, new)]
        written = np.concatenate(own)
    cells, new_cells = old.cells, new.cells
    if (
        old.kind == "category"
        and new.kind is None
        and new.written is not None
        and old.written is None
    ):
        # "NA" is a category in the old rows, so undo reading it as missing in the new ones.
        pairs = zip(new_cells, new.written)
        new_cells = objects([text_cell(w, ()) if isinstance(w, str) else c for c, w in pairs])
    if cells.dtype != new_cells.dtype and not _are_numbers(cells, new_cells):
        cells, new_cells = _as_objects(cells), _as_objects(new_cells)
    joined = np.concatenate([cells, new_cells])
    return replace(
        old, cells=joined, written=written, order=_order(old, new), unit=old.unit or new.unit
    )


def _order(old: Column, new: Column) -> tuple[Any, ...]:
    """Return the joined column's category order. New rows may declare one with more categories."""
    order = new.order if old.order and set(old.order) <= set(new.order) else old.order
    for cell in new.distinct[0] if order else ():
        if cell is not None and cell not in order:
            raise InputError(
                f"column {old.name!r} has ordered categories, and {cell!r} has no place among "
                "them. Give the new rows a column whose order has them all"
            )
    return order


def _are_numbers(*arrays: NDArray[Any]) -> bool:
    """Whether the arrays hold numbers that numpy can concatenate without changing a value."""
    return all(
        array.dtype == np.float64 or (array.dtype.kind in "iu" and np.abs(array).max() < 2**53)
        for array in arrays
    )


def _as_objects(cells: NDArray[Any]) -> NDArray[Any]:
    """Convert cells to Python objects, with None for NaN. A float32 5.1 becomes exactly 5.1."""
    if cells.dtype == object:
        return cells
    exact = cells.astype(str).astype(float) if cells.dtype.kind == "f" else cells
    return objects([None if cell != cell else cell for cell in exact.tolist()])


def _join_labels(old: NDArray[Any], new: NDArray[Any]) -> NDArray[Any]:
    if old.dtype.kind == new.dtype.kind != "O":
        return np.concatenate([old, new])
    labels = [*old.tolist(), *new.tolist()]
    stays_text = old.dtype.kind == "U" and all(isinstance(label, str) for label in labels)
    return np.array(labels) if stays_text else narrow_type(labels)
