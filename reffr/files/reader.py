"""`read`, which detects a file's format and returns a `Dataset`."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from reffr.common.display import list_briefly
from reffr.common.file_bytes import read_bytes
from reffr.data.dataset import Dataset, Source, locate
from reffr.errors import InputError
from reffr.files import arff, delimited, headers, layout, xlsx
from reffr.files.charsets import decode, is_wide
from reffr.files.options import Options, check_options

IRIS = Path(__file__).parents[1] / "data" / "iris.csv"  # Fisher's iris flowers (1936)

_OLD_EXCEL, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_CHUNK_ROWS = 20_000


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
    encoding: any that Python knows
    missing: the spellings of a missing value, in place of the usual ones
    dayfirst: whether 01/02/2024 is in February
    skip: how many lines to pass over at the top
    sheet: which sheet of a workbook, if not the largest visible one
    skip_bad_lines: whether to leave out a line with the wrong fields, with a note, and not refuse
    """
    options = check_options(
        header, separator, decimal, encoding, missing, dayfirst, skip, sheet, skip_bad_lines
    )
    return with_target(parse_file(*read_bytes(path), options), target)


def parse_file(name: str, raw: bytes, options: Options) -> Dataset:
    """Parse a file's content as a table, with the default target."""
    source = options.source(name)
    if raw.startswith(_OLD_EXCEL):
        raise InputError(f"{name} is an old or encrypted Excel file. Save it as xlsx or CSV")
    if raw.startswith(_ZIP):
        records, notes = xlsx.records(raw, name, options.sheet, options.skip)
        return layout.tabulate(records, replace(source, notes=notes), options)[0]
    text, notes = decode(raw, name, options.encoding)
    if not arff.is_arff(text):
        return _delimited(text, name, replace(source, notes=notes), options)
    data = arff.parse(text, replace(source, named=True, decimal=".", notes=notes), options)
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
    return data


def is_delimited(start: bytes, encoding: str | None) -> bool:
    """Whether a file's first bytes show delimited text that can be split into lines undecoded."""
    if start.startswith((_OLD_EXCEL, _ZIP)) or is_wide(start, encoding):
        return False
    return not arff.is_arff(start.decode(errors="replace").lstrip("\ufeff").replace("\r", "\n"))


def _delimited(text: str, name: str, source: Source, options: Options) -> Dataset:
    """Parse delimited text, such as CSV, as a table."""
    separator, chunks = delimited.chunks(
        iter([text]), name, options.separator, options.skip, _CHUNK_ROWS
    )
    kept, rows = [], 0
    for chunk in chunks:
        kept.append(chunk)
        rows += len(chunk.fields)
        options.require_rows(rows - headers.SAMPLE_ROWS, name)  # allow for rows above the table
    records = [record for chunk in kept for record in chunk.records()]
    return layout.tabulate(records, replace(source, separator=separator), options)[0]
