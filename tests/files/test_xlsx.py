"""A workbook's cells keep what it says of them."""

import openpyxl
import pytest
from openpyxl.styles import Font

import reffr
from reffr import InputError
from reffr.files import xlsx
from tests.support.reading import ROWS, SIZES, understood

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@pytest.fixture
def sheet():
    sheet = openpyxl.Workbook().active
    for row in [("size", "kind"), *ROWS]:
        sheet.append(row)
    return sheet


@pytest.fixture
def read(sheet, tmp_path):
    def read(**options):
        sheet.parent.save(tmp_path / "book.xlsx")
        return reffr.read(tmp_path / "book.xlsx", **options)

    return read


def test_percentages_are_the_same_in_a_workbook_and_in_text(sheet, read, write):
    for (cell,) in sheet["A2:A13"]:
        cell.value, cell.number_format = cell.value / 100, "0.0%"
    text = reffr.read(write("size,kind\n" + "".join(f"{size}%,{kind}\n" for size, kind in ROWS)))
    assert understood(read()) == {"size": SIZES}
    assert reffr.fit(read()).rules == reffr.fit(text).rules
    assert reffr.fit(read()).score(text) == reffr.fit(text).score(read()) == 1


def test_a_merged_cell_is_on_all_its_rows(sheet, read):
    sheet.merge_cells("A2:A4")
    assert understood(read()) == {"size": [3.5, 3.5, 3.5, *SIZES[3:]]}


def test_a_number_is_never_parsed_as_text(sheet, read):
    sheet["A2"], sheet["A3"], sheet["A4"] = 1.234, "2,5", "1.234"
    assert understood(read())["size"][:3] == [1.234, 2.5, 1234]


def test_formulas_that_were_never_calculated_are_named(sheet, read):
    sheet["A2"] = "=1+1"
    with pytest.raises(InputError, match=r"never calculated.*Open"):
        reffr.fit(read())


def test_an_empty_cell_far_away_adds_no_cells(sheet, read, monkeypatch):
    sheet["ZZ5000"].font = Font(bold=True)
    seen, cell = [], xlsx._cell
    monkeypatch.setattr(xlsx, "_cell", lambda own: seen.append(own) or cell(own))
    assert understood(read()) == {"size": SIZES}
    assert len(seen) < 1000


def test_a_hidden_sheet_is_read_only_by_name(sheet, read):
    hidden = sheet.parent.create_sheet("lookup")
    hidden.sheet_state = "hidden"
    for row in [("code", "kind"), *ROWS * 3]:
        hidden.append(row)
    assert (read().names, read(sheet="lookup").names) == (("size",), ("code",))


@pytest.mark.parametrize("place", ["C3", "D1", "E5"])
def test_a_note_beside_the_table_is_not_the_target(place, sheet, read):
    sheet[place] = "checked in March"
    assert read().target == "kind"
    assert list(reffr.fit(read()).importances) == ["size"]


def test_an_escaped_line_end(sheet, read):
    sheet["B2"] = "very_x000D_\nsmall"
    assert read().labels[0] == "very\nsmall"
