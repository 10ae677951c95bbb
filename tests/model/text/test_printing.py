"""A model as text, as HTML and as records."""

import json

import reffr
from tests.support.three_rules import MODEL


def test_printing():
    # 16 rows of three classes count as 60. With 2 more in the overall mix, rule 1 has
    # (30 + 1) / (30 + 2) of class c, and rule 2 has (15 + 1/2) / (15 + 2) of class a.
    assert str(MODEL).splitlines() == [
        "3 rules, by compact",
        "1. IF colour = blue THEN c  (8 rows, 97%)",
        "2. IF colour = red AND size < 5 THEN a  (4 rows, 91%)",
        "3. ELSE b  (4 rows, 91%)",
        "The rows are too few to tell a rule from chance, so these only describe them.",
        "The first rule that matches decides.",
        "Each shows the training rows that reach it, and the chance of its class.",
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
        "1. IF kind = y THEN fraud = 1: 29.4%  (100 rows)",  # (30 + 2 × 30/2100) / 102
        "2. ELSE fraud = 1: <0.1%  (2,000 rows)",
        "The first rule that matches decides.",
        "Each shows the chance of fraud = 1 (1.4% overall), and the training rows that reach it.",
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
