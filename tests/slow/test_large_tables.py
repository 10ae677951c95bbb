"""Our learners on very many classes, and on very many columns."""

import numpy as np
import pytest

import reffr

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@pytest.mark.parametrize(("algorithm", "classes", "rows"), [("compact", 300, 5), ("vote", 80, 10)])
def test_every_class_is_learnt(algorithm, classes, rows):
    y = np.repeat(np.arange(classes), rows)
    X = (10 * y + np.random.default_rng(0).random(len(y))).round(2)[:, None]
    assert reffr.fit(X, y.astype(str), algorithm=algorithm, seed=4).score(X, y.astype(str)) == 1


def test_a_wide_table_of_noise_seldom_gives_a_rule():
    tables = (np.random.default_rng(seed).normal(size=(60, 2000)).round(2) for seed in range(4))
    models = [reffr.fit(X, np.arange(60) % 2, algorithm="vote") for X in tables]
    assert sum(not model.rules for model in models) >= 3
