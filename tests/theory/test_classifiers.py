"""Algorithms 5.1, 5.2 and A.1 to A.3."""

from fractions import Fraction as F
from math import ceil

import pytest
from hypothesis import strategies as st

from reffr import theory as t
from reffr.conformance.strategies import alphas, tables
from reffr.theory import EXAMPLE, Event, Rule
from tests.support.case_counts import given
from tests.support.theory_cases import any_table

NINE = [t.gfrc, t.cvrc, t.a_cvrc, t.bsrc, t.a_bsrc, t.lem2, t.a_lem2, t.vc_domle, t.a_vc_domle]
RULES = t.induce(EXAMPLE, t.cvr)
betas = st.sampled_from([0.01, 0.3, 0.5, 1])


def covered(table, rules):
    return {y for rule in rules for y in t.cover(table, rule)}


def events(extraction, *arguments, **options):
    seen = []
    extraction(*arguments, **options, watch=seen.append)
    return seen


def test_covering_by_hand():
    assert RULES[0] == Rule(0, (1, 2), F(3, 4))
    assert [t.cover(EXAMPLE, rule) for rule in RULES] == [
        {0, 1},
        {1},
        {2, 3, 4},
        {2, 3, 4},
        {2, 3, 4},
        {4, 5},
    ]


def test_rules_are_induced_in_row_order():
    assert t.induce(EXAMPLE, t.cvr, [5, 0]) == [RULES[0], RULES[5]]


def test_algorithm_a_1_by_hand():
    assert events(t.forward_extraction, EXAMPLE, RULES) == [
        Event(5, "add", (2,), 2, {0: 2, 1: 1, 2: 3, 3: 3, 4: 3, 5: 2}),
        Event(5, "add", (2, 0), 0, {0: 2, 1: 1, 5: 1}),
        Event(5, "add", (2, 0, 5), 5, {5: 1}),
    ]


def test_algorithm_a_2_by_hand():
    seen = events(t.lem2_extraction, EXAMPLE, RULES)
    assert [e.action for e in seen] == ["keep", "drop", "drop", "drop", "drop", "keep"]
    assert seen[-1] == Event(4, "keep", (0, 5), 5)


def test_algorithm_a_3_by_hand():
    seen = events(t.vc_domle_extraction, EXAMPLE, RULES)
    assert [e.action for e in seen] == ["keep", "drop", "drop", "drop", "keep", "keep"]
    assert seen[-1] == Event(3, "keep", (0, 4, 5), 5)


def test_algorithm_5_2_by_hand():
    # Random(0) draws .84, .76, .42, .26, .51, .40, which shuffles the rows to 3, 5, 2, 4, 1, 0.
    assert events(t.batch_extraction, EXAMPLE, t.a_cvr, beta=0.3) == [
        Event(3, "sample", (3, 5)),
        Event(8, "add", (3,), 3, {3: 3, 5: 2}),
        Event(8, "add", (3, 5), 5, {5: 1}),
        Event(3, "sample", (1,)),
        Event(8, "add", (3, 5, 1), 1, {1: 1}),
        Event(3, "sample", (0,)),
        Event(8, "add", (3, 5, 1, 0), 0, {0: 1}),
    ]
    seen = events(t.batch_extraction, EXAMPLE, t.a_cvr, beta=0.3, delta=1)
    assert seen[-1] == Event(8, "add", (3, 0), 0, {0: 2, 1: 1, 5: 1})  # 5 and 1 stayed in the pool
    for classifier in (t.bsrc, t.a_bsrc):
        assert [rule.x for rule in classifier(EXAMPLE)] == [3, 5, 1, 0]
        assert [rule.x for rule in classifier(EXAMPLE, seed=1)] == [0, 3, 5]


def test_a_batch_size_is_exact():
    table = t.decision_table([[0]] * 100, "a" * 100)
    assert ceil(0.07 * 100) == 8
    batch = events(t.batch_extraction, table, t.cvr, beta=0.07)[0].held
    assert (len(batch), sorted(batch)) == (7, list(batch))


@given(any_table)
def test_algorithm_5_1_and_each_accelerated_classifier_equals_its_twin(table):
    assert t.a_cvrc(table) == t.cvrc(table)
    assert t.a_lem2(table) == t.lem2(table)
    assert t.a_vc_domle(table) == t.vc_domle(table)


@given(any_table, betas, st.integers(0, 2), st.integers(0, 9))
def test_algorithm_5_2_equals_its_twin(table, beta, delta, seed):
    assert t.a_bsrc(table, beta, delta, seed) == t.bsrc(table, beta, delta, seed)


@given(any_table, st.integers(0, 9))
def test_algorithm_5_2_with_one_batch_is_5_1(table, seed):
    assert t.a_bsrc(table, beta=1, seed=seed) == t.a_cvrc(table)


@given(any_table, st.sampled_from(NINE))
def test_no_rule_covers_an_enemy(table, classifier):
    for rule in classifier(table):
        assert rule.x in t.cover(table, rule) <= t.decision_class(table, rule.x)


@given(any_table, st.sampled_from([t.gfrc, t.a_cvrc, t.a_bsrc, t.a_vc_domle]))
def test_all_but_lem2_cover_every_instance_that_can_be(table, classifier):
    assert covered(table, classifier(table)) >= {
        x for x in table.U if not t.is_contradicted(table, x)
    }


@given(tables(alpha=alphas()))
def test_algorithm_a_3_leaves_no_spare_rule(table):
    rules = t.vc_domle(table)
    assert all(covered(table, set(rules) - {rule}) < covered(table, rules) for rule in rules)


@pytest.mark.parametrize("classifier", NINE)
def test_one_class_has_one_rule_that_always_holds(classifier):
    table = t.decision_table([[0], [1], [None]], "aaa", alpha=0.5)
    (rule,) = classifier(table)
    assert (rule.B, rule.consistence, t.cover(table, rule)) == ((), 1, {0, 1, 2})


@pytest.mark.parametrize("classifier", NINE)
def test_a_contradicted_row_is_an_enemy_without_a_rule(classifier):
    assert classifier(t.decision_table([[0], [0], [1]], "aba")) == [Rule(2, (0,), 1)]


def test_gfrc_alone_uses_dvr():
    table = t.decision_table([[0.25, 0.5, 0.5], [1, 1, 0.75], [0.25, 0.25, 1]], "abb")
    found = [next(set(r.B) for r in classifier(table) if r.x == 0) for classifier in NINE]
    assert found == [{0, 2}] + [{1, 2}] * 8


@pytest.mark.parametrize(("own", "other"), [("a", "b"), ("a", None), (0, None)])
def test_a_category_or_a_missing_value_misses_a_rule_of_radius_one(own, other):
    # The row lies on the first rule's radius, which is a miss of 1, and 1/4 outside the second's.
    table = t.decision_table([[own, 0], [own, 1]], ["first", "second"])
    rules = [Rule(0, (0,), F(1)), Rule(1, (1,), F(1, 4))]
    assert t.predict(table, rules, [other, 0.5]) == "second"
    assert t.predict(table, rules, [own, 0.5]) == "first"
