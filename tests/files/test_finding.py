"""The table in a file is found, or the reader asks."""

import gzip
from datetime import date, time, timedelta

import openpyxl
import pytest

import reffr
from reffr import InputError
from reffr.data.from_memory import as_dataset
from reffr.files import batches, options, xlsx

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def arff(kind, *cells):
    rows = "".join(f"{cell},{'ab'[i % 2]}\n" for i, cell in enumerate(cells))
    return f"@relation r\n@attribute x {kind}\n@attribute y {{a,b}}\n@data\n{rows}"


def first_column(data):
    return data.all_columns[0].cells.tolist()


def saved(tmp_path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize("rows", [10, 400])
@pytest.mark.parametrize(
    ("town", "last", "is_data"),
    [
        ("Oslo", "Total,{sum},a", False),
        ("Oslo", "Grand total:,2.5,", False),
        ("Oslo", "Total,3,a", True),
        ("sum", "sum,{sum},a", True),
    ],
)
def test_totals_are_left_out_whole_or_streamed(rows, town, last, is_data, write, monkeypatch):
    body = f"{town},2,a\nRome,3,b\n" * (rows // 2)
    path = write(f"town,n,y\n{body}{last.format(sum=5 * rows // 2)}\n")
    data = reffr.read(path)
    assert (len(data), "totals" in str(data.source.notes)) == (rows + is_data, not is_data)
    monkeypatch.setattr(batches, "BATCH_ROWS", 50)
    defaults = options.check_options(*[None] * 6, 0, None, False)
    with open(path, "rb") as file:
        stream = batches.open_stream(file, "t", defaults, None)
        assert sum(batch.rows for batch in stream.batches({}, [0])) == len(data)


def test_a_name_keeps_its_sign_and_is_found_without_it(write):
    data = reffr.read(write("# calls,y\n" + "1,a\n9,b\n" * 5))
    assert data.names == ("# calls",)
    model = reffr.fit({"calls": [1, 9] * 5}, ["a", "b"] * 5)
    assert model.score(data) == model.score({"# calls": [1, 9]}, ["a", "b"]) == 1


def test_the_end_of_a_row_of_c45(write):
    data = reffr.read(write("1,F,well.|7\n9,M,sick.|12\n" * 3))
    assert data.labels.tolist() == ["well", "sick"] * 3


@pytest.mark.parametrize("kind", ["{p,'q} %'} % {r, s}", "{p 'q} %'}"])
def test_lists_of_values_in_arff(kind, write):
    assert first_column(reffr.read(write(arff(kind, "p", "'q} %'")))) == ["p", "q} %"]


def test_two_digits_of_a_year_in_arff(write):
    years = [date.today().year + offset for offset in (-79, 19)]
    data = reffr.read(write(arff("date yy-MM", *(f"{year % 100:02}-06" for year in years))))
    assert [int(cell[:4]) for cell in first_column(data)] == years


def test_a_string_of_arff_is_text_and_may_be_free_text(write):
    data = reffr.read(write(arff("string", *["2.5", "2.50"] * 5)))
    assert reffr.fit(data).score(data) == 1
    with pytest.raises(InputError, match="free text"):
        reffr.fit(reffr.read(write(arff("string", *"cdefghijkl"))))


@pytest.mark.parametrize("header", ["x,y\n", arff("real")])
def test_read_stops_at_its_limit_on_rows(header, write, monkeypatch):
    monkeypatch.setattr(options, "MAX_WHOLE_ROWS", 100)
    cut_short = gzip.compress((header + "1,a\n" * 100_000).encode())[:-9]
    with pytest.raises(InputError, match="over 100 rows"):
        reffr.read(write(cut_short))


def test_of_two_sheets_with_a_table_one_must_be_named(tmp_path):
    path = saved(tmp_path, new=[["x"], [1], [2]], old=[["x", "y"], [1, "a"]], notes=[["hello"]])
    with pytest.raises(InputError, match=r"'new', 'old'\. .*sheet="):
        reffr.read(path)


def test_durations_and_times_in_a_workbook(tmp_path):
    cells = [timedelta(hours=31), -timedelta(minutes=90), time(9, 30)]
    data = reffr.read(saved(tmp_path, t=[["x", "y"], *([c, 1] for c in cells)]), header=True)
    assert first_column(data) == ["31:00:00", "-01:30:00", "09:30:00"]


def test_a_distant_note_does_not_widen_the_rows(tmp_path):
    path = saved(tmp_path, t=[["x", "y"], {"A": 1, "B": "a", "XFD": "note"}])
    assert len(xlsx.records(path.read_bytes(), "t", None, 0)[0][0][1]) < 30


@pytest.mark.parametrize(("form", "is_percent"), [("0_%", False), ("0*%", False), ("0%_)", True)])
def test_padding_is_no_percentage(form, is_percent):
    cell = openpyxl.Workbook().active.cell(1, 1, 0.5)
    cell.number_format = form
    assert xlsx._cell(cell).is_percent == is_percent


def test_arrow_and_pandas_inside_each_other():
    pa, pd = pytest.importorskip("pyarrow"), pytest.importorskip("pandas")
    frame = pd.DataFrame({"x": [1, 2, 1, 2], "k": [3, 5, 40, 90]}).set_index("k")
    assert "left out column 'k'" in reffr.fit(pa.Table.from_pandas(frame), list("aabb")).summary
    sizes = pa.DictionaryArray.from_arrays([1, 0], ["low", "high"], ordered=True)
    frame = pa.table({"size": sizes}).to_pandas(types_mapper=pd.ArrowDtype)
    assert as_dataset(frame).all_columns[0].order == ("low", "high")
