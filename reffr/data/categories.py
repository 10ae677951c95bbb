"""A column of categories: which there are in training, and which of them a new cell is."""

from dataclasses import replace
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.data.attributes import Attribute
from reffr.data.cells.spelling import MISSING, category_indices, fold, indices_in, objects
from reffr.data.dataset import Column


def infer_categories(column: Column) -> tuple[Attribute, Floats]:
    """Return a categorical `Attribute` and each row's code, in declared or else sorted order."""
    column = _with_na_as_a_category(column).respelled()
    distinct, rows = column.distinct
    cells = [_category(cell) for cell in _as_printed(column, distinct)]
    present = [cell for cell in cells if cell is not None]
    if column.order:
        known = list(dict.fromkeys(map(_category, column.order)))
    elif all(fold(cell) in ("true", "false") for cell in present):
        cells = [None if cell is None else fold(cell) == "true" for cell in cells]
        known = sorted(set(cells) - {None})
    else:
        known = sorted(set(present), key=lambda cell: (isinstance(cell, str), cell))
    code = {category: i for i, category in enumerate(known)}
    codes = np.array([code.get(cell, np.nan) for cell in cells], dtype=float)
    attribute = Attribute(column.name, "category", tuple(known), ordered=bool(column.order))
    return attribute, codes[rows]


def encode_categories(column: Column, known: Attribute) -> Floats:
    """Return each row's code among the training categories, or -1 for an unseen category.

    A spelling such as "NA" is a category if training had that one, and is otherwise missing.
    """
    cells, codes = column.distinct
    found = category_indices(known.categories, [_category(cell) for cell in cells])
    if (printed := _as_printed(column, cells)) is not cells:  # older models hold widened floats
        found = list(map(max, found, indices_in(known.categories, [*map(_category, printed)])))
    is_missing = [
        cell is None or (i < 0 and column.kind is not None and str(cell).lower() in MISSING)
        for cell, i in zip(cells, found)
    ]
    values = np.where(is_missing, np.nan, found)[codes]
    if column.written is not None and len(values):
        for code, category in enumerate(known.categories):
            if isinstance(category, str) and category.lower() in MISSING:
                rows = np.flatnonzero(np.isnan(values))
                values[rows[column.written[rows].astype(str) == category]] = code
    return np.asarray(values, dtype=float)


def _with_na_as_a_category(column: Column) -> Column:
    """Keep the text NA, as for North America, in a column that shows its gaps by empty cells."""
    if column.written is None or column.has_given_markers or column.cells.dtype != object:
        return column
    gaps = np.flatnonzero(~column.present())
    texts = objects(
        [cell.strip() if isinstance(cell, str) else "" for cell in column.written[gaps]]
    )
    is_na, cells = (texts == "NA") | (texts == "Na"), column.cells.copy()
    if not (is_na.any() and (texts == "").any()):
        return column
    cells[gaps[is_na]] = texts[is_na]
    return replace(column, cells=cells)


def _as_printed(column: Column, cells: list[Any]) -> list[Any]:
    """Return a column's unique cells, with a float32 0.3 as the decimal 0.3."""
    if column.cells.dtype not in (np.float16, np.float32):
        return cells
    return [cell and float(str(column.cells.dtype.type(cell))) for cell in cells]


def _category(cell: Any) -> Any:
    """Convert a cell to a type of category that a saved model can hold."""
    if not isinstance(cell, float):
        return cell if cell is None or isinstance(cell, int) else str(cell)
    if cell.is_integer():
        return int(cell)
    return cell if np.isfinite(cell) else str(cell)
