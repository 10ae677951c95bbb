"""The paper's classifiers as models: contradictory rows, scores, reducts and bad input."""

import re

import numpy as np
import pytest

import reffr
from reffr import DataWarning, InputError
from reffr import theory as t
from reffr.engine.classifiers import CLASSIFIERS

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@pytest.mark.parametrize("algorithm", CLASSIFIERS)
def test_contradictory_rows_are_dropped_after_scaling(algorithm):
    rows = [[0, 0], [2, 3], [10, 0], [10, 0], [10, 0], [0, 4]]
    with pytest.warns(DataWarning, match="3 contradictory rows"):
        model = reffr.fit(rows, list("abaabb"), algorithm=algorithm)
    # On the kept rows alone x0 would span 2, and the radius would be 1 where it is 3/4.
    assert "IF x1 < 3 THEN a  (1 row, 100%)" in map(str, model.rules)


def test_score():
    model = reffr.fit([[0], [10]], [3, 4], algorithm="a-cvrc")
    assert model.score([[1], [2], [9], [9], [9]], [3, 4, 4, 7, None]) == 0.5


@pytest.mark.parametrize("function", [reffr.fit, reffr.reducts])
@pytest.mark.parametrize(
    ("X", "y", "options", "message"),
    [
        ([], [], {}, "empty"),
        (np.empty((0, 3)), [], {}, "empty"),
        (np.empty((2, 0)), [0, 1], {}, "empty"),
        ([[2**60], [2**60 + 1]], [0, 1], {}, "too many digits"),
        ([[1], [2]], [0], {}, "1 labels for 2 rows"),
        ([[1], [2]], None, {}, "no labels"),
        ([[1], [2]], [[0, 1], [1, 0]], {}, "one label for each row"),
        ([[1], [2, 3]], [0, 1], {}, "row 1 has 2 values"),
        ([1, 2], [0, 1], {}, "table of rows"),
        (np.zeros((2, 2, 2)), [0, 1], {}, "two dimensions"),
        ([[1j], [2]], [0, 1], {}, "1j"),
        ("iris.csv", None, {}, "reffr.read"),
        ([[1]], [0], {"algorithm": "c4.5"}, "algorithm must be one of"),
        ([[1]], [0], {"operators": "drastic"}, "operators must be one of"),
        ([[1]], [0], {"operators": t.PRODUCT}, "reffr.study.table"),
        *(([[1]], [0], {"alpha": alpha}, "alpha") for alpha in (1, -0.1, np.nan, "0", True)),
    ],
)
def test_bad_input_is_named(function, X, y, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        function(X, y, **options)


@pytest.mark.parametrize("option", [{"beta": 0}, {"beta": 2}, {"delta": -1}, {"seed": 0.5}])
def test_bad_batch_options_are_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        reffr.fit([[1]], [0], algorithm="a-bsrc", **option)


def test_reducts_refuses_what_cannot_be_scaled():
    with pytest.raises(InputError, match="row 1, column 'x0': inf is infinite"):
        reffr.reducts([[1], [np.inf]], [0, 1])


def test_reducts_keeps_every_row_and_column():
    found = reffr.reducts({"id": [1, 2, 3], "v": [0, 0, 0]}, [0, 1, 1])
    assert found[0] == reffr.Reduct((0,), 0.5)
    assert reffr.reducts([[1], [1]], [0, 1], alpha=0.25) == [reffr.Reduct((), 0.25)] * 2
    with pytest.raises(InputError, match=r"row 1.*label is missing"):
        reffr.reducts([[1], [2]], [0, None])
