"""A model as text, as HTML and as records."""

import json
import re

import reffr
from tests.support.three_rules import MODEL


def test_printing():
    assert [re.sub(r"\d+%", "P%", line) for line in str(MODEL).splitlines()] == [
        "3 rules, by compact",
        "1. IF colour = blue THEN c: P%  (8 of 8 rows)",
        "2. IF colour = red AND size < 5 THEN a: P%  (4 of 4 rows)",
        "3. ELSE b: P%  (4 of 4 rows)",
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
        "1. IF kind = y THEN fraud = 1: 29.4%  (30 of 100 rows)",  # about 30 / 102
        "2. ELSE fraud = 1: <0.1%  (0 of 2,000 rows)",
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
