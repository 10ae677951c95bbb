"""Each part of `disturbs` is needed, and the key set changes as the docs say in either case."""

from dataclasses import replace

import pytest
from hypothesis import strategies as st

from reffr import InputError
from reffr import theory as t
from tests.support.case_counts import given
from tests.support.theory_cases import cases


def with_enemy(table, row):
    return replace(table, rows=(*table.rows, row), labels=(*table.labels, "new"))


@st.composite
def arrivals(draw):
    """A table before and after an enemy z arrives, with x and B. z borrows each of its values."""
    table, x, B, _ = draw(cases())
    row = [draw(st.sampled_from(column)) for column in zip(*table.rows)]
    return table, with_enemy(table, row), x, B, len(table.U)


def con_falls(arrival):
    table, grown, x, _, z = arrival
    return t.distance(grown, table.C, x, z) < t.consistence_degree(table, table.C, x)


@given(arrivals().filter(lambda arrival: not con_falls(arrival)))
def test_when_consistence_stays_the_new_enemy_joins_one_set_and_no_other_moves(arrival):
    table, grown, x, B, z = arrival
    Con_C = t.consistence_degree(table, table.C, x)
    near = {z} if t.distance(grown, B, x, z) < Con_C else set()
    assert t.consistence_degree(grown, table.C, x) == Con_C
    assert t.key_set(grown, B, x) == t.key_set(table, B, x) | near
    assert t.discernible_set(grown, B, x) == t.discernible_set(table, B, x) | ({z} - near)


@given(arrivals().filter(con_falls))
def test_when_consistence_falls_old_enemies_can_only_leave_the_key_set(arrival):
    table, grown, x, B, z = arrival
    Con_C, KEY = t.distance(grown, table.C, x, z), t.key_set(table, B, x) | {z}
    leaving = {y for y in KEY if t.distance(grown, B, x, y) >= Con_C}
    assert t.consistence_degree(grown, table.C, x) == Con_C
    assert t.key_set(grown, B, x) == KEY - leaving
    assert t.discernible_set(grown, B, x) == t.discernible_set(table, B, x) | leaving


@pytest.mark.parametrize(
    "row, reduct",
    [
        pytest.param([1, 0, 0], (0, 1, 2), id="near on the reduct alone"),
        pytest.param([0, 0, 1], (2, 1), id="near on a set of the forward pass alone"),
    ],
)
def test_each_half_of_the_premise_is_needed(row, reduct):
    assert t.cvr(with_enemy(t.EXAMPLE, row), 0) == reduct != t.cvr(t.EXAMPLE, 0)
    assert t.disturbs(t.EXAMPLE, 0, row, "new")


@pytest.mark.parametrize("row, message", [([0, 0], "2 values.* 3"), ([0, 0, 2], "must lie in")])
def test_a_row_that_does_not_fit_the_table_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        t.disturbs(t.EXAMPLE, 0, row, "yes")
