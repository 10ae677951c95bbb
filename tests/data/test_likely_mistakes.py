"""A likely mistake in a frame or an option gets an error or a note, and ordinary input none."""

import numpy as np
import pandas as pd
import pytest

import reffr
from reffr.sklearn import RuleClassifier

pytestmark = pytest.mark.filterwarnings("error::reffr.DataWarning")

X = pd.DataFrame({"size": [1.5, 2, 8, 9] * 10})
Y = pd.Series(list("aabb") * 10)
WEIGHTS = pd.Series([1, 2] * 20)
CALLS = {
    "fit": reffr.fit,
    "evaluate": reffr.evaluate,
    "estimator": lambda *data, **options: RuleClassifier().fit(*data, **options),
    "its score": lambda *data, **options: RuleClassifier().fit(X, Y).score(*data, **options),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_one_index_in_two_orders(call):
    with pytest.raises(reffr.InputError, match=r"y.loc\[X.index\].*y.to_numpy"):
        call(X, Y[::-1])
    with pytest.raises(reffr.InputError, match=r"X and sample_weight .*index"):
        call(X, Y, sample_weight=WEIGHTS[::-1])
    call(X[::-1], Y[::-1], sample_weight=WEIGHTS[::-1])
    call(X, Y.set_axis(range(100, 140)))


def test_one_index_in_two_orders_for_rows_that_are_added():
    with pytest.raises(reffr.InputError, match="index"):
        reffr.Incremental(X, Y).add(X, Y[::-1])


def test_series_in_a_dict_in_two_orders():
    with pytest.raises(reffr.InputError, match=r"'size'.*'other'.*index"):
        reffr.fit({"size": X["size"], "other": WEIGHTS[::-1]}, Y)


def test_a_frame_with_a_repeated_name():
    with pytest.warns(reffr.DataWarning, match="'size' is now 'size_1'"):
        assert "'size_1'" in reffr.fit(pd.concat([X, X], axis=1), Y).summary


def test_a_frame_with_a_second_header():
    frame = pd.DataFrame({"q": ["Answer", *"xxyy" * 10], "k": ["Answer", *Y]})
    with pytest.warns(reffr.DataWarning) as caught:
        reffr.fit(frame, "k")
    assert any("row 0" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("algorithm", ["compact", "vote", "a-cvrc"])
def test_a_rule_on_a_timestamp(algorithm):
    days, labels = pd.date_range("2012-01-01", periods=40)[np.r_[1, 0, 2:40]], sorted(Y)
    for times in (days, [day.timestamp() for day in days]):
        with pytest.warns(reffr.DataWarning, match=r"'time'.*future"):
            assert "future" in reffr.fit({"time": times}, labels, algorithm=algorithm).summary
    reffr.fit({"date of birth": days}, labels, algorithm=algorithm)


def test_a_timestamp_that_no_rule_uses_gets_no_note():
    assert "future" not in reffr.fit(X.assign(t=pd.date_range("2012", periods=40)), Y).summary


@pytest.mark.parametrize("call", [reffr.fit, reffr.evaluate])
@pytest.mark.parametrize(("name", "value"), [("beta", 0.5), ("delta", 1)])
def test_an_option_that_the_algorithm_lacks(call, name, value):
    for algorithm in ("compact", "cvrc"):
        with pytest.warns(reffr.DataWarning, match=f"{name} is ignored"):
            call(X, Y, algorithm=algorithm, **{name: value})
    call(X, Y, algorithm="a-bsrc", **{name: value})


@pytest.mark.parametrize("method", ["score", "evaluate"])
def test_one_index_in_two_orders_when_a_model_is_tested(method):
    with pytest.raises(reffr.InputError, match=r"X and y .*index"):
        getattr(reffr.fit(X, Y), method)(X, Y[::-1])
