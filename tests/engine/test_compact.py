"""`compact`: what is printed is what runs, and it learns what there is to learn."""

import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given

import reffr
from reffr.conformance.strategies import tables
from reffr.data.files import IRIS, read
from reffr.engine.compact import STRICT
from reffr.engine.compact.covering import cover
from reffr.engine.compact.sample import Sample
from reffr.engine.space import Rules, Space
from tests.engine.test_against_theory import in_both_forms
from tests.model.test_paper_models import matches

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def square(rows, noise, seed=0):
    generator = np.random.default_rng(seed)
    X = generator.integers(0, 100, (rows, 4))
    clean = (X[:, 0] > 30) & (X[:, 1] < 70)
    return X, clean ^ (generator.random(rows) < noise)


@given(tables(max_rows=40, categories=True, missing=True))
def test_the_first_printed_rule_that_matches_decides(table):
    _, rows = in_both_forms(table)
    model = reffr.fit(rows, table.labels)
    for rule in model.rules:
        matched = [label for row, label in zip(rows, table.labels) if matches(rule, row)]
        assert (rule.support, rule.precision) == (
            matched.count(rule.label),
            rule.support / len(matched),
        )
        bounds = [b for c in rule.conditions for b in (c.lower, c.upper) if b is not None]
        printed = [
            number
            for c in rule.conditions
            for number in re.findall(r"(?<![x\d.])\d+\.?\d*", str(c))
        ]
        assert list(map(float, printed)) == bounds
    precisions = [rule.precision for rule in model.rules if rule.conditions]
    assert precisions == sorted(precisions, reverse=True)
    predicted, shares = model.predict(rows), model.predict_proba(rows)
    for row, label in zip(rows, predicted):
        assert label == next((rule.label for rule in model.rules if matches(rule, row)), label)
    assert shares.sum(axis=1) == pytest.approx(1)
    assert (model.classes[shares.argmax(axis=1)] == predicted).all()


def test_a_bound_is_a_short_decimal_in_its_gap():
    model = reffr.fit([[1.0], [1.9173], [3.0421], [4.0]], list("aabb"))
    assert [str(rule.conditions[0]) for rule in model.rules] == ["x0 < 2.5", "x0 > 2.5"]


@pytest.mark.parametrize("rows", [600, 6000])
def test_noise_is_not_learnt(rows):
    X, y = square(rows, noise=0.15)
    model = reffr.fit(X, y)
    assert model.score(*square(2000, noise=0, seed=1)) > 0.95
    assert len(model.rules) < len(reffr.fit(X, y, algorithm="a-cvrc").rules) / 6


def test_a_clean_concept_is_learnt_whole():
    X = list(product("abc", "abc", "ab", "abcd"))
    y = [a == b or d == "a" for a, b, _, d in X]
    assert reffr.fit(X * 3, y * 3).score(X, y) == 1


def test_a_rare_class_is_not_swallowed():
    X, _ = square(2000, noise=0)
    y = (X[:, 0] < 8) & (X[:, 1] < 8)
    assert reffr.fit(X, y).score(X[y], y[y]) == 1


def test_a_seed_whose_box_moves_off_its_rows_is_widened_again():
    labels = np.repeat([0, 1, 0], [20, 60, 20])
    space = Space(np.arange(100)[:, None], np.array([99]), labels)
    sample, seed = (
        Sample.of(space, np.array([False])),
        Rules(np.array([0]), np.array([[True]]), np.array([0.95])),
    )
    boxes = cover(space, seed, sample, STRICT._replace(again=True), floor=0)
    assert (np.any([box.covers(sample) for box in boxes], axis=0) == (labels == 0)).all()


def test_a_contradictory_group_seeds_its_majority():
    model = reffr.fit([[0]] * 4 + [[1]] * 4, list("baaaabbb"))
    assert [(r.label, r.support, r.precision) for r in model.rules] == [
        ("a", 3, 0.75),
        ("b", 3, 0.75),
    ]


def test_max_rules_and_determinism():
    data = read(IRIS)
    assert [len(reffr.fit(data, max_rules=k).rules) for k in (1, 2, 3)] == [1, 2, 3]
    assert reffr.fit(data, max_rules=3).score(data) > 0.93
    assert reffr.fit(data).rules == reffr.fit(data).rules
    for options in ({"max_rules": 0}, {"max_rules": 3, "algorithm": "lem2"}):
        with pytest.raises(reffr.InputError, match="max_rules"):
            reffr.fit(data, **options)
