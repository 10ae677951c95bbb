"""`fit` and `reducts` take a `theory.Table` as it stands, and agree with `theory` on it."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

import reffr
from reffr import theory as t
from reffr.conformance import verify
from reffr.conformance.strategies import alphas, tables
from tests.support.case_counts import given
from tests.support.engine_forms import any_family

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def squeezed(table):
    """Its numbers in thirds and sevenths, on ranges that min-max scaling would stretch."""
    rows = [
        [F(1, 7) + v / (3, 2)[a % 2] if isinstance(v, F) else v for a, v in enumerate(row)]
        for row in table.rows
    ]
    return replace(table, rows=rows)


@given(tables(alpha=alphas(), operators=any_family, categories=True, missing=True).map(squeezed))
def test_reducts_are_those_of_theory(table):
    for x, found in enumerate(reffr.reducts(table)):
        assert found.attributes == tuple(sorted(t.a_cvr(table, x)))
        assert found.consistence == float(t.consistence_degree(table, table.C, x))


@given(tables(alpha=alphas(), operators=any_family, contradictions=False).map(squeezed))
def test_fit_keeps_the_rules_of_theory(table):
    model, expected = reffr.fit(table, algorithm="a-cvrc"), t.a_cvrc(table)
    assert [([c.column for c in rule.conditions], rule.label) for rule in model.rules] == [
        ([f"a{a}" for a in sorted(rule.B)], table.labels[rule.x]) for rule in expected
    ]


def test_the_model_predicts_scores_and_is_saved(tmp_path):
    reffr.fit(t.EXAMPLE, algorithm="a-cvrc").save(tmp_path / "model.json")
    model = reffr.load(tmp_path / "model.json")
    assert model.score(t.EXAMPLE) == 1
    assert model.predict([[0, 0.1, 0.1], [0.25, 0.9, 0.9]]).tolist() == ["yes", "no"]
    assert reffr.evaluate(t.EXAMPLE, folds=2, algorithm="a-cvrc").rows == 6


@pytest.mark.parametrize("function", [reffr.fit, reffr.reducts])
@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"operators": replace(t.PRODUCT, N=t.sugeno_negator(1))}, {}, "operators.*reffr.theory"),
        ({"alpha": F(1, 8)}, {"alpha": 0.25}, "its own alpha"),
        ({}, {"operators": "minimum"}, "its own alpha and operators"),
        ({"rows": [["p"], [1]] * 3}, {}, "mixes numbers and categories"),
    ],
)
def test_what_the_engine_cannot_do_is_refused(function, change, options, message):
    with pytest.raises(reffr.InputError, match=message):
        function(replace(t.EXAMPLE, **change), **options)


def test_what_would_scale_the_table_again_refuses_it():
    for call in (reffr.Incremental, lambda table: verify(table, [[0]] * 6)):
        with pytest.raises(reffr.InputError, match=r"theory\.Table"):
            call(t.EXAMPLE)
