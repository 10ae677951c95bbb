"""CSV and its kin: text to records."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from reffr.data.cells import cleaned
from reffr.data.numerals import parse_number
from reffr.errors import InputError

Record = tuple[int, list[str]]  # a line number, and the cells that start on it


def split(text: str, name: str, separator: str | None, skip: int) -> tuple[list[Record], str]:
    """The records that hold anything, and the separator."""
    lines = text.split("\n")
    lines[:skip] = [""] * min(skip, len(lines))
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.I):
        separator, lines[0] = separator or declared[1], ""
    lines = ["" if line.startswith("```") else line for line in lines]
    separator = separator or _guess_separator(lines)
    try:
        records = list(_records([*lines, "end"], separator))
    except csv.Error as error:
        raise InputError(f"{name}: {error}. Look for a quote that is never closed") from None
    if records[-1][0] <= len(lines):
        raise InputError(f"{name}, line {records[-1][0]}: a quote opens here and never closes")
    for (line, cells), (following, _) in pairwise(records):
        if following > line + 1 and len(cells) > 1 and any("\n" in cell for cell in cells):
            spanned = filter(None, lines[line - 1 : following - 1])
            if all(part.count(separator) >= len(cells) - 1 for part in spanned):
                raise InputError(f"{name}, line {line}: a stray quote swallows the next rows")
    return records[:-1], separator


def _records(lines: list[str], separator: str) -> Iterator[Record]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    clean = cache(cleaned)  # equal cells then share one string
    line = 1
    for fields in reader:
        if any(cells := list(map(clean, fields))):
            yield line, cells
        line = reader.line_num + 1


def _guess_separator(lines: list[str]) -> str:
    """The one that splits most lines alike. In a tie a comma loses, as it may be in a number."""
    sample = [line for line in lines if line.strip() and not line.startswith("#")][:100]

    def agreement(separator: str) -> float:
        try:
            rows = [cells for _, cells in _records(sample, separator)]
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if separator == " " and max(widths, default=0) < 3:  # two words are often one value
            widths = Counter(2 for row in rows if row[1:] and parse_number(row[0], "."))
        return max(widths.values(), default=0) / max(1, len(rows))

    best = max("\t;|,", key=agreement)
    if agreement(best) >= 0.5:
        return best
    return " " if agreement(" ") > max(0.5, agreement(best)) else best if agreement(best) else ","
