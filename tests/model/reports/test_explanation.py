"""Explaining one row."""

from pathlib import Path

import pandas as pd

import reffr
from tests.support.three_rules import MODEL

SAVED = Path(__file__).parents[1] / "saved"


def test_explaining_a_covered_row():
    explanation = MODEL.explain(pd.Series({"size": 1.5, "colour": "red"}))
    assert (explanation.label, explanation.rule, explanation.covered) == ("a", MODEL.rules[1], True)
    assert "size < 5  (size is 1.5: holds)" in str(explanation)


def test_explaining_a_row_that_no_rule_covers():
    nearest = reffr.load(SAVED / "compact-1.json")
    # It misses rule 3 by 1/2 on average, and every other by more.
    explanation = nearest.explain([7, "green", None])
    assert (explanation.label, explanation.covered) == ("b", False)
    assert "no rule covers this row" in str(explanation)
    assert "colour = red  (colour is green: missed)" in str(explanation)
    assert "size is missing: missed" in str(nearest.explain([None, "red", None]))
    model = reffr.fit([[0, 0], [1, 1], [0.3, 0.1]], list("aba"), algorithm="cvrc", alpha=0.9)
    (finding,) = model.explain([0.8, 0.8]).findings
    assert str(finding) == "x0 > 0.9  (x0 is 0.8: missed by 0.1)"
