"""Parse a column's cells as numbers or as dates. An ambiguous cell is refused, not guessed."""

from collections import Counter
from datetime import date
from decimal import Decimal
from math import isnan
from numbers import Real
from typing import NamedTuple, TypeVar

import numpy as np

from reffr.common.arrays import Floats
from reffr.data.attributes import Attribute
from reffr.data.cells.dates import day_comes_first, from_date, has_zone, parse_clock, parse_date
from reffr.data.cells.numerals import decimal_mark, parse_number
from reffr.data.cells.spelling import NO_QUANTITY, NumberCell, fold
from reffr.data.dataset import Column, Dataset, Source, place
from reffr.errors import InputError

Number = tuple[float, str]  # a value, which is NaN if missing, and its unit
T = TypeVar("T")

_WHICH_MARK = "Is that a decimal mark? Name the mark with decimal= (--decimal)"
_WHICH_ORDER = "Is the day first? Say so with dayfirst= (--dayfirst, --no-dayfirst)"


class Ambiguity(NamedTuple):
    """A cell that can be parsed in two ways, such as 1,234 or 01/02/2024."""

    cell: int  # its index in `Column.distinct`
    question: str  # what the error message asks the user


class Reading(NamedTuple):
    """The result of parsing a column's unique cells as one type."""

    attribute: Attribute
    values: list[float | None]  # NaN for a missing cell, and None for one that does not parse
    ambiguity: Ambiguity | None


def as_numbers(column: Column, source: Source) -> Reading:
    """Parse training cells as numbers in their commonest unit. Other units fail, except on a 0."""
    cells, codes = column.distinct
    mark = mark_of(column, source)
    numbers = [as_number(cell, mark or ".") for cell in cells]
    unit = _commonest_unit(numbers, np.bincount(codes).tolist())
    values = [_in_unit(number, unit) for number in numbers]
    ambiguity = None if mark else _ambiguous_mark(cells, _suspects(source))
    texts = [cell for cell, number in zip(cells, numbers) if type(cell) is str and number]
    comma = mark == "," and any("," in c or "." in c for c in texts if not is_blank(c))
    clock, unit = any(":" in text for text in texts), unit or column.unit
    attribute = Attribute(column.name, "number", unit=unit, decimal_comma=comma, clock=clock)
    return Reading(attribute, values, ambiguity)


def as_known_numbers(column: Column, source: Source, known: Attribute) -> Reading:
    """Parse new cells as training did: with its decimal comma, and by default in its unit."""
    cells, _ = column.distinct
    usual = "," if known.decimal_comma else source.usual_decimal or _default_mark(source)
    mark = source.decimal or usual or mark_of(column, source)
    numbers = [_new_number(cell, mark or ".", known) for cell in cells]
    ambiguity = None if mark else _ambiguous_mark(cells, _suspects(source))
    is_disputed = source.usual_decimal not in (None, mark)
    if mark and not source.decimal and (None in numbers or is_disputed):
        others = [_new_number(cell, "," if mark == "." else ".", known) for cell in cells]
        numbers, ambiguity = _either_way(numbers, others, is_disputed, _WHICH_MARK)
    if known.decimal_comma and known.size < 1000 and not (source.decimal or source.usual_decimal):
        # Training had no thousands, so it does not show that a point separates them.
        ambiguity = ambiguity or _ambiguous_mark(cells, ".")
    unit = next((number[1] for number in numbers if number and number[0] and number[1]), known.unit)
    bare = "" if known.clock and not column.unit else unit  # 18 o'clock is not 18 seconds
    values = [_in_unit(number and (number[0], number[1] or bare), unit) for number in numbers]
    return Reading(
        Attribute(column.name, "number", unit=unit, clock=known.clock), values, ambiguity
    )


def as_dates(column: Column, source: Source, known_dayfirst: bool | None) -> Reading:
    """Parse the cells as dates, in the order that the user named, or training had, or they show."""
    cells, _ = column.distinct
    dayfirst = known_dayfirst if source.dayfirst is None else source.dayfirst
    if dayfirst is None:
        dayfirst = day_comes_first(cell for cell in cells if isinstance(cell, str))
    values, ambiguity = [_date(cell, bool(dayfirst)) for cell in cells], None
    if dayfirst is None or (source.dayfirst is None and None in values):
        others = [_date(cell, not dayfirst) for cell in cells]
        values, ambiguity = _either_way(values, others, dayfirst is None, _WHICH_ORDER)
    zoned = any(map(has_zone, cells))
    attribute = Attribute(column.name, "date", dayfirst=dayfirst, zoned=zoned)
    return Reading(attribute, values, ambiguity)


def accept(data: Dataset, column: Column, reading: Reading, advice: str = "") -> Floats:
    """Return each row's parsed value. Raise `InputError` at an unparsed or ambiguous cell."""
    cells, codes = column.distinct
    if None in reading.values:
        i = reading.values.index(None)
        unit = f" in {reading.attribute.unit}" if reading.attribute.unit else ""
        kind = reading.attribute.kind + unit
        problem = f"is not a {'time' if reading.attribute.clock else kind}. Correct it{advice}"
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
        seconds = parse_clock(cell) if ":" in cell else None
        return parse_number(cell, decimal) if seconds is None else (seconds, "s")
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
    return source.decimal or decimal_mark(texts) or source.usual_decimal or _default_mark(source)


def _default_mark(source: Source) -> str | None:
    return "." if source.separator in (",", None) else None


def _new_number(cell: object, mark: str, known: Attribute) -> Number | None:
    """Parse a new cell. Where training's values lay within ±1, 5% is 0.05 and true is 1."""
    number = as_number(cell, mark, in_percent=known.unit == "%")
    if known.unit != "s" and ":" in str(cell):  # a time, where training had none
        return None
    if known.size > 1 or known.unit:
        return number
    if number is None:
        return {"false": (0.0, ""), "true": (1.0, "")}.get(fold(cell))
    return (float(Decimal(repr(number[0])) / 100), "") if number[1] == "%" else number


def _either_way(
    usual: list[T | None], other: list[T | None], is_disputed: bool, question: str
) -> tuple[list[T | None], Ambiguity | None]:
    """Combine the cells' values by the usual convention with those by the other one.

    A cell that fits only the other convention has that value, unless some fit only the usual one.
    It puts the usual one in doubt, so a cell with two values is then ambiguous.
    """
    fits = [(one is not None, two is not None) for one, two in zip(usual, other)]
    if (True, False) in fits:
        return usual, None
    two_way = (i for i, fit in enumerate(fits) if all(fit) and repr(usual[i]) != repr(other[i]))
    i = next(two_way, None) if is_disputed or (False, True) in fits else None
    values = [two if one is None else one for one, two in zip(usual, other)]
    return values, None if i is None else Ambiguity(i, question)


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


def _ambiguous_mark(cells: list[object], suspects: str) -> Ambiguity | None:
    """Find the first cell, such as 1,234, with a suspect mark and a value by either convention."""
    for i, cell in enumerate(cells):
        is_suspect = type(cell) is str and any(mark in cell for mark in suspects)
        if is_suspect and all(parse_number(str(cell), mark) for mark in ".,"):
            return Ambiguity(i, _WHICH_MARK)
    return None


def _suspects(source: Source) -> str:
    """A point is the plain way to write a fraction, except where semicolons suggest otherwise."""
    return ",." if source.separator == ";" else ","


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
