"""Algorithms 2.1, 3.1 and 4.1."""

from fractions import Fraction as F
from itertools import combinations
from unittest.mock import patch

import pytest
from hypothesis import strategies as st

from reffr import theory as t
from reffr.theory import EXAMPLE, Event, theorems
from tests.support import near_misses as miss
from tests.support.case_counts import ALL_CASES, given, only_with_all_cases
from tests.support.enemies import enemy_sets
from tests.support.theory_cases import any_hard_case, any_table, cases, sample


def events(algorithm, table, x):
    seen = []
    algorithm(table, x, seen.append)
    return seen


def all_reducts(table, x):
    subsets = (B for k in range(len(table.C) + 1) for B in combinations(table.C, k))
    return [set(B) for B in subsets if t.is_reduct(table, B, x)]


def test_algorithm_3_1_by_hand():
    assert events(t.cvr, EXAMPLE, 0) == [
        Event(3, "start", ()),
        Event(5, "add", (0,), 0, {0: F(1, 4), 1: 0, 2: 0}),
        Event(5, "add", (0, 1), 1, {1: 0, 2: 0}),
        Event(5, "add", (0, 1, 2), 2, {2: F(1, 2)}),
        Event(11, "drop", (1, 2), 0, {0: F(3, 4)}),
        Event(11, "keep", (1, 2), 1, {1: 0}),
        Event(11, "keep", (1, 2), 2, {2: 0}),
    ]


def test_algorithm_2_1_by_hand():
    # The vector of row 0 is {4}, {0, 4}, {0, 1}, {0, 2}, {1, 3}, {2, 3}.
    enemies = ["00001", "10001", "11000", "10100", "01010", "00110"]
    table = t.decision_table(["00000", *enemies], "abbbbbb")
    assert events(t.dvr, table, 0) == [
        Event(4, "start", (4,)),
        Event(6, "add", (4, 0), 0, {0: 2, 1: 2, 2: 2, 3: 2}),
        Event(6, "add", (4, 0, 3), 3, {1: 1, 2: 1, 3: 2}),
        *(Event(10, "keep", (4, 0, 3), b, {b: 0}) for b in (4, 0, 3)),
    ]


def test_the_core_comes_in_ascending_order():
    assert t.dvr(t.decision_table(["000000000", "010000000", "000000001"], "abb"), 0) == (1, 8)


def test_the_backward_pass_goes_in_the_order_added():
    # The attributes are added as 1, 0, 2, 3, and either of the first two can go.
    table = t.decision_table([[0, 0, 0, 0], [0, 0.25, 1, 0], [0, 0.25, 0, 1], [1, 1, 0, 0]], "abbb")
    assert t.cvr(table, 0) == (0, 2, 3)


@given(any_table)
def test_algorithm_4_1_equals_3_1_step_by_step(table):
    for x in table.U:
        assert events(t.a_cvr, table, x) == events(t.cvr, table, x)


@given(any_hard_case)
def test_algorithm_4_1_equals_3_1_on_long_searches(case):
    table, x, _ = case
    seen = events(t.a_cvr, table, x)
    assert seen == events(t.cvr, table, x)
    assert theorems.algorithm_4_1(table, x, (), ())
    assert t.is_reduct(table, seen[-1].held, x)
    assert t.is_reduct(table, t.dvr(table, x), x)


@given(any_hard_case)
def test_algorithm_4_1_reads_no_row_that_is_already_discerned(case):
    table, x, _ = case
    read, steps, value = set(), [], t.Table.value

    def noted_value(table, y, a):
        read.add(y)
        return value(table, y, a)

    def watch(event):
        steps.append((event, set(read)))
        read.clear()

    with patch.object(t.Table, "value", noted_value):
        t.a_cvr(table, x, watch)
    for event, rows in steps:
        if event.action == "add":
            assert rows & t.enemies(table, x) == t.key_set(table, event.held[:-1], x)


@pytest.fixture(scope="module")
def examples():
    return sample(any_hard_case, 200)


@only_with_all_cases
def test_hard_cases_often_need_three_steps_and_a_deletion(examples):
    runs = [[e.action for e in events(t.cvr, table, x)] for table, x, _ in examples]
    assert sum(run.count("add") >= 3 for run in runs) >= len(runs) / 2
    assert sum(run.count("add") >= 3 and "drop" in run for run in runs) >= len(runs) / 8


@pytest.mark.parametrize(
    ("test", "mistake"),
    [
        (test_algorithm_4_1_reads_no_row_that_is_already_discerned, miss.a_cvr_calls_sig1),
        (test_algorithm_4_1_equals_3_1_on_long_searches, miss.sig2_loses_its_second_case),
        (test_algorithm_4_1_equals_3_1_on_long_searches, miss.key_set_skips_the_last_row),
    ],
)
def test_each_test_fails_for_its_near_miss(test, mistake, examples):
    with miss.patched_in(mistake):
        assert any(miss.fails(test.hypothesis.inner_test, case) for case in examples)


@given(any_table, st.sampled_from([t.dvr, t.cvr, t.a_cvr]))
def test_every_result_meets_definition_2_4(table, reduction):
    assert all(t.is_reduct(table, reduction(table, x), x) for x in table.U)


@given(cases().filter(lambda case: not t.is_contradicted(case[0], case[1])))
def test_section_ii_c_core_is_what_all_reducts_share(case):
    table, x, _, _ = case
    assert t.core(table, x) == set.intersection(*all_reducts(table, x))


@given(
    st.lists(
        st.tuples(st.text("abc", min_size=3, max_size=3), st.booleans()),
        min_size=1,
        max_size=8,
        unique_by=lambda r: r[0],
    )
)
def test_on_categories_reducts_are_pawlaks(labelled):
    table = t.decision_table(*zip(*labelled))
    row, label = labelled[0]

    def certain(B):
        return all(other == label for r, other in labelled if all(r[a] == row[a] for a in B))

    subsets = [set(B) for k in range(4) for B in combinations(range(3), k)]
    pawlak = [B for B in subsets if certain(B) and not any(certain(P) for P in subsets if P < B)]
    assert all_reducts(table, 0) == pawlak
    assert all(set(reduction(table, 0)) in pawlak for reduction in (t.dvr, t.cvr, t.a_cvr))


@pytest.mark.parametrize("part", range(4))
def test_every_set_of_up_to_three_enemies(part):
    for enemies in enemy_sets()[part :: 4 if ALL_CASES else 44]:
        table = t.decision_table([(0, 0, 0), *enemies], "a" + "b" * len(enemies))

        def con(B, enemies=enemies):
            return min((max((y[a] for a in B), default=0) for y in enemies), default=1)

        assert t.consistence_degree(table, table.C, 0) == con(range(3))
        assert events(t.a_cvr, table, 0) == events(t.cvr, table, 0)
        for B in (t.cvr(table, 0), t.dvr(table, 0)):
            assert con(B) == con(range(3))
            assert all(con(set(B) - {b}) < con(B) for b in B)
