"""Read Excel workbooks with openpyxl. A cell keeps its type: a number is never read as text."""

import io
import re
import warnings
from datetime import date
from typing import Any, NamedTuple
from xml.etree.ElementTree import iterparse
from zipfile import ZipFile

from reffr.common.display import list_briefly
from reffr.common.file_bytes import require_unpacked_size
from reffr.data.cells.spelling import UNCALCULATED, NumberCell, clean
from reffr.errors import InputError, missing_extra
from reffr.files.delimited import Record

_NAMESPACE = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_TEXT_TYPES = ("str", "inlineStr")  # a formula of such a type may rightly have an empty value


class Sheet(NamedTuple):
    rows: dict[int, list[str]]  # the non-empty rows, by row number
    is_visible: bool

    @property
    def size(self) -> int:
        """The number of non-empty cells."""
        return sum(bool(cell) for row in self.rows.values() for cell in row)


def records(
    raw: bytes, name: str, sheet: str | None, skip: int
) -> tuple[list[Record], tuple[str, ...]]:
    """Return a sheet's rows, and a note if the sheet had to be chosen among several."""
    sheets, notes = _sheets(raw, name), tuple[str, ...]()
    if sheet is None:
        filled = [title for title, own in sheets.items() if own.rows and own.is_visible]
        if not filled:
            raise InputError(
                f"{name} has no visible sheet with data. Its sheets are {list_briefly(sheets)}"
            )
        sheet = max(filled, key=lambda title: sheets[title].size)
        if len(filled) > 1:
            choice = f"read sheet {sheet!r}, the largest of {list_briefly(filled)}"
            notes = (f"{choice}; sheet= (--sheet) overrides",)
    if sheet not in sheets:
        raise InputError(f"sheet: {name} has no sheet {sheet!r}, only {list_briefly(sheets)}")
    rows = {line: row for line, row in sheets[sheet].rows.items() if line > skip}
    width = max(map(len, rows.values()), default=0)
    return [(line, rows[line] + [""] * (width - len(rows[line]))) for line in sorted(rows)], notes


def _sheets(raw: bytes, name: str) -> dict[str, Sheet]:
    """Return a workbook's sheets by their titles."""
    try:
        from openpyxl.reader.excel import ExcelReader
    except ImportError:
        raise missing_extra("openpyxl", "xlsx") from None
    try:
        with warnings.catch_warnings(action="ignore"), ZipFile(io.BytesIO(raw)) as archive:
            require_unpacked_size(sum(part.file_size for part in archive.infolist()), name)
            reader = ExcelReader(io.BytesIO(raw), read_only=True, data_only=True)
            reader.read()
            paths = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
            return {
                page.title: _sheet(page, archive.read(paths[page.title]))
                for page in reader.wb.worksheets
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{name} is not a readable xlsx workbook: {error}") from None


def _sheet(page: Any, xml: bytes) -> Sheet:
    """Convert an openpyxl worksheet to a `Sheet`, with the help of its raw XML."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    page.reset_dimensions()  # otherwise one distant formatted cell would pad every row out to it
    rows = {}
    for line, row in enumerate(page.iter_rows(), 1):
        cells = list(map(_cell, row))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows[line] = cells
    # openpyxl's read-only mode hides uncalculated formulas and merged cells.
    for _, element in iterparse(io.BytesIO(xml)):
        if element.find(f"{_NAMESPACE}f") is not None and "r" in element.attrib:
            if not element.findtext(f"{_NAMESPACE}v") and element.get("t") not in _TEXT_TYPES:
                line, column = coordinate_to_tuple(element.attrib["r"])
                _put(rows.setdefault(line, []), column - 1, UNCALCULATED)
        elif element.tag == f"{_NAMESPACE}mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            if left and top:  # otherwise whole rows or columns are merged, and hold no table
                _spread(rows, range(top, bottom + 1), range(left - 1, right))
        elif element.tag == f"{_NAMESPACE}row":
            element.clear()
    return Sheet(rows, page.sheet_state == "visible")


def _spread(rows: dict[int, list[str]], lines: range, places: range) -> None:
    """Give a merged cell's value to all its cells, unless it is a title alone on its row."""
    first = rows.get(lines[0], [])
    if places[0] >= len(first) or not first[places[0]] or sum(map(bool, first)) == 1:
        return
    # A merge can span a million lines, so this walks whichever is shorter.
    for line in lines if len(lines) < len(rows) else rows:
        if line in lines and line in rows:
            for place in places:
                _put(rows[line], place, first[places[0]])


def _put(row: list[str], place: int, cell: str) -> None:
    row.extend([""] * (place + 1 - len(row)))
    row[place] = cell


def _cell(cell: Any) -> str:
    """Convert an openpyxl cell to text, or to a `NumberCell` if it is a number."""
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Keep 15 digits as Excel does, so 0.1 + 0.2 is 0.3. A quoted or escaped % is only a suffix.
        text = f"{value:.15g}" if isinstance(value, float) else str(value)
        return NumberCell(text, is_percent="%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format))
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    text = "" if value is None else str(value)
    text = re.sub(r"_x(00[01][0-9A-Fa-f])_", lambda code: chr(int(code[1], 16)), text)
    return clean(text.replace("\r\n", "\n").replace("\r", "\n"))
