"""`read`, which detects a file's format and returns a `Dataset`."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from reffr.common.display import list_briefly
from reffr.common.file_bytes import lines_of, name_of, open_bytes, read_all, require_unpacked_size
from reffr.data.dataset import Dataset, locate
from reffr.errors import InputError
from reffr.files import arff, delimited, headers, layout, xlsx
from reffr.files.options import Options, check_options

IRIS = Path(__file__).parents[1] / "data" / "iris.csv"  # Fisher's iris flowers (1936)

_OLD_EXCEL, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_CONTROL_CODE = re.compile(r"[\x01-\x08\x0e-\x19]|\0[^\0]")
_WAY_OUT = (
    "Name its encoding with encoding= (--encoding), such as cp1252 for Western text from Windows. "
    "If it is not text, save it as CSV, ARFF or xlsx"
)


def read(
    path: str | os.PathLike[str],
    target: str | int | None = None,
    *,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    missing: str | Iterable[str] | None = None,
    dayfirst: bool | None = None,
    skip: int = 0,
    sheet: str | None = None,
    skip_bad_lines: bool = False,
) -> Dataset:
    """Read a table from CSV, TSV, ARFF, KEEL or xlsx, gzipped or not.

    path: the file, or "-" for standard input
    target: the column of labels, by name or index. By default the declared output, or the last.

    The other options override what is otherwise detected:
    header: whether the first row holds names
    separator: one character; a space means any run of spaces
    decimal: "." or ","
    encoding: any that Python knows; needed unless it is UTF-8, UTF-16 or UTF-32
    missing: the spellings of a missing value, in place of the usual ones
    dayfirst: whether 01/02/2024 is in February
    skip: how many lines to pass over at the top
    sheet: which sheet of a workbook, if several hold a table
    skip_bad_lines: whether to leave out a line with the wrong fields, with a note, and not refuse
    """
    options = check_options(
        header, separator, decimal, encoding, missing, dayfirst, skip, sheet, skip_bad_lines
    )
    return with_target(parse_file(path, options), target)


def parse_file(path: str | os.PathLike[str], options: Options) -> Dataset:
    """Parse a file as a table, with the default target. Stop as soon as it passes a limit."""
    name, records = name_of(path), []
    with open_bytes(path) as file:
        content = table_or_lines(file, name, options)
        if isinstance(content, Dataset):
            return content
        lines = _limited(content, name)
        separator, rows = delimited.split(lines, name, options.separator, options.skip)
        for record in delimited.records(rows):
            records.append(record)
            options.require_rows(len(records) - headers.SAMPLE_ROWS, name)  # titles are no rows
    return layout.tabulate(records, replace(options.source(name), separator=separator), options)[0]


def table_or_lines(file: io.BufferedReader, name: str, options: Options) -> Dataset | Iterator[str]:
    """Return the table in a workbook or an ARFF file, or else the lines of delimited text."""
    if file.peek(4).startswith(_OLD_EXCEL):
        raise InputError(f"{name} is an old or encrypted Excel file. Save it as xlsx or CSV")
    if file.peek(4).startswith(_ZIP):
        records, notes = xlsx.records(read_all(file, name), name, options.sheet, options.skip)
        return layout.tabulate(records, replace(options.source(name), notes=notes), options)[0]
    lines = lines_of(file, name, options.encoding, _WAY_OUT)
    opening = list(islice(lines, 2000))
    start = "".join(opening)
    if len(_CONTROL_CODE.findall(start[:4096])) > len(start[:4096]) // 50 + 1:
        raise InputError(f"{name} is not a text table. {_WAY_OUT}")
    lines = chain(opening, lines)
    return _arff(lines, name, options) if arff.is_arff(start) else lines


def _limited(lines: Iterator[str], name: str) -> Iterator[str]:
    """Yield the lines of a file that is read whole, until they pass the limit on its size."""
    size = 0
    for line in lines:
        size += len(line)
        require_unpacked_size(size, name)
        yield line


def _arff(lines: Iterator[str], name: str, options: Options) -> Dataset:
    """Parse an ARFF or KEEL file. Its target is the first declared output, or the last column."""
    source = replace(options.source(name), named=True, decimal=".")
    data = arff.parse(_limited(lines, name), source, options)
    outputs = [i for i, column in enumerate(data.all_columns) if column.role == "output"]
    return replace(data, target_index=outputs[0] if outputs else len(data.all_columns) - 1)


def with_target(data: Dataset, target: str | int | None) -> Dataset:
    """Set the target that the user names. One must be named if the file declares several."""
    if target is not None:
        return replace(data, target_index=locate(data, target, "target"))
    outputs = [repr(column.name) for column in data.all_columns if column.role == "output"]
    if len(outputs) > 1:
        raise InputError(
            f"{data.source.name} declares the outputs {list_briefly(outputs)}. "
            "Which one is the target? "
            "Name it with target= (--target)"
        )
    return replace(data, guessed_target=not outputs)
