"""Both learners on a column that is cut into very many classes."""

import numpy as np
import pytest

import reffr

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@pytest.mark.parametrize(("algorithm", "classes", "rows"), [("compact", 300, 5), ("vote", 80, 10)])
def test_every_class_is_learnt(algorithm, classes, rows):
    y = np.repeat(np.arange(classes), rows)
    X = (10 * y + np.random.default_rng(0).random(len(y))).round(2)[:, None]
    assert reffr.fit(X, y.astype(str), algorithm=algorithm, seed=4).score(X, y.astype(str)) == 1
