"""What a released version saved opens, and predicts what it did."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone

import reffr
from tests.model.samples import ALGORITHMS, TABLES, frame, outcome

SAVED = Path(__file__).parent / "saved" / "4a29745"
OUTCOMES = json.loads((SAVED / "outcomes.json").read_text())

pytestmark = [
    pytest.mark.parametrize("algorithm", ALGORITHMS),
    pytest.mark.filterwarnings("ignore::reffr.DataWarning", "ignore:Trying to unpickle"),
]


def assert_as_released(model, X, name):
    found, expected = outcome(model, X), OUTCOMES[name]
    assert (found["printed"], found["labels"]) == (expected["printed"], expected["labels"])
    assert np.allclose(found["probabilities"], expected["probabilities"], rtol=0, atol=1e-8)


@pytest.mark.parametrize("table", TABLES)
def test_a_file_opens_and_survives_being_saved_and_pickled_again(table, algorithm, tmp_path):
    name = f"{table}-{algorithm}"
    model = reffr.load(SAVED / f"{name}.json")
    model.save(tmp_path / "again.json")
    X, _ = TABLES[table](1, tmp_path)
    for copy in (model, reffr.load(tmp_path / "again.json"), pickle.loads(pickle.dumps(model))):
        assert_as_released(copy, X, name)


def test_a_pickled_model_loads(algorithm, tmp_path):
    model = pickle.loads((SAVED / f"model-{algorithm}.pickle").read_bytes())
    assert_as_released(model, frame(1, tmp_path)[0], f"frame-{algorithm}")
    assert model.rules == reffr.load(SAVED / f"frame-{algorithm}.json").rules


def test_a_pickled_estimator_loads_and_fits_again(algorithm, tmp_path):
    estimator = pickle.loads((SAVED / f"estimator-{algorithm}.pickle").read_bytes())
    X, y = frame(1, tmp_path)
    assert estimator.predict(X).tolist() == OUTCOMES[f"frame-{algorithm}"]["labels"]
    assert_as_released(estimator.model_, X, f"frame-{algorithm}")
    assert clone(estimator).get_params()["algorithm"] == algorithm
    assert estimator.fit(X, y).score(X, y) > 0.5
