"""Arrays, lists and frames."""

import copy
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pytest

import reffr
from reffr.data.from_memory import as_dataset
from tests.support.reading import understood

COLUMNS = {
    "n": [5.1, None, 2.0],
    "i": [1, 2, None],
    "b": [True, None, False],
    "s": ["x", "y", None],
    "c": ["1", "2", "1"],
    "d": [date(1970, 1, 2), None, date(1970, 1, 1)],
}
EXPECTED = COLUMNS | {"d": [86400e6, None, 0]}
PANDAS = {
    "n": "Float32",
    "i": "Int64",
    "b": "boolean",
    "s": "string",
    "c": "category",
    "d": "datetime64[ns]",
}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(COLUMNS).astype(PANDAS),
        pl.DataFrame(COLUMNS).cast({"c": pl.Categorical, "n": pl.Float32}),
    ],
    ids=["pandas", "polars"],
)
def test_frames(frame):
    before = copy.deepcopy(frame)
    assert understood(as_dataset(frame, [0, 1, 0])) == EXPECTED
    assert reffr.fit(frame, [0, 1, 0]).predict(frame).tolist() == [0, 1, 0]
    assert frame.equals(before)


def test_lists_and_dicts():
    rows = list(zip(*COLUMNS.values()))
    expected = EXPECTED | {"c": [1, 2, 1]}  # nothing declares them categories
    dicts = [{k: v for k, v in zip(COLUMNS, row) if v is not None} for row in rows]
    for X in (COLUMNS, dicts):
        assert understood(as_dataset(X, [0, 1, 0])) == expected
    for X in (rows, np.array(rows, dtype=object)):
        assert list(understood(as_dataset(X, [0, 1, 0])).values()) == list(expected.values())


def test_narrow_floats_and_masks():
    assert understood(as_dataset(np.float32([[5.1], [np.nan]]), [0, 1])) == {"x0": [5.1, None]}
    assert understood(as_dataset(np.ma.array([[1], [9]], mask=[[0], [1]]), [0, 1])) == {
        "x0": [1, None]
    }


def test_an_array_is_never_written_to():
    X, y = np.array([[1.0, np.nan], [2.0, 3.0]]), np.array([0, 1])
    X.flags.writeable = y.flags.writeable = False
    assert reffr.fit(X, y).score(X, y) == 1


def test_the_labels_may_be_a_column():
    model = reffr.fit(pd.DataFrame({"k": ["NA", "EU"], "v": [1, 2]}), "k")
    assert model.predict([{"v": 1}]).tolist() == ["NA"]


def test_importing_and_fitting_load_no_other_library():
    script = (
        "import sys, reffr; reffr.fit([[0], [1]], [0, 1]);"
        "print({'pandas', 'polars', 'sklearn', 'matplotlib', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
