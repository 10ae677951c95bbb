"""`read`: any supported file to a `Dataset`."""

import gzip
import os
import sys
import zlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from reffr.data import arff, delimited, layout, xlsx
from reffr.data.cells import MISSING
from reffr.data.dataset import Dataset, Source, locate
from reffr.data.decoding import decoded
from reffr.errors import InputError

IRIS = Path(__file__).with_name("iris.csv")  # Fisher's iris flowers (1936), for examples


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
    _recognise: Callable[[list[str]], bool | None] | None = None,
) -> Dataset:
    """Read a table from CSV, TSV, ARFF, KEEL or xlsx, gzipped or not. "-" is standard input.

    target: the column of labels, by name or index. By default the declared output, or the last.

    The rest override what is otherwise detected:
    header: whether the first row holds names
    separator: one character; a space means any run of spaces
    decimal: "." or ","
    encoding: any that Python knows
    missing: the spellings of a missing value, in place of the usual ones
    dayfirst: whether 01/02/2024 is in February
    skip: how many lines to pass over at the top
    sheet: which sheet of a workbook, if not the largest
    """
    if separator is not None and (
        not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n'
    ):
        raise InputError(f"separator must be one character, not {separator!r}")
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    if not isinstance(skip, int) or skip < 0:
        raise InputError(f"skip must be a number of lines, not {skip!r}")
    for option, value in (("header", header), ("dayfirst", dayfirst)):
        if value is not None and not isinstance(value, bool):
            raise InputError(f"{option} must be True or False, not {value!r}")
    if missing is not None:
        several = isinstance(missing, list | tuple | set | frozenset)
        missing = {str(text).strip().lower() for text in (missing if several else [missing])}

    name, raw = read_bytes(path)
    source = Source(name, decimal=decimal, dayfirst=dayfirst)
    spellings = MISSING if missing is None else missing
    is_header = _recognise if header is None and _recognise else lambda _: header
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old or encrypted Excel file. Save it as xlsx or CSV")
    if raw.startswith(b"PK\x03\x04"):
        records, notes = xlsx.records(raw, name, sheet, skip)
        data = layout.tabulate(records, replace(source, notes=notes), is_header, spellings)
    else:
        text, notes = decoded(raw, name, encoding)
        if arff.is_arff(text):
            data = arff.parse(
                text, replace(source, named=True, decimal=".", notes=notes), spellings
            )
        else:
            records, separator = delimited.split(text, name, separator, skip)
            source = replace(source, separator=separator, notes=notes)
            data = layout.tabulate(records, source, is_header, spellings)
    if target is not None:
        return replace(data, _target=locate(data, target, "target"))
    return data if data._target is not None else replace(data, _target=len(data._columns) - 1)


def read_bytes(path: str | os.PathLike[str]) -> tuple[str, bytes]:
    """A file's name for messages, and its content, unzipped if need be."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        raw = sys.stdin.buffer.read() if path == "-" else Path(path).expanduser().read_bytes()
        return name, gzip.decompress(raw) if raw.startswith(b"\x1f\x8b") else raw
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a damaged gzip file: {error}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
