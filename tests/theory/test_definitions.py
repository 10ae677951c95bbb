"""Sections II and III: values worked by hand, and what must hold of any table."""

from dataclasses import replace
from fractions import Fraction as F
from functools import partial

import pytest
from hypothesis import strategies as st

from reffr import InputError
from reffr import theory as t
from reffr.conformance.strategies import tables
from reffr.theory import EXAMPLE
from tests.support.case_counts import given
from tests.support.theory_cases import cases, fractions, fuzzy_sets

C = EXAMPLE.C
A = dict(enumerate(fractions("1 3/4 1/2 0 1/8 1/4")))


def test_similarity_of_numbers_categories_and_missing_values():
    table = t.decision_table([[0.1, "a", None], [0.4, "b", None], [None, "a", 0.5]], "xyx")
    assert [t.R_a(table, a, 0, 1) for a in table.C] == [F(7, 10), 0, 1]
    assert [t.R_a(table, a, 0, 2) for a in table.C] == [0, 1, 0]
    assert [t.R_B(table, B, 0, 1) for B in ((), {0, 2}, {0, 1})] == [1, F(7, 10), 0]
    assert [t.R_D(table, 0, y) for y in table.U] == [1, 0, 1]
    assert (t.decision_class(table, 0), t.enemies(table, 0)) == ({0, 2}, {1})


def test_operators_and_similarity_are_arguments():
    def d(**options):
        return t.distance(t.decision_table([[0], [0.5]], "ab", alpha=0.25, **options), {0}, 0, 1)

    assert [d(), d(operators=t.MINIMUM), d(operators=t.PRODUCT)] == fractions("3/4 1/2 5/8")
    assert d(operators=replace(t.LUKASIEWICZ, N=t.sugeno_negator(2))) == F(1, 2)
    assert d(similarity=lambda u, v: 1 - (u - v) ** 2) == F(1, 2)


@given(tables(categories=True, missing=True))
def test_section_ii_b_relations_are_lukasiewicz_similarities(table):
    assert t.is_t_similarity(partial(t.R_B, table, table.C), table.U, t.LUKASIEWICZ.T)
    assert t.is_t_similarity(partial(t.R_D, table), table.U, t.MINIMUM.T)


@pytest.mark.parametrize(
    "R",
    [
        lambda x, y: F(x == y == 0),
        lambda x, y: F(x <= y),
        lambda x, y: 1 - F(abs(x - y), 2),
    ],
    ids=["not reflexive", "not symmetric", "not transitive"],
)
def test_each_axiom_of_a_similarity_is_checked(R):
    assert not t.is_t_similarity(R, range(3), t.MINIMUM.T)


def test_min_max_scaling_by_hand():
    rows = [[5.1, 7, "a", None], [5.2, 7, "b", float("nan")], [5.4, None, True, None]]
    expected = [(0, 0, "a", None), (F(1, 3), 0, "b", None), (1, None, "True", None)]
    assert t.min_max_scaled(rows) == expected
    assert t.min_max_scaled([[3], [1]]) == [(1,), (0,)]
    assert t.Table(((F(0),),), ("a",)).alpha == 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: t.decision_table([], []), "empty"),
        (lambda: t.decision_table([[]], "a"), "empty"),
        (lambda: t.decision_table([[0], [0, 1]], "ab"), "one length"),
        (lambda: t.min_max_scaled([[0], [0, 1]]), "one length"),
        (lambda: t.decision_table([[0]], "ab"), "2 labels for 1 rows"),
        (lambda: t.decision_table([[1.5, 0]], "a"), "min_max_scaled"),
        (lambda: t.decision_table([[-0.5]], "a"), "min_max_scaled"),
        (lambda: t.decision_table([[float("inf")]], "a"), "inf"),
        (lambda: t.decision_table([[0]], "a", alpha=1), "alpha"),
        (lambda: replace(EXAMPLE, alpha=-0.5), "alpha"),
        (lambda: t.a_bsrc(EXAMPLE, beta=0), "beta"),
        (lambda: t.a_bsrc(EXAMPLE, beta=1.5), "beta"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_float_means_its_decimal_in_replace_too():
    assert replace(EXAMPLE, rows=[[0.1]] * 6).rows == ((F(1, 10),),) * 6
    assert replace(EXAMPLE, alpha=0.1).alpha == F(1, 10)


def test_definition_2_1_by_hand():
    # R on attribute 1 from row 1 is 1/2, 1, 3/4, 1/2, 1/2, 1/2.
    assert t.lower_approximation(EXAMPLE, {1}, A, 1) == F(1, 2)
    # R on attribute 1 from row 4 is 0, 1/2, 1/4, 0, 1, 1.
    assert t.upper_approximation(EXAMPLE, {1}, A, 4) == F(1, 2)


@given(cases(), st.data())
def test_definition_2_1_lower_within_set_within_upper(case, data):
    table, x, B, _ = case
    A = data.draw(fuzzy_sets(table))
    lower = t.lower_approximation(table, B, A, x)
    assert lower <= A[x] <= t.upper_approximation(table, B, A, x)
    assert lower == 1 - t.upper_approximation(table, B, {u: 1 - A[u] for u in A}, x)


@given(cases(), st.data())
def test_definition_2_2_bounds_the_set_as_clipped_at_alpha(case, data):
    table, x, B, _ = case
    A, alpha, N = data.draw(fuzzy_sets(table)), table.alpha, table.operators.N
    assert alpha <= t.robust_lower_approximation(table, B, A, x) <= max(A[x], alpha)
    assert N(alpha) >= t.robust_upper_approximation(table, B, A, x) >= min(A[x], N(alpha))


@given(cases(), st.data())
def test_definition_2_2_is_the_plain_operator_on_the_clipped_set(case, data):
    table, x, B, _ = case
    A, ops, alpha = data.draw(fuzzy_sets(table)), table.operators, table.alpha
    far = {u: ops.N(t.R_B(table, B, x, u)) for u in A}
    lower = min(ops.S(far[u], max(A[u], alpha)) for u in A)
    upper = max(ops.sigma(far[u], min(A[u], ops.N(alpha))) for u in A)
    assert t.robust_lower_approximation(table, B, A, x) == lower
    assert t.robust_upper_approximation(table, B, A, x) == upper


@given(tables(operators=st.just(t.MINIMUM)), st.data())
def test_definition_2_2_has_the_lower_approximation_of_2_1_as_a_special_case(table, data):
    A = data.draw(fuzzy_sets(table))
    assert t.robust_lower_approximation(table, table.C, A, 0) == t.lower_approximation(
        table, table.C, A, 0
    )


def test_definition_2_3_by_hand():
    degrees = [t.consistence_degree(EXAMPLE, C, x) for x in EXAMPLE.U]
    assert degrees == fractions("3/4 1/2 3/4 1 3/4 1/2")
    assert t.consistence_degree(EXAMPLE, C, 0, U={0, 1, 3}) == 1
    assert t.consistence_degree(EXAMPLE, (), 0) == 0
    assert t.consistence_degree(replace(EXAMPLE, alpha=F(1, 8)), C, 0) == F(7, 8)


def test_definition_2_4_by_hand():
    assert [t.is_reduct(EXAMPLE, B, 0) for B in ({1, 2}, {0, 1, 2}, {0, 2}, ())] == [
        True,
        False,
        False,
        False,
    ]


def test_definition_3_1_by_hand():
    assert [y for y in EXAMPLE.U if t.are_discernible(EXAMPLE, {2}, 0, y)] == [2, 3, 4]
    assert not t.are_discernible(EXAMPLE, C, 3, 5)  # far enough, but no enemy


def test_definition_3_2_by_hand():
    assert [t.significance_degree(EXAMPLE, a, (), 0) for a in C] == fractions("1/4 0 0")
    assert t.significance_degree(EXAMPLE, 2, {0, 1}, 0) == F(1, 2)


def test_definition_4_1_by_hand():
    assert [t.key_set(EXAMPLE, B, 0) for B in ((), {0}, {0, 1}, C)] == [
        {2, 3, 4, 5},
        {2, 4, 5},
        {2},
        set(),
    ]
    assert t.discernible_set(EXAMPLE, {0, 1}, 0) == {3, 4, 5}


def test_definition_4_2_never_looks_at_a_discernible_enemy():
    seen = []

    def spy(u, v):
        seen.append(v)
        return t.linear_similarity(u, v)

    table = t.decision_table([[0, 0], [0.25, 0.5], [1, 0.75]], "abb", similarity=spy)
    assert t.relative_significance_degree(table, 1, {0}, 0, frozenset({1}), F(1, 2)) == F(1, 4)
    assert set(seen) == {0, F(1, 4), F(1, 2)}


@given(cases())
def test_section_ii_c_vector_holds_the_attributes_that_discern(case):
    table, x, _, _ = case
    expected = [{a for a in table.C if t.are_discernible(table, {a}, x, y)} for y in table.U]
    assert list(t.discernibility_vector(table, x)) == expected


def test_contradiction():
    table = t.decision_table([[0], [0], [0.25], [1], [1]], "abaaa")
    assert [t.is_contradicted(table, x) for x in table.U] == [True, True, False, False, False]
    assert t.is_contradicted(replace(table, operators=t.MINIMUM, alpha=F(1, 4)), 2)
