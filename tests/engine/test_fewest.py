"""`min-cvrc` finds as few rules as the plain search, and says so if it could not finish."""

import sys

import pytest

import reffr
from reffr import theory as t
from reffr.conformance.strategies import alphas, tables
from tests.support.case_counts import given
from tests.support.engine_forms import FAMILIES, any_family, in_both_forms

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@given(tables(max_rows=10, alpha=alphas(), operators=any_family, contradictions=False))
def test_it_finds_as_few_as_theory(table):
    table, rows = in_both_forms(table)
    options = {"alpha": table.alpha, "operators": FAMILIES[table.operators]}
    model = reffr.fit(rows, table.labels, algorithm="min-cvrc", **options)
    assert len(model.rules) == len(t.minimum_extraction(table, t.induce(table, t.a_cvr)))
    assert "proved minimal" in model.summary


@pytest.mark.parametrize("limit", ["MAX_SECONDS", "MAX_ROWS", "MAX_ENTRIES"])
def test_at_a_limit_the_greedy_cover_stands_with_a_lower_bound(limit, monkeypatch):
    monkeypatch.setattr(f"reffr.engine.minimum.{limit}", 0)
    model = reffr.fit(reffr.read(reffr.study.IRIS), algorithm="min-cvrc")
    assert len(model.rules) == 12
    assert "lower bound is 3" in model.summary


def test_without_scipy_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    with pytest.raises(ImportError, match="extra `optimal`"):
        reffr.fit([[0], [1]], [0, 1], algorithm="min-cvrc")
