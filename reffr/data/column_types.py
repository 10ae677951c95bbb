"""Infer a column's type in training, and encode new rows in the same way when predicting."""

from dataclasses import replace
from math import isnan

import numpy as np

from reffr.common.arrays import Floats
from reffr.data.attributes import Attribute
from reffr.data.categories import encode_categories, infer_categories
from reffr.data.cells.numerals import decimal_mark
from reffr.data.cells.spelling import objects, text_cell
from reffr.data.dataset import Column, Dataset, Source
from reffr.data.quantities import (
    Reading,
    accept,
    as_dates,
    as_fractions,
    as_number,
    as_numbers,
    is_blank,
    plain_numbers,
)
from reffr.errors import InputError

MAX_RATIO = 10  # a column with no unit and larger values than this may hold percentages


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
    if kind is None and not _is_quantitative(reading, column):
        return infer_categories(column)
    advice = ", or declare the column with categorical= (--categorical) or ignore= (--ignore)"
    return reading.attribute, accept(data, column, reading, advice)


def encode_column(data: Dataset, column: Column, known: Attribute) -> Floats:
    """Encode new rows as the training column `known` was. An unseen category gets the code -1."""
    _require_readable(column)
    if known.kind == "number" and column.cells.dtype.kind in "iuf":
        return plain_numbers(data, column)
    if known.kind == "category":
        return encode_categories(column, known)
    if column.kind == "category":  # "NA" was kept as a category, but in a quantity it is missing
        cells = [text_cell(cell) if isinstance(cell, str) else cell for cell in column.cells]
        column = replace(column, cells=objects(cells))
    if known.kind == "date":
        reading = as_dates(column, data.source, known.dayfirst)
    elif known.size <= 1 and not known.unit:
        reading = as_fractions(column, data.source)
    else:
        reading = as_numbers(column, data.source, known.unit)
    _require_unit(column, reading.attribute.unit, known)
    return accept(data, column, reading)


def conventions(data: Dataset, column: Column, known: Attribute) -> tuple[Source, str]:
    """Return the conventions inferred from this batch of a column, for later batches to reuse.

    The result is a `Source` with the decimal mark or the date order filled in, and the unit.
    """
    source = data.source
    if known.kind == "date":
        dayfirst = as_dates(column, source, known.dayfirst).attribute.dayfirst
        return replace(source, dayfirst=dayfirst), ""
    if known.kind == "category":
        return source, ""
    texts = [cell for cell in column.distinct[0] if cell is not None and not is_blank(cell)]
    if source.decimal is None and any("." in text or "," in text for text in texts):
        source = replace(source, decimal=decimal_mark(texts) or source.usual_decimal or ".")
    if known.size <= 1 and not known.unit:  # percentages become fractions, which have no unit
        return source, ""
    numbers = (as_number(text, source.decimal or ".") for text in texts)
    return source, next((number[1] for number in numbers if number and number[0]), "")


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


def _is_quantitative(reading: Reading, column: Column) -> bool:
    """Whether enough cells parse as numbers or dates that the others must be typing errors.

    Among many numbers, "5.l" is an error. A column of "1", "2" and "more" is categorical.
    """
    cells, codes = column.distinct
    counted = list(zip(reading.values, np.bincount(codes).tolist()))
    read = [rows for value, rows in counted if value is not None and not isnan(value)]
    unread = [rows for value, rows in counted if value is None]
    if not read:
        return all(cell is None for cell in cells)
    if not unread:
        return True
    are_rare = sum(unread) <= max(1, sum(read) // 20)
    are_few_kinds = len(read) > 4 * len(unread) + 4
    return sum(read) > sum(unread) and (are_rare or are_few_kinds)
