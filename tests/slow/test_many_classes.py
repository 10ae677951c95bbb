"""A table with hundreds of classes. tests/data/test_selection.py has a smaller one."""

import numpy as np
import pytest

import reffr


def test_hundreds_of_classes():
    X, y = np.arange(600.0)[:, None], np.arange(600) // 2
    model = reffr.fit(X, y)
    assert model.score(X, y) == 1
    assert model.predict_proba(X).sum(axis=1) == pytest.approx(1)
