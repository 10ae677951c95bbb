"""What changes with the operators or the similarity, and what does not. docs/theory.md says so."""

import math
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import strategies as st

from reffr import InputError
from reffr import theory as t
from reffr.conformance.strategies import alphas, operators, tables
from tests.support.case_counts import given
from tests.support.theory_cases import squared_similarity

FAMILIES = (t.LUKASIEWICZ, t.PRODUCT, t.MINIMUM)


def gaussian(u, v):
    return math.exp(-8 * (u - v) ** 2)


def reducts(table):
    return [search(table, 0) for search in (t.dvr, t.cvr)]


@given(tables(alpha=alphas(), categories=True, missing=True))
def test_each_family_makes_the_distance_from_the_greatest_difference(table):
    alpha = table.alpha
    for y in table.U:
        delta = 1 - t.R_B(table, table.C, 0, y)
        found = [t.distance(replace(table, operators=f), table.C, 0, y) for f in FAMILIES]
        assert found == [min(1, delta + alpha), delta + alpha - delta * alpha, max(delta, alpha)]


@given(tables(alpha=alphas(), operators=st.just(t.PRODUCT)))
def test_under_the_product_alpha_changes_no_reduct(table):
    assert reducts(table) == reducts(replace(table, alpha=0))


@given(tables(alpha=alphas(), operators=st.just(t.MINIMUM)))
def test_under_the_minimum_an_enemy_within_alpha_contradicts_a_row(table):
    near = [y for y in t.enemies(table, 0) if 1 - t.R_B(table, table.C, 0, y) <= table.alpha]
    assert t.is_contradicted(table, 0) == bool(near)


def test_under_the_other_two_alpha_can_change_a_reduct():
    table = t.decision_table([[0, 0], [0.5, 0.75]], "ab", alpha=0.5)
    assert t.cvr(replace(table, alpha=0), 0) == (1,)
    assert t.cvr(table, 0) == (0,)
    assert t.cvr(replace(table, alpha=0.75, operators=t.MINIMUM), 0) == ()


@given(tables(categories=True, missing=True), operators())
def test_at_alpha_0_the_operators_change_no_reduct(table, other):
    assert reducts(replace(table, operators=other)) == reducts(table)


@given(tables(), st.sampled_from([gaussian, squared_similarity, lambda u, v: 1 / (1 + abs(u - v))]))
def test_at_alpha_0_nor_does_a_similarity_that_falls_strictly_with_distance(table, similarity):
    if t.enemies(table, 0):  # with none, Con is 1 on any attributes
        assert reducts(replace(table, similarity=similarity)) == reducts(table)


@given(tables(operators=st.just(t.PRODUCT)))
def test_a_similarity_in_floats_still_gives_reducts(table):
    table = replace(table, alpha=0.1, similarity=gaussian)
    assert all(t.is_reduct(table, B, 0) for B in reducts(table))


@pytest.mark.parametrize("degree", [1.5, -0.1, F(3, 2), math.nan, None])
def test_a_degree_out_of_range_is_refused_by_name(degree):
    with pytest.raises(InputError, match=f"similarity.* {degree},"):
        t.cvr(replace(t.EXAMPLE, similarity=lambda u, v: degree), 0)


def test_an_operator_out_of_range_is_refused_too():
    uncapped = replace(t.LUKASIEWICZ, S=lambda a, b: a + b)
    with pytest.raises(InputError, match=r"operators.* 3/2"):
        t.distance(replace(t.EXAMPLE, operators=uncapped, alpha=0.5), [0], 0, 3)


@given(tables())
def test_definition_2_2_at_alpha_0_on_a_crisp_set(table):
    own = {y: t.R_D(table, 0, y) for y in table.U}
    for family in FAMILIES:
        about = replace(table, operators=family), table.C, own, table.U[-1]
        assert t.robust_lower_approximation(*about) == t.lower_approximation(*about)
        plain = t.upper_approximation(*about)
        assert t.robust_upper_approximation(*about) == (
            plain if family is t.LUKASIEWICZ else plain > 0
        )


@pytest.mark.parametrize("family", FAMILIES)
def test_no_family_gives_the_upper_approximation_of_2_1_on_every_fuzzy_set(family):
    about = t.decision_table([[0], [0.5]], "ab", operators=family), [0], {0: F(0), 1: F(1, 2)}, 0
    assert (t.upper_approximation(*about), t.robust_upper_approximation(*about)) == (F(1, 2), 0)


def test_the_linear_similarity_is_transitive_under_lukasiewicz_alone():
    table = t.decision_table([[0], [0.5], [1]], "aaa")
    verdicts = [
        t.is_t_similarity(lambda x, y: t.R_a(table, 0, x, y), table.U, f.T) for f in FAMILIES
    ]
    assert verdicts == [True, False, False]


def test_prediction_by_hand():
    rules = t.a_cvrc(t.EXAMPLE)  # c > 0 is no; b < 3/4 and c < 3/4 is yes; b > 1/2 is no
    rows = [[0, 0.25, 0.25], [0, 0.25, 0.5], [0, 0.7, 0], [0, 0.6, 0], [0, -5, -5], [0, None, 0]]
    assert [t.predict(t.EXAMPLE, rules, row) for row in rows] == "yes no no yes yes no".split()
    assert t.predict(t.EXAMPLE, [], [0, 0, 0]) == "no"
    with pytest.raises(InputError, match="2 values"):
        t.predict(t.EXAMPLE, rules, [0, 0])
