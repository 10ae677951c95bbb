"""Predicting, explaining, showing and saving."""

import json
import pickle
from datetime import datetime, timedelta
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import reffr
from reffr import InputError
from reffr.model.saving.document import VERSION

X = {"size": [1, 2, 8, 9] * 4, "colour": ["red"] * 8 + ["blue"] * 8, "spare": [0] * 16}
Y = ["a", "a", "b", "b"] * 2 + ["c"] * 8
MODEL = reffr.fit(X, Y)
SAVED = Path(__file__).parent / "saved"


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


def test_columns_are_matched_by_name():
    assert MODEL.predict([{"extra": "?", "Colour ": "red", "size": 7}]).tolist() == ["b"]
    assert MODEL.predict([[7, "red", 0]]).tolist() == ["b"]
    assert MODEL.predict([]).tolist() == []
    with pytest.raises(InputError, match="need column 'size'"):
        MODEL.predict({"colour": ["red"]})
    with pytest.raises(InputError, match="2 columns, but the model has 3"):
        MODEL.predict([[7, "red"]])
    with pytest.raises(InputError, match="'big' is not a number"):
        MODEL.predict([["big", "red", 0]])


def test_a_file_may_lack_the_target_or_have_it_anywhere(write):
    model = reffr.fit(reffr.read(write("k,v,w\na,1,0\nb,9,0\n"), "k"))
    for text in ("w,v\n0,8\n", "v,k\n8,b\n", "8,0\n", "b,8,0\n"):
        assert model.predict(reffr.read(write(text))).tolist() == ["b"]
    assert model.score(reffr.read(write("w,k,v\n0,b,8\n0,b,2\n"))) == 0.5


def test_categories_match_across_types(write):
    model = reffr.fit(
        {"code": [1, 2, 1], "ok": [True, True, False]}, list("abc"), categorical="code"
    )
    assert model.predict(
        reffr.read(write("code,ok\n1.0,TRUE\n2,true\n1,False\n"))
    ).tolist() == list("abc")


def test_a_change_of_unit_is_refused():
    with pytest.raises(InputError, match="in lb, but the model learnt it in kg"):
        reffr.fit({"w": ["1 kg", "9 kg"]}, [0, 1]).predict({"w": ["3 lb"]})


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


@pytest.mark.parametrize(
    ("algorithm", "premise"), [("compact", "day > 2024-01-06"), ("a-cvrc", "day < 2024-01-11")]
)
def test_dates_are_ordered(algorithm, premise):
    model = reffr.fit({"day": ["2024-01-01", "2024-01-11"]}, ["early", "late"], algorithm=algorithm)
    assert str(model.rules[0].conditions[0]) == premise
    new = [datetime(2024, 1, 1) + timedelta(days) for days in (-400, 2, 9)]
    assert model.predict({"day": new}).tolist() == ["early", "early", "late"]


def test_text_stays_text():
    model = reffr.fit({"<b>\x1b[2J": ["x", "<script>"]}, ["a\n&", "b"])
    assert "\x1b" not in str(model) + model.summary + str(model.explain(["x"]))
    assert "&lt;script&gt;" in model._repr_html_()
    assert "<b>" not in model._repr_html_()


@pytest.mark.parametrize("algorithm", ["compact", "vote", "a-cvrc"])
@pytest.mark.parametrize(
    "y",
    [
        ["é", "b"],
        [2, 1],
        [True, False],
        [0.5, 2.0],
        [1, "a"],
        [10**30, 1],
        np.int8([2, 1]),
        np.array(["p", "qq"]),
        np.float32([0.1, 2]),
        pd.Series(["u", "v"], dtype="category"),
    ],
    ids=repr,
)
def test_labels_keep_their_type_through_saving(tmp_path, algorithm, y):
    rows = [[0.1, "x", datetime(2024, 1, 1)], [0.7, None, datetime(2024, 2, 1, 12)]]
    for column in range(3):
        X = [row[column : column + 1] for row in rows]
        model = reffr.fit(X, y, algorithm=algorithm)
        model.save(tmp_path / "model.json")
        for copy in (model, reffr.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(model))):
            found, expected = copy.predict(X).tolist(), y if isinstance(y, list) else y.tolist()
            assert (found, list(map(type, found))) == (expected, list(map(type, expected)))
            assert not isinstance(y, np.ndarray) or copy.predict(X).dtype == y.dtype
            assert (copy.rules, str(copy), copy.summary) == (model.rules, str(model), model.summary)
            assert (copy.predict_proba(X) == model.predict_proba(X)).all()


@pytest.mark.parametrize("algorithm", ["compact", "a-cvrc"])
def test_a_file_of_format_1_opens(algorithm):
    model = reffr.load(SAVED / f"{algorithm}-1.json")
    new = {
        "size": [1, 9, 1, None],
        "colour": ["red", "red", "blue", "blue"],
        "day": ["2024-01-01"] * 3 + ["2024-12-01"],
    }
    assert model.predict(new).tolist() == ["a", "b", "c", "d"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "damaged"),
        (lambda text: "[]", "not a reffr model"),
        (
            lambda text: text.replace(f'"version": {VERSION}', '"version": 99'),
            "version 99.*upgrade",
        ),
        (lambda text: text.replace('"upper": 5', '"upper": 6'), "damaged or was edited"),
        (lambda text: text.replace('"checksum"', '"x"'), "'checksum' is absent"),
    ],
)
def test_a_damaged_file(tmp_path, damage, message):
    path = tmp_path / "model.json"
    MODEL.save(path)
    path.write_text(damage(path.read_text()))
    with pytest.raises(InputError, match=message):
        reffr.load(path)


def test_a_failed_save_leaves_the_old_file(write):
    path = write("old", "model.json")
    with (
        patch("os.fsync", side_effect=OSError(28, "No space left")),
        pytest.raises(InputError, match="No space"),
    ):
        MODEL.save(path)
    with pytest.raises(InputError, match="cannot save a label"):
        reffr.fit([[0], [1]], [(1, 2), (3, 4)]).save(path)
    assert [p.read_text() for p in path.parent.iterdir()] == ["old"]
