"""The target among the columns, and the weights that the paper's classifiers can take."""

import numpy as np
import pandas as pd
import pytest

import reffr
from reffr.engine.classifiers import CLASSIFIERS

FRAME = pd.DataFrame({"size": [1, 2, 8, 9] * 10, "k": ["a", "NA", "b", "b"] * 10})


def test_the_target_is_left_out_of_its_own_frame():
    with pytest.warns(reffr.DataWarning, match=r"left out.*'k'.*target"):
        model = reffr.fit(FRAME, FRAME.k)
    assert list(model.importances) == ["size"]
    assert model.score(FRAME[["size"]], FRAME.k) == model.score(FRAME, FRAME.k) == 1


@pytest.mark.parametrize("y", [FRAME.k.to_numpy(), FRAME.k == "b"])
def test_a_column_that_may_be_the_target_is_pointed_out(y):
    with pytest.warns(reffr.DataWarning, match=r"'k'.*name or.*values"):
        reffr.fit(FRAME, y)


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
