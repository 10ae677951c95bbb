"""What a released version saved opens, and predicts what it did."""

import json
import pickle
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone

import reffr
from tests.model.samples import OPTIONS, TABLES, outcome

SAVED = Path(__file__).parent / "saved"

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning", "ignore:Trying to unpickle")


def for_each(pattern):
    """Runs a test on each such file of each release."""
    paths = sorted(SAVED.glob(f"*/{pattern}"))
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.name}")


@cache
def outcomes(release):
    return json.loads((release / "outcomes.json").read_text())


def name_of(path):
    return path.name.split(".")[0]


def new_rows(path, folder):
    return TABLES[path.name.split("-")[0]](1, folder)


def assert_as_released(model, X, path):
    found, expected = outcome(model, X), outcomes(path.parent)[name_of(path)]
    assert found["labels"] == expected["labels"]
    # What follows a THEN may print in a new way.
    then, now = (
        [re.findall("IF .* THEN|ELSE", line) for line in x["printed"]] for x in (expected, found)
    )
    assert str([*filter(None, now)]).replace('"', "") == str([*filter(None, then)])
    assert np.allclose(found["probabilities"], expected["probabilities"], rtol=0, atol=1e-8)


def test_the_samples_of_format_2_have_every_way_of_deciding():
    printed = str(outcomes(SAVED / "4159318"))
    for sign in ("ELSE", "the nearest.", "Base scores", "class weights", "greatest margin"):
        assert sign in printed


@for_each("*-*.json")
def test_a_file_opens_and_survives_being_saved_and_pickled_again(path, tmp_path):
    model = reffr.load(path)
    model.save(tmp_path / "again.json")
    X, _ = new_rows(path, tmp_path)
    for copy in (model, reffr.load(tmp_path / "again.json"), pickle.loads(pickle.dumps(model))):
        assert_as_released(copy, X, path)


@for_each("*.model.pickle")
def test_a_pickled_model_loads(path, tmp_path):
    model = pickle.loads(path.read_bytes())
    assert_as_released(model, new_rows(path, tmp_path)[0], path)
    assert model.rules == reffr.load(path.with_name(f"{name_of(path)}.json")).rules


@for_each("*.estimator.pickle")
def test_a_pickled_estimator_loads_and_fits_again(path, tmp_path):
    estimator = pickle.loads(path.read_bytes())
    X, y = new_rows(path, tmp_path)
    assert estimator.predict(X).tolist() == outcomes(path.parent)[name_of(path)]["labels"]
    assert_as_released(estimator.model_, X, path)
    options = OPTIONS[name_of(path).split("-", 1)[1]]
    assert clone(estimator).get_params().items() >= options.items()
    assert estimator.fit(X, y).score(X, y) > 0.5
