"""`check_theorems` at its full size, and the table of docs/theorems.md."""

import json
import re
from pathlib import Path

import pytest

from reffr import theory
from reffr.cli import main
from reffr.conformance import check_theorems
from tests.benchmarks.variants import VARIANTS, cells

PAGE = (Path(__file__).parents[2] / "docs" / "theorems.md").read_text("utf-8")


def test_the_default_run_is_ok_and_refutes_theorem_4_1_2_alone():
    report = check_theorems()
    (false,) = (r for r in report.results if not r.holds)
    table, x, B = false.counterexample.table, false.counterexample.x, false.counterexample.B
    assert report.ok
    assert not any(report.assumptions.values())
    assert (false.name, len(table.U), len(table.C)) == ("Theorem 4.1(2)", 3, 2)
    nearest = min(theory.distance(table, table.C, x, y) for y in theory.key_set(table, B, x))
    assert theory.consistence_degree(table, table.C, x) < nearest
    assert "errata.md" in str(false)
    assert len(report.results) == 21
    assert min(r.cases for r in report.results) > 30


def test_the_mean_fails_on_a_smallest_table_which_replays():
    report = check_theorems(aggregate=theory.mean, tables=100)
    result = next(r for r in report.results if r.name == "Proposition 3.2")
    found = result.counterexample
    assert not report.ok
    assert not result.holds
    assert (len(found.table.U), len(found.table.C), found.table.alpha) == (2, 2, 0)
    sides = [theory.consistence_degree(found.table, B, found.x) for B in (found.B, found.P)]
    assert sides == [found.left, found.right]
    assert found.left > found.right
    assert str(report).index("raises the aggregate") < str(report).index("Proposition")


def test_the_seed_decides_the_report():
    first, again, other = (check_theorems(tables=40, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_the_command_prints_json_and_exits_with_1_on_a_failure(capsys):
    assert main(["theorems", "--aggregate", "mean", "--tables", "100", "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    found = next(r["counterexample"] for r in report["results"] if r["counterexample"])
    assert set(found["table"]) == {"rows", "labels", "alpha"}
    assert set(found["B"]) <= set(found["P"])


@pytest.mark.parametrize("name", list(VARIANTS)[1:])
def test_a_row_of_the_table_has_the_checkers_verdicts(name):
    """The counts of cases vary with Hypothesis's version, so only whether they are 0 is held."""
    printed = re.search(rf"^\| {re.escape(name)} \| (\d+) \| (\d+) \| (\d+) \|", PAGE, re.M)
    assert [int(n) > 0 for n in printed.groups()] == [n > 0 for n in cells(name)]


@pytest.mark.parametrize("least", [10, 50])
def test_an_aggregate_that_is_wrong_only_on_many_degrees_fails(least):
    def forgiving(degrees):
        return sorted(degrees)[4 if len(degrees) >= least else 0]

    report = check_theorems(aggregate=forgiving, tables=90)
    assert not report.ok and "70 attributes" in str(report).splitlines()[-1]
