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
