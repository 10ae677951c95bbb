"""Values as text for people."""

from reffr.common.display import count, csv_cell, list_briefly


def test_a_count_agrees_with_its_noun():
    assert [count(n, "row") for n in (1, 2.5, 1200)] == ["1 row", "2.5 rows", "1,200 rows"]
    assert count(2, "class") == "2 classes"


def test_a_long_list_says_how_many_it_leaves_out():
    assert list_briefly("abc", most=3) == "a, b, c"
    assert list_briefly("abcde", most=3) == "a, b, c and 2 more"


def test_a_spreadsheet_runs_no_cell_as_a_formula():
    assert [csv_cell(text) for text in ("=1+1", "@a", "-b")] == ["'=1+1", "'@a", "'-b"]
    assert csv_cell(-1.5) == "-1.5"
