"""Read Excel workbooks with openpyxl. A cell keeps its type: a number is never read as text."""

import io
import re
import warnings
from datetime import date, timedelta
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
MAX_GAP = 20  # a longer run of empty columns is cut to this, so that a distant note costs nothing

Rows = dict[int, dict[int, str]]  # the non-empty cells, by row number and column index


class Sheet(NamedTuple):
    rows: Rows
    is_visible: bool

    @property
    def has_table(self) -> bool:
        """Whether two rows have several cells or a number, unlike lines of remarks."""
        rows = (list(row.values()) for row in self.rows.values())
        return sum(len(row) > 1 or isinstance(row[0], NumberCell) for row in rows) > 1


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
        sheet, *others = tables = [title for title in filled if sheets[title].has_table] or filled
        if others:
            raise InputError(
                f"{name} has the sheets {list_briefly(map(repr, tables))}. "
                "Which one is the table? Name it with sheet= (--sheet)"
            )
        if len(filled) > 1:
            notes = (f"read sheet {sheet!r}, the only table; sheet= (--sheet) overrides",)
    if sheet not in sheets:
        raise InputError(f"sheet: {name} has no sheet {sheet!r}, only {list_briefly(sheets)}")
    rows = {line: row for line, row in sheets[sheet].rows.items() if line > skip}
    used = {place for row in rows.values() for place in row}
    places = sorted({i for place in used for i in range(max(0, place - MAX_GAP), place + 1)})
    return [(line, [rows[line].get(i, "") for i in places]) for line in sorted(rows)], notes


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
    rows: Rows = {}
    for line, row in enumerate(page.iter_rows(), 1):
        cells = {i: text for i, c in enumerate(row) if c.value is not None and (text := _cell(c))}
        if cells:
            rows[line] = cells
    # openpyxl's read-only mode hides uncalculated formulas and merged cells.
    for _, element in iterparse(io.BytesIO(xml)):
        if element.find(f"{_NAMESPACE}f") is not None and "r" in element.attrib:
            if not element.findtext(f"{_NAMESPACE}v") and element.get("t") not in _TEXT_TYPES:
                line, column = coordinate_to_tuple(element.attrib["r"])
                rows.setdefault(line, {})[column - 1] = UNCALCULATED
        elif element.tag == f"{_NAMESPACE}mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            if left and top:  # otherwise whole rows or columns are merged, and hold no table
                _spread(rows, range(top, bottom + 1), range(left - 1, right))
        elif element.tag == f"{_NAMESPACE}row":
            element.clear()
    return Sheet(rows, page.sheet_state == "visible")


def _spread(rows: Rows, lines: range, places: range) -> None:
    """Give a merged cell's value to all its cells, unless it is a title alone on its row."""
    first = rows.get(lines[0], {})
    if places[0] not in first or len(first) == 1:
        return
    # A merge can span a million lines, so this walks whichever is shorter.
    for line in lines if len(lines) < len(rows) else rows:
        if line in lines and line in rows:
            rows[line] |= dict.fromkeys(places, first[places[0]])


def _cell(cell: Any) -> str:
    """Convert an openpyxl cell to text, or to a `NumberCell` if it is a number."""
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Keep 15 digits as Excel does, so 0.1 + 0.2 is 0.3.
        text = f"{value:.15g}" if isinstance(value, float) else str(value)
        # A % does not scale the number if it is quoted or escaped, or is padding after _ or *.
        codes = re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format)
        return NumberCell(text, is_percent="%" in codes)
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        return f"{'-' if value.days < 0 else ''}{hours:02}{str(rest).removeprefix('0')}"
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    text = str(value)
    text = re.sub(r"_x(00[01][0-9A-Fa-f])_", lambda code: chr(int(code[1], 16)), text)
    return clean(text.replace("\r\n", "\n").replace("\r", "\n"))
