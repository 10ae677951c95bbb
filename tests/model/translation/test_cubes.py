"""The paper's rules in the user's units cover what the definitions say."""

import pytest
from hypothesis import strategies as st

import reffr
from reffr import theory as t
from reffr.conformance.strategies import alphas, tables
from tests.support.case_counts import given
from tests.support.engine_forms import FAMILIES, any_family, in_both_forms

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
