"""A column's cells interpreted: as numbers, as dates or as categories."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from reffr.data.cells import (
    MISSING,
    NO_QUANTITY,
    NumberCell,
    folded,
    indices_in,
    objects,
    text_cell,
)
from reffr.data.dataset import Column, Dataset, Kind, Source, place
from reffr.data.dates import day_comes_first, from_date, has_zone, parse_date
from reffr.data.numerals import decimal_mark, parse_number
from reffr.data.scaling import Floats, Ints
from reffr.errors import InputError


@dataclass(frozen=True)
class Attribute:
    """How a column was understood. Its values are floats: NaN if missing, codes for categories."""

    name: str
    kind: Kind
    categories: tuple[Any, ...] = ()
    unit: str = ""
    dayfirst: bool | None = None
    ordered: bool = False  # whether the categories run from least to greatest
    zoned: bool = False  # whether the times came with a zone, and so are in UTC

    @property
    def has_order(self) -> bool:
        return self.kind != "category" or self.ordered


class _Reading(NamedTuple):
    """One way to read a column's distinct cells."""

    attribute: Attribute
    values: list[float | None]  # None where the cell cannot be read this way
    doubt: tuple[int, str] | None = None  # a cell that has two readings, and what settles it


def interpret(data: Dataset, column: Column, kind: str | None = None) -> tuple[Attribute, Floats]:
    """Read a column as the given kind, "ordered" meaning number or date, or as it appears."""
    _require_readable(column)
    kind = kind or column.kind
    if kind == "category" or column.cells.dtype == bool:
        return _categories(column)
    if column.cells.dtype != object:
        return Attribute(column.name, "number", unit=column.unit), _checked(
            data, column, _floats(column)
        )
    cells, codes = column.distinct
    reading = _as_numbers(data, column)
    if None in reading.values:
        reading = min(reading, _as_dates(data, column, None), key=lambda r: r.values.count(None))
    blank = all(v is None or v != v for v in reading.values) and any(c is not None for c in cells)
    if kind is None and (blank or not _mostly_read(reading.values, codes)):
        return _categories(column)
    advice = ", or declare the column with categorical= (--categorical) or ignore= (--ignore)"
    return reading.attribute, _accepted(data, column, reading, advice)


def conform(data: Dataset, column: Column, known: Attribute) -> Floats:
    """Read a column as it was read in training. A new category gets the code -1."""
    _require_readable(column)
    if known.kind == "number" and column.cells.dtype.kind in "iuf":
        return _checked(data, column, _floats(column))
    if known.kind == "category":
        return _codes(column, known)
    if column.kind == "category":  # there "NA" was kept as a category, but here it is missing
        cells = [text_cell(cell) if isinstance(cell, str) else cell for cell in column.cells]
        column = replace(column, cells=objects(cells))
    dated = known.kind == "date"
    reading = (
        _as_dates(data, column, known.dayfirst) if dated else _as_numbers(data, column, known.unit)
    )
    if known.unit and reading.attribute.unit not in ("", known.unit):
        raise InputError(
            f"column {column.name!r} is in {reading.attribute.unit}, "
            f"but the model learnt it in {known.unit}: convert it"
        )
    return _accepted(data, column, reading, "")


def _codes(column: Column, known: Attribute) -> Floats:
    """A spelling such as "NA" is a category if training had that one, and is otherwise missing."""
    cells, codes = column.distinct
    found = indices_in(known.categories, [_category(cell) for cell in cells])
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


def _require_readable(column: Column) -> None:
    if column.flaw:
        raise InputError(f"column {column.name!r} cannot be read: {column.flaw}")


def conventions(data: Dataset, column: Column, known: Attribute) -> tuple[Source, str]:
    """The source with what `conform` took for granted in a column made explicit, and its unit."""
    source = data.source
    if known.kind == "date":
        dayfirst = _as_dates(data, column, known.dayfirst).attribute.dayfirst
        return replace(source, dayfirst=dayfirst), ""
    if known.kind == "category":
        return source, ""
    texts = [cell for cell in column.distinct[0] if cell is not None and not _is_blank(cell)]
    if source.decimal is None and any("." in text or "," in text for text in texts):
        source = replace(source, decimal=decimal_mark(texts) or source.usual_decimal or ".")
    numbers = (_number(text, source.decimal or ".") for text in texts)
    return source, next((number[1] for number in numbers if number and number[0]), "")


def _as_numbers(data: Dataset, column: Column, wanted_unit: str = "%") -> _Reading:
    """A workbook's 12% is 12 if percentages are wanted, and otherwise its stored 0.12."""
    cells, codes = column.distinct
    texts = [cell for cell in cells if type(cell) is str]
    source = data.source
    mark = source.decimal or decimal_mark(texts) or source.usual_decimal
    if source.separator in (",", None):
        mark = mark or "."
    parsed = [_number(cell, mark or ".", wanted_unit == "%") for cell in cells]
    units = Counter[str]()
    for pair, count in zip(parsed, np.bincount(codes).tolist()):
        if pair and pair[0] == pair[0]:
            units[pair[1]] += count
    unit = max(units, key=units.__getitem__, default="")
    values = [p[0] if p and (p[1] == unit or not p[0] or p[0] != p[0]) else None for p in parsed]
    doubt = None
    if mark is None:
        # A point is the plain way to write a fraction, except where semicolons suggest otherwise.
        suspects = {",", "."} if source.separator == ";" else {","}
        for i, cell in enumerate(cells):
            if parsed[i] and type(cell) is str and suspects & set(cell) and _number(cell, ","):
                doubt = i, "Is that a decimal mark? Name the mark with decimal= (--decimal)"
                break
    return _Reading(Attribute(column.name, "number", unit=unit or column.unit), values, doubt)


def _as_dates(data: Dataset, column: Column, habit: bool | None) -> _Reading:
    cells, _ = column.distinct
    dayfirst = data.source.dayfirst
    if dayfirst is None:
        dayfirst = day_comes_first(cell for cell in cells if isinstance(cell, str))
    if dayfirst is None:
        dayfirst = habit
    values = [_date(cell, bool(dayfirst)) for cell in cells]
    doubt = None
    if dayfirst is None:
        for i, (cell, value) in enumerate(zip(cells, values)):
            if value is not None and value == value and value != _date(cell, True):
                doubt = i, "Is the day first? Say so with dayfirst= (--dayfirst, --no-dayfirst)"
                break
    zoned = any(map(has_zone, cells))
    return _Reading(Attribute(column.name, "date", dayfirst=dayfirst, zoned=zoned), values, doubt)


def _number(cell: object, decimal: str, in_percent: bool = True) -> tuple[float, str] | None:
    if isinstance(cell, NumberCell):
        return (
            (float(Decimal(cell) * 100), "%")
            if cell.is_percent and in_percent
            else (float(cell), "")
        )
    if _is_blank(cell):
        return np.nan, ""
    if isinstance(cell, str):
        return parse_number(cell, decimal)
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return float(str(cell)) if isinstance(cell, int) else float(cell), ""
    return None


def _date(cell: object, dayfirst: bool) -> float | None:
    if _is_blank(cell):
        return np.nan
    if isinstance(cell, str):
        return parse_date(cell, dayfirst)
    return from_date(cell) if isinstance(cell, date) else None


def _is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in NO_QUANTITY)


def _mostly_read(values: Sequence[float | None], codes: Ints) -> bool:
    """Whether the unread cells look like slips, as 5.l does and "more" in "1, 2, more" does not."""
    counts = np.bincount(codes).tolist()
    read = [n for v, n in zip(values, counts) if v is not None and v == v]
    unread = [n for v, n in zip(values, counts) if v is None]
    rare = sum(unread) <= max(1, sum(read) // 20)
    return not unread or (sum(read) > sum(unread) and (rare or len(read) > 4 * len(unread) + 4))


def _accepted(data: Dataset, column: Column, reading: _Reading, advice: str) -> Floats:
    cells, codes = column.distinct
    if None in reading.values:
        i = reading.values.index(None)
        unit = f" in {reading.attribute.unit}" if reading.attribute.unit else ""
        problem = f"is not a {reading.attribute.kind}{unit}. Correct it{advice}"
    elif reading.doubt:
        i, problem = reading.doubt[0], f"can be read in two ways. {reading.doubt[1]}"
    else:
        return _checked(data, column, np.array(reading.values, dtype=float)[codes])
    raise InputError(f"{place(data, column, int((codes == i).argmax()))}: {cells[i]!r} {problem}")


def _floats(column: Column) -> Floats:
    if column.cells.dtype in (np.float16, np.float32):  # its 5.1 is not float64's 5.1
        distinct, codes = np.unique(column.cells, return_inverse=True)
        return distinct.astype(str).astype(float)[codes]
    return column.cells.astype(float, copy=False)


def _checked(data: Dataset, column: Column, values: Floats) -> Floats:
    """The values, unless floats have merged two different whole numbers."""
    whole: dict[float, int] = {}
    for row in np.flatnonzero(np.isfinite(values) & (np.abs(values) >= 2**53)).tolist():
        text = str(column.cells[row])
        if text.removeprefix("-").isdecimal() and whole.setdefault(values[row], int(text)) != int(
            text
        ):
            raise InputError(
                f"{place(data, column, row)}: {text} has too many digits to be told from "
                f"{whole[values[row]]}. Subtract a constant, or use categorical= (--categorical)"
            )
    return values


def _categories(column: Column) -> tuple[Attribute, Floats]:
    cells = [_category(cell) for cell in column.distinct[0]]
    if not column.order and all(
        cell is None or folded(cell) in ("true", "false") for cell in cells
    ):
        cells = [None if cell is None else folded(cell) == "true" for cell in cells]
    known = sorted({c for c in cells if c is not None}, key=lambda c: (isinstance(c, str), c))
    known = list(dict.fromkeys(map(_category, column.order))) or known
    code = {category: i for i, category in enumerate(known)}
    values = np.array([code.get(cell, np.nan) for cell in cells], dtype=float)
    return Attribute(column.name, "category", tuple(known), ordered=bool(column.order)), values[
        column.distinct[1]
    ]


def _category(cell: Any) -> Any:
    """A category as a saved model can hold it."""
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else cell if np.isfinite(cell) else str(cell)
    return cell if cell is None or isinstance(cell, int) else str(cell)
