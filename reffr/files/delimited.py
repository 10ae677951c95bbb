"""Split delimited text, such as CSV or TSV, into rows of fields."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice
from typing import TYPE_CHECKING

from reffr.common.file_bytes import MAX_LINE_BYTES
from reffr.data.cells.dates import parse_date
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import clean, text_cell
from reffr.errors import InputError

if TYPE_CHECKING:
    from _csv import Reader

Record = tuple[int, list[str]]  # a line number, and the cells that start on it
_C45_END = re.compile(r"\.\| ?\d+ *$")  # C4.5 ends a row with a full stop, and | starts a comment


def split(
    lines: Iterator[str], name: str, separator: str | None, skip: int
) -> tuple[str, Iterator[Record]]:
    """Return the separator, and an iterator over the rows with their fields as written."""
    lines = islice(lines, skip, None)
    opening = list(islice(lines, 2000))
    declared = re.fullmatch(r'"?sep=(.)"?\n', opening[0], re.I) if opening else None
    if declared:
        separator, opening, skip = separator or declared[1], opening[1:], skip + 1
    lines = chain(opening, lines)
    if separator in (None, ",") and _is_c45(opening):
        separator, lines = ",", (_C45_END.sub("", line) for line in lines)
    separator = separator or _guess_separator(opening)
    return separator, _rows(lines, name, separator, skip)


def records(rows: Iterable[Record]) -> Iterator[Record]:
    """Yield the rows that are not blank, with their cells cleaned."""
    clean_once = cache(clean)  # equal cells then share one string
    cleaned = ((line, list(map(clean_once, fields))) for line, fields in rows)
    return ((line, cells) for line, cells in cleaned if any(cells))


def _is_c45(lines: list[str]) -> bool:
    """Whether the lines all have as many commas, and end as in `sick.|17`."""
    rows = list(filter(str.strip, lines))
    commas = {row.count(",") if row.count("|") == 1 and _C45_END.search(row) else 0 for row in rows}
    return len(commas) == 1 and commas != {0}


def _rows(lines: Iterable[str], name: str, separator: str, skipped: int) -> Iterator[Record]:
    reader, start = _reader(lines, separator), skipped + 1
    try:
        for fields in reader:
            end = skipped + reader.line_num
            if end > start or (fields and "\n" in fields[-1]):
                _require_sound_quotes(fields, end - start + 1, f"{name}, line {start}", separator)
            yield start, fields
            start = end + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {start}: {error}. Look for a quote that is never closed"
        ) from None


def _reader(lines: Iterable[str], separator: str) -> "Reader":
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _require_sound_quotes(row: list[str], height: int, where: str, separator: str) -> None:
    """Refuse a row that was read from `height` lines, if it seems to come from a stray quote.

    Such a row holds even its last line end, or its lines all look like rows with the same layout.
    """
    text = separator.join(row)
    if text.count("\n") == height:
        raise InputError(f"{where}: a quote opens here and never closes")
    spanned = [part.split(separator) for part in text.split("\n") if part]
    first, *others = (_where_numbers_are(fields) for fields in spanned or [[]])
    if len(first) == len(row) > 1 and any(first) and set(others) == {first}:
        raise InputError(f"{where}: a stray quote swallows the next rows")


def _where_numbers_are(fields: list[str]) -> tuple[bool, ...]:
    return tuple(parse_number(field.strip(), ".") is not None for field in fields)


def _guess_separator(lines: list[str]) -> str:
    """Return the separator that splits most lines alike. In a tie the comma loses."""
    sample = [line for line in lines if line.strip() and not line.startswith("#")][:100]

    def agreement(separator: str) -> float:
        """Return the share of the lines that split into the commonest number of fields."""
        try:
            rows = [list(map(clean, row)) for row in _reader(sample, separator)]
        except csv.Error:
            return 0
        rows = list(filter(any, rows))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if separator == " " and max(widths, default=0) < 3:  # two words are often one value
            widths = Counter(2 for row in rows if row[1:] and parse_number(row[0], "."))
        return max(widths.values(), default=0) / max(1, len(rows))

    best = max("\t;|,", key=agreement)  # the comma is last, as it may be part of a number
    if agreement(best) >= 0.5:
        return best
    if sample and len(sample[0].split()) == 1 and all(map(_is_one_value, sample[1:])):
        return ","  # a single column, of values such as 3 kg
    if agreement(" ") > 0.5:
        return " "
    return best if agreement(best) else ","


def _is_one_value(line: str) -> bool:
    """Whether a whole line is one number, date or missing value."""
    text = text_cell(line.strip().strip('"'))
    return text is None or bool(parse_number(text, ".")) or parse_date(text, True) is not None
