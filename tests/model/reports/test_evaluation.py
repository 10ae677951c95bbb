"""Evaluations against scikit-learn's metrics; `apply` and `importances`."""

import numpy as np
import pytest
from sklearn import metrics

import reffr
from reffr.model.folds import stratify
from tests.support.known_truths import claims, mixed

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning", "ignore::UserWarning")


@pytest.fixture(scope="module", params=["compact", "vote", "a-cvrc"])
def model(request):
    return reffr.fit(*mixed(150), algorithm=request.param)


def assert_as_in_scikit_learn(result, y, predicted, shares, weights=None):
    """`shares` has each known class's probabilities, by label."""
    y, weighted = np.array(y), {"sample_weight": weights}
    assert result.accuracy == pytest.approx(metrics.accuracy_score(y, predicted, **weighted))
    balanced = metrics.balanced_accuracy_score(y, predicted, **weighted)
    assert result.balanced_accuracy == pytest.approx(balanced)
    areas = [metrics.roc_auc_score(y == k, shares[k], **weighted) for k in shares if k in y]
    assert result.auc == pytest.approx(np.mean(areas))
    each = {"labels": result.classes, **weighted}
    assert result.confusion == pytest.approx(metrics.confusion_matrix(y, predicted, **each))
    expected = metrics.precision_recall_fscore_support(y, predicted, zero_division=np.nan, **each)
    found = np.array([result.precision, result.recall], dtype=float)
    assert found == pytest.approx(np.array(expected[:2]), nan_ok=True)


@pytest.mark.parametrize(
    "relabel", [{}, {"b": "a"}, {"c": "new"}], ids=["all classes", "one absent", "one unseen"]
)
def test_a_fitted_models_figures(model, relabel):
    X, y = mixed(200, seed=1)
    X, y = X + X[:50], [relabel.get(label, label) for label in y + y[50:100]]  # with ties
    result = model.evaluate(X, y)
    assert result.classes == ["a", "b", "c", *({"new"} & set(y))]
    shares = dict(zip(model.classes, model.predict_proba(X).T))
    assert_as_in_scikit_learn(result, y, model.predict(X), shares)
    assert result.accuracy == model.score(X, y)


def test_apply_and_coverage_agree_with_explain(model):
    X, y = mixed(40, seed=1)
    explanations = [model.explain(row) for row in X]
    assert model.apply(X).tolist() == [(e.number or 0) - 1 for e in explanations]
    assert model.evaluate(X, y).coverage == np.mean([e.covered for e in explanations])


def test_cross_validation_pools_the_folds_with_their_weights():
    X, y = mixed(90)
    y = np.array(["_lone", *y[1:]])  # which is absent from the training of its own fold
    weights = np.arange(90) % 3 + 1
    classes, labels = np.unique(y, return_inverse=True)
    fold, predicted = stratify(labels, 3, seed=0), y.copy()
    shares = {label: np.zeros(90) for label in classes}
    for test in (fold == k for k in range(3)):
        train, held_out = (
            [row for row, t in zip(X, test) if t == predicate] for predicate in (False, True)
        )
        model = reffr.fit(train, y[~test], algorithm="vote", sample_weight=weights[~test])
        predicted[test] = model.predict(held_out)
        for label, column in zip(model.classes, model.predict_proba(held_out).T):
            shares[label][test] = column
    result = reffr.evaluate(X, y, folds=3, algorithm="vote", sample_weight=weights)
    assert_as_in_scikit_learn(result, y, predicted, shares, weights)
    assert (result.folds, len(result.rules), result.rule_checks) == (3, 3, [])


def test_one_class_has_no_auc(model):
    result = model.evaluate(mixed(5)[0], ["a"] * 5)
    assert result.auc is None
    assert ["AUC", "-"] in map(str.split, str(result).splitlines())


def test_a_useless_accuracy_and_a_class_never_found_are_said_in_words():
    X, y, _ = claims(1500)
    plain = reffr.fit(X, y, max_rules=2).evaluate(*claims(1500, seed=1)[:2])
    for text in (str(plain), plain._repr_html_()):
        assert "no better than always predicting the majority" in text
        assert "no row of class fraud" in text
    assert reffr.evaluate([[0], [1]] * 10, [0, 1] * 10).warnings == []


def test_a_rule_that_no_longer_holds_stands_out():
    model = reffr.fit(*claims(4000)[:2], max_rules=2)
    X, y, risky = claims(4000, seed=1)
    check, _ = model.evaluate(X, y).rule_checks
    reached = model.apply(X) == 0
    assert (check.label, check.rows, check.changed) == ("fraud", reached.sum(), False)
    assert check.share == pytest.approx(np.mean(y[reached] == "fraud"))
    assert f"chance of fraud {check.training_share:.0%}" in str(model.rules[0])
    assert f"of {check.training_rows} rows" in str(model.rules[0])

    reformed = model.evaluate(X, np.where(risky, "honest", y))
    assert [check.changed for check in reformed.rule_checks] == [True, False]
    assert "rule 1." in str(reformed)
    gone = model.evaluate(X | {"amount": X["amount"] // 10}, y).rule_checks[0]
    assert (gone.rows, gone.share, gone.changed) == (0, None, True)


def test_class_weights_do_not_make_a_rule_look_changed():
    model = reffr.fit(*claims(4000)[:2], max_rules=2, class_weight="balanced")
    assert not any(c.changed for c in model.evaluate(*claims(4000, seed=1)[:2]).rule_checks)


def test_importances_are_shares_greatest_first(model):
    shares = list(model.importances.values())
    assert (sum(shares), shares) == (pytest.approx(1), sorted(shares, reverse=True))
    assert set(model.importances) == {c.column for r in model.rules for c in r.conditions}


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
def test_the_column_that_matters_most_comes_first(algorithm):
    generator = np.random.default_rng(0)
    X = generator.normal(size=(1000, 3))
    model = reffr.fit(X, X[:, 2] * 4 + X[:, 0] > generator.logistic(size=1000), algorithm=algorithm)
    assert list(model.importances)[:2] == ["x2", "x0"]


def test_a_model_with_no_condition_has_no_importances():
    assert reffr.fit([[0], [1]], [0, 1], max_rules=1).importances == {}
