"""Parse a column's cells as numbers or as dates. An ambiguous cell is refused, not guessed."""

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


class Ambiguity(NamedTuple):
    """A cell that can be parsed in two ways, such as 1,234 or 01/02/2024."""

    cell: int  # its index in `Column.distinct`
    question: str  # what the error message asks the user


class Reading(NamedTuple):
    """The result of parsing a column's unique cells as one type."""

    attribute: Attribute
    values: list[float | None]  # NaN for a missing cell, and None for one that does not parse
    ambiguity: Ambiguity | None


def as_numbers(column: Column, source: Source, wanted_unit: str = "%") -> Reading:
    """Parse the cells as numbers in their commonest unit. Other units fail, except on a 0.

    A workbook's 12% is 12 if `wanted_unit` is "%", and otherwise its stored value, 0.12.
    """
    cells, codes = column.distinct
    mark = mark_of(column, source)
    numbers = [as_number(cell, mark or ".", wanted_unit == "%") for cell in cells]
    unit = _commonest_unit(numbers, np.bincount(codes).tolist())
    values = [_in_unit(number, unit) for number in numbers]
    ambiguity = None if mark else _ambiguous_mark(cells, numbers, source)
    comma = mark == "," and any(type(c) is str and ("," in c or "." in c) for c in cells)
    attribute = Attribute(column.name, "number", unit=unit or column.unit, decimal_comma=comma)
    return Reading(attribute, values, ambiguity)


def as_fractions(column: Column, source: Source) -> Reading:
    """Parse a column whose training values lay within ±1, so that 5% is 0.05 and true is 1."""
    reading, mark = as_numbers(column, source, wanted_unit=""), mark_of(column, source) or "."
    values = list(reading.values)
    for i, cell in enumerate(column.distinct[0]):
        number = as_number(cell, mark, in_percent=False)
        if number is None:
            values[i] = {"false": 0.0, "true": 1.0}.get(fold(cell))
        elif number[1] == "%":
            values[i] = float(Decimal(repr(number[0])) / 100)
        elif not number[1]:
            values[i] = number[0]
    return Reading(replace(reading.attribute, unit=""), values, reading.ambiguity)


def as_dates(column: Column, source: Source, default_dayfirst: bool | None) -> Reading:
    """Parse the cells as dates. `default_dayfirst` applies if nothing else gives the order."""
    cells, _ = column.distinct
    dayfirst = source.dayfirst
    if dayfirst is None:
        dayfirst = day_comes_first(cell for cell in cells if isinstance(cell, str))
    if dayfirst is None:
        dayfirst = default_dayfirst
    values = [_date(cell, bool(dayfirst)) for cell in cells]
    ambiguity = _ambiguous_order(cells, values) if dayfirst is None else None
    zoned = any(map(has_zone, cells))
    attribute = Attribute(column.name, "date", dayfirst=dayfirst, zoned=zoned)
    return Reading(attribute, values, ambiguity)


def accept(data: Dataset, column: Column, reading: Reading, advice: str = "") -> Floats:
    """Return each row's parsed value. Raise `InputError` at an unparsed or ambiguous cell."""
    cells, codes = column.distinct
    if None in reading.values:
        i = reading.values.index(None)
        unit = f" in {reading.attribute.unit}" if reading.attribute.unit else ""
        problem = f"is not a {reading.attribute.kind}{unit}. Correct it{advice}"
    elif reading.ambiguity:
        i, question = reading.ambiguity
        problem = f"can be read in two ways. {question}"
    else:
        return _require_distinct(data, column, np.array(reading.values, dtype=float)[codes])
    raise InputError(f"{place(data, column, int((codes == i).argmax()))}: {cells[i]!r} {problem}")


def plain_numbers(data: Dataset, column: Column) -> Floats:
    """Return a column that is already a numeric array as float64."""
    if column.cells.dtype in (np.float16, np.float32):  # convert through text, so 5.1 stays 5.1
        distinct, codes = np.unique(column.cells, return_inverse=True)
        return _require_distinct(data, column, distinct.astype(str).astype(float)[codes])
    return _require_distinct(data, column, column.cells.astype(float, copy=False))


def as_number(cell: object, decimal: str, in_percent: bool = True) -> Number | None:
    """Return one cell's value and unit, or None if the cell is not a number."""
    if isinstance(cell, NumberCell):
        if cell.is_percent and in_percent:
            return float(Decimal(cell) * 100), "%"
        return float(cell), ""
    if is_blank(cell):
        return np.nan, ""
    if isinstance(cell, str):
        return parse_number(cell, decimal)
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        # Converting through text makes a huge integer infinite, where `float` would raise.
        return float(str(cell)) if isinstance(cell, int) else float(cell), ""
    return None


def is_blank(cell: object) -> bool:
    """Whether a cell counts as missing in a column of numbers or dates."""
    return cell is None or (isinstance(cell, str) and cell.lower() in NO_QUANTITY)


def mark_of(column: Column, source: Source) -> str | None:
    """Return the column's decimal mark, or None if nothing determines it."""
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
    """Return a number's value, or None if it is in another unit. 0 and NaN fit any unit."""
    if number is None:
        return None
    value, own_unit = number
    return value if own_unit == unit or value == 0 or isnan(value) else None


def _ambiguous_mark(
    cells: list[object], numbers: list[Number | None], source: Source
) -> Ambiguity | None:
    """Find the first cell, such as 1,234, that would be another number with a decimal comma."""
    # A point is the plain way to write a fraction, except where semicolons suggest otherwise.
    suspects = {",", "."} if source.separator == ";" else {","}
    for i, cell in enumerate(cells):
        if numbers[i] and type(cell) is str and suspects & set(cell) and as_number(cell, ","):
            return Ambiguity(i, "Is that a decimal mark? Name the mark with decimal= (--decimal)")
    return None


def _ambiguous_order(cells: list[object], values: list[float | None]) -> Ambiguity | None:
    """Find the first cell, such as 01/02/2024, that would be another date with the day first."""
    for i, (cell, value) in enumerate(zip(cells, values)):
        if value is not None and not isnan(value) and value != _date(cell, True):
            return Ambiguity(
                i, "Is the day first? Say so with dayfirst= (--dayfirst, --no-dayfirst)"
            )
    return None


def _require_distinct(data: Dataset, column: Column, values: Floats) -> Floats:
    """Return the values, but refuse two different integers that became the same float."""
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
