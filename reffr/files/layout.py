"""Where the table is among a file's records: titles, the header, and the rows."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from reffr.data.cells import NO_QUANTITY, cleaned, objects, text_cell
from reffr.data.dataset import Column, Dataset, Role, Source, unique_names
from reffr.data.dates import parse_date
from reffr.data.display import listed
from reffr.data.numerals import decimal_mark, parse_number
from reffr.errors import InputError
from reffr.files.delimited import Chunk, Record
from reffr.files.options import Options, refuse_or_skip

SAMPLE = 300  # rows that are looked at to tell a header from data
MOST_COLUMNS = 100_000


class Shape(NamedTuple):
    """What a table's rows look like."""

    width: int  # the fields of a row; any more must be empty
    needed: int  # the fewest that a row may have
    places: Sequence[int] = ()  # each column's place among them
    skip_bad_lines: bool = False

    def fits(self, line: int, fields: list[str], source: Source, notes: list[str]) -> bool:
        """Pad a row to the width. A row that does not fit is refused, or else noted."""
        if len(fields) < self.needed or any(map(cleaned, fields[self.width :])):
            fault = f"{len(fields)} fields where the table has {self.width}"
            advice = (
                f"set separator= (--separator), now {source.separator!r}, "
                "set skip= (--skip) for lines above the table, "
            )
            refuse_or_skip(source, line, fault, self.skip_bad_lines, notes, advice)
            return False
        fields.extend([""] * (self.width - len(fields)))
        return True

    def rows(self, chunk: Chunk, source: Source, notes: list[str]) -> Chunk:
        """A later part of the table, padded, and with notes in place of what is skipped."""
        if set(map(len, chunk.fields)) <= {self.width}:
            return chunk
        comments = np.array([self.width > 1 and _is_comment(row) for row in chunk.fields])
        if comments.any():
            notes.append(f"skipped as comments: line {listed(chunk.lines[comments])}")
        chunk = chunk.where(~comments)
        rows = zip(chunk.lines.tolist(), chunk.fields)
        return chunk.where(np.array([self.fits(*row, source, notes) for row in rows], dtype=bool))


class Heading(NamedTuple):
    """What the top of a file says of its columns."""

    names: list[str]  # which are empty if there is no header
    is_header: bool
    has_row_names: bool = False
    commented: str | None = None  # the first name as written, if a # stood before it


def tabulate(records: list[Record], source: Source, options: Options) -> tuple[Dataset, Shape]:
    """The table among a file's records, with its last column as the target."""
    if not records:
        raise InputError(f"{source.name} is empty")
    if max(len(cells) for _, cells in records[:SAMPLE]) > MOST_COLUMNS:
        raise InputError(f"{source.name} has over {MOST_COLUMNS:,} columns, which is the limit")
    titles, heading, records = _heading(records, options)
    width, notes = len(heading.names), list(source.notes)
    if width > 1:
        titles += [record for record in records if _is_comment(record[1])]
        records = [record for record in records if not _is_comment(record[1])]
    if titles:
        notes.append(f"skipped as titles or comments: line {listed(line for line, _ in titles)}")
    needed = _filled_width(heading.names) or max(
        (_filled_width(r) for _, r in records[:1]), default=0
    )
    shape = Shape(width, needed, skip_bad_lines=options.skip_bad_lines)
    records = [record for record in records if shape.fits(*record, source, notes)]
    if not records:
        raise InputError(f"{source.name} has a header but no rows")

    texts = list(zip(*(cells for _, cells in records)))
    # Margins go. In a file with no header an empty column between others keeps its position.
    used = [i for i in range(width) if heading.names[i] or any(texts[i])]
    places = used if heading.is_header else range(used[-1] + 1)
    columns = _columns(heading, places, texts, options.missing)
    notes += totals_note(*records[-1])
    if not heading.is_header:
        notes.append("no header, so the columns are x0, x1, ...; header= (--header) overrides")
    source = replace(
        source,
        named=heading.is_header,
        numbered=_counts_from_0(heading.names),
        notes=tuple(notes),
        usual_decimal=_shared_mark(texts),
    )
    target = max(i for i, column in enumerate(columns) if column.role != "aside")
    data = Dataset(columns, target, np.array([line for line, _ in records]), source)
    return data, shape._replace(places=places)


def _heading(records: list[Record], options: Options) -> tuple[list[Record], Heading, list[Record]]:
    """The records above the table, its heading, and its rows."""
    rows = [cells for _, cells in records[:SAMPLE]]
    start = 0 if _lacks_one_name(rows) or _is_spaced_comment(rows) else _start(rows)
    rows, first = rows[start:], rows[start]
    if _is_spaced_comment(rows):
        first = first[1:]
    is_header = options.is_header(first)
    if is_header is not False and _lacks_one_name(rows):
        return (
            records[:start],
            Heading(["", *first], True, has_row_names=True),
            records[start + 1 :],
        )
    if is_header is None:
        is_header = _is_header(first, rows[1:])
    if not is_header:
        return records[:start], Heading([""] * len(rows[0]), False), records[start:]
    # numpy's savetxt writes its header as a comment. In "# of items" the sign is part of the name.
    plain = re.sub(r"^# (?!of )", "", first[0])
    heading = Heading([plain, *map(str, first[1:])], True, commented=first[0])
    return records[:start], heading, records[start + 1 :]


def _lacks_one_name(rows: list[list[str]]) -> bool:
    """Whether the rows are as R's write.table has them: each starts with a name of its own."""
    first, *rest = rows
    longer = [row for row in rest if len(row) == len(first) + 1]
    is_words = all(first) and not any(map(_is_quantity, first)) and not first[0].startswith("#")
    return (
        len(first) > 1
        and is_words
        and len(longer) > 0.9 * len(rest)
        and any(row[-1] for row in longer)
        and len({row[0] for row in longer}) == len(longer)
        and not _is_header(longer[0], longer[1:], if_unsure=False)
    )


def _is_spaced_comment(rows: list[list[str]]) -> bool:
    """Whether the first row is a header after a # that became a field of its own."""
    return rows[0][0] == "#" and {len(row) + 1 for row in rows[1:]} == {len(rows[0])}


def _columns(
    heading: Heading, places: Sequence[int], texts: list[tuple[str, ...]], missing: Collection[str]
) -> tuple[Column, ...]:
    as_cell = cache(lambda text: text_cell(text, missing))
    names = unique_names([heading.names[i] for i in places])
    roles = _roles(heading, places, texts) if heading.is_header else {}
    return tuple(
        Column(
            name,
            objects(list(map(as_cell, texts[i]))),
            role=roles.get(i),
            written=objects(texts[i]),
            alias=heading.commented if i == 0 else None,
        )
        for i, name in zip(places, names)
    )


def _roles(
    heading: Heading, places: Sequence[int], texts: list[tuple[str, ...]]
) -> dict[int, Role]:
    """By place: the unnamed columns before the table, and the sparse ones set apart after it."""
    names = heading.names
    leading = takewhile(lambda i: not names[i], places)
    roles: dict[int, Role] = dict.fromkeys(leading, "index" if heading.has_row_names else "unnamed")
    sparse = list(takewhile(lambda i: 2 * sum(map(bool, texts[i])) < len(texts[i]), places[:0:-1]))
    apart = [i for i in sparse if not names[i] or i - 1 not in places]
    return roles | {i: "aside" for i in sparse if apart and i >= min(apart)}


def _shared_mark(texts: list[tuple[str, ...]]) -> str | None:
    """The decimal mark of the columns that show theirs, if they agree."""
    samples = [[text for text in column[:SAMPLE] if type(text) is str] for column in texts]
    marks = {decimal_mark(sample) for sample in samples if _mostly_quantities(sample)} - {None}
    return marks.pop() if len(marks) == 1 else None


def _counts_from_0(row: list[str]) -> bool:
    return len(row) > 1 and all(str(cell) == str(i) for i, cell in enumerate(row))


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


def _is_header(row: list[str], below: Sequence[list[str]], if_unsure: bool = True) -> bool:
    """Whether a row is unlike those below it. `if_unsure` is for words that never recur."""
    if _counts_from_0(row) and _is_numbering(row, below):
        return True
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
        return words > 0 or (if_unsure and (recurring == 0 or recurring < strangers))
    # Names can be numbers too, such as years or wavelengths, but then they rise.
    rising = len(numbers) > 1 and all(a < b for a, b in pairwise(numbers))
    return not recurring and (
        words >= len(numbers) or (rising and words + strangers > 0 and len(below) > 4)
    )


def _is_numbering(row: list[str], below: Sequence[list[str]]) -> bool:
    """Whether 0, 1, 2, ... are the names that pandas gives, and not values of their columns."""
    columns = [[other[i] for other in below if i < len(other)] for i in range(len(row))]
    is_stranger = (
        cell not in column and 3 * len(set(column)) <= len(column)
        for cell, column in zip(row, columns)
    )
    has_fractions = any(re.search(r"\d[.,]\d", text) for column in columns for text in column)
    return len(below) > 4 and (any(is_stranger) or (has_fractions and len(row) > 2))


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
