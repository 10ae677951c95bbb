"""A column's cells read as numbers or as dates. A doubt is refused, and never guessed."""

from collections import Counter
from dataclasses import replace
from datetime import date
from decimal import Decimal
from math import isnan
from numbers import Real
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.data.attributes import Attribute
from reffr.data.cells.dates import day_comes_first, from_date, has_zone, parse_date
from reffr.data.cells.numerals import decimal_mark, parse_number
from reffr.data.cells.spelling import NO_QUANTITY, NumberCell, fold
from reffr.data.dataset import Column, Dataset, Source, place
from reffr.errors import InputError

Number = tuple[float, str]  # a value, which is NaN if missing, and its unit


class Doubt(NamedTuple):
    cell: int  # the index of a distinct cell that can be read in two ways
    question: str  # whose answer would settle it


class Reading(NamedTuple):
    """One way to read a column's distinct cells."""

    attribute: Attribute
    values: list[float | None]  # NaN for a missing cell, and None for one that cannot be so read
    doubt: Doubt | None


def as_numbers(column: Column, source: Source, wanted_unit: str = "%") -> Reading:
    """The cells as numbers in their commonest unit. One in another unit is unread, unless it is 0.

    A workbook's 12% is 12 if percentages are wanted, and otherwise its stored 0.12.
    """
    cells, codes = column.distinct
    mark = _mark(column, source)
    numbers = [as_number(cell, mark or ".", wanted_unit == "%") for cell in cells]
    unit = _commonest_unit(numbers, np.bincount(codes).tolist())
    values = [_in_unit(number, unit) for number in numbers]
    doubt = None if mark else _doubted_mark(cells, numbers, source)
    return Reading(Attribute(column.name, "number", unit=unit or column.unit), values, doubt)


def as_fractions(column: Column, source: Source) -> Reading:
    """The cells as numbers, for a column that lay within ±1. There 5% is 0.05, and true is 1."""
    reading, mark = as_numbers(column, source, wanted_unit=""), _mark(column, source) or "."
    values = list(reading.values)
    for i, cell in enumerate(column.distinct[0]):
        number = as_number(cell, mark, in_percent=False)
        if number is None:
            values[i] = {"false": 0.0, "true": 1.0}.get(fold(cell))
        elif number[1] == "%":
            values[i] = float(Decimal(repr(number[0])) / 100)
        elif not number[1]:
            values[i] = number[0]
    return Reading(replace(reading.attribute, unit=""), values, reading.doubt)


def as_dates(column: Column, source: Source, habit: bool | None) -> Reading:
    """The cells as dates. `habit` says whether the day comes first, if nothing else shows it."""
    cells, _ = column.distinct
    dayfirst = source.dayfirst
    if dayfirst is None:
        dayfirst = day_comes_first(cell for cell in cells if isinstance(cell, str))
    if dayfirst is None:
        dayfirst = habit
    values = [_date(cell, bool(dayfirst)) for cell in cells]
    doubt = _doubted_order(cells, values) if dayfirst is None else None
    zoned = any(map(has_zone, cells))
    return Reading(Attribute(column.name, "date", dayfirst=dayfirst, zoned=zoned), values, doubt)


def accept(data: Dataset, column: Column, reading: Reading, advice: str = "") -> Floats:
    """Each row's value by a reading. A cell that is unread or in doubt raises `InputError`."""
    cells, codes = column.distinct
    if None in reading.values:
        i = reading.values.index(None)
        unit = f" in {reading.attribute.unit}" if reading.attribute.unit else ""
        problem = f"is not a {reading.attribute.kind}{unit}. Correct it{advice}"
    elif reading.doubt:
        i, problem = reading.doubt.cell, f"can be read in two ways. {reading.doubt.question}"
    else:
        return _told_apart(data, column, np.array(reading.values, dtype=float)[codes])
    raise InputError(f"{place(data, column, int((codes == i).argmax()))}: {cells[i]!r} {problem}")


def plain_numbers(data: Dataset, column: Column) -> Floats:
    """The values of a column that is already an array of numbers."""
    if column.cells.dtype in (np.float16, np.float32):  # its 5.1 is not float64's 5.1
        distinct, codes = np.unique(column.cells, return_inverse=True)
        return _told_apart(data, column, distinct.astype(str).astype(float)[codes])
    return _told_apart(data, column, column.cells.astype(float, copy=False))


def as_number(cell: object, decimal: str, in_percent: bool = True) -> Number | None:
    """One cell's value and unit, or None if it is no number."""
    if isinstance(cell, NumberCell):
        if cell.is_percent and in_percent:
            return float(Decimal(cell) * 100), "%"
        return float(cell), ""
    if is_blank(cell):
        return np.nan, ""
    if isinstance(cell, str):
        return parse_number(cell, decimal)
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        # By way of text, a whole number that is too large becomes infinite and raises nothing.
        return float(str(cell)) if isinstance(cell, int) else float(cell), ""
    return None


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in NO_QUANTITY)


def _mark(column: Column, source: Source) -> str | None:
    """The column's decimal mark, if anything settles it."""
    texts = [cell for cell in column.distinct[0] if type(cell) is str]
    mark = source.decimal or decimal_mark(texts) or source.usual_decimal
    return mark or ("." if source.separator in (",", None) else None)


def _date(cell: object, dayfirst: bool) -> float | None:
    if is_blank(cell):
        return np.nan
    if isinstance(cell, str):
        return parse_date(cell, dayfirst)
    return from_date(cell) if isinstance(cell, date) else None


def _commonest_unit(numbers: list[Number | None], rows: list[int]) -> str:
    units = Counter[str]()
    for number, count in zip(numbers, rows):
        if number and not isnan(number[0]):
            units[number[1]] += count
    return max(units, key=units.__getitem__, default="")


def _in_unit(number: Number | None, unit: str) -> float | None:
    if number is None:
        return None
    value, own_unit = number
    return value if own_unit == unit or value == 0 or isnan(value) else None


def _doubted_mark(
    cells: list[object], numbers: list[Number | None], source: Source
) -> Doubt | None:
    """The first cell, such as 1,234, that would be another number with a decimal comma."""
    # A point is the plain way to write a fraction, except where semicolons suggest otherwise.
    suspects = {",", "."} if source.separator == ";" else {","}
    for i, cell in enumerate(cells):
        if numbers[i] and type(cell) is str and suspects & set(cell) and as_number(cell, ","):
            return Doubt(i, "Is that a decimal mark? Name the mark with decimal= (--decimal)")
    return None


def _doubted_order(cells: list[object], values: list[float | None]) -> Doubt | None:
    """The first cell, such as 01/02/2024, that would be another date with the day first."""
    for i, (cell, value) in enumerate(zip(cells, values)):
        if value is not None and not isnan(value) and value != _date(cell, True):
            return Doubt(i, "Is the day first? Say so with dayfirst= (--dayfirst, --no-dayfirst)")
    return None


def _told_apart(data: Dataset, column: Column, values: Floats) -> Floats:
    """The values, unless floats have merged two different whole numbers."""
    first_with: dict[float, int] = {}
    for row in np.flatnonzero(np.isfinite(values) & (np.abs(values) >= 2**53)).tolist():
        text = str(column.cells[row])
        if not text.removeprefix("-").isdecimal():
            continue
        first = first_with.setdefault(values[row], int(text))
        if first != int(text):
            raise InputError(
                f"{place(data, column, row)}: {text} has too many digits to be told from "
                f"{first}. Subtract a constant, or use categorical= (--categorical)"
            )
    return values
