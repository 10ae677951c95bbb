"""A table as a student meets it."""

from itertools import combinations

import pytest

from reffr import InputError
from reffr import theory as t


def test_a_table_prints_as_one():
    table = t.decision_table([[0.25, "red"], [1, None]], ["p", "q"], operators=t.PRODUCT)
    assert str(table).splitlines() == [
        "row   a0    a1  label",
        "  0  1/4   red      p",
        "  1    1  None      q",
        "alpha 0, product operators, linear similarity",
    ]


@pytest.mark.parametrize("function", [t.consistence_degree, t.key_set, t.is_reduct])
def test_a_name_in_place_of_an_index_is_explained(function):
    with pytest.raises(InputError, match=r"indices.*'a'"):
        function(t.EXAMPLE, {"a"}, 0)


def test_row_0_of_the_second_example_has_three_reducts_and_no_core():
    table = t.SECOND_EXAMPLE
    subsets = (B for size in range(5) for B in combinations(table.C, size))
    assert [B for B in subsets if t.is_reduct(table, B, 0)] == [(0, 2), (1, 2), (1, 3)]
    assert not t.core(table, 0)
