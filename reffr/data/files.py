"""`read`: any supported file to a `Dataset`."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reffr.data import arff, delimited, layout, xlsx
from reffr.data.cells import MISSING
from reffr.data.dataset import Dataset, Source, locate
from reffr.data.decoding import decoded, is_wide
from reffr.errors import InputError

IRIS = Path(__file__).with_name("iris.csv")  # Fisher's iris flowers (1936), for examples
BLOCK_BYTES = 1 << 20

_OLD_EXCEL, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"


@dataclass(frozen=True)
class Options:
    """How to read a file: `read`'s options, checked."""

    is_header: Callable[[list[str]], bool | None]  # None leaves it to be detected
    separator: str | None
    decimal: str | None
    encoding: str | None
    missing: frozenset[str]
    dayfirst: bool | None
    skip: int
    sheet: str | None

    def source(self, name: str) -> Source:
        return Source(name, decimal=self.decimal, dayfirst=self.dayfirst)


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
    options = checked_options(header, separator, decimal, encoding, missing, dayfirst, skip, sheet)
    data = parsed(*read_bytes(path), options)
    return data if target is None else replace(data, _target=locate(data, target, "target"))


def checked_options(
    header: bool | None,
    separator: str | None,
    decimal: str | None,
    encoding: str | None,
    missing: str | Iterable[str] | None,
    dayfirst: bool | None,
    skip: int,
    sheet: str | None,
    recognise: Callable[[list[str]], bool | None] = lambda row: None,
) -> Options:
    """`read`'s options. Unless `header` is given, `recognise` may say whether a row is one."""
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
    spellings = MISSING
    if missing is not None:
        several = missing if isinstance(missing, list | tuple | set | frozenset) else [missing]
        spellings = frozenset(str(text).strip().lower() for text in several)
    is_header = recognise if header is None else lambda row: header
    return Options(is_header, separator, decimal, encoding, spellings, dayfirst, skip, sheet)


def parsed(name: str, raw: bytes, options: Options) -> Dataset:
    """A file's content as a table. Its target is the declared output, or the last column."""
    source = options.source(name)
    if raw.startswith(_OLD_EXCEL):
        raise InputError(f"{name} is an old or encrypted Excel file. Save it as xlsx or CSV")
    if raw.startswith(_ZIP):
        records, notes = xlsx.records(raw, name, options.sheet, options.skip)
        source = replace(source, notes=notes)
    else:
        text, notes = decoded(raw, name, options.encoding)
        if arff.is_arff(text):
            source = replace(source, named=True, decimal=".", notes=notes)
            return _with_target(arff.parse(text, source, options.missing))
        separator, chunks = delimited.chunks(
            iter([text]), name, options.separator, options.skip, None
        )
        records = [record for chunk in chunks for record in chunk.records()]
        source = replace(source, separator=separator, notes=notes)
    return _with_target(layout.tabulate(records, source, options.is_header, options.missing)[0])


def is_delimited(start: bytes, encoding: str | None) -> bool:
    """Whether a file that starts so is CSV or its kin, with line ends that show in its bytes."""
    if start.startswith((_OLD_EXCEL, _ZIP)) or is_wide(start, encoding):
        return False
    return not arff.is_arff(start.decode(errors="replace").lstrip("\ufeff").replace("\r", "\n"))


def name_of(path: str | os.PathLike[str]) -> str:
    """A file's name, for messages."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: str | os.PathLike[str]) -> tuple[str, bytes]:
    """A file's name for messages, and its content, unzipped if need be."""
    return name_of(path), b"".join(blocks_of(path))


def blocks_of(path: str | os.PathLike[str]) -> Iterator[bytes]:
    """A file's content, unzipped if need be, in blocks that end where a line does."""
    name = name_of(path)
    try:
        with ExitStack() as stack:
            file: Any = sys.stdin.buffer
            if path != "-":
                file = stack.enter_context(Path(path).expanduser().open("rb"))
            file = file if hasattr(file, "peek") else io.BufferedReader(file)
            if file.peek(2).startswith(b"\x1f\x8b"):
                file = stack.enter_context(gzip.open(file))
            yield from _whole_lines(iter(lambda: file.read(BLOCK_BYTES), b""))
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a damaged gzip file: {error}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None


def _whole_lines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    pending = [next(blocks, b"")]
    for block in blocks:
        # A carriage return at the very end may be the first half of a line end.
        end = 1 + max(block.find(b"\n"), -1 if b"\n" in block else block.find(b"\r", 0, -1))
        if end:
            yield b"".join([*pending, block[:end]])
            pending = []
        pending.append(block[end:])
    if any(pending):
        yield b"".join(pending)


def _with_target(data: Dataset) -> Dataset:
    return data if data._target is not None else replace(data, _target=len(data._columns) - 1)
