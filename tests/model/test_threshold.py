"""`threshold` changes which class is predicted, and nothing else."""

import json
import pickle
from functools import cache

import numpy as np
import pytest

import reffr
from reffr.cli import main
from reffr.sklearn import RuleClassifier
from tests.support.known_truths import claims, mixed

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")
each_learner = pytest.mark.parametrize("algorithm", ["compact", "vote"])

X, Y, _ = claims(1500)


@cache
def fitted(algorithm, threshold=None):
    return reffr.fit(X, Y, algorithm=algorithm, threshold=threshold)


def fraud_chances(algorithm):
    return fitted(algorithm).predict_proba(X)[:, 0]


@each_learner
def test_the_rarer_class_is_predicted_from_that_chance_up(algorithm):
    chances = fraud_chances(algorithm)
    for threshold in (0.1, chances.max(), chances.min(), np.nextafter(1, 0)):
        model = fitted(algorithm, threshold)
        assert ((model.predict(X) == "fraud") == (chances >= threshold)).all()
        assert (model.predict_proba(X)[:, 0] == chances).all()
        assert [r.premise for r in model.rules] == [r.premise for r in fitted(algorithm).rules]


@each_learner
@pytest.mark.parametrize("threshold", [0.1, 1 / 7])
def test_it_survives_saving_pickling_and_printing(algorithm, threshold, tmp_path):
    model, flagged = fitted(algorithm, threshold), fraud_chances(algorithm) >= threshold
    model.save(tmp_path / "model.json")
    copies = reffr.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(model))
    for copy in (*copies, reffr.fit(X, Y, rules=str(model))):
        assert ((copy.predict(X) == "fraud") == flagged).all()
        assert str(copy) == str(model)
    row = {name: column[flagged.argmax()] for name, column in X.items()}
    assert model.explain(row).label == "fraud"
    assert f"Threshold: {str(100 * threshold)[:2]}" in str(model)


@each_learner
def test_the_option_replaces_the_threshold_of_a_printout(algorithm):
    model = reffr.fit(X, Y, rules=str(fitted(algorithm, 0.1)), threshold=0.9)
    assert set(model.predict(X)) == {"honest"}


def test_a_typed_label_stays_fixed_and_a_typed_chance_follows_the_threshold():
    rules = "IF amount > 950 THEN honest\nIF amount > 850 THEN fraud:"
    for model in (
        reffr.fit(X, Y, rules=rules, threshold=0.1),
        reffr.fit(X, Y, rules=f"{rules}\nthreshold: 0.1"),
    ):
        for copy in (model, reffr.fit(X, Y, rules=str(model))):
            assert copy.predict({"amount": [990, 900, 5]}).tolist() == ["honest", "fraud", "honest"]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        *(
            ((X, Y), {"threshold": v}, "above 0 and below 1")
            for v in (0, 1, 10, "0.1", np.nan, True)
        ),
        (mixed(30), {"threshold": 0.1}, "two classes, but the table has 3"),
        (mixed(30), {"rules": "ELSE a\nThreshold: 10%"}, "two classes"),
        ((X, Y), {"threshold": 0.1, "algorithm": "a-cvrc"}, "for compact and vote"),
        ((X, Y), {"rules": "ELSE fraud:\nThreshold: 10"}, "line 2.*below 1"),
        ((X, Y), {"threshold": 0.1, "rules": "IF age > 9 THEN fraud\nnearest"}, "ends in an ELSE"),
    ],
)
def test_what_has_no_meaning_is_refused(table, options, message):
    for function in (reffr.fit, reffr.evaluate):
        with pytest.raises(reffr.InputError, match=message):
            function(*table, **options)


@each_learner
def test_the_advised_threshold_finds_the_class_that_was_never_predicted(algorithm):
    table = claims(2000)[:2]
    summary = reffr.fit(*table, algorithm=algorithm).summary
    advised = float(summary.split("threshold=")[1].split()[0])
    model = reffr.fit(*table, algorithm=algorithm, threshold=advised)
    assert set(model.predict(table[0])) == {"fraud", "honest"}
    assert "threshold=" not in model.summary


def test_evaluate_compares_thresholds():
    result, chances = fitted("vote", 0.123).evaluate(X, Y), fraud_chances("vote")
    assert {0.5, 0.123, 0.05} <= {check.threshold for check in result.thresholds}
    for check in result.thresholds:
        flagged = chances >= check.threshold
        assert check.flagged == pytest.approx(flagged.mean())
        assert check.recall == pytest.approx(flagged[Y == "fraud"].mean())
        if flagged.any():
            assert check.precision == pytest.approx((Y[flagged] == "fraud").mean())
    assert "fraud caught" in str(result)
    assert reffr.fit(*mixed(30)).evaluate(*mixed(30)).thresholds == ()


def test_every_fold_flags_the_class_that_is_rarer_in_the_whole_table():
    y = ["a"] * 20 + ["b"] * 21  # one fold trains on 16 of each
    result = reffr.evaluate([[0]] * 41, y, threshold=0.1)
    assert result.confusion == [[20, 0], [21, 0]]


def test_it_is_a_flag_and_a_parameter(write, capsys):
    path = write("v,y\n" + "1,a\n" * 8 + "1,b\n" * 2)
    assert main(["fit", str(path), "--threshold", "0.15", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["threshold"], printed["rules"][0]["label"]) == (0.15, "b")
    estimator = RuleClassifier(threshold=0.15).fit([[1]] * 10, list("aaaaaaaabb"))
    assert estimator.predict([[1]]).tolist() == ["b"]
