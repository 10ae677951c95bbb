"""The search for a box's best condition, against trying them all."""

from itertools import combinations, product

import numpy as np
import pytest

from reffr.learners.bins import Bins
from reffr.learners.compact.box import class_cuts
from reffr.learners.compact.widening import widened
from reffr.learners.sample import Sample

VALUES, PRICE = 6, 0.4


def conditions(categorical):
    """Each set of values that one condition can allow, with its size."""
    yield range(VALUES), 0
    if categorical:
        for count in range(1, VALUES):
            for chosen in combinations(range(VALUES), count):
                yield chosen, 1 + (min(count, VALUES - count) - 1) / 2
    else:
        for low, stop in combinations(range(VALUES + 1), 2):
            yield range(low, stop), (low > 0) + (stop < VALUES)


@pytest.mark.parametrize(("categorical", "seed"), list(product([False, True], range(10))))
def test_on_one_column_a_box_reaches_the_best_condition(categorical, seed):
    gains = np.random.default_rng(seed).normal(0.3, 1, VALUES)
    labels, ones = np.arange(VALUES) % 2, np.ones(VALUES)
    column = np.arange(VALUES, dtype=float)[None]
    sample = Sample(column, np.array([VALUES]), np.array([categorical]), labels, ones, ones[:2])
    box = widened(Bins(sample, class_cuts), {}, lambda _: (gains, PRICE), ones > 0, most=1)
    best, _ = max(conditions(categorical), key=lambda c: gains[list(c[0])].sum() - PRICE * c[1])
    assert np.flatnonzero(box.get(0, ones)[:VALUES]).tolist() == list(best)
