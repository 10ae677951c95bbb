"""The exported query in a real PostgreSQL server, which listens only on a Unix socket."""

import os
import shutil
import subprocess
import tempfile
from math import nan
from pathlib import Path
from random import Random

import psycopg
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reffr
from reffr.model.predictors.decision_list import ElseList, NearestList
from reffr.model.predictors.ensemble import WeightedVote
from tests.support.databases import (
    DAY,
    NOON,
    STORED,
    UNREADABLE,
    as_text,
    assert_agrees,
    assert_reads,
    assert_sql_agrees,
    fill,
    one_rule,
    run_export,
    threshold_cases,
    typed_cases,
)
from tests.support.imported_tables import assert_labels, fitted_on_text, seeds
from tests.support.known_truths import mixed
from tests.support.random_models import NASTY, random_model, random_rows

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

MIXED = {"size": "DOUBLE PRECISION", "region": "TEXT", "smoker": "INTEGER", "day": "DATE"}


def programs():
    """The folder of the server's programs, which Debian keeps off the PATH."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    if not found:
        pytest.fail("these tests need PostgreSQL: apt-get install postgresql")
    return Path(found).parent


@pytest.fixture(scope="module")
def connect():
    """A function that opens a connection to a new server, which refuses to run as root."""
    account = (
        {"user": "nobody", "group": "nogroup", "extra_groups": []} if os.geteuid() == 0 else {}
    )
    with tempfile.TemporaryDirectory() as folder:
        if account:
            shutil.chown(folder, account["user"])

        def run(program, *arguments):
            command = [programs() / program, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, cwd=folder, check=True, timeout=120, **account)

        run("initdb", "-U", "reffr", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        settings = f"-k {folder} -p 5432 -c listen_addresses= -c fsync=off -c statement_timeout=60s"
        run("pg_ctl", "-l", "log", "-o", settings, "start")
        try:
            yield lambda: psycopg.connect(
                host=folder,
                port=5432,
                user="reffr",
                dbname="postgres",
                cursor_factory=psycopg.RawCursor,
            )
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


@pytest.mark.parametrize("predictor", [ElseList, NearestList, WeightedVote])
@given(seed=st.integers(0, 10**6))
def test_random_models_on_random_rows(connect, predictor, seed):
    random = Random(seed)
    model, kinds = random_model(random, predictor)
    rows, types = random_rows(random, kinds)
    assert_sql_agrees(connect(), model, random.choice(NASTY), types, rows, random.random() < 0.7)
    texts = as_text(random, rows)
    assert_agrees(
        run_export(connect(), model, "t", dict.fromkeys(kinds, "TEXT"), texts), model, rows
    )


@pytest.mark.parametrize("case", STORED)
def test_each_way_to_store_a_value(connect, case):
    assert_reads(connect, "postgresql", *STORED[case])


@given(seeds)
def test_the_rows_of_a_training_file_after_copy(connect, seed):
    with tempfile.TemporaryDirectory() as folder, connect() as connection:
        path, model, labels = fitted_on_text(Random(seed), Path(folder))
        connection.execute("CREATE TEMP TABLE t (id INTEGER, u TEXT, v TEXT, y TEXT)")
        with connection.cursor().copy("COPY t FROM STDIN (FORMAT csv, HEADER)") as copy:
            copy.write(path.read_bytes())
        assert_labels(connection, model, labels, dialect="postgresql")


@pytest.mark.parametrize("setting", ["on", "off"])
def test_a_backslash_is_text_under_either_setting(connect, setting):
    rows = [{"v": v} for v in ("a\\", "a\\tb", "a\tb", "it\\'s", "\\\\")]
    model = reffr.fit(rows * 9, [f"{row['v']}!\\" for row in rows] * 9)
    connection = connect()
    connection.execute(f"SET standard_conforming_strings = {setting}")
    assert_sql_agrees(connection, model, "t", {"v": "TEXT"}, rows)


@pytest.mark.parametrize("dialect", ["sqlite", "postgresql"])
@pytest.mark.parametrize("kind", ["NUMERIC", "REAL"])
def test_a_nan_is_no_large_number(connect, kind, dialect):
    assert_reads(connect, dialect, [1.0, 3.0], kind, {2: 2, nan: UNREADABLE})


@pytest.mark.parametrize(("zone", "meaning"), [("UTC", NOON), ("Asia/Kathmandu", UNREADABLE)])
def test_a_time_with_a_zone_needs_a_connection_in_utc(connect, zone, meaning):
    def in_zone():
        connection = connect()
        connection.execute(f"SET TIME ZONE '{zone}'")
        return connection

    assert_reads(in_zone, "sqlite", DAY, "TIMESTAMPTZ", {"2024-05-05 14:00+02": meaning})


@pytest.mark.parametrize("options", [{}, {"algorithm": "vote"}, {"max_rules": 1}])
def test_fitted_models(connect, options):
    model = reffr.fit(*mixed(300), **options)
    assert_sql_agrees(connect(), model, "customers", MIXED, mixed(200, seed=1)[0])


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
@pytest.mark.parametrize("labels", ["aabb", "aaaa"])
def test_extreme_numbers_and_a_single_class(connect, algorithm, labels):
    rows = [{"v": v} for v in (-1.7e308, -1e308, 1e308, 1.7e308)]
    model = reffr.fit(rows, list(labels), algorithm=algorithm)
    assert_sql_agrees(connect(), model, "t", {"v": "DOUBLE PRECISION"}, [*rows, {"v": 3e307}])


@pytest.mark.parametrize("weight", [5000.0, -5000.0, 0.1])
def test_nothing_overflows_or_underflows(connect, weight):
    model, rows = one_rule([0.0, 9.5], weight=weight), [{"v": 9.5}, {"v": 5e-324}]
    assert_sql_agrees(connect(), model, "t", {"v": "DOUBLE PRECISION"}, rows)


def test_a_vote_with_a_threshold(connect):
    for model, rows in threshold_cases():
        assert_sql_agrees(connect(), model, "t", {"v": "DOUBLE PRECISION"}, rows)


def test_ordered_categories_many_classes_and_closed_dates(connect):
    for model, types, rows in typed_cases():
        assert_sql_agrees(connect(), model, "t", types, rows)


@pytest.mark.parametrize("predictor", [ElseList, NearestList, WeightedVote])
def test_a_where_around_the_query_uses_the_index(connect, predictor):
    model, kinds = random_model(Random(0), predictor)
    with connect() as connection:
        fill(connection, "t", random_rows(Random(0), kinds)[1], [[None] * len(kinds)] * 3000)
        connection.execute("CREATE INDEX by_id ON t (row_id); ANALYZE t")
        query = f"EXPLAIN SELECT * FROM ({model.to_sql('t', True)}) AS q WHERE row_id = 7"
        assert "Index Scan using by_id" in str(connection.execute(query).fetchmany(2))
