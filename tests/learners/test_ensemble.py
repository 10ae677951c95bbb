"""`vote`: the printed model is the model."""

import io
import re
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

import reffr
from reffr.conformance.strategies import tables
from reffr.learners.logistic import KNEE, RIDGE
from tests.support.engine_forms import as_dicts, in_both_forms
from tests.support.known_truths import mixed
from tests.support.printout import strength

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@pytest.fixture(scope="module")
def model():
    return reffr.fit(*mixed(400), algorithm="vote")


def scores_by_hand(printed, row):
    bases = re.search(r"Base scores: (.*?)\. Each", printed)[1]
    scores = {label: float(base) for label, base in map(str.split, bases.split(", "))}
    for premise, label, weight in re.findall(r"IF (.*) THEN (\S+)  \(weight (\S+);", printed):
        scores[label] += float(weight) * strength(premise, row)
    return scores


def assert_a_calculator_agrees(model, rows):
    odds = np.exp([list(scores_by_hand(str(model), row).values()) for row in rows])
    shares = model.predict_proba(rows)
    assert shares == pytest.approx(odds / odds.sum(axis=1, keepdims=True), abs=1e-9)
    assert (model.predict(rows) == model.classes[shares.argmax(axis=1)]).all()


def test_a_calculator_gets_the_probabilities_from_the_printout(model):
    new, _ = mixed(100, seed=1)
    new[0] |= {"size": 1e9}
    assert_a_calculator_agrees(model, new)
    for kind in (
        "size [<>] .*…",
        r"day [<>] 2024-\S+…202",
        "smoker = ",
        "is missing",
        "region ",
    ):
        assert re.search(kind, str(model))


@settings(max_examples=settings().max_examples // 2)
@given(tables(max_rows=30, categories=True, missing=True))
def test_a_calculator_agrees_on_any_small_table(table):
    rows = as_dicts(in_both_forms(table)[1])
    assert_a_calculator_agrees(reffr.fit(rows, table.labels, algorithm="vote"), rows)


def test_contributions_add_up_to_the_scores(model):
    for row in mixed(20, seed=2)[0]:
        explanation, expected = model.explain(row), scores_by_hand(str(model), row)
        assert explanation.scores == pytest.approx(expected)
        amounts = [c.amount for c in explanation.contributions]
        assert amounts == sorted(amounts, reverse=True)
        for label, score in expected.items():
            own = [c.amount for c in explanation.contributions if c.rule.label == label]
            assert explanation.bases[label] + sum(own) == pytest.approx(score)
        assert explanation.label == max(expected, key=expected.get)
        given = {
            rule: rule.weight * strength(rule.premise, row)
            for rule in model.rules
            if rule.label == explanation.label
        }
        best = max(given, key=given.get)
        assert explanation.rule == (best if given[best] > 0 else None)


def test_a_row_that_only_the_bases_decide():
    model = reffr.fit({"v": ["x", "y", "z"] * 20}, list("aab") * 20, algorithm="vote")
    explanation = model.explain({"v": "x"})
    assert (explanation.rule, explanation.number, explanation.covered) == (None, None, False)
    assert "no rule gave it anything" in str(explanation)


def test_the_weights_are_those_of_a_penalised_logistic_regression():
    """The peer has a square penalty, so each column is scaled to make it touch ours there."""
    rows, labels = mixed(400)
    y = np.array(labels) == "a"
    model = reffr.fit(rows, y, algorithm="vote")
    degrees = np.array([[strength(rule.premise, row) for rule in model.rules] for row in rows])
    signed = np.array([rule.weight if rule.label else -rule.weight for rule in model.rules])
    scales = np.sqrt(1 + (signed / KNEE) ** 2)
    peer = LogisticRegression(C=1 / RIDGE, tol=1e-8, max_iter=1000).fit(degrees * scales, y)
    assert signed == pytest.approx(peer.coef_[0] * scales, abs=0.05)


def test_it_ranks_a_smooth_risk_nearly_as_the_truth_does():
    generator = np.random.default_rng(0)
    X = generator.normal(size=(4000, 5))
    risk = X[:, 0] - X[:, 1] + X[:, 2].clip(0) * (X[:, 3] > 0) - 3
    y = generator.logistic(size=4000) < risk
    shares = reffr.fit(X[:2000], y[:2000], algorithm="vote").predict_proba(X[2000:])
    assert roc_auc_score(y[2000:], shares[:, 1]) > roc_auc_score(y[2000:], risk[2000:]) - 0.03


def test_only_a_vote_has_weights(model):
    assert {type(rule.weight) for rule in model.rules} == {float}
    assert [record["weight"] for record in model.to_records()] == [r.weight for r in model.rules]
    assert f">{model.rules[0].weight:+.2f}<" in model._repr_html_()
    assert {rule.weight for rule in reffr.fit([[0], [1]], [0, 1]).rules} == {None}


def test_an_ascii_console_gets_plain_dots(model):
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    with patch("sys.stdout", console):
        print(model, model.explain(mixed(1)[0][0]), flush=True)
    assert console.buffer.getvalue().decode().startswith(str(model).replace("…", ".."))


def test_extreme_numbers_do_not_overflow():
    X = [[-1.7e308], [-1e308], [1e308], [1.7e308]]
    assert reffr.fit(X, list("aabb"), algorithm="vote").predict(X).tolist() == list("aabb")


@pytest.mark.parametrize("price", [1, 0.2])
@pytest.mark.parametrize("answers", [("no", "yes"), (0, 1)])
def test_each_rule_stands_once_and_has_its_whole_weight(answers, price):
    generator = np.random.default_rng(0)
    X, effects = generator.integers(2, size=(1500, 4)), [2, 2.5, 3, 3.5]
    y = generator.logistic(size=1500) < X @ effects - 6
    table = dict(zip("abcd", np.take(answers, X.T)))
    model = reffr.fit(table, y, algorithm="vote", price=price, max_conditions=1)
    weights = sorted((rule.conditions[0].column, rule.weight) for rule in model.rules)
    assert [column for column, _ in weights] == list("abcd")
    unpenalised = LogisticRegression(C=1e6).fit(X, y).coef_[0]
    assert [weight for _, weight in weights] == pytest.approx(unpenalised, rel=0.1)


def test_class_weights_leave_every_rule_its_least_support():
    def supports(**options):
        model = reffr.fit(*mixed(300), algorithm="vote", class_weight="balanced", **options)
        return [rule.support for rule in model.rules]

    assert min(supports()) < 40 <= min(supports(min_support=40))
