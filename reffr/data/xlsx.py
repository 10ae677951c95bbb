"""Excel workbooks, through openpyxl."""

import io
import warnings
from datetime import date

from reffr.data.cells import cleaned
from reffr.data.delimited import Record
from reffr.data.display import listed
from reffr.errors import InputError, missing_extra


def records(
    raw: bytes, name: str, sheet: str | None, skip: int
) -> tuple[list[Record], tuple[str, ...]]:
    """The rows of a sheet as text, and a note on the choice of sheet if there was one."""
    try:
        import openpyxl
    except ImportError:
        raise missing_extra("openpyxl", "xlsx") from None
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(raw), data_only=True)
            sheets = {
                page.title: [
                    (line, cells)
                    for line, row in enumerate(page.iter_rows(values_only=True), 1)
                    if line > skip and any(cells := list(map(_text, row)))
                ]
                for page in book.worksheets
            }
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{name} is not a readable xlsx workbook: {error}") from None
    if sheet is not None:
        if sheet not in sheets:
            raise InputError(f"sheet: {name} has no sheet {sheet!r}, only {listed(sheets)}")
        return sheets[sheet], ()
    filled = [title for title in sheets if sheets[title]]
    if len(filled) < 2:
        return sheets[filled[0]] if filled else [], ()
    largest = max(filled, key=lambda title: sum(len(cells) for _, cells in sheets[title]))
    note = f"read sheet {largest!r}, the largest of {listed(filled)}; sheet= (--sheet) overrides"
    return sheets[largest], (note,)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # as Excel shows it: 0.1 + 0.2 is 0.3
    if isinstance(cell, date):
        return cell.isoformat().removesuffix("T00:00:00")
    return "" if cell is None else cleaned(str(cell))
