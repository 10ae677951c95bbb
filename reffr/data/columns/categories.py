"""A column's cells read as categories. A value is then a category's code, or NaN if missing."""

from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.data.attributes import Attribute
from reffr.data.cells.spelling import MISSING, fold, indices_in
from reffr.data.dataset import Column


def as_categories(column: Column) -> tuple[Attribute, Floats]:
    """The column's categories, in their declared order or else sorted, and each row's code."""
    distinct, rows = column.distinct
    cells = [_category(cell) for cell in distinct]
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


def known_codes(column: Column, known: Attribute) -> Floats:
    """Each row's code among the categories of training, or -1 for a new category.

    A spelling such as "NA" is a category if training had that one, and is otherwise missing.
    """
    cells, codes = column.distinct
    found = indices_in(known.categories, [_category(cell) for cell in cells])
    if all(isinstance(category, bool) for category in known.categories):  # 1 and 0 will do too
        digits = indices_in([int(category) for category in known.categories], cells)
        found = list(map(max, found, digits))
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


def _category(cell: Any) -> Any:
    """A category as a saved model can hold it."""
    if not isinstance(cell, float):
        return cell if cell is None or isinstance(cell, int) else str(cell)
    if cell.is_integer():
        return int(cell)
    return cell if np.isfinite(cell) else str(cell)
