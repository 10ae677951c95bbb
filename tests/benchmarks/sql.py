"""The SQL export against a hand-written CASE, on a million rows with a primary key.

python -m tests.benchmarks.sql [POSTGRESQL_CONNECTION_STRING]

Each figure is the export's best time over the hand-written query's, with the two run in turn.
The first of a pair is for `plain=True`.
"""

import sqlite3
import sys
from timeit import timeit

import duckdb
import psycopg

import reffr
from tests.benchmarks.data import markdown

TABLE = """CREATE TEMP TABLE t (id INTEGER PRIMARY KEY, a DOUBLE PRECISION, b DOUBLE PRECISION);
INSERT INTO t WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 999)
SELECT 1000 * x.i + y.i, x.i / 100.0, y.i / 100.0 FROM n AS x, n AS y"""
FIRST, SECOND = "CASE WHEN a < 2 THEN 1.5 ELSE 0 END", "CASE WHEN b > 7 THEN 0.5 ELSE 0 END"
VOTE = "IF a < 2 THEN x +1.5\nIF b > 7 THEN y +0.5"
# The labels, the rules, and the query that a person would write for the base scores {0}, {1}, {2}.
MODELS = {
    "list": (
        "xyz",
        "IF a < 2 THEN x\nIF b > 7 THEN y\nELSE z",
        "SELECT *, CASE WHEN a < 2 THEN 'x' WHEN b > 7 THEN 'y' ELSE 'z' END AS prediction FROM t",
    ),
    "vote, 2 classes": (
        "xy",
        VOTE,
        f"SELECT *, CASE WHEN {{0}} + {FIRST} >= {{1}} + {SECOND} THEN 'x' ELSE 'y' END "
        "AS prediction FROM t",
    ),
    "vote, 3 classes": (
        "xyz",
        VOTE,
        "SELECT id, a, b, CASE WHEN x >= y AND x >= z THEN 'x' WHEN y >= z THEN 'y' ELSE 'z' END "
        f"AS prediction FROM (SELECT *, {{0}} + {FIRST} AS x, {{1}} + {SECOND} AS y, {{2}} AS z "
        "FROM t) AS scores",
    ),
}
USES = {
    "SELECT * FROM ({}) AS q WHERE id = 654321": 50,
    "SELECT COUNT(*) FROM ({}) AS q WHERE prediction = 'x'": 3,
}


def ratio(connection, queries, repeats):
    def run(query):
        return connection.execute(query).fetchall()

    assert run(queries[0]) == run(queries[1])
    times = [[timeit(lambda q=q: run(q), number=1) for q in queries] for _ in range(repeats)]
    ours, theirs = map(min, zip(*times))
    return f"{ours / theirs:.1f}"


def measure(connection):
    for statement in TABLE.split(";"):
        connection.execute(statement)
    for name, (labels, rules, by_hand) in MODELS.items():
        rows = [{"a": i / 6, "b": i % 10 + 0.5} for i in range(60)]
        model = reffr.fit(rows, list(labels) * (60 // len(labels)), rules=rules)
        bases = getattr(model.predictor, "intercepts", ())
        pairs = [(model.to_sql("t", plain=own), by_hand.format(*bases)) for own in (True, False)]
        cells = [
            " and ".join(ratio(connection, [*map(use.format, pair)], repeats) for pair in pairs)
            for use, repeats in USES.items()
        ]
        yield name, *cells


if __name__ == "__main__":
    databases = {"SQLite": sqlite3.connect(":memory:"), "DuckDB": duckdb.connect()}
    if sys.argv[1:]:
        databases["PostgreSQL"] = psycopg.connect(sys.argv[1])
    lines = [[name, *line] for name, own in databases.items() for line in measure(own)]
    print(markdown(["database", "model", "lookup", "full scan"], lines))
