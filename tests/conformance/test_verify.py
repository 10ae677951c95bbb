"""`verify` judges every answer that `check` does, and judges it alike."""

import numpy as np
import pytest

from reffr import InputError
from reffr.conformance import check, verify
from tests.support.field import Library

# Scaled, the first column is 0, 1/4, 1, so the nearest enemies are at 1/4, 1/4 and 3/4.
ROWS, LABELS = [[2, 5], [3, 5], [6, 5]], ["a", "b", "b"]
RIGHT = {
    "lower": [[0.25, 0], [0, 0.25], [0, 1]],
    "upper": [[1, 0.75], [0.75, 1], [0, 1]],
    "dependency": 0.5,
    "table_reduct": [0],
}
WRONG = {"lower": RIGHT["upper"], "upper": RIGHT["lower"], "dependency": 1, "table_reduct": [0, 1]}


@pytest.mark.parametrize("part", RIGHT)
def test_each_answer_on_the_whole_table_is_judged(part):
    assert verify(ROWS, {part: RIGHT[part]}, labels=LABELS).checked == (part,)
    assert verify(ROWS, {part: RIGHT[part]}, labels=LABELS).ok
    report = verify(ROWS, {**RIGHT, part: WRONG[part]}, labels=LABELS)
    assert not report.ok
    assert report.whole_table[1] in str(report)


def test_the_tolerance_the_index_base_and_unscaled_values_are_honoured():
    assert not verify(ROWS, {"dependency": 0.5001}, labels=LABELS).ok
    assert verify(ROWS, {"dependency": 0.5001}, labels=LABELS, tolerance=1e-3).ok
    assert verify(ROWS, {"table_reduct": [1]}, labels=LABELS, index_base=1).ok
    assert verify(ROWS, {"dependency": 1}, labels=LABELS, scales=False).ok


@pytest.mark.parametrize("part", RIGHT)
def test_only_a_wrong_approximation_brings_the_note_on_how_rows_count(part):
    table = {"first row seen": [2, 3, 6], "last row seen": [5, 5, 5]}
    wrong = {**WRONG, "table_reduct": ["last row seen"]}
    report = verify(table, {part: wrong[part]}, labels=LABELS, index_base=1)
    assert not report.ok
    assert any("count from 0" in note for note in report.notes) == (part in ("lower", "upper"))


def test_a_relation_is_a_matrix_or_a_function():
    def equal(values, labels, alpha):
        return (values == values[:, None]).all(axis=2)

    assert verify(ROWS, {"relation": np.eye(3), "dependency": 1}, labels=LABELS).ok
    assert verify(ROWS, {"relation": equal, "table_reduct": [0]}, labels=LABELS).ok
    assert not verify(ROWS, {"relation": equal, "table_reduct": [1]}, labels=LABELS).ok


def test_named_weights_reach_past_the_largest_table_of_check():
    rows, labels = [[x % 2] for x in range(310)], [x % 2 for x in range(310)]
    assert verify(rows, {"dependency": 1}, labels=labels, weights="linear", among="enemies").ok


@pytest.mark.parametrize(
    ("rows", "results", "keywords", "message"),
    [
        (np.arange(9000.0)[:, None], {"dependency": 1}, {}, "at most 3651 rows"),
        (ROWS, {"dependency": 1}, {"weights": [[1], [0.5, 0.5]]}, "end at 2"),
        (ROWS, {"relation": np.eye(3), "table_reduct": [0]}, {}, "function"),
        (ROWS, {"reducts": [[0]] * 3}, {"scales": False}, "span 0 to 1"),
        ([["u"], ["v"], ["w"]], {"dependency": 1}, {"similarity": "sigma"}, "categories"),
        (ROWS, {"0": [0], "1": [0], "3": [0]}, {}, "every row once"),
    ],
)
def test_what_cannot_be_judged_is_refused(rows, results, keywords, message):
    with pytest.raises(InputError, match=message):
        verify(rows, results, labels=np.arange(len(rows)) % 2, **keywords)


def test_the_report_of_check_holds_code_that_fails_in_the_same_way():
    lower = Library("sigma by-n").lower
    report = check(lower=lower, similarity="sigma", scales=True, tables=20)
    names = {"np": np, "verify": verify, "report": report, "lower": lower}
    first, last = report.retry.splitlines()
    exec(first, names)
    assert eval(last, names).whole_table == ("wrong", report.witness)


def test_a_tie_survives_the_offsets_of_check():
    # The second column is the first, moved as `check` moves it. So the two tie in every row.
    steps = np.array([0, 1, 3, 4, 40001, 40004, 65535, 65536]) / 65536
    rows, labels = np.transpose([steps, steps / 8 - 0.25]), [0, 1] * 4
    assert verify(rows, [[0]] * 8, labels=labels, strictness="identical").ok
    assert verify(rows, [[1]] * 8, labels=labels).counts["tie-break"] == 8
    assert verify(rows, [[0, 1]] * 8, labels=labels).counts["wrong"] == 8
