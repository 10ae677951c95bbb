"""A blank that training never had, or a new category, gets the average over what it might be."""

import numpy as np
import pytest

import reffr
from tests.support.databases import module_of

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")
each_learner = pytest.mark.parametrize("algorithm", ["compact", "vote"])

# A fifth of the rows are hot, and those are bad.
HEAT, STATES = [10, 11, 12, 13, 90] * 60, ["good"] * 4 + ["bad"]
TABLE, Y = {"heat": HEAT, "zone": ["a", "b", "c"] * 100}, STATES * 60


@each_learner
@pytest.mark.parametrize(("column", "value"), [(HEAT, None), (list("xxxxy") * 60, "new")])
def test_the_chances_are_those_of_the_training_rows_together(algorithm, column, value):
    model = reffr.fit({"v": column}, Y, algorithm=algorithm)
    mean = model.predict_proba({"v": column}).mean(axis=0)
    assert model.predict_proba([{"v": value}])[0] == pytest.approx(mean, abs=0.03)
    assert list(module_of(model)["predict_proba"]({"v": value}).values()) == pytest.approx(
        model.predict_proba([{"v": value}])[0]
    )
    explanation = model.explain({"v": value})
    assert (explanation.covered, explanation.rule, explanation.unknown) == (False, None, ("v",))
    assert "average" in str(explanation)


@each_learner
def test_a_blank_that_training_had_keeps_its_meaning(algorithm):
    model = reffr.fit({"v": [1, 2, 3, 4, None] * 60}, Y, algorithm=algorithm)
    assert model.predict_proba([{"v": None}])[0, 0] > 0.9


@each_learner
def test_the_average_is_held_to_the_threshold(algorithm):
    row = {"heat": None, "zone": "a"}
    for threshold, label in ((0.1, "bad"), (0.3, "good")):
        model = reffr.fit(TABLE, Y, algorithm=algorithm, threshold=threshold)
        assert model.predict([row])[0] == module_of(model)["predict"](row) == label
        assert ("threshold of" in str(model.explain(row))) == (label == "bad")


def test_an_unknown_value_that_no_rule_in_reach_asks_for_changes_nothing():
    rules = "IF heat > 50 THEN bad: 99%\nIF zone = a THEN good: 99%\nELSE good: 99%"
    model = reffr.fit(TABLE, Y, rules=rules)
    known, unknown = {"heat": 90, "zone": "a"}, {"heat": 90, "zone": None}
    assert np.array_equal(model.predict_proba([known]), model.predict_proba([unknown]))
    assert model.explain(unknown).covered


def test_a_typed_label_is_followed_to_the_letter(tmp_path):
    reffr.fit(TABLE, Y, rules="IF heat < 50 THEN good\nELSE bad").save(tmp_path / "model.json")
    model = reffr.load(tmp_path / "model.json")
    assert model.predict([{"heat": None}]).tolist() == ["bad"]
    assert model.predict_proba([{"heat": None}])[0, 0] == pytest.approx(0.2, abs=0.01)
