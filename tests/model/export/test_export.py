"""Exported rules, run in real SQLite, DuckDB and Python, give the labels of `predict`."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from datetime import date, datetime, timedelta
from random import Random

import duckdb
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reffr
from reffr.data.attributes import Attribute
from reffr.data.cells.dates import from_date
from reffr.data.cells.spelling import narrow_type
from reffr.model.alignment import Schema
from reffr.model.conditions.choice import Choice
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.interval import Interval
from reffr.model.conditions.ramp import Ramp
from reffr.model.model import Model
from reffr.model.policies.lists import ElseList, NearestList
from reffr.model.policies.vote import Vote
from reffr.model.scale import Scale
from tests.support.known_truths import mixed

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

NASTY = ["it's", 'a "b"', "l1\nl2", "c\rd", "back\\", "x -- y", "*/ z /*", "'''", '"""', "select"]
NASTY += [
    "t",
    "dates",
    "score_0",
    "miss",
    "y",
    "place",
    "é ü",
    "{0} %s",
    "; DROP TABLE t",
    "coding: nope",
]
DAY = datetime(2024, 2, 27)
# Each kind of column: its type in SQL, and values in ascending order. Training saw the inner ones.
KINDS = {
    "number": ("DOUBLE", [-1e9, -0.3, 0.1, 0.2, 0.3, 1 / 3, 2.675, 7.0, 1e12]),
    "whole": ("INTEGER", [-9, 0, 1, 2, 3, 5, 8, 9, 99]),
    "day": ("DATE", [DAY + timedelta(d) for d in (-50_000, -58, 0, 1, 2, 3, 309, 400, 30_000)]),
    "time": (
        "TIMESTAMP",
        [DAY + timedelta(seconds=s) for s in (-9, 0, 0.25, 1, 61, 4e3, 9e4, 1e6)],
    ),
    "text": ("VARCHAR", ["new", *NASTY[:7], "newer"]),
    "code": ("INTEGER", [0, 1, 2, 3, 4]),
    "flag": ("BOOLEAN", [None, False, True, None]),
}


def scale_of(name, kind):
    seen = KINDS[kind][1][1:-1]
    if kind in ("text", "code", "flag"):
        return Scale(Attribute(name, "category", tuple(seen)))
    if kind in ("day", "time"):
        return Scale(Attribute(name, "date"), from_date(seen[0]), from_date(seen[-1]), 2)
    return Scale(Attribute(name, "number"), float(seen[0]), float(seen[-1]), 3)


def random_condition(random, name, kind, soft):
    scale, seen = scale_of(name, kind), KINDS[kind][1][1:-1]
    if scale.attribute.kind == "category":
        named, missing = random.sample(seen, random.randint(1, 2)), random.random() < 0.3
        return Choice.naming(scale, named, random.random() < 0.5, missing)
    low, high = sorted(random.sample(seen, 2))
    if kind == "day" and random.random() < 0.5:
        low += timedelta(hours=12)
    if soft and random.random() < 0.7:
        rising, falling = {"lower": low, "full": high}, {"upper": high, "full": low}
        return Ramp(name, scale, **random.choice([rising, falling]))
    options = [
        Interval(name, scale, *ends) for ends in [(low, None), (None, high), (low, high)] * 2
    ]
    options += [Gap.asking(scale, missing) for missing in (False, True)]
    return random.choice(options + [Choice.naming(scale, [1])] * (kind == "whole"))


def random_model(random, policy):
    """And the kinds of its columns. Round weights and few values make ties common."""
    kinds = dict(zip(random.sample(NASTY, 3), random.sample(list(KINDS), 3)))
    classes = random.choice([random.sample(NASTY, 3), [-1, 0, 7], [False, True], [0.5, 2.0]])
    rules = []
    for _ in range(random.randint(2, 6)):
        names = random.sample(list(kinds), random.randint(1, 3))
        conditions = tuple(random_condition(random, n, kinds[n], policy is Vote) for n in names)
        label, support = random.choice(classes), random.randint(1, 3)
        if policy is Vote:
            fields = {"weight": random.choice([0.1, 0.2, 0.3, -0.1, 1.0])}
        else:
            odds = [3 if other == label else 1 + random.random() for other in classes]
            shares = tuple(own / sum(odds) for own in odds)
            fields = {"shares": shares, "featured": classes[0], "share": shares[0]}
        rules.append(
            policy.rule_kind(conditions=conditions, label=label, support=support, **fields)
        )
    if policy is ElseList:
        rules[-1] = replace(rules[-1], conditions=())
    bases = tuple(random.choice([0.0, 0.1, 0.3]) for _ in classes)
    table = narrow_type(classes), (5,) * len(classes)
    deciding = policy(tuple(rules), *table, **({"bases": bases} if policy is Vote else {}))
    return Model("made up", deciding, Schema((*kinds, "label */\n"), 3, True), ""), kinds


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def by_database(connection, model, table, types, rows):
    """The predictions, having checked that the SELECT gives the table's columns and no others."""
    with closing(connection):
        heads = ", ".join(f"{quoted(name)} {kind}" for name, kind in types.items())
        connection.execute(f"CREATE TABLE {quoted(table)} (row_id INTEGER, {heads})")
        marks = ", ".join([f"({', '.join('?' * (1 + len(types)))})"] * len(rows))
        cells = [cell for i, row in enumerate(rows) for cell in (i, *row)]
        connection.execute(f"INSERT INTO {quoted(table)} VALUES {marks}", cells)
        result = connection.execute(model.to_sql(table))
        assert [column[0] for column in result.description] == ["row_id", *types, "prediction"]
        return [row[-1] for row in sorted(result.fetchall(), key=lambda row: row[0])]


def assert_every_export_agrees(model, table, types, rows):
    expected = model.predict(rows).tolist()
    module = {}
    exec(compile(model.to_python().encode(), "rules.py", "exec"), module)
    assert [module["predict"](row) for row in rows] == expected

    typed = [
        [v.date() if v and types[name] == "DATE" else v for name, v in row.items()] for row in rows
    ]
    assert by_database(duckdb.connect(), model, table, types, typed) == expected
    texts = [[v.isoformat() if isinstance(v, date) else v for v in row] for row in typed]
    assert by_database(sqlite3.connect(":memory:"), model, table, types, texts) == expected


@pytest.mark.parametrize("policy", [ElseList, NearestList, Vote])
@settings(max_examples=settings().max_examples // 3)
@given(st.integers(0, 10**6))
def test_random_models_on_random_rows(policy, seed):
    random = Random(seed)
    model, kinds = random_model(random, policy)
    rows = [
        {name: random.choice([*KINDS[kind][1], None]) for name, kind in kinds.items()}
        for _ in range(60)
    ]
    types = {name: KINDS[kind][0] for name, kind in kinds.items()}
    assert_every_export_agrees(model, random.choice(NASTY), types, rows)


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
        by_database(sqlite3.connect(":memory:"), model, "t", {"lode": "DOUBLE"}, [[1]])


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


@pytest.mark.parametrize("database", [sqlite3, duckdb])
def test_sql_reads_the_zone_of_a_time(database):
    hours = [datetime(2024, 5, 5, hour) for hour in range(24)] * 5
    model = reffr.fit({"at": hours}, ["late" if at.hour >= 12 else "early" for at in hours])
    times = {
        "2024-05-05T10:59:59Z": "early",
        "2024-05-05 12:00:00.5+00": "late",
        "2024-05-05T12:59:59.123456+02:00": "early",
        "2024-05-05T16:30+0530": "early",
        "2024-05-05 07:00:00-05": "late",
        "2024-05-05 12:00": "late",
        "2024-05-05": "early",
    }
    with closing(database.connect(":memory:")) as connection:
        connection.execute('CREATE TABLE t ("at" VARCHAR)')
        connection.executemany("INSERT INTO t VALUES (?)", [[text] for text in times])
        assert dict(connection.execute(model.to_sql("t")).fetchall()) == times
