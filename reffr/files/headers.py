"""Detect where a table starts among a file's records, and whether its first row is a header."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from reffr.data.cells.dates import parse_clock, parse_date
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import NO_QUANTITY, text_cell
from reffr.files.delimited import Record
from reffr.files.options import Options

SAMPLE_ROWS = 300  # rows that are examined to tell a header from data
# What survey exports write under a question, and Orange's .tab files under a column's name.
_HEADER_WORDS = {"Response", "Open-Ended Response", "class", "meta", "continuous", "discrete"}


class Heading(NamedTuple):
    """A file's column names, and how they were written."""

    names: list[str]  # empty strings if there is no header
    is_header: bool
    has_row_names: bool = False
    alias: str | None = None  # the first name with its #, if that was dropped, or else without it


def split(records: list[Record], options: Options) -> tuple[list[Record], Heading, list[Record]]:
    """Split records into those above the table, the table's heading, and its data rows."""
    rows = [cells for _, cells in records[:SAMPLE_ROWS]]
    start = 0 if _lacks_one_name(rows) or _is_spaced_comment(rows) else _start(rows)
    heading = _heading(rows[start:], options)
    first_row = start + 1 if heading.is_header else start
    return records[:start], heading, records[first_row:]


def extra_headers(records: list[Record], heading: Heading) -> list[list[str]]:
    """Return the rows that are no data: a second header, a row of units, or the header again."""
    rows = [cells for _, cells in records]
    if not heading.is_header:  # a second table may have one, under its title
        titled = [row for title, row in pairwise(rows) if len(title) == 1]
        return [row for row in titled[:1] if _is_extra_header(row, rows)]
    found = list(takewhile(lambda row: _is_extra_header(row, rows), rows[:3]))
    # A row of data can equal a header such as 0,1,2.
    is_distinct = _is_extra_header(heading.names, rows[:SAMPLE_ROWS], is_known=True)
    return [*found, heading.names] if is_distinct else found


def _is_extra_header(row: list[str], rows: list[list[str]], is_known: bool = False) -> bool:
    """Whether no cell of a row looks like data, and the row has words in columns of numbers.

    is_known: whether the row is known as a header, so that being rare will do instead of the words
    """
    words, others, unlike = 0, 0, [other for other in rows if other != row]
    for i, cell in enumerate(row):
        if not text_cell(cell) or cell.lower() in NO_QUANTITY:
            continue
        if _is_quantity(cell):
            return False
        column = [other[i] for other in unlike if i < len(other) and other[i]]
        if cell in column:
            return False
        is_known |= cell in _HEADER_WORDS
        if mostly_quantities(column):
            words += not re.match(r"[#<>]?\d|#[A-Z]", cell)  # <5 and #DIV/0! are faulty data
        else:
            others += 1
    has_words = words > 1 or (words == 1 and not others)
    return len(row) > 1 and (has_words or (is_known and _is_rare(row, rows)))


def _is_rare(row: list[str], rows: list[list[str]]) -> bool:
    """Whether a row occurs at most once, or in at most one row in twenty."""
    return rows.count(row) <= max(1, len(rows) / 20)


def is_comment(row: list[str]) -> bool:
    """Whether a line among rows of several fields is a comment, or the end of a Markdown block."""
    return len(row) == 1 and (row[0].startswith("#") or row[0] == "```")


def counts_from_0(row: list[str]) -> bool:
    """Whether a row reads 0, 1, 2, ..., as the names that pandas gives to unnamed columns."""
    return len(row) > 1 and all(str(cell) == str(i) for i, cell in enumerate(row))


def mostly_quantities(texts: Sequence[str]) -> bool:
    """Whether the first 40 cells, apart from missing ones, are mostly numbers or dates."""
    sample = [t for t in texts[:40] if text_cell(t) and t.lower() not in NO_QUANTITY]
    return 2 * sum(map(_is_quantity, sample)) > len(sample)


def _heading(rows: list[list[str]], options: Options) -> Heading:
    """Work out the heading from a table's first rows, with any titles already removed."""
    first = rows[0][1:] if _is_spaced_comment(rows) else rows[0]
    is_header = options.is_header(first)
    if is_header is not False and _lacks_one_name(rows):
        return Heading(["", *first], is_header=True, has_row_names=True)
    if is_header is None:
        # Files that were joined repeat their header.
        is_joined = len(rows) > 20 and _is_extra_header(first, rows[1:], is_known=True)
        is_header = _is_header(first, [row for row in rows[1:] if not is_joined or row != first])
    if not is_header:
        return Heading([""] * len(rows[0]), is_header=False)
    # numpy's savetxt puts a # before the header of a table of numbers. Elsewhere it means "number".
    name, alias = first[0], re.sub(r"^# (?!of )", "", first[0])
    if name != alias and all(parse_number(c, ".") for r in rows[1:] for c in r if text_cell(c)):
        name, alias = alias, name
    return Heading([name, *map(str, first[1:])], is_header=True, alias=alias)


def _lacks_one_name(rows: list[list[str]]) -> bool:
    """Whether the header is a cell short, as in R, where each row starts with its own name."""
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


def _start(rows: list[list[str]]) -> int:
    """Return the number of title or comment rows above the table."""
    used = {i for row in rows[len(rows) // 2 :] for i in _filled(row)}  # the table's columns
    # A header names every column, except perhaps a first that numbers the rows.
    full = (
        i
        for i, row in enumerate(rows[:-1])
        if len(_filled(row)) > 1 and used - _filled(row) <= {min(used)}
    )
    start = next(full, None)
    if start is not None and _heads_the_table(rows, start):
        return start
    start = 0
    while len(used) > 1 and start < len(rows) - 1 and _is_title(rows[start], len(rows[-1])):
        start += 1
    return start


def _heads_the_table(rows: list[list[str]], start: int) -> bool:
    """Whether a row is a header, with only shorter rows above it that do not look like data."""
    width = len(_filled(rows[start]))
    are_titles = all(len(_filled(row)) < width and not _has_quantities(row) for row in rows[:start])
    return are_titles and _is_header(rows[start], rows[start + 1 :])


def _filled(row: list[str]) -> set[int]:
    """Return the indices of a row's non-empty cells."""
    return {i for i, cell in enumerate(row) if cell}


def _is_title(row: list[str], width: int) -> bool:
    """Whether a row is a comment, or a lone text above a table of that width."""
    if len(row) < width and row[0].startswith("#"):
        return True
    opens_with_a_word = bool(row[0]) and not _is_quantity(row[0])
    return len(_filled(row)) == 1 and (len(row) == 1 or (width > 2 and opens_with_a_word))


def _is_header(row: list[str], below: Sequence[list[str]], if_unsure: bool = True) -> bool:
    """Whether a row differs enough from the rows below it to be their header.

    if_unsure: whether a row of words can be a header when no word is above numbers or dates
    """
    if counts_from_0(row) and _is_numbering(row, below):
        return True
    numbers: list[float] = []  # the row's numbers and dates, in columns of numbers or dates
    words = 0  # the row's words, in columns of numbers or dates
    recurring = 0  # the row's cells in text columns that occur again below
    unseen = 0  # the cells that do not recur, though their column has few unique values
    for i, cell in enumerate(row):
        column = [other[i] for other in below if i < len(other) and text_cell(other[i])]
        if not cell or cell == "?":
            continue
        if mostly_quantities(column) or (not column and _is_quantity(cell)):
            if _is_quantity(cell):
                value, _ = parse_number(cell, ".") or (np.nan, "")  # a date becomes NaN
                numbers.append(value)
            elif text_cell(cell) and cell.lower() not in NO_QUANTITY:
                words += 1
        elif cell in column:
            recurring += 1
        elif len(set(column)) * 3 <= len(column) + 1:
            unseen += 1
    if not numbers:
        return words > 0 or (if_unsure and (recurring == 0 or recurring < unseen))
    # Names can be numbers too, such as years or wavelengths, but then they are in ascending order.
    rising = len(numbers) > 1 and all(a < b for a, b in pairwise(numbers))
    are_names = rising and words + unseen > 0 and len(below) > 4
    return not recurring and (words >= len(numbers) or are_names)


def _is_numbering(row: list[str], below: Sequence[list[str]]) -> bool:
    """Whether 0, 1, 2, ... are the names that pandas gives, and not values of their columns."""
    columns = [[other[i] for other in below if i < len(other)] for i in range(len(row))]
    is_unseen = (
        cell not in column and 3 * len(set(column)) <= len(column)
        for cell, column in zip(row, columns)
    )
    has_fractions = any(re.search(r"\d[.,]\d", text) for column in columns for text in column)
    return len(below) > 4 and (any(is_unseen) or (has_fractions and len(row) > 2))


def _has_quantities(row: list[str]) -> bool:
    """Whether a row looks like data, and not like a title or a pair such as "Exported, 2024"."""
    filled = [cell for cell in row if cell]
    return _is_quantity(filled[0]) or sum(map(_is_quantity, filled)) > 1


def _is_quantity(text: str) -> bool:
    """Whether a text is a number, a time or a date, by any convention."""
    if parse_number(text, ".") or parse_number(text, ",") or parse_clock(text) is not None:
        return True
    return parse_date(text, True) is not None or parse_date(text, False) is not None
