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
from tests.support.case_counts import only_with_all_cases

SAVED = Path(__file__).parent / "saved"
NUMBER = r"-?\d+(?:\.\d+)?"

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


def premises(printout):
    """Each rule up to its THEN, since what follows may print in a new way, and so may quotes."""
    return re.findall("IF .* THEN|ELSE", "\n".join(printout).replace('"', ""))


def assert_as_released(model, X, path):
    found, expected = outcome(model, X), outcomes(path.parent)[name_of(path)]
    assert found["labels"] == expected["labels"]
    printed = [str(premises(own["printed"])) for own in (found, expected)]
    if "greatest margin" in str(
        expected["printed"]
    ):  # cubes now print two more places, and flag = 1
        now, then = (list(map(float, re.findall(NUMBER, text))) for text in printed)
        assert now == pytest.approx(then, abs=1)
        printed = [re.sub(f"{NUMBER}|(?<=flag )[<>=]", "", text) for text in printed]
    assert printed[0] == printed[1]
    assert np.allclose(found["probabilities"], expected["probabilities"], rtol=0, atol=1e-8)


@pytest.mark.parametrize("release", ["4159318", "1728a60", "74b2d6c"])
def test_the_samples_have_every_way_of_deciding(release):
    printed = str(outcomes(SAVED / release))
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
@only_with_all_cases
def test_a_pickled_estimator_loads_and_fits_again(path, tmp_path):
    estimator = pickle.loads(path.read_bytes())
    X, y = new_rows(path, tmp_path)
    assert estimator.predict(X).tolist() == outcomes(path.parent)[name_of(path)]["labels"]
    assert_as_released(estimator.model_, X, path)
    options = OPTIONS[name_of(path).split("-", 1)[1]]
    assert clone(estimator).get_params().items() >= options.items()
    assert estimator.set_params(threshold=None).fit(X, y).score(X, y) > 0.5


@for_each("*.incremental.pickle")
def test_a_pickled_incremental_learner_loads_and_takes_in_more_rows(path, tmp_path):
    learner = pickle.loads(path.read_bytes())
    learner.add(*TABLES[path.name.split("-")[0]](2, tmp_path))
    assert_as_released(learner.model, new_rows(path, tmp_path)[0], path)


@for_each("*.rules.txt")
def test_a_printout_is_fitted_back_to_the_same_conditions_and_weights(path, tmp_path):
    table, options = name_of(path).split("-", 1)
    weights = {name: value for name, value in OPTIONS[options].items() if name.endswith("weight")}
    X, y = TABLES[table](0, tmp_path)
    model = reffr.fit(X, y, rules=path.read_text(encoding="utf-8"), **weights)
    saved = reffr.load(path.with_name(f"{name_of(path)}.json"))
    for field in ("conditions", "label", "weight"):
        assert [getattr(r, field) for r in model.rules] == [getattr(r, field) for r in saved.rules]
    X, _ = new_rows(path, tmp_path)
    assert model.predict(X).tolist() == outcomes(path.parent)[name_of(path)]["labels"]
