"""Every character of a typed rule is understood, or its line is refused."""

import re
import warnings
from datetime import datetime, timedelta

import numpy as np
import pytest

import reffr
from reffr import DataWarning, InputError
from reffr.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

AGE = np.arange(60) * 7 % 60
X = {
    "age": AGE,
    "pay": AGE * 100,
    "mass": [f"{v} kg" for v in AGE],
    "wait": [timedelta(hours=int(v)) for v in AGE],
    "day": [datetime(2024, 1, 1) + timedelta(int(v)) for v in AGE],
    "flag": AGE % 2 == 1,
    "town": np.array(["x and y", "west", "east"])[AGE % 3],
}
Y = np.where(AGE < 20, "a", "b")
THIRTIES = (AGE >= 30) & (AGE <= 40)


def notes_of(table, y, text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        model = reffr.fit(table, y, rules=text)
    return model, [str(w.message) for w in caught if str(w.message).startswith("rules")]


@pytest.mark.parametrize(
    ("condition", "truth"),
    [
        ("age in 30...40", THIRTIES),
        ("age between 30 and 40", THIRTIES),
        ("(age not between 30 and 40)", ~THIRTIES),
        ("age not in 30..40", ~THIRTIES),
        ("(age >= 30 AND (age =< 40))", THIRTIES),
        ("pay in 3,000..4,000", THIRTIES),
        ("pay in {1,000, 2,000}", np.isin(AGE, [10, 20])),
        ("mass in 30..40 kg", THIRTIES),
        ("wait in 30..40 h", THIRTIES),
        ("wait in {1, 2 h}", np.isin(AGE, [1, 2])),
        ("age < (40)", AGE < 40),
        ("mass < 20kg", AGE < 20),
        ("age is not null", AGE >= 0),
        ("town = “x and y”", AGE % 3 == 0),
        ("town = ‘west’", AGE % 3 == 1),
        ("day < '2024-01-11'", AGE < 10),
        ("flag = 1", AGE % 2 == 1),
    ],
)
def test_a_condition_means_what_it_says(condition, truth):
    model = reffr.fit(X, Y, rules=f"IF {condition} THEN a ELSE b")
    assert (model.predict(X) == "a").tolist() == truth.tolist()


@pytest.mark.parametrize(
    "text",
    [
        *(f"IF age in {v} THEN a" for v in ("[30, 40]", "(30, 40)", "(30, 40]", "5-10", "40..30")),
        *(f"IF age in {v} THEN a" for v in ("{1,5, 2,5}", "3....4", "40-")),
        "IF pay in {1,500} THEN a",
        "IF town in {'west, east'} THEN a",
        "IF (age < 3 AND age > 1 THEN a",
        "IF age < 9 THEN a  (15 rows, 97%)\nAND (age > 5)",
        "IF age < 9 THEN a  (15 rows) AND (age > 5)",
        "IF age < 9 THEN a AND town = b",
        "x < abc THEN nonsense",
        "The first rule that matches decides. IF age < 3 THEN b",
        "Threshold: 10%. A row is odd",
        "Threshold: 10%\nThreshold: 20%",
        "1 rule, by compact\n1 rule, by vote",
        "Base scores: a +1, a +2",
    ],
)
def test_what_is_not_understood_is_refused(text):
    with pytest.raises(InputError, match=r"rules, line [23]"):
        reffr.fit(X, Y, rules=f"IF age > 50 THEN b\n{text}")


def test_three_dots_make_a_soft_bound():
    (condition,) = reffr.fit(X, Y, rules="IF age > 0...2 THEN a +1").rules[0].conditions
    assert (condition.lower, condition.full) == (0, 2)


def test_a_number_may_have_the_tables_decimal_comma(write):
    data = reffr.read(write("h;k\n1,25;a\n1,35;a\n1,75;b\n1,85;b\n"))
    for condition in ("h < 1,500", "h < 1,5", "h < 1.5", "h in {1,25, 1,35}"):
        model = reffr.fit(data, rules=f"IF {condition} THEN a ELSE b")
        assert model.predict(data).tolist() == list("aabb")
    for condition in ("h < 1.500", "h in {1,25}"):
        with pytest.raises(InputError, match="may be"):
            reffr.fit(data, rules=f"IF {condition} THEN a")
    with pytest.raises(InputError, match="may be"):
        reffr.fit({"h": ["1,25", "1,35", "1,75"]}, list("aab"), rules="IF h < 1,500 THEN a")


def test_only_a_label_that_changes_gets_a_note():
    text = str(reffr.fit(X, Y, numeric=["age", "mass"]))
    assert notes_of(X, Y, text.replace("\n", "\r\n"))[1] == []
    (note,) = notes_of(X, Y, re.sub("THEN a .*", "THEN b: 90%", text))[1]
    assert "afresh" in note


def test_a_threshold_is_for_the_class_that_its_line_names():
    text = "ELSE a:\nThreshold: 90%. A row is predicted as b if its chance is at least that, "
    model = reffr.fit(X, Y, rules=text + "and otherwise as a.")
    assert set(model.predict(X)) == {"a"}  # b has two thirds of the rows


def test_the_heading_names_the_target(write, capsys):
    table = write("v,churn,other\n1,a,b\n2,a,b\n8,b,a\n9,b,a\n")
    text = "1 rule for churn, by compact\nIF v > 5 THEN b"
    assert main(["fit", str(table), "--rules", str(write(text, "rules.txt"))]) == 0
    assert "for churn" in capsys.readouterr().out
    with pytest.raises(InputError, match="heading"):
        reffr.fit(reffr.read(table), rules=text)


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
@pytest.mark.parametrize("others", ["bb", "bc"])
def test_a_batch_may_lack_a_category_and_a_label(algorithm, others, tmp_path):
    table, y = {"town": np.array(["p", "q", "r"] * 30)}, np.array(["a", *others] * 30)
    text = str(
        reffr.fit(table, y, algorithm=algorithm, rules="IF town = p THEN a\nIF town = q THEN b")
    )
    model, notes = notes_of({"town": table["town"][y != "a"]}, y[y != "a"], text)
    assert any("label 'a'" in note for note in notes)
    assert any("named 'p'" in note for note in notes)
    assert any("weights" in note for note in notes) == (algorithm == "vote")
    model.save(tmp_path / "model.json")
    again = reffr.load(tmp_path / "model.json")
    assert again.predict(table).tolist() == y.tolist()
    assert again.predict_proba(table).sum(axis=1) == pytest.approx(1)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("class_weight", [None, "balanced"])
@pytest.mark.parametrize("algorithm", ["compact", "vote"])
@pytest.mark.parametrize("present", ["bb", "bc"])
def test_an_absent_class_has_no_rows_and_a_small_chance(present, algorithm, class_weight):
    table, y = {"v": np.arange(40)}, np.repeat(list(present), [30, 10])
    text = "2 rules, by compact\nIF v < 0 THEN a\nIF v < 30 THEN b"
    model = reffr.fit(table, y, rules=text, algorithm=algorithm, class_weight=class_weight)
    assert model.predictor.class_rows == (0, *np.unique(y, return_counts=True)[1])
    chances = model.predict_proba(table)[:, 0]
    assert ((chances > 0) & (chances < 1e-4)).all()
    assert model.evaluate(table, y).accuracy >= 0.75
    assert "nan" not in str(model.explain({"v": [-1]}))


def test_a_column_that_was_left_out_says_why():
    with pytest.raises(InputError, match=r"line 1: left out column 'name': .+\. Keep it with"):
        reffr.fit({"age": AGE, "name": [f"p {v} q" for v in AGE]}, Y, rules="IF name = p THEN a")


@pytest.mark.parametrize("condition", ["pay=<50K", "pay is IN", "pay = a or b", "pay = [in]"])
def test_a_category_may_look_like_a_sign_or_a_keyword(condition):
    pay = np.array(["<50K", "IN", "a or b", "[in]"] * 5)
    model = reffr.fit({"pay": pay}, list("ab" * 10), rules=f"IF {condition} THEN a ELSE b")
    (named,) = set(pay[model.predict({"pay": pay}) == "a"])
    assert condition.endswith(named)


def test_a_legend_may_quote_its_own_words():
    y = np.where(AGE < 20, "a if that chance is over a half, and otherwise as b", "c # d")
    model = reffr.fit({"age": AGE}, y)
    assert str(reffr.fit({"age": AGE}, y, rules=str(model))) == str(model)
