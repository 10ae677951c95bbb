"""A vote's reasons, an explanation's chance, and warnings on blanks that training never saw."""

import warnings
from pathlib import Path

import numpy as np
import pytest

import reffr
from tests.model.samples import TABLES
from tests.support.known_truths import mixed
from tests.support.printout import strength

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def test_a_protective_rule_that_fails_to_hold_is_the_top_reason():
    X = {"insurance": ["no"] * 95 + ["yes"] * 5, "debt": [0, 1] * 49 + [1, 1]}
    rules = "IF insurance = no THEN approve +4\nIF debt > 0 THEN deny +1\n"
    rules += "Base scores: approve +0, deny +1"
    model = reffr.fit(X, ["approve"] * 95 + ["deny"] * 5, rules=rules)
    explanation = model.explain({"insurance": "yes", "debt": 1})
    amounts = [(reason.number, reason.amount) for reason in explanation.reasons]
    assert amounts == [(1, pytest.approx(4 * 0.95)), (2, pytest.approx(1 - 0.51))]
    first, top = str(explanation).splitlines()[:2]
    assert "deny" in first
    assert "88%" in first  # 1 / (1 + exp(−2))
    assert "does not hold" in top
    assert "insurance is yes" in top


@pytest.mark.parametrize("classes", [2, 3])
def test_the_reasons_and_the_average_row_add_up_to_the_score(classes):
    X, y = mixed(200)
    y, weights = [min(label, "abc"[classes - 1]) for label in y], 1 + np.arange(200) % 3
    model = reffr.fit(X, y, algorithm="vote", sample_weight=weights)
    for row in mixed(10, seed=1)[0]:
        explanation = model.explain(row)
        *_, rival, winner = sorted(explanation.scores, key=explanation.scores.get)
        average = dict(explanation.bases)
        for rule in model.rules:
            degrees = [strength(rule.premise, other) for other in X]
            average[rule.label] += rule.weight * np.average(degrees, weights=weights)
        amounts = [reason.amount for reason in explanation.reasons]
        assert amounts == sorted(amounts, reverse=True)
        lead = explanation.scores[winner] - explanation.scores[rival]
        assert average[winner] - average[rival] + sum(amounts) == pytest.approx(lead, abs=1e-5)


@pytest.mark.parametrize("release", ["4159318", "1728a60"])
def test_a_saved_vote_gets_reasons(release, tmp_path):
    model = reffr.load(Path(__file__).parents[1] / "saved" / release / "frame-vote.json")
    X, _ = TABLES["frame"](0, tmp_path)
    explanations = [model.explain(X.iloc[i]) for i in range(len(X))]
    degrees = [{c.number: c.degree for c in own.contributions} for own in explanations]
    assert explanations[0].reasons
    for reason in explanations[0].reasons:
        from_mean = degrees[0][reason.number] - np.mean([own[reason.number] for own in degrees])
        assert abs(reason.amount) == pytest.approx(abs(reason.rule.weight * from_mean), abs=0.05)


@pytest.mark.parametrize("algorithm", ["compact", "vote", "a-cvrc"])
def test_every_explanation_has_the_probabilities(algorithm):
    model, row = reffr.fit(*mixed(60), algorithm=algorithm), mixed(1, seed=1)[0][0]
    explanation = model.explain(row)
    assert explanation.probabilities == dict(zip(model.classes, model.predict_proba([row])[0]))
    assert "%" in str(explanation).splitlines()[0]


def warnings_on(blanks_in_training, blanks, rows):
    temp = [None] * blanks_in_training + [i % 97 for i in range(1000 - blanks_in_training)]
    X = {"temp": temp, "unused": [0] * 1000}
    model = reffr.fit(X, [0, 1] * 500, rules="IF temp > 50 THEN 1\nELSE 0")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        labels = model.predict(
            {"temp": [None] * blanks + [99] * (rows - blanks), "unused": [None] * rows}
        )
    assert labels.tolist() == [0] * blanks + [1] * (rows - blanks)
    return [str(warning.message) for warning in caught], model.explain({"temp": None}).unknown


@pytest.mark.parametrize(("before", "blanks", "rows"), [(0, 1, 500), (1, 40, 500), (200, 70, 100)])
def test_new_or_far_more_blanks_get_one_warning_with_their_count(before, blanks, rows):
    (message,), unknown = warnings_on(before, blanks, rows)
    assert f"'temp' is blank in {blanks} of {rows} rows" in message
    assert bool(unknown) == (before == 0)


@pytest.mark.parametrize(
    ("before", "blanks", "rows"), [(0, 0, 9), (1, 2, 500), (200, 30, 100), (200, 2, 2)]
)
def test_the_usual_blanks_get_none(before, blanks, rows):
    assert warnings_on(before, blanks, rows)[0] == []
