"""Saving, loading and pickling."""

import os
import pickle
import stat
from datetime import datetime
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import reffr
from reffr import InputError
from reffr.model.saving.storage import VERSION
from tests.support.three_rules import MODEL

SAVED = Path(__file__).parents[1] / "saved"


@pytest.mark.parametrize("algorithm", ["compact", "vote", "a-cvrc"])
@pytest.mark.parametrize(
    "y",
    [
        ["é", "b"],
        [2, 1],
        [True, False],
        [0.5, 2.0],
        [1, "a"],
        [10**30, 1],
        np.int8([2, 1]),
        np.array(["p", "qq"]),
        np.array(["é", "a long label, of over sixteen bytes"], dtype=np.dtypes.StringDType()),
        np.float32([0.1, 2]),
        pd.Series(["u", "v"], dtype="category"),
    ],
    ids=repr,
)
def test_labels_keep_their_type_through_saving(tmp_path, algorithm, y):
    rows = [[0.1, "x", datetime(2024, 1, 1)], [0.7, None, datetime(2024, 2, 1, 12)]]
    for column in range(3):
        X = [row[column : column + 1] for row in rows]
        model = reffr.fit(X, y, algorithm=algorithm)
        model.save(tmp_path / "model.json")
        for copy in (model, reffr.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(model))):
            found, expected = copy.predict(X).tolist(), y if isinstance(y, list) else y.tolist()
            assert (found, list(map(type, found))) == (expected, list(map(type, expected)))
            assert not isinstance(y, np.ndarray) or copy.predict(X).dtype == y.dtype
            assert (copy.rules, str(copy), copy.summary) == (model.rules, str(model), model.summary)
            assert (copy.predict_proba(X) == model.predict_proba(X)).all()


@pytest.mark.parametrize("algorithm", ["compact", "a-cvrc"])
def test_a_file_of_format_1_opens(algorithm):
    model = reffr.load(SAVED / f"{algorithm}-1.json")
    new = {
        "size": [1, 9, 1, None],
        "colour": ["red", "red", "blue", "blue"],
        "day": ["2024-01-01"] * 3 + ["2024-12-01"],
    }
    assert model.predict(new).tolist() == ["a", "b", "c", "d"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "damaged"),
        (lambda text: "[]", "not a reffr model"),
        (
            lambda text: text.replace(f'"version": {VERSION}', '"version": 99'),
            "version 99.*upgrade",
        ),
        (lambda text: text.replace('"upper": 5', '"upper": 6'), "damaged or was edited"),
        (lambda text: text.replace('"checksum"', '"x"'), "'checksum' is absent"),
    ],
)
def test_a_damaged_file(tmp_path, damage, message):
    path = tmp_path / "model.json"
    MODEL.save(path)
    path.write_text(damage(path.read_text()))
    with pytest.raises(InputError, match=message):
        reffr.load(path)


def test_a_failed_save_leaves_the_old_file(write):
    path = write("old", "model.json")
    with (
        patch("os.fsync", side_effect=OSError(28, "No space left")),
        pytest.raises(InputError, match="No space"),
    ):
        MODEL.save(path)
    with pytest.raises(InputError, match="cannot save a label"):
        reffr.fit([[0], [1]], [(1, 2), (3, 4)]).save(path)
    assert [p.read_text() for p in path.parent.iterdir()] == ["old"]


def as_on_windows(function):
    """`os.replace` or `os.unlink`, refusing to do away with a read-only file."""

    def refusing(*paths):
        if os.path.exists(paths[-1]) and not os.stat(paths[-1]).st_mode & stat.S_IWUSR:
            raise PermissionError(13, "Access is denied")
        function(*paths)

    return refusing


def test_saving_over_a_read_only_file_on_windows_says_so_and_leaves_no_draft(write):
    path = write("old", "model.json")
    path.chmod(stat.S_IRUSR)
    with (
        patch("os.replace", as_on_windows(os.replace)),
        patch("os.unlink", as_on_windows(os.unlink)),
        pytest.raises(InputError, match=r"model\.json: it is read-only"),
    ):
        MODEL.save(path)
    assert [p.read_text() for p in path.parent.iterdir()] == ["old"]
    assert not path.stat().st_mode & stat.S_IWUSR


def test_a_draft_that_cannot_be_removed_does_not_hide_why_the_save_failed(write):
    path = write("old", "model.json")
    with (
        patch("os.replace", side_effect=PermissionError(13, "In use")),
        patch("os.unlink", side_effect=OSError(5, "Input/output error")),
        pytest.raises(InputError, match="In use"),
    ):
        MODEL.save(path)
