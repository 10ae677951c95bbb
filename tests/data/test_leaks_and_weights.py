"""The target among the columns, and the weights that the paper's classifiers can take."""

import numpy as np
import pandas as pd
import pytest

import reffr
from reffr.engine.classifiers import CLASSIFIERS
from reffr.sklearn import RuleClassifier

FRAME = pd.DataFrame({"size": [1, 2, 8, 9] * 10, "k": ["a", "NA", "b", "b"] * 10})


def test_the_target_is_left_out_of_its_own_frame():
    with pytest.warns(reffr.DataWarning, match=r"left out.*'k'.*target"):
        model = reffr.fit(FRAME, FRAME.k)
    assert list(model.importances) == ["size"]
    assert model.score(FRAME[["size"]], FRAME.k) == model.score(FRAME, FRAME.k) == 1


@pytest.mark.parametrize("fit", [reffr.fit, lambda X, y: RuleClassifier().fit(X, y).model_])
def test_a_copy_of_the_labels_is_left_out_under_any_name(fit):
    with pytest.warns(reffr.DataWarning, match="'k': it is a copy of the labels"):
        assert list(fit(FRAME, FRAME.k.to_numpy()).importances) == ["size"]


def test_labels_that_were_made_from_a_column_are_asked_about():
    with pytest.raises(reffr.InputError, match=r"'k' has the name.*ignore=.*categorical="):
        reffr.fit(FRAME, FRAME.k == "b")
    assert list(reffr.fit(FRAME, FRAME.k == "b", ignore="k").importances) == ["size"]


SORTED = np.repeat(["case", "control"], 20)
SHUFFLED = np.random.default_rng(0).permutation(40)


@pytest.mark.parametrize("counter", [np.arange(40), 900 - np.arange(40), 7 * np.arange(40)])
def test_a_run_that_separates_the_classes_is_asked_about(counter):
    X = FRAME.assign(n=counter)
    with pytest.raises(reffr.InputError, match=r"'n' is a run.*ignore=.*numeric="):
        reffr.fit(X, SORTED)
    assert list(reffr.fit(X, SORTED, numeric="n").importances) == ["n"]
    for kept in (X[["n"]], X[["size", "n"]].to_numpy()):
        assert reffr.fit(kept, SORTED).score(kept, SORTED) == 1
    assert reffr.fit(X, SORTED, rules="IF k = a THEN case").rules


def test_a_run_is_found_in_any_order_and_in_a_sample():
    for rows in (SHUFFLED, SHUFFLED[:32]):
        with pytest.raises(reffr.InputError, match="'n' is a run"):
            reffr.fit(FRAME.assign(n=range(1001, 1041)).iloc[rows], SORTED[rows])


def test_an_id_is_left_out_only_if_it_fixes_the_class():
    X = {"shop_id": list("pqrs") * 40, "size": [1, 2] * 80}
    with pytest.warns(reffr.DataWarning, match="'shop_id': an identifier that fixes"):
        assert not reffr.fit(X, list("aabb") * 40).importances
    assert "shop_id" in reffr.fit(X, list("aabb") * 32 + list("bbaa") * 8).importances


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
def test_the_scale_of_relative_weights_changes_nothing(algorithm):
    weights = np.random.default_rng(0).lognormal(size=40)
    models = [
        reffr.fit(FRAME, "k", algorithm=algorithm, sample_weight=weights * scale)
        for scale in (1, 1e-15, 3000.1)
    ]
    assert str(models[0]) == str(models[1]) == str(models[2])
    assert sum(models[0].predictor.class_rows) == pytest.approx(
        weights.sum() ** 2 / sum(weights**2)
    )
    equal = reffr.fit(FRAME, "k", algorithm=algorithm, sample_weight=[1 / 40] * 40)
    assert equal.rules == reffr.fit(FRAME, "k", algorithm=algorithm).rules


def test_a_weight_for_a_class_that_is_absent_is_ignored_if_all_the_others_have_one():
    model = reffr.fit([[0]] * 40, [0, 1] * 20, class_weight={0: 1, 1: 3, 2: 5})
    assert model.predict_proba([[0]]).tolist() == [[0.25, 0.75]]


@pytest.mark.filterwarnings("ignore::reffr.DataWarning")
@pytest.mark.parametrize("algorithm", CLASSIFIERS)
def test_for_the_papers_classifiers_a_whole_weight_repeats_a_row(algorithm):
    generator = np.random.default_rng(0)
    X, y, weights = (generator.integers(n, size=s) for n, s in ((9, (40, 3)), (2, 40), (4, 40)))
    weighted = reffr.fit(X, y, algorithm=algorithm, sample_weight=weights)
    repeated = reffr.fit(X.repeat(weights, axis=0), y.repeat(weights), algorithm=algorithm)
    assert weighted.rules == repeated.rules


@pytest.mark.parametrize(("weight", "message"), [(0.5, "only whole numbers"), (1e9, "too many")])
def test_other_weights_are_refused(weight, message):
    with pytest.raises(reffr.InputError, match=message):
        reffr.fit([[0], [1]], [0, 1], algorithm="cvrc", sample_weight=[1, weight])
