"""Infer a column's type in training, and encode new rows in the same way when predicting."""

import re
from collections import Counter
from dataclasses import replace
from math import isnan

import numpy as np

from reffr.common.arrays import Floats
from reffr.data.attributes import Attribute
from reffr.data.categories import encode_categories, infer_categories
from reffr.data.cells.spelling import objects, text_cell
from reffr.data.dataset import Column, Dataset
from reffr.data.quantities import (
    Reading,
    accept,
    as_dates,
    as_known_numbers,
    as_number,
    as_numbers,
    plain_numbers,
)
from reffr.errors import InputError

MAX_RATIO = 10  # a column with no unit and larger values than this may hold percentages

# A number that may have a sign such as < before it, and a unit right after it.
_MEASURE = re.compile(r"[<>≤≥~≈= ]*+(?P<number>-?[\d.,:]++)(?P<suffix>\D*+)")


def infer_column(
    data: Dataset, column: Column, kind: str | None = None
) -> tuple[Attribute, Floats]:
    """Infer a training column's type. Return its `Attribute` and each row's value as a float.

    kind: "category", or "ordered" for a number or a date. By default the type is the one that the
        source declares, or else the one that the cells look like.
    """
    _require_readable(column)
    kind = kind or column.kind
    if kind == "category" or column.cells.dtype == bool:
        return infer_categories(column)
    if column.cells.dtype != object:
        attribute = Attribute(
            column.name, "number", unit=column.unit, denominator=column.denominator
        )
        return attribute, plain_numbers(data, column)
    reading = as_numbers(column, data.source)
    if None in reading.values:
        dated = as_dates(column, data.source, None)
        reading = min(reading, dated, key=lambda one: one.values.count(None))
    if kind is None:
        reading = _without_padded_codes(reading, column)
    if kind is None and not _is_quantitative(reading, column):
        return infer_categories(column)
    advice = ", or declare the column with categorical= (--categorical) or ignore= (--ignore)"
    return reading.attribute, accept(data, column, reading, advice)


def encode_column(data: Dataset, column: Column, known: Attribute) -> Floats:
    """Encode new rows as the training column `known` was. An unseen category gets the code -1."""
    _require_readable(column)
    if known.kind == "number" and column.cells.dtype.kind in "iuf" and not known.clock:
        return plain_numbers(data, column)
    if known.kind == "category":
        return encode_categories(column, known)
    if column.kind == "category":  # "NA" was kept as a category, but in a quantity it is missing
        cells = [text_cell(cell) if isinstance(cell, str) else cell for cell in column.cells]
        column = replace(column, cells=objects(cells))
    if known.kind == "date":
        reading = as_dates(column, data.source, known.dayfirst)
    else:
        reading = as_known_numbers(column, data.source, known)
    _require_unit(column, reading.attribute.unit, known)
    return accept(data, column, reading)


def _require_unit(column: Column, unit: str, known: Attribute) -> None:
    """Refuse a unit that differs from that of training, and an ambiguous percentage."""
    is_ambiguous = unit == "%" and not known.unit and known.size <= MAX_RATIO
    if is_ambiguous or (known.unit and unit not in ("", known.unit)):
        learnt = f"in {known.unit}" if known.unit else f"as plain numbers up to {known.size:g}"
        raise InputError(
            f"column {column.name!r} is in {unit}, but the model learnt it {learnt}: convert it"
        )


def _require_readable(column: Column) -> None:
    if column.flaw:
        raise InputError(f"column {column.name!r} cannot be read: {column.flaw}")


def _without_padded_codes(reading: Reading, column: Column) -> Reading:
    """If two cells differ only in leading zeros, as 0117 and 117 do, padded cells are codes."""
    cells, _ = column.distinct
    digits = [cell for cell in cells if type(cell) is str and cell.isdecimal()]
    if len({cell.lstrip("0") for cell in digits}) == len(digits):
        return reading
    padded = {cell for cell in digits if cell.startswith("0") and cell != "0"}
    values = [None if cell in padded else value for cell, value in zip(cells, reading.values)]
    return reading._replace(values=values)


def _is_quantitative(reading: Reading, column: Column) -> bool:
    """Whether a column holds quantities, so that a cell that does not parse must be refused.

    It does if such cells are rare, or if its different quantities far outnumber its other texts.
    Among many numbers, "5.l" is an error. A column of "1", "2" and "more" is categorical.
    """
    cells, codes = column.distinct
    counted = list(zip(cells, reading.values, np.bincount(codes).tolist()))
    read = [rows for _, value, rows in counted if value is not None and not isnan(value)]
    unread = {cell: rows for cell, value, rows in counted if value is None}
    if not unread:
        return bool(read) or all(cell is None for cell in cells)
    odd_rows = sum(unread.values())
    if odd_rows < sum(read) and odd_rows <= max(1, sum(read) // 20):
        return True
    # Many suffixes make codes, such as the seats 12A and 12B, so only the commonest one is a unit.
    suffixes = Counter(_suffix(str(cell)) for cell in unread)
    measures = suffixes[""] + max((n for suffix, n in suffixes.items() if suffix), default=0)
    return len(read) + measures > 4 * max(1, len(unread) - measures) + 4


def _suffix(text: str) -> str | None:
    """Return "kW" for 12kW, "" for a quantity such as <0.5, 12 kW or 25:61, and else None."""
    match = _MEASURE.fullmatch(text)
    if text.isdecimal() and text.startswith("0"):  # a code
        return None
    if any(as_number(text, mark) for mark in ".,"):
        return ""
    is_measure = match and any(as_number(match["number"].replace(":", ""), mark) for mark in ".,")
    return match["suffix"] if match and is_measure else None
