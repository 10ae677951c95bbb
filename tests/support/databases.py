"""Running an exported query in a database, and the ways in which a table may store a value."""

import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date, datetime
from math import inf, nextafter

import numpy as np
import pandas as pd

import reffr
from reffr.common.display import show
from reffr.data.attributes import Attribute, Scale, Schema
from reffr.data.cells.dates import from_date
from reffr.learners.conditions import IS_MISSING, OneOf, Ramp
from reffr.model.conditions import Condition
from reffr.model.model import Model
from reffr.model.predictors.ensemble import EnsembleRule, WeightedVote


def module_of(model):
    module = {}
    exec(compile(model.to_python().encode(), "rules.py", "exec"), module)
    return module


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def fill(connection, table, types, rows):
    """Make a table, with each row's index in its first column."""
    heads = ", ".join(f"{quoted(name)} {kind}" for name, kind in types.items())
    connection.execute(f"CREATE TEMP TABLE {quoted(table)} (row_id INTEGER, {heads})")
    cells = [cell for i, row in enumerate(rows) for cell in (i, *row)]
    marks = (f"${i}" for i in range(1, len(cells) + 1))
    if isinstance(connection, sqlite3.Connection):
        cells = [cell.isoformat() if isinstance(cell, date) else cell for cell in cells]
        marks = iter("?" * len(cells))
    values = ", ".join(f"({', '.join(next(marks) for _ in range(1 + len(row)))})" for row in rows)
    connection.execute(f"INSERT INTO {quoted(table)} VALUES {values}", cells)


def run_export(connection, model, table, types, rows, probabilities=True, plain=False):
    """What the query adds to each row, having checked that it gives no other columns."""
    with closing(connection):
        fill(connection, table, types, rows)
        return added_by(connection, model, table, types, probabilities, plain)


def added_by(connection, model, table, types, probabilities, plain, dialect=None):
    # The default dialect serves everywhere, but for numbers that PostgreSQL stores as text.
    if dialect is None:
        has_text = type(connection).__module__.startswith("psycopg") and "TEXT" in types.values()
        dialect = "postgresql" if has_text else "sqlite"
    result = connection.execute(model.to_sql(table, probabilities, plain, dialect=dialect))
    heads = ["row_id", *types, "prediction"]
    if probabilities:
        heads += ["rule", *(f"p({show(label)})" for label in model.classes.tolist())]
    assert [column[0] for column in result.description] == heads
    return [row[1 + len(types) :] for row in sorted(result.fetchall(), key=lambda row: row[0])]


def has_unknown(model, row):
    """Whether a column of the rules has a new category, or a blank where training had none."""
    return any(
        scale.missing == 0 if row[name] is None else row[name] not in scale.attribute.categories
        for name, scale in model.scales.items()
        if row[name] is None or scale.attribute.categories
    )


def assert_agrees(added, model, rows):
    """Only a row with an unknown value may get NULL."""
    expected = zip(rows, model.predict(rows).tolist(), model.apply(rows), model.predict_proba(rows))
    assert len(added) == len(rows)
    for (label, *more), (row, predicted, i, probabilities) in zip(added, expected):
        if label is None:
            assert has_unknown(model, row) and not any(more)
            continue
        assert label == predicted
        if more:
            assert more[0] == (i + 1 if i >= 0 else None)
            assert np.abs(more[1:] - probabilities).max() < 1e-9


def assert_sql_agrees(connection, model, table, types, rows, probabilities=True):
    """Check both forms of the query."""
    cells = [
        [v.date() if v and types[name] == "DATE" else v for name, v in row.items()] for row in rows
    ]
    with closing(connection):
        fill(connection, table, types, cells)
        for plain in (False, True):
            added = added_by(connection, model, table, types, probabilities, plain)
            assert_agrees(added, model, rows)


def with_threshold(model, threshold, flagged):
    predictor = replace(model.predictor, threshold=threshold, flagged=flagged)
    return Model("made up", predictor, model.schema, "")


def threshold_cases():
    """Votes with a threshold, each with rows, of which the first is just flagged."""
    rows = [{"v": v} for v in (1.0, 0.0, 0.9, 1.1, 4.0, None)]
    for k in (0, 1):
        yield with_threshold(one_rule([0.0, 4.0]), 0.5, k), rows  # both score 0.25
        for model in (one_rule([0.0, 7.0]), one_rule([0.0, 3.0], weight=2.0)):
            yield with_threshold(model, float(model.predict_proba(rows)[0, k]), k), rows
    yield with_threshold(one_rule([0.0, 1.0], weight=5000.0), 0.9, 0), rows[::-1]


def typed_cases():
    """Fitted models, each with its columns' types and rows."""
    sizes = pd.Categorical(list("SML") * 20, categories=list("SML"), ordered=True)
    ordered = reffr.fit(pd.DataFrame({"v": sizes}), list("abb") * 20)
    yield ordered, {"v": "TEXT"}, [{"v": v} for v in ("S", "M", "L", None)]
    many = [{"v": float(i // 8)} for i in range(96)]
    for algorithm in ("compact", "vote"):
        model = reffr.fit(many, [f"c{i // 8}" for i in range(96)], algorithm=algorithm)
        yield model, {"v": "DOUBLE PRECISION"}, [*many[::8], {"v": 2.4}, {"v": None}]
    days = [{"v": v} for v in (*DAY, NOON, datetime(2024, 5, 4), None)]
    for test in ("v >= 2024-05-05 AND v <= 2024-05-06", "v > 2024-05-05", "v != 2024-05-05"):
        model = reffr.fit(days, list("aabbb"), rules=f"IF {test} THEN a\nELSE b")
        yield model, {"v": "TIMESTAMP"}, days
        yield model, {"v": "DATE"}, days[:2]


def as_text(random, rows, blanks=("", "  ")):
    """The cells as a CSV file might have them."""

    def spellings(value):
        if value is None:
            return [None, *blanks]
        if isinstance(value, bool):
            return [str(value), str(value).upper(), str(value).lower(), str(int(value))]
        if isinstance(value, int):
            return [str(value), f"{value}.0", f" {value} "]
        if isinstance(value, float):
            return [repr(value), f"{value:+.17E}"]
        return [value.isoformat(), str(value)] if isinstance(value, date) else [value]

    return [[random.choice(spellings(value)) for value in row.values()] for row in rows]


def one_rule(seen, copies=1, weight=1.0):
    """A vote on column v, whose probabilities tell the values of training and a missing one apart.

    seen: the ends of a ramp in a list, or categories in a tuple
    """
    if isinstance(seen, tuple):
        scale = Scale(Attribute("v", "category", seen))
        condition = Condition(scale, OneOf((len(seen) - 1,)))
    else:
        is_date = isinstance(seen[0], datetime)
        ends = [from_date(end) if is_date else end for end in seen]
        places = 0 if seen == [0, 1] else 3
        scale = Scale(Attribute("v", "date" if is_date else "number"), *ends, places)
        condition = Condition(scale, Ramp(*ends))
    rules = [EnsembleRule(conditions=(condition,), label="b", weight=weight)] * copies
    rules.append(EnsembleRule(conditions=(Condition(scale, IS_MISSING),), label="a", weight=2.0))
    vote = WeightedVote(
        tuple(rules), np.array(["a", "b"], dtype=object), (5, 5), intercepts=(0.25, 0.0)
    )
    return Model("made up", vote, Schema(("v", "y"), 1, True), "")


UNREADABLE = object()
NOON, CLOSE = datetime(2024, 5, 5, 12), [0.3, nextafter(0.3, 1)]
DAY = [datetime(2024, 5, 5), datetime(2024, 5, 6)]
NO_NUMBERS = ["abc", "12 kg", "1,5", "1.2.3", "e", "e5", "1e", "1e+", "--1", "+", "1-2", "1 234"]
NO_NUMBERS += ["NA", "NaN", "?"]
NO_DATES = ["soon", "05/05/2024", "2024-13-01", "2024-05-05 9:30", "1714910400", "2024-5-5"]
NO_DATES += ["2024-02-31", "2023-02-29", "1900-02-29", "2024-04-31", "2024-05-05 1", "2460436"]
NO_DATES += [f"2024-05-05 {t}" for t in ("25:00", "10:60", "10:00:61", "10:00:1.2.3", "10:00+z")]
NO_DATES += [f"2024-05-05 {t}" for t in ("14:00+02:00", "07:00:00-05", "11:00 PM")]
NOONS = ["12:00", "12:00:00Z", "12:00:00.000000+00:00", "12:00:00+00"]


def unreadable(cells):
    return dict.fromkeys(cells, UNREADABLE)


# What training saw, a column's type, and what each of its cells stands for.
STORED = {
    "numbers as text": (
        [-6.0, 20.0],
        "TEXT",
        {"10": 10, " -.5": -0.5, "+3.": 3, "1E1": 10, "25e-1": 2.5, "007": 7, "": None, " ": None},
    ),
    "no numbers": ([-6.0, 20.0], "TEXT", {"1": 1} | unreadable(NO_NUMBERS)),
    "doubles": (CLOSE, "DOUBLE PRECISION", {v: v for v in [*CLOSE, inf, -inf, None]}),
    "doubles as text": (CLOSE, "TEXT", {repr(v): v for v in CLOSE}),
    "decimals": ([0.1, 0.3], "NUMERIC(9, 2)", {0.1: 0.1, 0.25: 0.25}),
    "booleans": ((False, True), "TEXT", {"TRUE": True, "false": False, "1": True, " ": None}),
    "no booleans": ((False, True), "TEXT", unreadable(["yes", "2"])),
    "codes as text": ((3, 30), "TEXT", {"3": 3, "30": 30, "30.00": 30} | unreadable(["30.5", "x"])),
    "codes as doubles": ((3, 30), "DOUBLE PRECISION", {3.0: 3, 30.0: 30}),
    "long codes": ((2**60, 2**60 + 1), "BIGINT", {v: v for v in (2**60, 2**60 + 1)}),
    "text as integers": (("x", "30"), "INTEGER", {3: UNREADABLE, 30: "30"}),
    "fractions": ((1, 2.5), "TEXT", {"1.0": 1, "2.50": 2.5}),
    "NA as a category": (("EU", "NA"), "TEXT", {"NA": "NA", " EU ": "EU", "": None}),
    "other spellings": (("x", "a ü"), "TEXT", unreadable(["a ü\t", "a u\u0308", "A ü", "null"])),
    "times in UTC": (DAY, "TEXT", {f"2024-05-05T{time}": NOON for time in NOONS} | {" ": None}),
    "leap days": (DAY, "TEXT", {f"{y}-02-29": datetime(y, 2, 29) for y in (2000, 2024)}),
    "no dates": (DAY, "TEXT", {"2024-05-05": DAY[0]} | unreadable(NO_DATES)),
}


def assert_reads(connect, dialect, seen, kind, meanings):
    """Check each cell alone, since an unreadable one may stop the query. SQLite gives it NULL."""
    model = one_rule(seen)
    for cell, meaning in meanings.items():
        with closing(connect()) as connection:
            fill(connection, "t", {"v": kind}, [[cell]])
            try:
                added = added_by(connection, model, "t", {"v": kind}, True, False, dialect)
            except Exception as error:
                assert meaning is UNREADABLE and dialect != "sqlite", error
                assert re.search("convert|invalid|out of range", str(error)), error
                continue
        if meaning is UNREADABLE:
            assert added == [(None,) * 4], cell
        else:
            assert_agrees(added, model, [{"v": meaning}])
