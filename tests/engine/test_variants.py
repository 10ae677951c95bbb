"""With a user's similarity and aggregate, `fit` and `reducts` give the results of `theory`."""

import math
import pickle
from dataclasses import replace
from fractions import Fraction as F
from functools import reduce

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume
from hypothesis import strategies as st

import reffr
from reffr import theory
from reffr.conformance.strategies import degrees
from reffr.engine.classifiers import CLASSIFIERS
from reffr.sklearn import RuleClassifier
from reffr.study import IRIS
from tests.support.case_counts import given
from tests.support.engine_forms import any_family

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def gaussian(u, v):
    return np.exp(-((u - v) ** 2) / 0.5)


# On multiples of 1/4 these are exact in floats. Some work on arrays, and some only on numbers.
SIMILARITIES = [
    theory.linear_similarity,
    lambda u, v: 1 - (u - v) ** 2,
    lambda u, v: max(0, 1 - 2 * abs(u - v)),
    lambda u, v: 1 - np.maximum(0, u - v),
]
AGGREGATES = [
    min,
    math.prod,
    theory.mean,
    lambda d: max(0, sum(d) - len(d) + 1),
    lambda d: reduce(np.minimum, d) ** 2,
    lambda d: d[0] * math.prod(d),  # the order matters
]


@st.composite
def variants(draw):
    """A table with no equal rows, which `fit` would leave out, and one more row."""
    cells = [degrees(), degrees(2), degrees() | st.none(), st.sampled_from("ab")]
    row = st.tuples(*draw(st.lists(st.sampled_from(cells), min_size=1, max_size=4)))
    rows = draw(st.lists(row, min_size=2, max_size=8, unique=True))
    assume(all(any(cell is not None for cell in column) for column in zip(*rows)))
    one = st.sampled_from(SIMILARITIES)
    table = theory.decision_table(
        rows,
        [draw(st.integers(0, 2)) for _ in rows],
        alpha=draw(st.sampled_from([0, 0, F(1, 4), F(1, 2)])),
        operators=draw(any_family),
        similarity=draw(one | st.tuples(*[one] * len(rows[0]))),
        aggregate=draw(st.sampled_from(AGGREGATES)),
    )
    assume(table.aggregate is not min or table.similarity is not theory.linear_similarity)
    return table, draw(row)


@given(variants())
def test_the_reducts_are_those_of_theory(drawn):
    table, _ = drawn
    for name in ["cvr", "a-cvr", *["dvr"] * (table.aggregate is min)]:
        for x, found in enumerate(reffr.reducts(table, algorithm=name)):
            expected = getattr(theory, name.replace("-", "_"))(table, x)
            assert found.attributes == tuple(sorted(expected))
            assert found.consistence == pytest.approx(theory.consistence_degree(table, table.C, x))


@given(variants(), st.sampled_from(list(CLASSIFIERS)))
def test_the_rules_and_the_predictions_are_those_of_theory(drawn, name):
    table, new = drawn
    assume(name != "gfrc" or table.aggregate is min)
    rules, model = getattr(theory, name.replace("-", "_"))(table), reffr.fit(table, algorithm=name)
    assert [([c.column for c in r.conditions], r.label, r.rows) for r in model.rules] == [
        ([f"a{a}" for a in sorted(r.B)], table.labels[r.x], len(theory.cover(table, r)))
        for r in rules
    ]
    rows = [[float(v) if isinstance(v, F) else v for v in row] for row in (*table.rows, new)]
    expected = [theory.predict(table, rules, row) for row in rows]
    assert not rules or model.predict(rows).tolist() == expected


@pytest.mark.parametrize("similarity", [gaussian, lambda u, v: math.exp(-abs(u - v))])
def test_with_the_minimum_any_falling_similarity_gives_the_papers_reducts(similarity):
    iris = reffr.read(IRIS)
    found = reffr.reducts(iris, similarity=similarity)
    assert [r.attributes for r in found] == [r.attributes for r in reffr.reducts(iris)]


def test_with_the_mean_the_two_algorithms_part():
    X, options = [[0, 0, 0], [1, 2, 0], [2, 2, 2]], {"aggregate": theory.mean}
    first = [reffr.reducts(X, list("aba"), algorithm=n, **options)[0] for n in ("cvr", "a-cvr")]
    assert [reduct.attributes for reduct in first] == [(1,), (0,)]


def test_no_rule_covers_an_enemy_though_the_products_are_tiny_and_the_values_far_from_0():
    random = np.random.default_rng(0)
    X, y = 1e6 + random.integers(0, 4, (60, 30)) / 10, random.integers(0, 2, 60)
    options = {"similarity": lambda u, v: np.exp(-20 * (u - v) ** 2), "aggregate": math.prod}
    model = reffr.fit(X, y, algorithm="a-cvrc", **options)
    result = model.evaluate(X, y)
    assert (result.accuracy, result.coverage) == (1, 1)
    assert {check.share for check in result.rule_checks} == {1}


def test_a_similarity_near_1_prints_with_enough_digits():
    model = reffr.fit([[0], [1], [1000]], list("abb"), algorithm="cvrc", similarity=gaussian)
    assert "x0 near 0, with similarity > 0.999998 THEN a" in str(model)


def test_one_definition_goes_the_whole_way(tmp_path):
    frame = pd.read_csv(IRIS, comment="#")
    X, y = frame.iloc[:, :4], frame.species
    options = {"algorithm": "a-cvrc", "similarity": gaussian, "aggregate": math.prod}
    model = RuleClassifier(**options).fit(X, y).model_
    assert " near " in str(model) and "with similarity > 0." in str(model)
    assert model.explain(X.iloc[1]).covered and "holds to" in str(model.explain(X.iloc[1]))
    assert np.array_equal(
        pickle.loads(pickle.dumps(model)).predict_proba(X), model.predict_proba(X)
    )
    assert reffr.evaluate(X, y, **options).accuracy > 0.9
    for refused in (model.to_python, lambda: model.to_sql("t"), lambda: model.save(tmp_path / "m")):
        with pytest.raises(reffr.InputError, match="function is not data"):
            refused()
    table = reffr.study.table(X[::10], y[::10], similarity=gaussian, aggregate=math.prod)
    assert reffr.reducts(table)[7].attributes == tuple(sorted(theory.a_cvr(table, 7)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "compact", "similarity": gaussian}, "boxes"),
        ({"algorithm": "gfrc", "aggregate": math.prod}, "needs the aggregate min"),
        ({"similarity": "gaussian"}, "must be a function"),
        ({"similarity": [gaussian]}, "each of the 2 columns"),
        ({"similarity": lambda u, v: u / v}, r"similarity.*\(0.0, 0.0\).*ZeroDivision"),
        ({"similarity": lambda u, v: u - v}, r"similarity.*\(0.0, 1.0\).*gave -1"),
        ({"aggregate": lambda d: sum(d) + 1}, r"aggregate.*\[.*must be a number from 0 to 1"),
    ],
)
def test_what_cannot_be_run_is_named(options, message):
    with pytest.raises(reffr.InputError, match=message):
        reffr.fit([[0, 0], [1, 0]], [0, 1], **{"algorithm": "a-cvrc"} | options)


def test_incremental_and_a_similarity_of_categories_are_refused():
    with pytest.raises(reffr.InputError, match="boxes"):
        reffr.Incremental([[0], [1]], [0, 1], similarity=gaussian)
    table = theory.decision_table([["a"], ["b"]], [0, 1])
    with pytest.raises(reffr.InputError, match="like itself alone"):
        reffr.reducts(replace(table, similarity=lambda u, v: 1 if u == v else 0.5))
