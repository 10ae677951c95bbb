"""The paper's classifiers as models: rules in the user's units, and prediction."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reffr
from reffr import DataWarning, InputError
from reffr import theory as t
from reffr.conformance.strategies import alphas, tables
from reffr.engine.classifiers import CLASSIFIERS
from tests.engine.test_against_theory import FAMILIES, any_family, in_both_forms

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def holds(condition, value):
    if condition.values is not None:
        return value in condition.values
    above = condition.lower is None or (value is not None and condition.lower < value)
    return value is not None and above and (condition.upper is None or value < condition.upper)


def matches(rule, row):
    return all(holds(c, row[int(c.column[1:])]) for c in rule.conditions)


@given(
    tables(
        max_rows=9,
        alpha=alphas(),
        operators=any_family,
        categories=True,
        missing=True,
        contradictions=False,
    ),
    st.data(),
)
def test_rules_and_predictions_follow_the_definitions(table, data):
    table, rows = in_both_forms(table)
    rows = [[(v + 1000) / 10 if isinstance(v, int) else v for v in row] for row in rows]
    model = reffr.fit(
        rows,
        table.labels,
        algorithm="a-cvrc",
        alpha=table.alpha,
        operators=FAMILIES[table.operators],
    )
    rules = t.a_cvrc(table)
    assert [(r.label, r.support) for r in model.rules] == [
        (table.labels[r.x], len(t.cover(table, r))) for r in rules
    ]
    for ours, theirs in zip(model.rules, rules):
        assert {y for y in table.U if matches(ours, rows[y])} == t.cover(table, theirs)
    mixtures = st.lists(
        st.tuples(*[st.sampled_from(table.U)] * len(table.C)), min_size=8, max_size=8
    )
    picks = data.draw(mixtures)
    new = [[rows[x][a] for a, x in enumerate(pick)] for pick in picks]
    scaled = [[table.rows[x][a] for a, x in enumerate(pick)] for pick in picks]
    assert model.predict(new).tolist() == [t.predict(table, rules, row) for row in scaled]


wild = st.floats(allow_nan=False, allow_infinity=False) | st.sampled_from(
    [0.1 + 0.2, 0.3, 1e-320, 1]
)


@given(
    st.lists(
        st.tuples(wild, wild, st.booleans()), min_size=1, max_size=8, unique_by=lambda r: r[:2]
    )
)
def test_no_rule_covers_an_enemy_however_fine_the_columns(labelled):
    rows, labels = [row[:2] for row in labelled], [row[2] for row in labelled]
    model = reffr.fit(rows, labels, algorithm="a-cvrc")
    for rule in model.rules:
        assert [label for row, label in zip(rows, labels) if matches(rule, row)] == [
            rule.label
        ] * rule.support
    assert model.predict(rows).tolist() == labels
    assert str(model).count("IF") == len(model.rules)


def test_printed_bounds_agree_with_the_radius_at_the_columns_precision():
    # The radius of the middle row is 1/3, so its bounds on x1 are 0.5 ± 1/3.
    rows = [[0, 0.5], [0, 0], [0, 1], [1, 0.5], [3, 0.5]]
    rule = next(r for r in reffr.fit(rows, list("abbbb"), algorithm="cvrc").rules if r.label == "a")
    assert str(rule) == "IF x0 < 1 AND 0.1 < x1 < 0.9 THEN a  (1 row, 100%)"
    assert (rule.conditions[1].lower, rule.conditions[1].upper) == (1 / 6, 5 / 6)


def test_categories_booleans_and_missing_values_read_as_themselves():
    def premises(column):
        return {
            rule.label: str(rule.conditions[0])
            for rule in reffr.fit({"v": column}, ["a", "b"], algorithm="cvrc").rules
        }

    assert premises([2.5, None]) == {"a": "v is not missing", "b": "v is missing"}
    assert premises(["red", None]) == {"a": "v = red", "b": "v is missing"}
    assert premises([True, False]) == {"a": "v = True", "b": "v = False"}


def test_a_value_past_the_range_counts_as_its_end():
    model = reffr.fit([[0], [1], [10]], list("abc"), algorithm="a-cvrc")
    assert model.predict([[-1e9], [1e9]]).tolist() == ["a", "c"]


@pytest.mark.parametrize("algorithm", CLASSIFIERS)
def test_contradictory_rows_are_dropped_after_scaling(algorithm):
    rows = [[0, 0], [2, 3], [10, 0], [10, 0], [10, 0], [0, 4]]
    with pytest.warns(DataWarning, match="3 contradictory rows"):
        model = reffr.fit(rows, list("abaabb"), algorithm=algorithm)
    # On the kept rows alone x0 would span 2, and the radius would be 1 where it is 3/4.
    assert "IF x1 < 3 THEN a  (1 row, 100%)" in map(str, model.rules)


def test_with_no_rule_left_the_majority_decides():
    model = reffr.fit([[0], [0], [0]], list("abb"), algorithm="a-cvrc")
    assert (model.rules, model.predict([[5]]).tolist()) == ((), ["b"])
    assert "majority class, b" in str(model)


def test_score():
    model = reffr.fit([[0], [10]], [3, 4], algorithm="a-cvrc")
    assert model.score([[1], [2], [9], [9], [9]], [3, 4, 4, 7, None]) == 0.5


@pytest.mark.parametrize("function", [reffr.fit, reffr.reducts])
@pytest.mark.parametrize(
    ("X", "y", "options", "message"),
    [
        ([], [], {}, "empty"),
        (np.empty((0, 3)), [], {}, "empty"),
        (np.empty((2, 0)), [0, 1], {}, "empty"),
        ([[2**60], [2**60 + 1]], [0, 1], {}, "too many digits"),
        ([[1], [2]], [0], {}, "1 labels for 2 rows"),
        ([[1], [2]], None, {}, "no labels"),
        ([[1], [2]], [[0, 1], [1, 0]], {}, "one label for each row"),
        ([[1], [2, 3]], [0, 1], {}, "row 1 has 2 values"),
        ([1, 2], [0, 1], {}, "table of rows"),
        (np.zeros((2, 2, 2)), [0, 1], {}, "two dimensions"),
        ([[1j], [2]], [0, 1], {}, "1j"),
        ("iris.csv", None, {}, "reffr.read"),
        ([[1]], [0], {"algorithm": "c4.5"}, "algorithm must be one of"),
        ([[1]], [0], {"operators": "drastic"}, "operators must be one of"),
        ([[1]], [0], {"operators": t.PRODUCT}, "reffr.study.table"),
        *(([[1]], [0], {"alpha": alpha}, "alpha") for alpha in (1, -0.1, np.nan, "0", True)),
    ],
)
def test_bad_input_is_named(function, X, y, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        function(X, y, **options)


@pytest.mark.parametrize("option", [{"beta": 0}, {"beta": 2}, {"delta": -1}, {"seed": 0.5}])
def test_bad_batch_options_are_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        reffr.fit([[1]], [0], algorithm="a-bsrc", **option)


def test_reducts_refuses_what_cannot_be_scaled():
    with pytest.raises(InputError, match="row 1, column 'x0': inf is infinite"):
        reffr.reducts([[1], [np.inf]], [0, 1])


def test_reducts_keeps_every_row_and_column():
    found = reffr.reducts({"id": [1, 2, 3], "v": [0, 0, 0]}, [0, 1, 1])
    assert found[0] == reffr.Reduct((0,), 0.5)
    assert reffr.reducts([[1], [1]], [0, 1], alpha=0.25) == [reffr.Reduct((), 0.25)] * 2
    with pytest.raises(InputError, match=r"row 1.*label is missing"):
        reffr.reducts([[1], [2]], [0, None])
