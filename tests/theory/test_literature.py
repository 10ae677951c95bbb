"""The general approximations and the table's reducts, tied to the paper's own definitions."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import strategies as st

from reffr import InputError
from reffr import theory as t
from reffr.conformance.strategies import alphas, degrees, tables
from tests.support.case_counts import given
from tests.support.connectives import AGGREGATES, IMPLICATORS, T_NORMS, falling, strict


def fuzzy_set(data, table):
    return {u: data.draw(degrees()) for u in table.U}


def test_by_hand():
    table = t.decision_table([[0, 0], [0.5, 0.25]], "ab")  # the similarities are 1/2 and 3/4
    A = {0: F(1), 1: F(1, 4)}

    def lower(**connectives):
        return t.general_lower_approximation(table, table.C, A, 0, t.Connectives(**connectives))

    assert [lower(implicator=i) for i in IMPLICATORS.values()] == [0.5, 0.625, 0.75, 0.25, 0.5]
    assert [lower(aggregate=a) for a in AGGREGATES.values()] == [0.5, 0.625, 0.75, 0.375]
    B = {0: F(0), 1: F(3, 4)}
    assert [
        t.general_upper_approximation(table, table.C, B, 0, t.Connectives(T))
        for T in T_NORMS.values()
    ] == [0.5, 0.375, 0.25]


@given(tables(), st.data())
def test_the_default_connectives_give_definition_2_1(table, data):
    about = table, table.C, fuzzy_set(data, table), 0
    assert t.general_lower_approximation(*about) == t.lower_approximation(*about)
    assert t.general_upper_approximation(*about) == t.upper_approximation(*about)


@given(tables(alpha=alphas()), st.data())
def test_the_robust_lower_approximation_is_the_general_one_of_the_set_raised_to_alpha(table, data):
    A = fuzzy_set(data, table)
    raised = {u: max(degree, table.alpha) for u, degree in A.items()}
    for operators, implicator in zip((t.MINIMUM, t.PRODUCT, t.LUKASIEWICZ), IMPLICATORS.values()):
        robust = t.robust_lower_approximation(replace(table, operators=operators), table.C, A, 0)
        by = t.Connectives(implicator=implicator)
        assert robust == t.general_lower_approximation(table, table.C, raised, 0, by)


@given(tables(categories=True, missing=True))
def test_at_alpha_0_the_positive_region_is_the_consistence_degree(table):
    for B in (table.C, [0], []):
        degrees = [t.consistence_degree(table, B, x) for x in table.U]
        assert [t.positive_region(table, B, x) for x in table.U] == degrees
        assert t.dependency_degree(table, B) == sum(degrees) / len(degrees)


@given(tables(max_rows=5))
def test_a_table_reduct_is_a_least_set_that_keeps_every_rows_consistence_degree(table):
    def keeps_all(B):
        return all(not t.key_set(table, B, x) for x in table.U)

    B = set(t.quick_reduct(table))
    assert keeps_all(B)
    for R in (B, set(table.C), {0}):
        is_least = keeps_all(R) and not any(keeps_all(R - {b}) for b in R)
        assert t.is_table_reduct(table, R) == is_least


def test_quick_reduct_may_have_an_attribute_to_spare():
    # The class is a1 xor a2. Attribute 0 is the only one that helps on its own.
    table = t.decision_table([[0, 0, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1]], "abba")
    assert t.quick_reduct(table) == (0, 1, 2)
    assert [t.is_table_reduct(table, B) for B in ({0, 1, 2}, {1, 2})] == [False, True]


@given(tables(), st.data())
def test_the_weights_1_0_0_give_definition_2_1(table, data):
    A, x = fuzzy_set(data, table), data.draw(st.sampled_from(table.U))
    without_x = {u: degree for u, degree in A.items() if u != x}
    for among, counted in (("all", A), ("enemies", A), ("others", without_x)):
        owa, plain = (table, table.C, A, x, strict, among), (table, table.C, counted, x)
        assert t.owa_lower_approximation(*owa) == t.lower_approximation(*plain)
        assert t.owa_upper_approximation(*owa) == t.upper_approximation(*plain)


@pytest.mark.parametrize(
    ("among", "lower", "upper"),
    [
        ("all", [0, F(3, 4), 1, 1], [F(3, 4), 0, 0, 0]),
        ("others", [F(3, 4), 1, 1], [F(3, 4), 0, 0]),
        ("enemies", [0, F(3, 4), 1], [F(3, 4)]),
    ],
)
def test_weighted_averages_by_hand(among, lower, upper):
    table = t.decision_table([[0], [0.75], [0.25], [1]], "aaba")
    about = table, table.C, {0: F(0), 1: F(0), 2: F(1), 3: F(0)}, 0, falling, among
    for owa, values in ((t.owa_lower_approximation, lower), (t.owa_upper_approximation, upper)):
        assert owa(*about) == sum(w * v for w, v in zip(falling(len(values)), values))


@pytest.mark.parametrize(
    ("weights", "among", "message"),
    [
        (lambda n: [1], "all", "must be 2 numbers"),
        (lambda n: [1.5, -0.5], "all", "at least 0"),
        (lambda n: [0.5, 0.25], "all", "sum to exactly 1"),
        (strict, "friends", "among must be one of"),
    ],
)
def test_bad_weights(weights, among, message):
    table = t.decision_table([[0], [1]], "ab")
    with pytest.raises(InputError, match=message):
        t.owa_lower_approximation(table, table.C, {0: F(1), 1: F(0)}, 0, weights, among)
