"""Append rows to a `Dataset`, with the same result as if all the rows had been given at once."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints
from reffr.common.display import show
from reffr.data.attributes import Attribute
from reffr.data.cells.dates import clock_text, has_zone, to_date
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import fold, indices_in, narrow_type, objects, text_cell
from reffr.data.dataset import Column, Dataset, Source
from reffr.data.quantities import accept, as_dates, as_known_numbers, as_number, mark_of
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
        joined[data.target_index] = Column(target.name, _join_labels(data, new))
    lines = np.r_[data.lines, _lines(data, new)]
    files = [objects([d.source.name] * len(d)) if d.files is None else d.files for d in (data, new)]
    weights = None
    if data.weights is not None or new.weights is not None:
        own = [np.ones(len(d)) if d.weights is None else d.weights for d in (data, new)]
        weights = np.concatenate(own)
    notes = tuple(dict.fromkeys([*data.source.notes, *new.source.notes]))
    source = replace(data.source, notes=notes)
    return Dataset(
        tuple(joined), data.target_index, lines, source, given_labels, weights, np.hstack(files)
    )


def respelled(
    data: Dataset, old: Column, new: Dataset, column: Column, known: Attribute | None
) -> Column:
    """Rewrite a new column's cells so that they mean in `data` what they meant in `new`.

    A file has its own decimal mark and date order, and what is True in memory is text in a file.

    known: how the column was read so far, or None if it was left out
    """
    new, column = replace(new, lines=_lines(data, new)), replace(column, name=old.name)
    cells, codes = column.distinct
    is_alike = new.source.name is None or new.source == data.source
    if known and known.kind == "category":
        if old.kind == "category" and column.kind is None and column.written is not None:
            cells, codes = _with_declared_markers(old, column, new.source).distinct
        spelled = _in_spelling_of(old.distinct[0] if _has_a_file(data, new) else [], cells)
    elif known and known.kind == "date":
        dates = _parsed_dates(new, column, known)
        spelled = cells if is_alike and known.dayfirst is None else dates  # text shows the order
    elif known:
        spelled = _parsed_numbers(new, column, known, mark_of(old, data.source) or ".", old)
    elif is_alike:
        return column
    else:
        spelled = _in_mark(column, new.source, mark_of(old, data.source))
    is_same = spelled == column.distinct[0] and column.cells.dtype != object
    return column if is_same else replace(column, cells=objects(spelled)[codes])


def _lines(data: Dataset, new: Dataset) -> Ints:
    """Return the new rows' lines in their file, or else their indices in the joined table."""
    return new.lines if new.source.name else len(data) + np.arange(len(new))


def _has_a_file(data: Dataset, new: Dataset) -> bool:
    return bool(data.source.name or new.source.name or (data.files is not None and any(data.files)))


def _with_declared_markers(old: Column, column: Column, source: Source) -> Column:
    """Undo reading "NA" as missing, since among declared categories it is one of them."""
    assert column.written is not None
    texts = [text_cell(text, ()) if isinstance(text, str) else None for text in column.written]
    is_category = [t and (source.name is None or t in old.distinct[0]) for t in texts]
    return replace(
        column, cells=np.where(np.array(is_category, bool), objects(texts), column.cells)
    )


def _in_spelling_of(known: list[Any], cells: list[Any]) -> list[Any]:
    """Turn True into "True" where the known values are text, and back where they are not."""
    known = [value for value in known if value is not None]
    are_text = {isinstance(value, str) for value in known}
    spelled = []
    for cell, i in zip(cells, indices_in(known, cells)):
        if cell is not None and are_text == {not isinstance(cell, str)}:
            cell = known[i] if i >= 0 else _retyped(cell, type(known[0]))
        spelled.append(cell)
    return spelled


def _retyped(cell: Any, kind: type) -> Any:
    """Return a new value as text, a boolean or an integer, like the known ones, if it can be."""
    if kind is bool:
        return {"true": True, "false": False}.get(fold(cell), cell)
    if kind is int and re.fullmatch(r"-?(0|[1-9][0-9]*)", cell):
        return int(cell)
    return show(cell) if issubclass(kind, str) else cell


def _in_mark(column: Column, source: Source, wanted_mark: str | None) -> list[Any]:
    """Return a column's unique cells, with no decimal mark left but the wanted one."""
    mark, cells = mark_of(column, source), list(column.distinct[0])
    for i, cell in enumerate(cells if mark and mark != wanted_mark else ()):
        if type(cell) is str and ("." in cell or "," in cell):
            value, unit = parse_number(cell, mark or ".") or (cell, "")
            cells[i] = f"{show(value).replace('.', wanted_mark or '.')} {unit}" if unit else value
    return cells


def _parsed_numbers(
    new: Dataset, column: Column, known: Attribute, mark: str, old: Column
) -> list[Any]:
    """Read a column's unique cells as `predict` would, and write them with the table's unit."""
    reading = as_known_numbers(column, new.source, known)
    if reading.attribute.unit != known.unit:
        was = f"was in {known.unit}" if known.unit else "had no unit"
        raise InputError(f"column {old.name!r} is in {reading.attribute.unit}, but {was}")
    accept(new, column, reading)
    cells = list(column.distinct[0])
    for i, value in enumerate(reading.values):
        if value is None or not np.isfinite(value):
            continue
        if known.clock:
            cells[i] = clock_text(value)
        elif known.unit and not old.unit:
            cells[i] = f"{value!r} {known.unit}".replace(".", mark)
        elif isinstance(cells[i], str) and not cells[i].lstrip("-").isdecimal():
            cells[i] = cells[i] if as_number(cells[i], mark) == (value, "") else value
    return cells


def _parsed_dates(new: Dataset, column: Column, known: Attribute) -> list[Any]:
    """Read a column's unique cells as `predict` would, and return them as dates."""
    reading, cells = as_dates(column, new.source, known.dayfirst), list(column.distinct[0])
    accept(new, column, reading)
    for i, value in enumerate(reading.values):
        if value is not None and not np.isnan(value):
            cells[i] = to_date(value).replace(tzinfo=UTC if has_zone(cells[i]) else None)
    return cells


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


def _join_labels(data: Dataset, more: Dataset) -> NDArray[Any]:
    old, new = data.labels, more.labels
    if old.dtype.kind == new.dtype.kind != "O":
        return np.concatenate([old, new])
    known = list(set(old.tolist())) if _has_a_file(data, more) else []
    labels = [*old.tolist(), *_in_spelling_of(known, new.tolist())]
    stays_text = old.dtype.kind == "U" and all(isinstance(label, str) for label in labels)
    return np.array(labels) if stays_text else narrow_type(labels)
