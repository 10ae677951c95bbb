"""Numbers as people write them."""

import pytest

from reffr.data.cells.numerals import decimal_mark, parse_number


@pytest.mark.parametrize(
    ("text", "mark", "expected"),
    [
        ("1,234.5", ".", (1234.5, "")),
        ("1.234,5", ",", (1234.5, "")),
        ("12,34,567", ".", (1234567, "")),
        ("(12)", ".", (-12, "")),
        ("−3", ".", (-3, "")),
        ("$5", ".", (5, "$")),
        ("12 kg", ".", (12, "kg")),
        ("1,23", ".", None),
        ("-3-", ".", None),
    ],
)
def test_a_number_and_its_unit(text, mark, expected):
    assert parse_number(text, mark) == expected


def test_the_decimal_mark_is_the_one_that_most_texts_demand():
    assert decimal_mark(["1,5", "2,25", "3.5"]) == ","
    assert decimal_mark(["1,234", "0.5"]) == "."
    assert decimal_mark(["1,234", "7"]) is None
