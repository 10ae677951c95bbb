"""`compact`: each rule's class and chances are borne out by its training rows."""

import numpy as np
import pytest

import reffr
from reffr.data.from_memory import as_dataset
from reffr.learners.conditions import Interval
from reffr.learners.decision_list import _supported
from reffr.learners.list_pruning import ListPruner
from reffr.learners.shrinkage import shrunk_probabilities
from reffr.model.fit import settings_from, training_from
from reffr.model.translation.from_learners import as_sample
from tests.support.case_counts import only_with_all_cases

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def blurred(classes, rows, seed):
    """Overlapping clusters, of which the first has four times the rows of any other."""
    generator = np.random.default_rng(seed)
    y = generator.integers(-3, classes, rows).clip(0)
    centres = generator.normal(size=(classes, 4))
    return (centres[y] + generator.normal(size=(rows, 4))).round(1), y


def sample_of(X, y):
    training = training_from(as_dataset(X, y), settings_from(X, y, {}))
    return as_sample(training, list(range(len(training.attributes))))


@pytest.mark.parametrize(("classes", "seed"), [(2, 0), (2, 1), (3, 0), (7, 0), (7, 1)])
@only_with_all_cases
def test_every_rule_is_right_on_a_row_and_fits_back_the_same(classes, seed):
    X, y = blurred(classes, 90, seed)
    model = reffr.fit(X, y, price=0.5)
    right = model.predict(X) == y
    assert len(set(model.apply(X)[right])) == len(model.rules)
    assert reffr.fit(X, y, rules=str(model)).rules == model.rules


@pytest.mark.parametrize("classes", [2, 6])
def test_ten_pure_rows_of_a_rare_class_keep_it_among_useless_rules(classes):
    counts = np.tile([40.0] + [1] * (classes - 1), (12, 1))
    counts[0], counts[-1] = 10 * np.eye(classes)[1], 0
    assert shrunk_probabilities(counts, conditions=40)[0, 1] > 0.5


def test_a_narrow_lead_is_still_shrunk_away_with_two_classes():
    counts = np.array([[8.0, 12], [150, 30], [0, 0]])
    assert 0.21 < shrunk_probabilities(counts, conditions=4)[0, 1] < 0.5


def test_an_else_that_is_never_right_gives_way_to_the_last_rule():
    # The ELSE has one row of c, which weighs less than the imaginary rows of a.
    sample = sample_of({"x": range(201)}, ["b"] * 30 + ["a"] * 170 + ["c"])
    first, second = ((0, Interval(upper=30)),), ((0, Interval(upper=200)),)
    assert _supported(sample, [first, second, ()], 0, np.argmax) == [first, ()]


@pytest.mark.parametrize(
    "option", [{"class_weight": "balanced"}, {"class_weight": {0: 1, 1: 9}}, {"threshold": 0.1}]
)
def test_min_support_counts_the_class_that_is_predicted(option):
    # The bands have 45, 12 and 2 rows of class 1. The option makes the second predict it.
    x = np.repeat([0, 1, 2], [50, 50, 400])
    y = np.r_[np.arange(50) < 45, np.arange(50) < 12, np.arange(400) < 2].astype(int)
    free, limited = (reffr.fit({"x": x}, y, min_support=least, **option) for least in (None, 30))
    assert free.predict({"x": [0, 1, 2]}).tolist() == [1, 1, 0]
    right = limited.predict({"x": x}) == y
    _, supports = np.unique(limited.apply({"x": x})[right], return_counts=True)
    assert len(supports) == len(limited.rules) > 1
    assert supports.min() >= 30


@pytest.mark.parametrize(("rows_at_3", "closed"), [(1, True), (30, False)])
def test_rules_that_agree_around_a_value_take_it_in_unless_its_rows_object(rows_at_3, closed):
    rows = [[1, 1, 0], [5, 0, 1]] * 20 + [[1, 0, 0], [5, 0, 0]] * 20 + [[3, 1, 1]] * rows_at_3
    sample = sample_of(rows, [1] * 40 + [0] * (40 + rows_at_3))
    below = (0, Interval(upper=3)), (1, Interval(lower=0))
    above = (0, Interval(lower=3)), (2, Interval(lower=0))
    rules = ListPruner(sample)._without_gap([below, above, ()], 0, 0, penalty=6)
    assert any(sample.meets(rule)[-1] for rule in rules[:-1]) == closed
