"""Recognise a row of totals at the end of a table."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from math import isclose

from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import clean
from reffr.files.delimited import Record
from reffr.files.headers import SAMPLE_ROWS

_TITLE = re.compile(r"(?i)((grand |sub)?total[se]?|sum(me)?|gesamt)\s*:?")


def without_totals(records: Iterable[Record], notes: list[str]) -> Iterator[Record]:
    """Yield the records, except a last one that holds totals, which gets a note."""
    records = iter(records)
    top, held = list(islice(records, SAMPLE_ROWS)), list[Record]()
    for record in chain(top, records):
        if any(record[1]):  # blank rows may follow the totals
            yield from held
            held.clear()
        held.append(record)
    if held and _is_totals(held[0][1], [cells for line, cells in top if line < held[0][0]]):
        notes.append(f"skipped as a row of totals: line {held.pop(0)[0]}")
    yield from held


def _is_totals(row: list[str], top: list[list[str]]) -> bool:
    """Whether a row has a title such as Total that is no category, and a sum or an unusual gap.

    top: the first rows above it, so that a streamed file is judged as one that is read whole
    """
    row, is_whole = list(map(clean, row)), len(top) < SAMPLE_ROWS
    columns = [(cell, list(map(clean, own))) for cell, own in zip(row, zip(*filter(any, top)))]
    title, above = next((pair for pair in columns if pair[0]), ("", []))
    if not _TITLE.fullmatch(title) or title.lower() in map(str.lower, above):
        return False
    return any(_is_sum(cell, own, is_whole) if cell else all(own) for cell, own in columns)


def _is_sum(cell: str, column: list[str], is_whole: bool) -> bool:
    """Whether a number is the sum of a whole column, or at least that of its first rows."""
    for mark in ".,":
        total, *parts = (parse_number(text, mark) for text in (cell, *column))
        values = [part[0] for part in parts if part and part[0]]
        if total and len(values) > 1:
            is_beyond = not is_whole and min(values) > 0 and total[0] > sum(values)
            if is_beyond or isclose(total[0], sum(values), rel_tol=0.005):  # cells may be rounded
                return True
    return False
