"""The options of `read`, and their validation."""

import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from reffr.data.cells.spelling import MISSING
from reffr.data.dataset import Source
from reffr.data.training_set import MAX_ROWS, too_many_rows
from reffr.errors import InputError

MAX_WHOLE_ROWS = 2_000_000  # in a file that is read whole, for any purpose


@dataclass(frozen=True)
class Options:
    """The options of `read`. `missing` holds the spellings of a missing value, in lower case."""

    is_header: Callable[[list[str]], bool | None]  # None leaves it to be detected
    separator: str | None
    decimal: str | None
    encoding: str | None
    missing: frozenset[str]
    dayfirst: bool | None
    skip: int
    sheet: str | None
    skip_bad_lines: bool
    for_fitting: bool = False  # whether the limit on training rows applies

    def source(self, name: str) -> Source:
        """Return a `Source` for the named file, with the user's decimal mark and date order."""
        return Source(name, decimal=self.decimal, dayfirst=self.dayfirst)

    def require_rows(self, rows: int, name: str | None) -> None:
        """Refuse a file with too many rows to fit, or to read whole."""
        if self.for_fitting and rows > MAX_ROWS:
            raise too_many_rows(f"{name} has too many rows to fit", MAX_ROWS)
        if rows > MAX_WHOLE_ROWS:
            raise InputError(
                f"{name} has over {MAX_WHOLE_ROWS:,} rows, the limit for a file that is read "
                "whole. Fit on a sample. `reffr predict` takes a CSV file of any size"
            )


def check_options(
    header: bool | None,
    separator: str | None,
    decimal: str | None,
    encoding: str | None,
    missing: str | Iterable[str] | None,
    dayfirst: bool | None,
    skip: int,
    sheet: str | None,
    skip_bad_lines: bool,
    recognise: Callable[[list[str]], bool | None] = lambda row: None,
) -> Options:
    """Validate the options. If `header` is None, `recognise` may say whether a row is a header."""
    if separator is not None and (
        not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n'
    ):
        raise InputError(f"separator must be one character, not {separator!r}")
    try:
        io.TextIOWrapper(io.BytesIO(), "utf-8" if encoding is None else encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"encoding: {encoding!r} is not a known text encoding") from None
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    if not isinstance(skip, int) or skip < 0:
        raise InputError(f"skip must be a number of lines, not {skip!r}")
    flags = {"header": header, "dayfirst": dayfirst, "skip_bad_lines": skip_bad_lines}
    for option, value in flags.items():
        if value is not None and not isinstance(value, bool):
            raise InputError(f"{option} must be True or False, not {value!r}")
    spellings = MISSING
    if missing is not None:
        several = missing if isinstance(missing, list | tuple | set | frozenset) else [missing]
        spellings = frozenset(str(text).strip().lower() for text in several)
    is_header = recognise if header is None else lambda row: header
    return Options(
        is_header, separator, decimal, encoding, spellings, dayfirst, skip, sheet, skip_bad_lines
    )


def refuse_or_skip(
    source: Source, line: int, fault: str, skip: bool, notes: list[str], advice: str = ""
) -> None:
    """Raise an error for a broken line, or if it may be skipped add a note."""
    if not skip:
        raise InputError(
            f"{source.name}, line {line}: {fault}. Correct the line, {advice}"
            "or leave such lines out with skip_bad_lines= (--skip-bad-lines)"
        )
    notes.append(f"skipped line {line}: {fault}")
