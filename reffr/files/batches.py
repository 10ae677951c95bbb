"""Read a file in batches of rows, so that prediction takes bounded memory.

The first batch is read as `read` would read a file of its own, which fixes the layout. Only
delimited text is streamed. Other formats, and UTF-16 and UTF-32, are read whole as one batch.
"""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.file_bytes import blocks_of, join_blocks, name_of
from reffr.data.attributes import Attribute
from reffr.data.column_types import encode_column
from reffr.data.dataset import Column, Dataset
from reffr.files import delimited, layout
from reffr.files.charsets import decode_blocks
from reffr.files.options import Options
from reffr.files.reader import is_delimited, parse_file
from reffr.files.scanner import Scanner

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
    path: str | os.PathLike[str], options: Options, adapt: Callable[[Dataset], Dataset]
) -> Stream:
    """Open a file as a `Stream`. `adapt` is applied to the table if it has to be read whole."""
    name, blocks = name_of(path), blocks_of(path)
    first = next(blocks, b"")
    if is_delimited(first, options.encoding):
        return _in_batches(name, chain([first], blocks), options)
    data = adapt(parse_file(name, join_blocks(chain([first], blocks), name), options))

    def whole(wanted: Wanted, kept: Sequence[int]) -> Iterator[Batch]:
        values = [encode_column(data, data.all_columns[i], known) for i, known in wanted.items()]
        texts = [_as_written(data.all_columns[i]) for i in kept]
        yield Batch(len(data), values, texts, data.source.notes)

    return Stream(data, whole)


def _as_written(column: Column) -> Sequence[str]:
    return [
        str(cell or "") for cell in (column.cells if column.written is None else column.written)
    ]


def _in_batches(name: str, blocks: Iterator[bytes], options: Options) -> Stream:
    """Return the `Stream` of a delimited text file, given its blocks of bytes."""
    notes: list[str] = []  # decoding adds to these as it goes
    texts = decode_blocks(blocks, name, options.encoding, notes)
    separator, chunks = delimited.chunks(texts, name, options.separator, options.skip, BATCH_ROWS)
    first = next(chunks, delimited.Chunk(np.arange(0), []))
    source = replace(options.source(name), separator=separator, notes=tuple(notes))
    head, shape = layout.tabulate(first.records(), source, options)
    notes[:] = head.source.notes
    first = first.where(np.isin(first.lines, head.lines))

    def batches(wanted: Wanted, kept: Sequence[int]) -> Iterator[Batch]:
        scanners = {
            i: Scanner(head.all_columns[i].name, known, head.source, options.missing)
            for i, known in wanted.items()
        }
        last = first
        for chunk in chain([first], chunks):
            rows = shape.rows(chunk, source, notes)
            last = rows if rows.fields else last
            cells = {
                i: list(map(itemgetter(shape.places[i]), rows.fields)) for i in {*wanted, *kept}
            }
            values = [scanner.values(cells[i], rows.lines) for i, scanner in scanners.items()]
            yield Batch(len(rows.fields), values, [cells[i] for i in kept], tuple(notes))
            notes.clear()
        if last.lines[-1] != head.lines[-1]:  # otherwise `tabulate` has checked for a totals row
            empty = [np.empty(0) for _ in wanted]
            totals = layout.totals_note(int(last.lines[-1]), last.fields[-1])
            yield Batch(0, empty, [[] for _ in kept], totals)

    return Stream(head, batches)
