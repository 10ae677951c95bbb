"""The search for a box's best condition, against trying them all."""

from itertools import combinations, product
from unittest.mock import patch

import numpy as np
import pytest

from reffr.learners.box_search import optimise_box
from reffr.learners.sample import Limits, Sample, SortedValues
from reffr.learners.sequential_cover import maximise_precision
from reffr.learners.thresholds import Bins

VALUES, PRICE = 6, 0.4


def sample_of(columns, kind, labels, counts):
    """The columns hold whole numbers from 0."""
    values = [np.unique(column) for column in columns]
    distinct = [
        SortedValues(kind, own, own.astype(int), int(own[-1]), np.ones(1)) for own in values
    ]
    return Sample(columns, distinct, labels, counts, 2)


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
    sample = sample_of(column, "category" if categorical else "number", labels, ones)
    box = optimise_box(Bins(sample), {}, lambda _: (gains, PRICE), ones > 0, max_conditions=1)
    best, _ = max(conditions(categorical), key=lambda c: gains[list(c[0])].sum() - PRICE * c[1])
    assert np.flatnonzero(box.get(0, ones)[:VALUES]).tolist() == list(best)


def test_a_large_pure_box_does_not_save_a_bound_by_moving_to_an_empty_corner():
    cells = np.array([[0, 1, 2, 1, 3], [0, 0, 0, 1, 1]], dtype=float)  # none at (3, 0)
    labels, counts = np.array([0, 1, 0, 0, 0]), np.full(5, 4000.0)
    sample = sample_of(cells, "number", labels, counts)
    bins = Bins(sample)
    box = {0: np.arange(bins.width) == 1, 1: np.arange(bins.width) == 0}
    for steps in (0, 1):  # whichever step the climb ends on
        with patch("reffr.learners.box_search.MAX_STEPS", steps):
            found = maximise_precision(bins, box, 1, counts, Limits())
        assert (sample.meets(found) == (labels == 1)).all()
