"""`compact`: what is printed is what runs, and it learns what there is to learn."""

import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

import reffr
from reffr.conformance.strategies import tables
from reffr.files.reader import IRIS, read
from tests.support.case_counts import only_with_all_cases
from tests.support.engine_forms import as_dicts, in_both_forms
from tests.support.known_truths import REGIONS, claims, mixed, square
from tests.support.printout import strength

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

OUTCOME = r"(?P<label>\S+)  \(chance (of (?P<featured>\S+?):? )?[<>]?(?P<percent>[\d.]+)%; "
OUTCOME += r"(?P<hits>[\d,]+) of (?P<rows>[\d,]+) rows?\)"


def read_line(line):
    """Its premise, its label, the class whose chance it shows, that chance, and its two counts."""
    premise, outcome = re.fullmatch(r" *\d+\. (?:IF (.*) THEN|ELSE) (.*)", line).groups()
    found = re.fullmatch(OUTCOME, outcome).groupdict()
    label, featured = found["label"], found["featured"] or found["label"]
    counts = [int(found[name].replace(",", "")) for name in ("hits", "rows")]
    return premise, label, featured, float(found["percent"]) / 100, counts


def assert_the_printout_is_true(model, rows, labels):
    """`rows` are the training rows, as dicts."""
    lines = str(model).splitlines()[1:][: len(model.rules)]
    classes = list(map(str, model.classes))
    predicted, shares = model.predict(rows), model.predict_proba(rows)
    labels, left = np.array(labels).astype(str), np.ones(len(rows), dtype=bool)
    for rule, line in zip(model.rules, lines, strict=True):
        premise, label, featured, chance, counts = read_line(line)
        matches = np.array([premise is None or strength(premise, row) == 1 for row in rows])
        assert rule.support == (labels[matches] == label).sum()
        assert rule.precision == pytest.approx(rule.support / matches.sum())
        reached, left = matches & left, left & ~matches
        assert reached.any()
        assert counts == [(labels[reached] == featured).sum(), reached.sum()]
        assert set(predicted[reached].astype(str)) == {label}
        share = shares[reached, classes.index(featured)]
        assert share == pytest.approx(chance, abs=0.0051)
        assert 0 < share[0] < 1 or len(classes) == 1
    assert shares.sum(axis=1) == pytest.approx(1)
    assert (model.classes[shares.argmax(axis=1)] == predicted).all()
    return left


@settings(max_examples=settings().max_examples // 3)
@given(tables(max_rows=30, categories=True, missing=True))
def test_the_printout_is_true_on_any_small_table(table):
    rows = as_dicts(in_both_forms(table)[1])
    assert_the_printout_is_true(reffr.fit(rows, table.labels), rows, table.labels)


def test_the_printout_is_true_with_every_kind_of_column():
    X, y = mixed(400)
    model = reffr.fit(X, y)
    assert_the_printout_is_true(model, X, y)
    assert {c.column for rule in model.rules for c in rule.conditions} == set(X[0])
    assert re.search(r"smoker = [01]\b", str(model))


def test_a_rule_that_lifts_a_rare_class_is_found_and_shows_that_class():
    X, y, risky = claims(4000)
    model = reffr.fit(X, y)
    first = r"1\. IF amount > 8[45]\d\S* AND region is not north THEN honest .* 3\d%"
    assert re.search(first, str(model))
    assert len(model.rules) <= 4
    fraud = model.predict_proba(X)[:, 0]
    assert fraud[risky].mean() == pytest.approx(0.35, abs=0.04)
    assert fraud[~risky].mean() == pytest.approx(0.03, abs=0.01)


def test_is_not_names_the_one_category_that_fails():
    X = {"region": np.tile(REGIONS, 20), "size": np.repeat([1, 2], 50)}
    model = reffr.fit(X, (X["region"] != "north") & (X["size"] == 2), max_rules=2)
    (condition,) = (c for c in model.rules[0].conditions if c.column == "region")
    assert (str(condition), condition.excluded) == ("region is not north", ("north",))
    assert set(condition.values) == set(REGIONS) - {"north"}
    new = {"region": ["north", "east"], "size": [2] * 2}
    assert model.predict(new).tolist() == [False, True]


def test_an_else_is_the_last_rule_and_covers_nothing():
    X, y = square(300, noise=0.1)
    model = reffr.fit(X, y, max_rules=2)
    assert [len(rule.conditions) for rule in model.rules] == [2, 0]
    inside, outside = model.explain([60, 30, 0, 0]), model.explain([5, 30, 0, 0])
    assert (inside.number, inside.covered, outside.number, outside.covered) == (1, True, 2, False)
    assert "goes to the ELSE" in str(outside)


@only_with_all_cases
def test_tight_clusters_end_in_the_nearest_rule():
    generator = np.random.default_rng(0)
    centres, y = generator.normal(size=(32, 5)), np.arange(640) % 32
    X, new = ((centres[y] + generator.normal(0, 0.25, (640, 5))).round(2) for _ in range(2))
    model = reffr.fit(as_dicts(X), y)
    unmatched = assert_the_printout_is_true(model, as_dicts(X), y)
    assert all(rule.conditions for rule in model.rules)
    assert re.search(f"as for {unmatched.sum()} training rows?, the nearest", str(model))
    assert model.score(as_dicts(new), y) > 0.85


def test_max_rules_1_is_the_majority():
    model = reffr.fit([[0], [1], [2], [3]], list("abbb"), max_rules=1)
    assert [str(rule) for rule in model.rules] == ["ELSE b  (chance of a 25%; 1 of 4 rows)"]


def test_a_bound_is_a_short_decimal_in_its_gap():
    model = reffr.fit([[1.0], [1.9173], [3.0421], [4.0]], list("aabb"))
    assert str(model.rules[0].conditions[0]) in ("x0 < 2.5", "x0 > 2.5")


@pytest.mark.parametrize("rows", [600, 6000])
def test_noise_is_not_learnt(rows):
    model = reffr.fit(*square(rows, noise=0.15))
    assert model.score(*square(2000, noise=0, seed=1)) > 0.95
    assert len(model.rules) <= 6


def test_a_clean_concept_is_learnt_whole():
    X = list(product("abc", "abc", "ab", "abcd"))
    y = [a == b or d == "a" for a, b, _, d in X]
    assert reffr.fit(X * 3, y * 3).score(X, y) == 1


def test_a_rare_class_is_not_swallowed():
    X, _ = square(2000, noise=0)
    y = (X[:, 0] < 8) & (X[:, 1] < 8)
    assert reffr.fit(X, y).score(X[y], y[y]) == 1


def test_contradictory_rows_go_by_their_majority():
    model = reffr.fit([[0]] * 4 + [[1]] * 4, list("baaaabbb"))
    assert model.predict([[0], [1]]).tolist() == ["a", "b"]
    assert (model.rules[0].support, model.rules[0].precision) == (3, 0.75)


def test_max_rules_and_determinism():
    data = read(IRIS)
    assert [len(reffr.fit(data, max_rules=k).rules) for k in (1, 2, 3)] == [1, 2, 3]
    assert reffr.fit(data, max_rules=3).score(data) > 0.93
    assert reffr.fit(data).rules == reffr.fit(data).rules


def test_80_classes_of_five_rows_are_all_learnt():
    y = np.repeat(np.arange(80), 5)
    X = (10 * y + np.random.default_rng(0).random(len(y))).round(2)[:, None]
    assert reffr.fit(X, y.astype(str), seed=4).score(X, y.astype(str)) == 1
