"""A column of quantities is read as numbers or refused, and new rows are read as it was."""

import sqlite3
from datetime import time, timedelta

import pytest

import reffr
from reffr.cli import main
from reffr.data.cells.dates import has_zone, parse_date
from reffr.data.cells.numerals import parse_number
from reffr.data.column_types import encode_column
from reffr.data.from_memory import as_dataset

LABELS = ["low"] * 20 + ["high"] * 20
TIMES = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(490, 1290, 20)]


def value_read(model, cell):
    data = as_dataset({"x": [cell]})
    return encode_column(data, data.all_columns[0], model.scales["x"].expected)[0]


@pytest.mark.parametrize("odd", ["{} kW", "{}kW", "<{}", "<0.5", "pending", "12:{}0"])
def test_odd_cells_are_refused_however_many_they_are(odd):
    cells = [odd.format(i + 60) if i % 3 else f"{i}.5" for i in range(40)]
    with pytest.raises(reffr.InputError, match=r"row \d+, column 'x'.*is not a"):
        reffr.fit({"x": cells}, LABELS)


@pytest.mark.parametrize(
    "values",
    [
        ["1", "2", "5more"],
        ["<=50K", ">50K"],
        ["< 0 DM", "0", ">= 200 DM"],
        ["0117", "117", "4610"],
        [f"{i}0-{i}9" for i in range(1, 12)],
        [f"{row}{seat}" for row in range(1, 6) for seat in "ABC"],
    ],
)
def test_categories_that_have_digits_stay_categories(values):
    labels = [i % 2 for i in range(len(values))]
    model = reffr.fit({"x": values * 20}, labels * 20)
    assert set(model.scales["x"].attribute.categories) == set(values)


def test_a_spreadsheets_errors_are_blanks():
    cells = [*map(str, range(40)), *["#DIV/0!", "#REF!"] * 40]
    scale = reffr.fit({"x": cells}, LABELS + ["low"] * 80).scales["x"]
    assert (scale.attribute.kind, scale.high, scale.missing) == ("number", 39, 0.67)


def test_a_time_of_day_is_printed_saved_and_exported(tmp_path):
    model = reffr.fit({"x": TIMES}, LABELS)
    assert "14:4" in str(model)
    model.save(tmp_path / "model.json")
    again = reffr.fit({"x": TIMES}, LABELS, rules=str(model))
    cells = ["9:05", "3:30 PM", time(14, 0), "20:00:01"]
    for own in (model, again, reffr.load(tmp_path / "model.json")):
        assert own.predict({"x": cells}).tolist() == ["low", "high"] * 2
    assert model.predict({"x": [timedelta(hours=20)]}).tolist() == ["high"]
    exec(model.to_python(), module := {})
    assert [module["predict"]({"x": cell}) for cell in TIMES] == LABELS
    database = sqlite3.connect(":memory:")
    database.execute("CREATE TABLE t AS SELECT '09:00' AS x")
    for plain in (False, True):
        assert database.execute(model.to_sql("t", plain=plain)).fetchone()[-1] is None
    database.close()


@pytest.mark.parametrize("cell", ["25:00", "12:60", "13:00 AM", "18", 18])
def test_an_impossible_time_is_refused(cell):
    with pytest.raises(reffr.InputError, match="is not a time"):
        reffr.fit({"x": TIMES}, LABELS).predict({"x": [cell]})
    assert parse_date("2024-01-01 25:00 PM", False) is None


def test_a_duration_may_pass_a_day():
    model = reffr.fit({"x": [f"{10 + i}:00:00" for i in range(40)]}, LABELS)
    assert value_read(model, "31:00:30") == 111_630


def test_the_decimal_mark_is_that_of_training():
    model = reffr.fit({"x": [f"{i + 1}.000,5" for i in range(40)]}, LABELS)
    assert [value_read(model, cell) for cell in ("2.500", "2,500", "2.5")] == [2500, 2.5, 2.5]
    with pytest.raises(reffr.InputError, match="two ways"):
        model.predict({"x": ["2.500", "2.5"]})
    small = reffr.fit({"x": [f"{i},5" for i in range(40)]}, LABELS)
    assert value_read(small, "2,125") == 2.125
    for cell in ("2.125", "18:30"):
        with pytest.raises(reffr.InputError, match=cell):
            value_read(small, cell)


@pytest.mark.filterwarnings("ignore:the rules use column")
def test_the_day_order_is_that_of_training_in_every_batch(tmp_path, write, capsys):
    model = reffr.fit({"x": [f"20/{1 + i // 4:02}/2024" for i in range(40)]}, LABELS)
    assert model.predict({"x": ["01/09/2024"]}).tolist() == ["high"]
    model.save(tmp_path / "model.json")
    path = write("x\n" + "01/09/2024\n" * 30_000 + "01/20/2024\n")
    assert main(["predict", str(tmp_path / "model.json"), str(path)]) == 2
    assert "line 2," in capsys.readouterr().err


def test_added_rows_are_read_as_the_first_ones_were():
    learner = reffr.Incremental({"x": ["1,5 kg", "2,5 kg", "8,5 kg", "9,5 kg"]}, list("aabb"))
    learner.add({"x": ["1.500 kg", 0.25]}, ["b", "a"])
    scale = learner.model.scales["x"]
    assert (scale.attribute.unit, scale.low, scale.high) == ("kg", 0.25, 1500)
    with pytest.raises(reffr.InputError, match="'x'"):
        learner.add({"x": ["heavy", "light", "so so"] * 3}, list("aba") * 3)


def test_a_very_long_cell_is_no_quantity():
    for cell in ("1" * 200_000 + "x", "1:11" * 50_000 + "x"):
        assert parse_number(cell, ".") is None and not has_zone(cell)
