"""How the paper's rules decide a row that none of them covers."""

import pytest

import reffr

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def test_a_value_past_the_range_counts_as_its_end():
    model = reffr.fit([[0], [1], [10]], list("abc"), algorithm="a-cvrc")
    assert model.predict([[-1e9], [1e9]]).tolist() == ["a", "c"]


def test_with_no_rule_left_the_majority_decides():
    model = reffr.fit([[0], [0], [0]], list("abb"), algorithm="a-cvrc")
    assert (model.rules, model.predict([[5]]).tolist()) == ((), ["b"])
    assert "majority class, b" in str(model)
