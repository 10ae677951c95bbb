"""What `fit` takes from a table, and what it says about that."""

from random import Random

import numpy as np
import pytest

import reffr
from reffr import DataWarning, InputError

N = 40
Y = [i % 2 for i in range(N)]
SIGNAL = [label * 10 + i % 3 for i, label in enumerate(Y)]


@pytest.mark.parametrize(
    ("name", "column", "reason"),
    [
        ("PassengerId", Random(0).sample(range(999), N), "identifier"),
        ("n", list(range(1, N + 1)), "numbers the rows"),
        ("name", [f"person {i}" for i in range(N)], "free text"),
        ("spare", [None] * N, "empty"),
    ],
)
def test_useless_columns_are_left_out_unless_declared(name, column, reason):
    X = {name: column, "v": SIGNAL}
    with pytest.warns(DataWarning, match=f"left out.*'{name}'.*{reason}"):
        assert "numbers: v\n" in reffr.fit(X, Y).summary
    assert f"categories: {name}" in reffr.fit(X, Y, categorical=name).summary


def test_a_numeric_array_keeps_every_column():
    assert "numbers: x0, x1" in reffr.fit(np.c_[np.arange(N), SIGNAL], Y).summary


def test_a_measurement_that_never_repeats_is_kept():
    X = {"paid": Random(0).sample(range(10**6, 10**7), N), "v": SIGNAL}
    assert "numbers: paid, v" in reffr.fit(X, Y).summary


def test_options_override():
    X = {"id": list(range(N)), "code": [1 + label for label in Y], "v": SIGNAL}
    model = reffr.fit(X, Y, numeric="id", categorical=[1], ignore=["v"])
    heading, *columns = model.summary.splitlines()
    assert all(part in heading for part in ("40 rows", "2 classes", "0 (20), 1 (20)"))
    assert columns == ["numbers: id", "categories: code"]
    assert model.rules[0].premise in ("code = 1", "code = 2")
    with pytest.raises(InputError, match=r"ignore.*no column 'w'"):
        reffr.fit(X, Y, ignore="w")
    with pytest.raises(InputError, match="no column is left"):
        reffr.fit(X, Y, ignore=list(X))


def test_unlabelled_rows_go_before_the_columns_are_read(write):
    data = reffr.read(write("v,k\n1,0\n2,1\ndone,\n"))
    with pytest.warns(DataWarning, match=r"1 row .*no label.*line 4"):
        model = reffr.fit(data)
    assert (len(data), model.classes.dtype.kind) == (3, "i")


def test_labels_that_differ_only_in_a_space_are_pointed_out():
    with pytest.warns(DataWarning, match="'Yes' and 'y es'"):
        assert len(reffr.fit([[0], [1], [2]], ["Yes", "y es", "no"]).classes) == 3


@pytest.mark.parametrize("y", [[i / 7 for i in range(N)], [i * 1000 for i in range(N)]])
def test_a_continuous_target_is_refused(y):
    X = {"v": SIGNAL, "price": y}
    with pytest.raises(InputError, match=r"looks continuous.*categorical="):
        reffr.fit(X, "price")
    assert len(reffr.fit(X, "price", categorical="price", algorithm="compact").classes) == N


@pytest.mark.parametrize(
    ("X", "y"),
    [
        ([[1], [2]], ["a", "a"]),
        ([[1, "x"]], ["a"]),
        (np.arange(80.0)[:, None], np.arange(80) // 2),
        (np.random.default_rng(0).random((6, 300)), [0, 1, 2] * 2),
    ],
    ids=["one class", "one row", "dozens of classes", "more columns than rows"],
)
def test_odd_shapes(X, y):
    model = reffr.fit(X, y)
    assert model.score(X, y) == 1
    assert model.predict_proba(X).sum(axis=1) == pytest.approx(1)
