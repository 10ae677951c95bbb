"""Build a `Dataset` from a file's records: check the rows' widths, and find the columns."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from reffr.common.display import list_briefly
from reffr.data.cells.numerals import decimal_mark
from reffr.data.cells.spelling import MISSING, clean, objects, text_cell
from reffr.data.dataset import Column, Dataset, Role, Source, unique_names
from reffr.data.diagnostics import odd_first_row, renamed, repeated, warned
from reffr.errors import InputError
from reffr.files.delimited import Record
from reffr.files.headers import (
    SAMPLE_ROWS,
    Heading,
    counts_from_0,
    extra_headers,
    is_comment,
    mostly_quantities,
    split,
)
from reffr.files.options import Options, refuse_or_skip
from reffr.files.totals import without_totals

MAX_COLUMNS = 100_000


class Shape(NamedTuple):
    """The number of fields that a table's rows must have, and which of them are columns."""

    width: int  # the number of fields in a row; any further fields must be empty
    needed: int  # the fewest fields that a row may have
    places: Sequence[int] = ()  # each column's index among the fields
    skip_bad_lines: bool = False
    headers: Sequence[list[str]] = ()  # rows of names or units, which are no data wherever they are

    def fits(self, line: int, fields: list[str], source: Source, notes: list[str]) -> bool:
        """Whether a row fits. Pad it in place if so, and otherwise raise an error or add a note."""
        if len(fields) < self.needed or any(map(clean, fields[self.width :])):
            fault = f"{len(fields)} fields where the table has {self.width}"
            advice = (
                f"set separator= (--separator) if it is not {source.separator!r}, "
                "set skip= (--skip) if the table starts below it, "
            )
            refuse_or_skip(source, line, fault, self.skip_bad_lines, notes, advice)
            return False
        fields.extend([""] * (self.width - len(fields)))
        return True

    def is_data(self, line: int, fields: list[str], source: Source, notes: list[str]) -> bool:
        """Whether a later row is data that fits. Why it is not goes into `notes`."""
        for header in self.headers:
            if clean(fields[0]) == header[0] and list(map(clean, fields)) == header:
                notes += _headers_note([line])
                return False
        if self.width > 1 and is_comment(fields):
            notes.append(f"skipped as comments: line {line}")
            return False
        return len(fields) == self.width or self.fits(line, fields, source, notes)


def tabulate(
    records: list[Record], source: Source, options: Options, is_whole: bool = True
) -> tuple[Dataset, Shape]:
    """Return the table in a file's records, with its last column as the target, and its shape."""
    if not records:
        raise InputError(f"{source.name} is empty")
    if max(len(cells) for _, cells in records[:SAMPLE_ROWS]) > MAX_COLUMNS:
        raise InputError(f"{source.name} has over {MAX_COLUMNS:,} columns, which is the limit")
    titles, heading, records = split(records, options)
    width, notes = len(heading.names), list(source.notes)
    if width > 1:
        titles += [(line, cells) for line, cells in records if is_comment(cells)]
        records = [(line, cells) for line, cells in records if not is_comment(cells)]
    if titles:
        notes.append(
            f"skipped as titles or comments: line {list_briefly(line for line, _ in titles)}"
        )
    headers = extra_headers(records, heading)
    notes += warned(_headers_note([line for line, cells in records if cells in headers]))
    records = [(line, cells) for line, cells in records if cells not in headers]
    first_row = records[0][1] if records else []
    needed = _filled_width(heading.names) or _filled_width(first_row)
    shape = Shape(width, needed, skip_bad_lines=options.skip_bad_lines, headers=headers)
    records = [record for record in records if shape.fits(*record, source, notes)]
    if not records:
        raise InputError(f"{source.name} has a header but no rows")
    records = list(without_totals(records, notes)) if is_whole else records

    texts = list(zip(*(cells for _, cells in records)))
    # Drop empty columns. With no header, drop only trailing ones, so that positions are kept.
    used = [i for i in range(width) if heading.names[i] or any(texts[i])]
    places = used if heading.is_header else range(used[-1] + 1)
    columns = _columns(heading, places, texts, options.missing)
    notes += warned(renamed([heading.names[i] for i in places], [own.name for own in columns]))
    if not heading.is_header:
        notes.append("no header, so the columns are x0, x1, ...; header= (--header) overrides")
    source = replace(
        source,
        named=heading.is_header,
        numbered=counts_from_0(heading.names),
        repeated=repeated(heading.names),
        notes=tuple(notes),
        usual_decimal=_shared_mark(texts),
    )
    target = max(i for i, column in enumerate(columns) if column.role != "aside")
    data = Dataset(columns, target, np.array([line for line, _ in records]), source)
    source = replace(source, notes=(*notes, *warned(odd_first_row(data))))
    return replace(data, source=source), shape._replace(places=places)


def _headers_note(lines: list[int]) -> list[str]:
    note = f"skipped as a second header or a row of units: line {list_briefly(lines)}"
    return [note] if lines else []


def _columns(
    heading: Heading, places: Sequence[int], texts: list[tuple[str, ...]], missing: Collection[str]
) -> tuple[Column, ...]:
    """Build the columns at the field indices `places`. `texts` has the cells of every field."""
    as_cell = cache(lambda text: text_cell(text, missing))
    names = unique_names([heading.names[i] for i in places])
    roles = _roles(heading, places, texts) if heading.is_header else {}
    return tuple(
        Column(
            name,
            objects(list(map(as_cell, texts[i]))),
            role=roles.get(i),
            written=objects(texts[i]),
            alias=heading.alias if i == 0 else None,
            has_given_markers=missing is not MISSING,
        )
        for i, name in zip(places, names)
    )


def _roles(
    heading: Heading, places: Sequence[int], texts: list[tuple[str, ...]]
) -> dict[int, Role]:
    """Return roles by field index, for unnamed leading columns and for remarks beside the table."""
    names = heading.names
    leading = takewhile(lambda i: not names[i], places)
    roles: dict[int, Role] = dict.fromkeys(leading, "index" if heading.has_row_names else "unnamed")

    def is_sparse(i: int) -> bool:
        return 2 * sum(map(bool, texts[i])) < len(texts[i])

    sparse = list(takewhile(is_sparse, reversed(places[1:])))
    used = set(places)
    apart = [i for i in sparse if not names[i] or i - 1 not in used]  # unnamed, or after a gap
    return roles | {i: "aside" for i in sparse if apart and i >= apart[-1]}


def _shared_mark(texts: list[tuple[str, ...]]) -> str | None:
    """Return the decimal mark of the columns where it is unambiguous, or None if they differ."""
    samples = [[text for text in column[:SAMPLE_ROWS] if type(text) is str] for column in texts]
    marks = {decimal_mark(sample) for sample in samples if mostly_quantities(sample)} - {None}
    return marks.pop() if len(marks) == 1 else None


def _filled_width(cells: list[str]) -> int:
    """Return the number of cells up to and including the last non-empty one."""
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)
