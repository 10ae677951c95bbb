"""The raw training rows get the same labels from `predict`, `explain` and the exports."""

import csv
import re
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from random import Random

import duckdb
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import reffr
from reffr.cli import main
from tests.support.databases import DAY, module_of, one_rule, run_export
from tests.support.imported_tables import COLUMNS, assert_labels, fitted_on_text, seeds

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")
few = settings(max_examples=settings().max_examples // 25)
TENTHS = np.float32([0.1, 0.2, 0.3, 0.4, 0.5])
SERIES = [
    pd.Series([0.25, None, 0.75], dtype="Float32"),
    pd.Series([1, None, 30], dtype="Int64"),
    pd.Series([True, False, None], dtype="boolean"),
    pd.Series(["NA", "EU", None], dtype="category"),
    pd.Series([" a", "b ", "", None]),
    pd.Series(pd.to_datetime(["2024-02-29 10:00", "2024-03-01 00:00", None])),
]


def assert_file_agrees(path, model, labels):
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert list(map(module_of(model)["predict"], rows)) == labels
    assert [model.explain(row).label for row in rows[:8]] == labels[:8]
    with closing(sqlite3.connect(":memory:")) as connection:  # as `.import --csv` does
        connection.execute("CREATE TABLE t (id TEXT, u TEXT, v TEXT, y TEXT)")
        connection.executemany("INSERT INTO t VALUES (:id, :u, :v, :y)", rows)
        assert_labels(connection, model, labels)
    with duckdb.connect() as connection:
        connection.read_csv(str(path), all_varchar=True).create("t")
        assert_labels(connection, model, labels, dialect="duckdb")


def assert_frame_agrees(frame, model):
    labels, predict = model.predict(frame).tolist(), module_of(model)["predict"]
    assert [model.explain(frame.iloc[i]).label for i in range(5)] == labels[:5]
    assert [predict(frame.iloc[i]) for i in range(5)] == labels[:5]
    assert list(map(predict, frame.to_dict("records"))) == labels
    frame = frame.assign(id=range(len(frame)))
    with closing(sqlite3.connect(":memory:")) as connection:
        frame.to_sql("t", connection)
        assert_labels(connection, model, labels)
    with duckdb.connect() as connection:
        connection.from_df(frame).create("t")
        assert_labels(connection, model, labels)


@few
@given(seeds)
def test_the_rows_of_a_file(seed):
    with tempfile.TemporaryDirectory() as folder:
        assert_file_agrees(*fitted_on_text(Random(seed), Path(folder)))


@pytest.mark.parametrize("column", COLUMNS, ids=lambda column: column[0][0])
def test_each_kind_of_column_in_a_file(column, tmp_path):
    path, model, labels = fitted_on_text(Random(0), tmp_path, [column, (["k"], False)])
    assert len(set(labels)) > 1
    assert_file_agrees(path, model, labels)


@few
@given(seeds)
def test_the_rows_of_a_frame(seed):
    random = Random(seed)
    series = random.choice(SERIES)
    picks = list(range(len(series))) * 8
    frame = pd.DataFrame({"u": series[picks].reset_index(drop=True), "v": "k"})
    algorithm = random.choice(["compact", "vote"])
    assert_frame_agrees(frame, reffr.fit(frame, [i % 2 for i in picks], algorithm=algorithm))


@pytest.mark.parametrize(
    ("test", "labels"), [("x > 0.3", "bbbaa"), ("x <= 0.3", "aaabb"), ("x = 0.3", "bbabb")]
)
def test_a_float32_means_its_decimal(test, labels):
    frame = pd.DataFrame({"x": TENTHS, "id": range(5)})
    model = reffr.fit(frame[["x"]], list(labels), rules=f"IF {test} THEN a\nELSE b")
    assert model.predict(frame).tolist() == list(labels)
    assert [module_of(model)["predict"]({"x": x}) for x in TENTHS] == list(labels)
    with duckdb.connect() as connection:
        connection.from_df(frame).create("t")
        assert_labels(connection, model, list(labels), dialect="duckdb")


def test_float32_categories():
    model = reffr.fit({"x": np.tile(TENTHS, 9)}, list("ababa") * 9, categorical=["x"])
    assert model.predict([{"x": 0.1}, {"x": 0.2}]).tolist() == ["a", "b"]
    assert [module_of(model)["predict"]({"x": x}) for x in TENTHS] == list("ababa")
    rows = [[0.2], [float(TENTHS[1])]]  # once widened, it is none of the categories
    added = run_export(sqlite3.connect(":memory:"), model, "t", {"x": "REAL"}, rows, False)
    assert added == [("b",), (None,)]


@pytest.mark.parametrize("cell", ["abc", "1,5", "1_0", "3 kg", True, [1]])
def test_the_module_raises_at_what_is_no_number(cell):
    with pytest.raises(ValueError):
        module_of(one_rule([1.5, 9.5]))["predict"]({"v": cell})


@pytest.mark.parametrize("plain", [False, True])
def test_no_added_column_has_the_name_of_a_known_one(plain):
    model = reffr.fit({"Prediction": [1, 9] * 9, "rule": [0] * 18}, ["a", "b"] * 9)
    with pytest.raises(reffr.InputError, match="output="):
        model.to_sql("t", plain=plain)
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("CREATE TABLE t AS SELECT 9 AS Prediction, 0 AS rule")
        result = connection.execute(model.to_sql("t", True, plain, output="my risk"))
        assert [column[0] for column in result.description][2:4] == ["my risk", "my risk_rule"]
        assert result.fetchone()[2] == "b"


def test_the_query_holds_nothing_that_sqlalchemy_takes_for_a_parameter():
    for seen in (DAY, [1.5, 9.5], ("a", "b")):
        assert not re.search(r"(?<![:\w]):\w", one_rule(seen).to_sql("t"))


def test_the_command_names_the_output(capsys, tmp_path):
    model, path = reffr.fit({"load": [1, 9] * 9}, [0, 1] * 9), tmp_path / "model.json"
    model.save(path)
    main(["export", str(path), "--to", "sql", "--table", "t", "--output-column", "risk"])
    assert capsys.readouterr().out == model.to_sql("t", output="risk")
    assert main(["export", str(path), "--to", "python", "--output-column", "risk"]) != 0


def test_a_file_with_decimal_commas(write):
    cells = ["0,5", "7,25", "12", "1.234,5", "2.500,75", "1.234"]
    path = write("v;y\n" + "".join(f"{cell};{label}\n" for cell, label in zip(cells, "aabccc")))
    model = reffr.fit(reffr.read(path), rules="IF v > 1000 THEN c\nIF v > 10 THEN b\nELSE a")
    predict = module_of(model)["predict"]
    assert [predict({"v": cell}) for cell in ("12", "7.25", 1234.5, "1.234")] == list("bacc")
    for cell in ("0,5", "1.234,5"):
        with pytest.raises(ValueError):
            predict({"v": cell})
    rows = [[cell] for cell in cells]
    added = run_export(sqlite3.connect(":memory:"), model, "t", {"v": "TEXT"}, rows, False)
    assert [label for (label,) in added] == [None, None, "b", None, None, None]
