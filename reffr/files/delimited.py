"""Split delimited text, such as CSV or TSV, into rows of fields."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, compress, islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from reffr.common.arrays import Ints, Mask
from reffr.data.cells.dates import parse_date
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import clean, text_cell
from reffr.errors import InputError

if TYPE_CHECKING:
    from _csv import Reader

Record = tuple[int, list[str]]  # a line number, and the cells that start on it

_END = "\0end"  # a sentinel last line. If it turns up inside a cell, a quote was never closed.


class Chunk(NamedTuple):
    """Some of a file's rows, with their fields as written."""

    lines: Ints  # where each row starts
    fields: list[list[str]]

    def where(self, kept: Mask) -> "Chunk":
        """Return the rows that a mask selects."""
        return Chunk(self.lines[kept], list(compress(self.fields, kept.tolist())))

    def records(self) -> list[Record]:
        """Return the rows as records, with their cells cleaned."""
        clean_once = cache(clean)  # equal cells then share one string
        return [
            (line, list(map(clean_once, row)))
            for line, row in zip(self.lines.tolist(), self.fields)
        ]


def chunks(
    texts: Iterator[str], name: str, separator: str | None, skip: int, size: int | None
) -> tuple[str, Iterator[Chunk]]:
    """Return the separator, and an iterator over chunks of at most `size` non-empty rows.

    texts: the file in pieces, each of whole lines
    """
    lines = chain.from_iterable(map(_lines, texts))
    opening = ["\n" for _ in islice(lines, skip)]
    opening += islice(lines, 2000)
    declared = re.fullmatch(r'"?sep=(.)"?\n', opening[0], re.I) if opening else None
    if declared:
        separator, opening[0] = separator or declared[1], "\n"
    separator = separator or _guess_separator(opening)
    return separator, _chunks(chain(opening, lines, [_END]), name, separator, size)


def _lines(text: str) -> Iterable[str]:
    """Split a text into lines, keeping their ends. Markdown code fences become empty lines."""
    if "```" in text:
        text = re.sub(r"(?m)^```.*", "", text)
    return io.StringIO(text if text.endswith("\n") else f"{text}\n")


def _chunks(lines: Iterable[str], name: str, separator: str, size: int | None) -> Iterator[Chunk]:
    """Yield chunks of non-empty rows, with the line on which each row starts."""
    reader = _reader(lines, separator)
    while True:
        before, fields = reader.line_num, list[list[str]]()
        try:
            fields.extend(islice(reader, size))
        except csv.Error as error:
            line = before + 1 + sum(map(_height, fields))
            raise InputError(
                f"{name}, line {line}: {error}. Look for a quote that is never closed"
            ) from None
        if not fields:
            return
        chunk = Chunk(before + 1 + np.arange(len(fields)), fields)
        if reader.line_num - before > len(fields):  # some quoted cell holds a line end
            heights = np.array(list(map(_height, fields)))
            chunk = Chunk(before + 1 + np.cumsum(heights) - heights, fields)
            _require_sound_quotes(chunk.where(heights > 1), name, separator)
        chunk = _drop_empty(chunk)
        if chunk.fields:
            yield chunk


def _reader(lines: Iterable[str], separator: str) -> "Reader":
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" * line.endswith("\n") for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _height(row: list[str]) -> int:
    """Return the number of lines that a row spans."""
    return 1 + "".join(row).count("\n")


def _require_sound_quotes(multiline: Chunk, name: str, separator: str) -> None:
    """Refuse a row of several lines if it seems to come from a stray quote.

    Such a row runs to the end of the file, or its lines all look like rows with the same layout.
    """
    for line, row in zip(multiline.lines.tolist(), multiline.fields):
        if row[-1].endswith(_END):
            raise InputError(f"{name}, line {line}: a quote opens here and never closes")
        spanned = [part.split(separator) for part in separator.join(row).split("\n") if part]
        first, *others = (_where_numbers_are(fields) for fields in spanned or [[]])
        are_rows = len(first) == len(row) > 1 and any(first) and set(others) == {first}
        if are_rows:
            raise InputError(f"{name}, line {line}: a stray quote swallows the next rows")


def _where_numbers_are(fields: list[str]) -> tuple[bool, ...]:
    return tuple(parse_number(field.strip(), ".") is not None for field in fields)


def _drop_empty(chunk: Chunk) -> Chunk:
    """Drop empty rows and the sentinel. A row that starts with a letter or digit is neither."""
    odd = [i for i, row in enumerate(chunk.fields) if not row or not row[0][:1].isalnum()]
    kept = np.ones(len(chunk.fields), dtype=bool)
    kept[odd] = [chunk.fields[i] != [_END] and any(map(clean, chunk.fields[i])) for i in odd]
    return chunk if kept.all() else chunk.where(kept)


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
