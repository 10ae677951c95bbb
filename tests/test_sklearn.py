import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_iris
from sklearn.ensemble import BaggingClassifier, VotingClassifier
from sklearn.feature_selection import RFE, SelectFromModel
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from reffr.sklearn import RuleClassifier
from tests.support.case_counts import only_with_all_cases

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@parametrize_with_checks([RuleClassifier(), RuleClassifier(algorithm="vote")])
@only_with_all_cases
def test_estimator_checks(estimator, check):
    check(estimator)


def test_a_frame_with_text_and_missing_values():
    X = pd.DataFrame({"colour": ["red", "blue", None] * 12, "size": [1, None, 3, 4] * 9})
    y = X.colour.fillna("none")
    assert cross_val_score(make_pipeline(RuleClassifier()), X, y, cv=3).tolist() == [1, 1, 1]
    search = GridSearchCV(RuleClassifier(), {"max_rules": [1, 3]}, cv=3).fit(X, y)
    assert search.best_params_ == {"max_rules": 3}
    assert "IF colour = " in str(search.best_estimator_.model_)


@pytest.mark.parametrize("way", ["sample_weight", "class_weight", "column"])
@pytest.mark.parametrize("weightless", [0, 1, 2])
def test_a_class_that_weighs_nothing_is_kept_with_probability_0(way, weightless):
    X, y = load_iris(return_X_y=True, as_frame=True)
    weights = (y != weightless) * 1.0
    if way == "sample_weight":
        estimator = RuleClassifier().fit(X, y, sample_weight=weights)
    elif way == "class_weight":
        estimator = RuleClassifier(class_weight={weightless: 0}).fit(X, y)
    else:
        X = X.assign(weight=weights)
        estimator = RuleClassifier(sample_weight="weight").fit(X, y)
    others = [label for label in range(3) if label != weightless]
    assert (estimator.classes_.tolist(), estimator.model_.classes.tolist()) == ([0, 1, 2], others)
    shares = estimator.predict_proba(X)
    assert not shares[:, weightless].any()
    assert (shares[:, others] == estimator.model_.predict_proba(X)).all()
    assert (estimator.classes_[shares.argmax(axis=1)] == estimator.predict(X)).all()


@pytest.mark.parametrize("gap", [None, np.nan])
def test_the_classes_are_sorted_and_have_no_missing_label(gap):
    X, y = [[3], [1], [2], [4]] * 10, ["c", "a", "b", gap] * 10
    estimator = RuleClassifier(class_weight={"b": 0}).fit(X, y)
    assert estimator.classes_.tolist() == ["a", "b", "c"]
    assert estimator.predict_proba([[1], [3]]).argmax(axis=1).tolist() == [0, 2]


def test_a_soft_vote_with_a_class_that_weighs_nothing():
    X, y = load_iris(return_X_y=True)
    members = [("rules", RuleClassifier()), ("linear", LogisticRegression(max_iter=1000))]
    vote = VotingClassifier(members, voting="soft").fit(X, y, sample_weight=(y > 0) * 1.0)
    assert vote.score(X[y > 0], y[y > 0]) > 0.9


def two_of_five_columns(names=None):
    """The class depends on columns 1 and 3 alone. With names, the table is a frame."""
    X = np.random.default_rng(0).integers(0, 10, (400, 5))
    y = (X[:, 1] > 3) & (X[:, 3] > 4)
    return X if names is None else pd.DataFrame(X, columns=names), y


each_naming = pytest.mark.parametrize("names", [None, list("edcba"), [4, 3, 2, 1, 0]], ids=str)


@each_naming
def test_feature_importances_follow_the_columns(names):
    assert not hasattr(RuleClassifier(), "feature_importances_")
    importances = RuleClassifier().fit(*two_of_five_columns(names)).feature_importances_
    assert (importances > 0).tolist() == [False, True, False, True, False]
    assert importances.sum() == pytest.approx(1)


def test_a_column_that_is_left_out_keeps_its_place_among_the_importances():
    X = pd.DataFrame({"empty": None, "weight": 2, "ignored": [0, 1] * 20, "size": [1, 9] * 20})
    estimator = RuleClassifier(sample_weight="weight", ignore="ignored").fit(X, ["a", "b"] * 20)
    assert estimator.feature_importances_.tolist() == [0, 0, 0, 1]


@each_naming
@pytest.mark.parametrize(
    "selector",
    [RFE(RuleClassifier(), n_features_to_select=2), SelectFromModel(RuleClassifier())],
    ids=["RFE", "SelectFromModel"],
)
def test_selecting_columns(selector, names):
    assert selector.fit(*two_of_five_columns(names)).get_support(indices=True).tolist() == [1, 3]


def test_a_class_weight_may_name_a_class_that_the_rows_lack():
    X, y = load_iris(return_X_y=True)
    X, y = X[y < 2], y[y < 2]
    estimator = RuleClassifier(class_weight={0: 1, 1: 1, 2: 5}).fit(X, y)
    assert (estimator.classes_.tolist(), estimator.score(X, y)) == ([0, 1], 1)


def test_bagging_one_of_the_papers_classifiers():
    X, y = load_iris(return_X_y=True)
    bag = BaggingClassifier(RuleClassifier(algorithm="cvrc"), random_state=0).fit(X[::2], y[::2])
    assert bag.score(X[1::2], y[1::2]) > 0.9


@pytest.mark.filterwarnings("ignore::reffr.DataWarning")
def test_a_class_that_only_the_rules_name_is_among_the_classes():
    X, y = [[1], [5], [9]] * 12, ["b", "c", "a"] * 12
    text = str(RuleClassifier().fit(X, y).model_)
    estimator = RuleClassifier(rules=text).fit([[1], [5]] * 12, ["b", "c"] * 12)
    assert estimator.classes_.tolist() == ["a", "b", "c"]
    assert estimator.predict_proba([[1]]).argmax() == 1
