"""A model as text, as HTML and as records."""

import json
import re

import numpy as np
import pytest

import reffr
from tests.support.three_rules import MODEL


def test_printing():
    assert [re.sub(r"\d+%", "P%", line) for line in str(MODEL).splitlines()] == [
        "3 rules, by compact",
        "1. IF colour = blue THEN c  (chance P%; 8 of 8 rows)",
        "2. IF colour = red AND size < 5 THEN a  (chance P%; 4 of 4 rows)",
        "3. ELSE b  (chance P%; 4 of 4 rows)",
        "The first rule that matches decides.",
        "Each shows the chance of its class, and its count in the training rows that reach it.",
    ]
    record = json.loads(json.dumps(MODEL.to_records()))[1]
    assert record["conditions"][1] == {"column": "size", "lower": None, "upper": 5, "values": None}


def test_text_stays_text():
    model = reffr.fit({"<b>\x1b[2J": ["x", "<script>"]}, ["a\n&", "b"])
    assert "\x1b" not in str(model) + model.summary + str(model.explain(["x"]))
    assert "&lt;script&gt;" in model._repr_html_()
    assert "<b>" not in model._repr_html_()


def rare(target):
    """Of 2,000 rows of kind x, none is 1. Of 100 of kind y, 30 are."""
    table = {"kind": ["x"] * 2000 + ["y"] * 100, target: [0] * 2070 + [1] * 30}
    return reffr.fit(table, target, rules="IF kind = y THEN 0")


def test_with_two_classes_the_rarer_leads_and_a_small_chance_is_not_zero():
    assert str(rare("fraud")).splitlines()[1:] == [
        "1. IF kind = y THEN fraud = 0  (chance of fraud = 1: 29.4%; 30 of 100 rows)",
        "2. ELSE fraud = 0  (chance of fraud = 1: <0.1%; 0 of 2,000 rows)",
        "The first rule that matches decides.",
        "Each shows the chance of fraud = 1 (1.4% overall), "
        "and its count in the training rows that reach it.",
        "A row is predicted as 1 if that chance is over a half, and otherwise as 0.",
    ]


def test_what_could_be_misread_is_quoted():
    table = {"a AND b": ["missing", "x, y", "z", None]}
    model = reffr.fit(table, list("ppqq"), rules='IF "a AND b" in {"missing", "x, y", z} THEN p')
    assert model.rules[0].premise == '"a AND b" in {"missing", "x, y", z}'


def test_on_a_terminal_a_long_rule_wraps_at_an_and(monkeypatch):
    monkeypatch.setenv("COLUMNS", "24")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert str(MODEL).splitlines()[3:5] == ["2. IF colour = red", "     AND size < 5"]


RISKS = {"x": [1] * 40 + [2] * 40 + [3] * 20}, [0] * 40 + [0, 0, 0, 1] * 10 + [1] * 20
BANDS = "IF x = 3 THEN 1: 90%\nIF x = 2 THEN 1: 25%\nELSE 1: 1%"


@pytest.mark.parametrize(
    ("options", "label", "cause"),
    [
        ({}, 0, "rows)"),
        ({"threshold": 0.1}, 1, "; by the threshold)"),
        ({"class_weight": {1: 9}}, 1, "; by the class weights)"),
    ],
)
def test_a_line_names_the_class_that_it_predicts_and_is_fitted_back(options, label, cause):
    text = str(reffr.fit(*RISKS, rules=BANDS, **options))
    line = text.splitlines()[2]
    assert line.startswith(f"2. IF x = 2 THEN {label}  (chance of 1: ") and line.endswith(cause)
    assert [rule.label for rule in reffr.fit(*RISKS, rules=text).rules] == [1, label, 0]


def test_an_edited_label_is_kept_and_an_edited_threshold_is_applied():
    text = str(reffr.fit(*RISKS, rules=BANDS, threshold=0.1))
    for old, new in (("x = 2 THEN 1", "x = 2 THEN 0"), ("Threshold: 10%", "Threshold: 40%")):
        edited = reffr.fit(*RISKS, rules=text.replace(old, new))
        assert [rule.label for rule in edited.rules] == [1, 0, 0]
        assert reffr.fit(*RISKS, rules=str(edited)).rules == edited.rules


def test_a_line_of_a_vote_has_its_weight_and_its_rows():
    model = reffr.fit(*RISKS, rules="IF x > 1 THEN 1 +1.5")
    assert str(model.rules[0]) == "IF x > 1 THEN 1  (weight +1.50; 30 of 60 rows)"


def test_lem2_says_how_many_rows_it_leaves_uncovered():
    X = np.random.default_rng(0).random((120, 3)).round(2)
    y = X.sum(axis=1) + np.random.default_rng(1).normal(0, 0.2, 120) > 1.5
    model = reffr.fit(X, y, algorithm="lem2")
    left = sum(not model.explain(row).covered for row in X)
    assert left > 1 and f"No rule covers {left} training rows." in str(model)
