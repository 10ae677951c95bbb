"""Exported rules, run in real SQLite, DuckDB and Python, give what the model gives."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta
from random import Random

import duckdb
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reffr
from reffr.cli import main
from reffr.data.attributes import Attribute, Scale, Schema
from reffr.learners.conditions import Interval
from reffr.model.conditions import Condition
from reffr.model.model import Model
from reffr.model.predictors.decision_list import ElseList, NearestList
from reffr.model.predictors.ensemble import WeightedVote
from reffr.model.saving.older import ListOfFormat1, RuleOfFormat1
from reffr.study import IRIS
from tests.support import case_counts
from tests.support.case_counts import only_with_all_cases
from tests.support.databases import (
    STORED,
    as_text,
    assert_agrees,
    assert_reads,
    assert_sql_agrees,
    fill,
    module_of,
    one_rule,
    run_export,
    threshold_cases,
    typed_cases,
)
from tests.support.known_truths import mixed
from tests.support.random_models import NASTY, random_model, random_rows

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")
each_database = pytest.mark.parametrize("database", [sqlite3, duckdb], ids=["sqlite", "duckdb"])


def assert_every_export_agrees(model, table, types, rows, probabilities=True):
    module = module_of(model)
    assert [module["predict"](row) for row in rows] == model.predict(rows).tolist()
    for row, shares in zip(rows, model.predict_proba(rows)):
        expected = dict(zip(model.classes.tolist(), shares))
        assert module["predict_proba"](row) == pytest.approx(expected, abs=1e-9)
    for database in (sqlite3, duckdb):
        connection = database.connect(":memory:")
        assert_sql_agrees(connection, model, table, types, rows, probabilities)


@pytest.mark.parametrize("predictor", [ElseList, NearestList, WeightedVote])
@case_counts.given(st.integers(0, 10**6), divisor=5)
@only_with_all_cases
def test_random_models_on_random_rows(predictor, seed):
    random = Random(seed)
    model, kinds = random_model(random, predictor)
    rows, types = random_rows(random, kinds)
    assert_every_export_agrees(model, random.choice(NASTY), types, rows, random.random() < 0.7)


@each_database
@pytest.mark.parametrize("predictor", [ElseList, NearestList, WeightedVote])
@settings(max_examples=settings().max_examples // 20)
@given(st.integers(0, 10**6))
@only_with_all_cases
def test_random_models_on_columns_of_text(database, predictor, seed):
    random = Random(seed)
    model, kinds = random_model(random, predictor)
    rows, _ = random_rows(random, kinds)
    texts = as_text(random, rows, blanks=("", " ") if database is sqlite3 else ())
    types = dict.fromkeys(kinds, "TEXT")
    assert_agrees(run_export(database.connect(":memory:"), model, "t", types, texts), model, rows)


@each_database
@pytest.mark.parametrize("case", STORED)
@only_with_all_cases
def test_each_way_to_store_a_value(database, case):
    dialect = "sqlite" if database is sqlite3 else "duckdb"
    assert_reads(lambda: database.connect(":memory:"), dialect, *STORED[case])


@pytest.mark.parametrize("options", [{}, {"algorithm": "vote"}, {"max_rules": 1}])
def test_fitted_models(options):
    model = reffr.fit(*mixed(300), **options)
    types = {"size": "DOUBLE", "region": "VARCHAR", "smoker": "INTEGER", "day": "DATE"}
    assert_every_export_agrees(model, "customers", types, mixed(200, seed=1)[0])


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
@pytest.mark.parametrize("labels", ["aabb", "aaaa"])
def test_extreme_numbers_and_a_single_class(algorithm, labels):
    rows = [{"v": v} for v in (-1.7e308, -1e308, 1e308, 1.7e308)]
    model = reffr.fit(rows, list(labels), algorithm=algorithm)
    assert_every_export_agrees(model, "t", {"v": "DOUBLE"}, [*rows, {"v": 3e307}])


def test_the_module_needs_only_the_standard_library(write):
    X, y = mixed(100)
    model = reffr.fit(X, y, algorithm="vote")
    row = {"size": float("nan"), "region": "east", "smoker": 1, "day": "2024-05-01T10:00+02:00"}
    script = write(f"{model.to_python()}\nnan = float('nan')\nprint(predict({row!r}))", "rules.py")
    printed = subprocess.check_output([sys.executable, "-I", "-S", script], text=True)
    assert printed.split() == model.predict([row]).tolist()


def test_the_top_says_what_each_column_must_hold():
    model = reffr.fit({"load": ["1 kg", "9 kg"]}, [0, 1])
    for text in (model.to_sql("t"), model.to_python()):
        assert "load: a number in kg, so 12 kg is 12" in text


def test_a_misspelt_column_is_an_error_in_sqlite_too():
    with pytest.raises(sqlite3.OperationalError, match="no such column"):
        model = reffr.fit({"load": [1, 9]}, [0, 1])
        run_export(sqlite3.connect(":memory:"), model, "t", {"lode": "DOUBLE"}, [[1]])


def test_what_cannot_be_exported():
    paper = reffr.fit([[0], [1]], [0, 1], algorithm="a-cvrc")
    for export in (paper.to_python, lambda: paper.to_sql("t")):
        with pytest.raises(reffr.InputError, match="compact or vote"):
            export()
    with pytest.raises(reffr.InputError, match="cannot export a label"):
        reffr.fit([[0], [1]], [(1, 2), (3, 4)]).to_python()
    for table in ("", None, "a\0b"):
        with pytest.raises(reffr.InputError, match=r"name of a table|null character"):
            reffr.fit([[0], [1]], [0, 1]).to_sql(table)


@pytest.mark.parametrize("table", ["cells", "STEP_2", "outcome"])
def test_no_step_hides_the_table(table):
    rows = [{"v": 1}, {"v": 9}]
    assert_every_export_agrees(reffr.fit(rows, [0, 1]), table, {"v": "INTEGER"}, rows)


def test_a_list_of_format_1_exports_only_its_labels():
    model, kinds = random_model(Random(0), NearestList)
    rules = tuple(RuleOfFormat1(conditions=r.conditions, label=r.label) for r in model.rules)
    predictor = ListOfFormat1(rules, model.classes, model.predictor.class_rows)
    model = Model("compact", predictor, model.schema, "")
    (rows, types), module = random_rows(Random(0), kinds), module_of(model)
    assert [module["predict"](row) for row in rows] == model.predict(rows).tolist()
    assert_sql_agrees(sqlite3.connect(":memory:"), model, "t", types, rows, probabilities=False)
    with pytest.raises(reffr.InputError, match="fit it again"):
        model.to_sql("t", probabilities=True)
    with pytest.raises(NotImplementedError, match="fit it again"):
        module["predict_proba"](rows[0])


def test_a_vote_of_more_rules_than_sqlite_can_add_at_once():
    model = one_rule([1.5, 9.5], copies=1100, weight=0.001)
    rows = [{"v": 1.5}, {"v": 9.5}]
    assert_sql_agrees(sqlite3.connect(":memory:"), model, "t", {"v": "REAL"}, rows)


def test_bounds_beyond_the_range_of_training():
    model, scale = random_model(Random(0), NearestList)[0], Scale(Attribute("v", "number"), 0, 10)
    bounds = [Condition(scale, Interval(lower=12.0)), Condition(scale, Interval(upper=-3.0))]
    rules = tuple(replace(rule, conditions=(c,)) for rule, c in zip(model.rules, bounds))
    model = Model("made up", replace(model.predictor, rules=rules), Schema(("v", "y"), 1, True), "")
    rows = [{"v": v} for v in (-4, -2, 0, 5, 10, 11, 13)]
    assert_every_export_agrees(model, "t", {"v": "INTEGER"}, rows)


def test_the_module_takes_blank_text_as_missing():
    predict_proba = module_of(one_rule([1.5, 9.5]))["predict_proba"]
    assert predict_proba({"v": " "}) == predict_proba({"v": None})


def test_three_rules_make_a_short_query_in_ascii():
    query = reffr.fit(reffr.read(IRIS)).to_sql("flowers")
    assert len(query.splitlines()) <= 35 and query.isascii()


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("ending", ["", " +1", "\nnearest"])
def test_the_conditions_stand_no_more_often_with_more_classes(ending, plain):
    def copies(classes):
        rules = f"IF v > 3.25 THEN 0{ending}"
        model = reffr.fit({"v": [1, 5] * classes}, [*range(classes)] * 2, rules=rules)
        lines = model.to_sql("t", True, plain).splitlines()
        return sum("> 3.25" in line and "--" not in line for line in lines)

    assert copies(2) == copies(9) == 1


@pytest.mark.parametrize("column", ["true", " load", "outcome", "value", "x1_x"])
def test_awkward_names_of_columns(column):
    rows = [{column: v, "false": 1} for v in (1, 9)]
    model = reffr.fit(rows * 9, [False, True] * 9)
    assert_every_export_agrees(model, "t", {column: "INTEGER", "false": "INTEGER"}, rows)


@each_database
def test_a_soft_bound_on_dates_counts_every_day(database):
    model = one_rule([datetime(1890, 1, 1), datetime(2110, 1, 1)], weight=9.0)
    rows = [{"v": datetime(1895, 1, 1) + timedelta(days=97.3 * i)} for i in range(790)]
    assert_sql_agrees(database.connect(":memory:"), model, "t", {"v": "TIMESTAMP"}, rows)


def test_a_nan_in_duckdb_is_no_large_number():
    model = reffr.fit({"v": [1, 9] * 9}, ["low", "high"] * 9)
    added = run_export(duckdb.connect(), model, "t", {"v": "DOUBLE"}, [[float("nan")]], False)
    assert added == [(None,)]


def test_written_rules_with_closed_bounds():
    rows = [{"v": v} for v in (-1, 0, 0.1, 0.3, 0.7, 2)]
    text = "IF v >= 0.3 AND v <= 0.7 THEN a\nIF v >= 0 AND v < 0.1 THEN b\nELSE c"
    model = reffr.fit(rows, list("cbcaac"), rules=text)
    assert_every_export_agrees(model, "t", {"v": "DOUBLE"}, rows)


@pytest.mark.parametrize(
    "condition",
    [
        "size != 0.5",
        "(smoker = 1 or missing)",
        "(size not in {0.5, 2}, or is missing)",
        "day = 2024-02-01",
        "day != 2024-02-01",
    ],
)
def test_written_rules_that_name_numbers_and_dates(condition):
    model = reffr.fit(*mixed(60), rules=f"IF {condition} THEN a\nELSE b")
    days = [datetime(2024, 2, 1), datetime(2024, 2, 2), None]
    rows = [
        {"size": s, "smoker": k, "day": d} for s, k, d in zip([0.5, 1, None], [1, 0, None], days)
    ]
    types = {"size": "DOUBLE", "smoker": "INTEGER", "day": "DATE"}
    assert_every_export_agrees(model, "t", types, rows)


def test_a_vote_with_a_threshold():
    for model, rows in threshold_cases():
        assert model.predict(rows)[0] == model.classes[model.predictor.flagged]
        assert_every_export_agrees(model, "t", {"v": "DOUBLE"}, rows)


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
def test_a_model_fitted_with_a_threshold(algorithm):
    rows = [{"v": i % 10} for i in range(400)]
    labels = [i % 10 > 6 and i % 40 < 10 for i in range(400)]
    model = reffr.fit(rows, labels, algorithm=algorithm, threshold=0.1)
    assert model.predict(rows).any() and model.predict_proba(rows)[:, 1].max() < 0.5
    assert_every_export_agrees(model, "t", {"v": "INTEGER"}, rows[:10])


@only_with_all_cases
def test_ordered_categories_many_classes_and_closed_dates():
    for model, types, rows in typed_cases():
        assert_every_export_agrees(model, "t", types, rows)


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("probabilities", [False, True])
@pytest.mark.parametrize("predictor", [ElseList, NearestList, WeightedVote])
def test_a_where_around_the_query_uses_the_index(predictor, probabilities, plain):
    model, kinds = random_model(Random(0), predictor)
    query = model.to_sql("t", probabilities, plain)
    assert "JOIN" not in query and "MATERIALIZED" not in query
    with closing(sqlite3.connect(":memory:")) as connection:
        fill(connection, "t", random_rows(Random(0), kinds)[1], [[None] * len(kinds)])
        connection.execute("CREATE INDEX by_id ON t (row_id)")
        plan = connection.execute(f"EXPLAIN QUERY PLAN SELECT * FROM ({query}) WHERE row_id = 7")
        (step,) = (step[-1] for step in plan if "input_row" in step[-1])
    assert "USING INDEX by_id" in step


def test_the_command_writes_the_plain_form(capsys, tmp_path):
    model, path = reffr.fit({"load": [1, 9] * 9}, [0, 1] * 9), tmp_path / "model.json"
    model.save(path)
    main(["export", str(path), "--to", "sql", "--table", "t", "--plain"])
    printed = capsys.readouterr().out
    assert printed == model.to_sql("t", plain=True)
    assert printed.count("SELECT") == printed.count("CASE") == 1
    assert main(["export", str(path), "--to", "python", "--plain"]) != 0
    assert "--plain" in capsys.readouterr().err
