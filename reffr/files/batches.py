"""Read a file in batches of rows, so that prediction takes bounded memory.

The first batch is read as `read` would read a file of its own, which fixes the layout. Only
delimited text is streamed. Other formats are read whole as one batch.
"""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice, repeat
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.data.attributes import Attribute
from reffr.data.cells.spelling import clean
from reffr.data.column_types import encode_column
from reffr.data.dataset import Column, Dataset
from reffr.files import delimited, layout
from reffr.files.options import Options
from reffr.files.reader import table_or_lines
from reffr.files.scanner import Scanner
from reffr.files.totals import without_totals

BATCH_ROWS = 2500  # few enough that their cells stay in the processor's cache

Wanted = Mapping[int, Attribute]  # the training attribute of each column to encode, by position


class Batch(NamedTuple):
    """Some rows of the file, and the notes that arose in reading them."""

    rows: int
    values: list[Floats]  # the encoded values of each wanted column
    texts: list[Sequence[str]]  # the raw text of each column that is kept for the output
    notes: Sequence[str] = ()


class Stream(NamedTuple):
    """A file whose first rows have been read, so that the caller can choose its columns.

    batches: takes the columns to encode and the positions of those to keep as text
    """

    head: Dataset  # the first rows, with every column
    batches: Callable[[Wanted, Sequence[int]], Iterator[Batch]]


def open_stream(
    file: io.BufferedReader, name: str, options: Options, adapt: Callable[[Dataset], Dataset]
) -> Stream:
    """Return an open file as a `Stream`. `adapt` is applied to a table that is read whole."""
    content = table_or_lines(file, name, options)
    if not isinstance(content, Dataset):
        return _in_batches(name, content, options)
    data = adapt(content)

    def whole(wanted: Wanted, kept: Sequence[int]) -> Iterator[Batch]:
        values = [encode_column(data, data.all_columns[i], known) for i, known in wanted.items()]
        texts = [_as_written(data.all_columns[i]) for i in kept]
        yield Batch(len(data), values, texts, data.source.notes)

    return Stream(data, whole)


def _as_written(column: Column) -> Sequence[str]:
    return [
        str(cell or "") for cell in (column.cells if column.written is None else column.written)
    ]


def _in_batches(name: str, lines: Iterator[str], options: Options) -> Stream:
    """Return the `Stream` of a delimited text file."""
    separator, rows = delimited.split(lines, name, options.separator, options.skip)
    opening = list(islice(rows, BATCH_ROWS))
    source = replace(options.source(name), separator=separator)
    records = list(delimited.records(opening))
    head, shape = layout.tabulate(records, source, options, is_whole=False)
    notes, skipped = list(head.source.notes), {line for line, _ in records} - set(head.lines)
    top = max((line for line in skipped if line < head.lines[0]), default=0)  # the header's line

    def data_rows() -> Iterator[delimited.Record]:
        """Yield the rows of data, blank ones too. An empty line is one only inside one column."""
        empty_lines = 0
        for line, fields in chain(opening, rows):
            if line <= top or line in skipped:
                continue
            if len(fields) < shape.width and not any(map(clean, fields)):
                empty_lines += shape.width == 1
            elif shape.is_data(line, fields, source, notes):
                yield from repeat((line - 1, [""]), empty_lines)
                yield line, fields
                empty_lines = 0

    def batches(wanted: Wanted, kept: Sequence[int]) -> Iterator[Batch]:
        scanners = {
            i: Scanner(head.all_columns[i].name, known, head.source, options.missing)
            for i, known in wanted.items()
        }
        remaining = without_totals(data_rows(), notes)
        while batch := list(islice(remaining, BATCH_ROWS)):
            numbers = np.array([line for line, _ in batch])
            places = {i: shape.places[i] for i in (*wanted, *kept)}
            cells = {i: [fields[place] for _, fields in batch] for i, place in places.items()}
            values = [scanner.values(cells[i], numbers) for i, scanner in scanners.items()]
            yield Batch(len(batch), values, [cells[i] for i in kept], tuple(notes))
            notes.clear()
        yield Batch(0, [], [], notes)

    return Stream(head, batches)
