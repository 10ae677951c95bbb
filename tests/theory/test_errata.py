"""Where the paper is wrong, each by its counterexample. docs/errata.md explains them."""

from dataclasses import replace
from fractions import Fraction as F

from reffr import theory as t
from reffr.conformance.strategies import alphas, tables
from reffr.theory import EXAMPLE
from tests.support.case_counts import given


def test_erratum_theorem_4_1_2_is_false():
    table = t.decision_table([[0, 0], [1, 0.5], [0.5, 0.75]], "abb")
    assert t.consistence_degree(table, table.C, 0) == F(3, 4)
    assert t.key_set(table, {1}, 0) == {1}
    assert t.distance(table, table.C, 0, 1) == 1


def test_erratum_proposition_4_2_3_fails_at_consistence_1():
    table = t.decision_table([[0], [1]], "ab")
    assert not t.key_set(table, {0}, 0)
    assert t.consistence_degree(table, {0}, 0) == t.consistence_degree(table, {0}, 0, U=()) == 1


def test_erratum_cvr_and_dvr_differ():
    table = t.decision_table([[0.25, 0.5, 0.5], [1, 1, 0.75], [0.25, 0.25, 1]], "abb")
    assert (set(t.cvr(table, 0)), set(t.dvr(table, 0))) == ({1, 2}, {0, 2})


@given(tables(alpha=alphas()))
def test_erratum_alpha_only_caps_the_radius(table):
    plain = replace(table, alpha=0)
    for x in table.U:
        radius = t.consistence_degree(table, table.C, x) - table.alpha
        assert radius == min(t.consistence_degree(plain, table.C, x), 1 - table.alpha)
        assert t.is_contradicted(table, x) == t.is_contradicted(plain, x)


def test_erratum_lem2_loses_cover():
    rules = t.lem2(EXAMPLE)
    assert [y for y in EXAMPLE.U if not any(t.covers(EXAMPLE, rule, y) for rule in rules)] == [2, 3]


def test_erratum_a_contradicted_rule_does_not_cover_itself():
    table = t.decision_table([[0], [0]], "ab")
    rule = t.Rule(0, t.cvr(table, 0), t.consistence_degree(table, table.C, 0))
    assert t.cover(table, rule) == set()


def test_erratum_the_core_of_a_contradicted_row_is_in_no_reduct():
    table = t.decision_table([[0], [0]], "ab")
    assert t.core(table, 0) == {0}
    assert t.is_reduct(table, (), 0)
    assert t.dvr(table, 0) == ()


def test_erratum_the_robust_lower_approximation_can_exceed_the_set():
    table, empty = t.decision_table([[0]], "a", alpha=0.25), {0: F(0)}
    assert t.robust_lower_approximation(table, table.C, empty, 0) == F(1, 4)
    assert t.robust_upper_approximation(table, table.C, empty, 0) == 0
