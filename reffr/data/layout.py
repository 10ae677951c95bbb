"""Where the table is among a file's records: titles, the header, and the rows."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reffr.data.cells import NO_QUANTITY, cleaned, objects, text_cell
from reffr.data.dataset import Column, Dataset, Source, unique_names
from reffr.data.dates import parse_date
from reffr.data.delimited import Chunk, Record
from reffr.data.display import listed
from reffr.data.numerals import decimal_mark, parse_number
from reffr.errors import InputError

_SAMPLE = 300  # rows that are looked at to tell a header from data


class Shape(NamedTuple):
    """What a table's rows look like."""

    width: int  # the fields of a row; any more must be empty
    needed: int  # the fewest that a row may have
    places: Sequence[int] = ()  # each column's place among them

    def fill(self, line: int, fields: list[str], source: Source) -> None:
        """Pad a row to the width, or refuse it."""
        if len(fields) < self.needed or any(map(cleaned, fields[self.width :])):
            raise InputError(
                f"{source.name}, line {line}: {len(fields)} fields where the table has "
                f"{self.width}. Correct the line, or set separator= (--separator), now "
                f"{source.separator!r}, or skip= (--skip) for lines above the table"
            )
        fields.extend([""] * (self.width - len(fields)))

    def rows(self, chunk: Chunk, source: Source, notes: list[str]) -> Chunk:
        """A later part of the table, filled, and with a note in place of its comments."""
        if set(map(len, chunk.fields)) <= {self.width}:
            return chunk
        comments = np.array([self.width > 1 and _is_comment(row) for row in chunk.fields])
        if comments.any():
            notes.append(f"skipped as comments: line {listed(chunk.lines[comments])}")
        chunk = chunk.where(~comments)
        for line, fields in zip(chunk.lines.tolist(), chunk.fields):
            self.fill(line, fields, source)
        return chunk


def tabulate(
    records: list[Record],
    source: Source,
    is_header: Callable[[list[str]], bool | None],
    missing: Collection[str],
) -> tuple[Dataset, Shape]:
    """`is_header` says whether a row is the header, or gives None to have that detected."""
    if not records:
        raise InputError(f"{source.name} is empty")
    start = _start([cells for _, cells in records[:_SAMPLE]])
    titles, records = records[:start], records[start:]
    width = len(records[0][1])
    header = is_header(records[0][1])
    if header is None:
        header = _is_header(records[0][1], [cells for _, cells in records[1:_SAMPLE]])
    names = records.pop(0)[1] if header else [""] * width
    if width > 1:
        titles += [record for record in records if _is_comment(record[1])]
        records = [record for record in records if not _is_comment(record[1])]
    if not records:
        raise InputError(f"{source.name} has a header but no rows")

    shape = Shape(width, _filled_width(names) or _filled_width(records[0][1]))
    for line, cells in records:
        shape.fill(line, cells, source)
    texts = list(zip(*(cells for _, cells in records)))
    # Margins go. In a file with no header an empty column between others keeps its position.
    used = [i for i in range(width) if names[i] or any(texts[i])]
    kept = used if header else range(used[-1] + 1)
    as_cell = cache(lambda text: text_cell(text, missing))
    columns = tuple(
        Column(name, objects(list(map(as_cell, texts[i]))))
        for i, name in zip(kept, unique_names([names[i] for i in kept]))
    )

    notes = list(source.notes)
    if titles:
        notes.append(f"skipped as titles or comments: line {listed(line for line, _ in titles)}")
    notes += totals_note(*records[-1])
    if not header:
        notes.append("no header, so the columns are x0, x1, ...; header= (--header) overrides")
    marks = {decimal_mark(t[:_SAMPLE]) for t in texts if _mostly_quantities(t[:_SAMPLE])} - {None}
    shared_mark = marks.pop() if len(marks) == 1 else None
    source = replace(source, named=header, notes=tuple(notes), usual_decimal=shared_mark)
    data = Dataset(columns, None, np.array([line for line, _ in records]), source)
    return data, shape._replace(places=kept)


def totals_note(line: int, cells: list[str]) -> list[str]:
    """A note, if a table's last row looks like its totals."""
    first = next(filter(None, map(cleaned, cells))).lower().rstrip(":")
    is_totals = first in ("total", "totals", "sum", "grand total")
    return [f"line {line} looks like a row of totals, but was read as data"] if is_totals else []


def _filled_width(cells: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _start(rows: list[list[str]]) -> int:
    """How many rows stand above the table."""
    used = {i for row in rows[len(rows) // 2 :] for i, cell in enumerate(row) if cell}
    for start, row in enumerate(rows[:-1]):
        # A header names every column, except perhaps a first that numbers the rows.
        filled = {i for i, cell in enumerate(row) if cell}
        if len(filled) > 1 and used - filled <= {min(used)}:
            above = all(
                sum(map(bool, r)) < len(filled) and not _has_quantities(r) for r in rows[:start]
            )
            if above and _is_header(row, rows[start + 1 :]):
                return start
            break
    start = 0
    while len(used) > 1 and start < len(rows) - 1 and _is_title(rows[start], len(rows[-1])):
        start += 1
    return start


def _is_title(row: list[str], width: int) -> bool:
    filled = [cell for cell in row if cell]
    if len(row) < width and row[0].startswith("#"):
        return True
    return len(filled) == 1 and (
        len(row) == 1 or (width > 2 and bool(row[0]) and not _is_quantity(row[0]))
    )


def _is_comment(row: list[str]) -> bool:
    return len(row) == 1 and row[0].startswith("#")


def _is_header(row: list[str], below: Sequence[list[str]]) -> bool:
    numbers: list[float] = []
    words = recurring = strangers = 0
    for i, cell in enumerate(row):
        column = [other[i] for other in below if i < len(other) and text_cell(other[i])]
        if not cell or cell == "?":
            continue
        if _mostly_quantities(column) or (not column and _is_quantity(cell)):
            if _is_quantity(cell):
                numbers.append((parse_number(cell, ".") or (np.nan,))[0])
            elif text_cell(cell) and cell.lower() not in NO_QUANTITY:
                words += 1
        elif cell in column:
            recurring += 1
        elif len(set(column)) * 3 <= len(column) + 1:
            strangers += 1
    if not numbers:
        return words > 0 or recurring == 0 or recurring < strangers
    # Names can be numbers too, such as years or wavelengths, but then they rise.
    rising = len(numbers) > 1 and all(a < b for a, b in pairwise(numbers))
    return not recurring and (
        words >= len(numbers) or (rising and words + strangers > 0 and len(below) > 4)
    )


def _has_quantities(row: list[str]) -> bool:
    """Whether a row looks like data, and not like a title or a pair such as "Exported, 2024"."""
    filled = [cell for cell in row if cell]
    return _is_quantity(filled[0]) or sum(map(_is_quantity, filled)) > 1


def _mostly_quantities(texts: Sequence[str]) -> bool:
    sample = [t for t in texts[:40] if text_cell(t) and t.lower() not in NO_QUANTITY]
    return 2 * sum(map(_is_quantity, sample)) > len(sample)


def _is_quantity(text: str) -> bool:
    if parse_number(text, ".") or parse_number(text, ","):
        return True
    return parse_date(text, True) is not None or parse_date(text, False) is not None
