"""What both learners share: weights, limits, and tables with too much in them."""

import re
from functools import partial

import numpy as np
import pytest

import reffr
from reffr import DataWarning, InputError
from tests.support.case_counts import only_with_all_cases
from tests.support.known_truths import claims, mixed

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

X, Y = mixed(120)


@pytest.fixture(params=["compact", "vote"])
def fit(request):
    return partial(reffr.fit, algorithm=request.param)


def assert_alike(one, other):
    assert (one.rules, str(one)) == (other.rules, str(other))
    assert (one.predict_proba(X) == other.predict_proba(X)).all()


def test_weight_0_leaves_a_row_out_and_weight_2_repeats_it(fit):
    weights = np.random.default_rng(0).integers(0, 4, len(X))
    rows = np.repeat(np.arange(len(X)), weights)
    stray = {**X[0], "size": 1e6, "region": "abroad"}
    weighted = fit([*X, stray], [*Y, "d"], sample_weight=[*weights, 0])
    assert_alike(weighted, fit([X[i] for i in rows], [Y[i] for i in rows]))


@only_with_all_cases
def test_the_order_of_the_rows_does_not_matter(fit):
    generator = np.random.default_rng(0)
    weights, order = generator.random(2 * len(X)) * 2, generator.permutation(2 * len(X))
    one, other = (
        fit([(X * 2)[i] for i in rows], [(Y * 2)[i] for i in rows], sample_weight=weights[rows])
        for rows in (np.sort(order), order)
    )
    assert_alike(one, other)


def test_weights_may_be_a_column_which_is_then_not_learnt(fit):
    weights = [1 + "abc".index(label) for label in Y]
    named = fit([row | {"w": w} for row, w in zip(X, weights)], Y, sample_weight="w")
    assert_alike(named, fit(X, Y, sample_weight=weights))


def test_balanced_classes_find_what_plain_ones_say_they_miss(fit):
    table, y, risky = claims(2000)
    with pytest.warns(DataWarning, match="no training row is predicted as 'fraud'.*threshold="):
        assert "threshold" in fit(table, y).summary
    balanced = fit(table, y, class_weight="balanced")
    assert np.mean((balanced.predict(table) == "fraud") == risky) > 0.8
    assert "no training row" not in balanced.summary


def test_a_class_weight_multiplies_the_odds_but_not_the_support(fit):
    model = fit([[0]] * 90 + [[0]] * 30, ["a"] * 90 + ["b"] * 30, class_weight={"b": 9})
    assert model.predict_proba([[0]])[0] == pytest.approx([1 / 4, 3 / 4], abs=0.002)
    model = fit([[0]] * 90 + [[5]] * 30, ["a"] * 90 + ["b"] * 30, class_weight={"b": 9})
    assert (model.rules[0].label, model.rules[0].support) == ("b", 30)


@pytest.mark.parametrize("most", [1, 2])
def test_max_conditions(fit, most):
    table = np.random.default_rng(0).random((600, 3)).round(2)
    model = fit(
        table, (table[:, 0] > 0.5) ^ (table[:, 1] > 0.5) | (table[:, 2] > 0.7), max_conditions=most
    )
    assert max(len(rule.conditions) for rule in model.rules) == most


@only_with_all_cases
def test_min_support_and_max_rules(fit):
    def supports(**options):
        return [rule.support for rule in fit(*mixed(300), **options).rules if rule.conditions]

    assert min(supports()) < 40 <= min(supports(min_support=40))
    assert supports(min_support=1000) == []
    assert len(fit(X, Y, max_rules=3).rules) == 3


def test_an_alpha_that_leaves_no_seed_still_gives_a_model(fit):
    model = fit([[0], [1], [2], [3]] * 5, list("abbb") * 5, alpha=0.9, operators="minimum")
    assert model.predict([[3]]).tolist() == ["b"]


def test_random_codes_change_nothing(fit):
    table, y, _ = claims(6000)
    codes = [f"K{code}" for code in np.random.default_rng(1).integers(2000, size=6000)]
    with pytest.warns(DataWarning, match="left out column 'code': its 1,.* random codes"):
        assert fit({"code": codes, **table}, y).rules == fit(table, y).rules


def test_a_few_telling_codes_among_many_are_found(fit):
    generator = np.random.default_rng(0)
    codes = generator.integers(150, size=4000)
    y = generator.random(4000) < np.where(codes < 3, 0.9, 0.05)
    model = fit({"code": [f"K{code}" for code in codes]}, y)
    new = {"code": ["K0", "K1", "K2", "K77", "new"]}
    assert model.predict(new).tolist() == [True, True, True, False, False]


def test_the_one_telling_column_of_very_many_is_found(fit):
    generator = np.random.default_rng(0)
    table = generator.integers(0, 9, (400, 300))
    y = table[:, 250] > 4
    assert fit(table[:60], y[:60]).score(table[60:], y[60:]) > 0.9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sample_weight": [1, -1]}, "row 1: the weight -1 is negative"),
        ({"sample_weight": [np.nan, 1]}, "row 0: the weight is missing"),
        ({"sample_weight": np.ma.array([1, 1], mask=[0, 1])}, "row 1: the weight is missing"),
        ({"sample_weight": [np.inf, 1]}, "infinite"),
        ({"sample_weight": [1e300, 1]}, "nor from 1e-12 to 1e+12"),
        ({"sample_weight": [1]}, "1 weights for 2 rows"),
        ({"sample_weight": 2}, "one number for each row"),
        ({"sample_weight": ["a", "b"]}, "must be numbers"),
        ({"sample_weight": [0, 0]}, "weight is zero"),
        ({"sample_weight": "w"}, "sample_weight: there is no column 'w'"),
        ({"sample_weight": "kind"}, "is the target"),
        ({"sample_weight": "word"}, "column 'word': 'p' is not a number"),
        ({"class_weight": {"c": 1}}, "there is no label 'c'"),
        ({"class_weight": {"a": -1}}, "label 'a': the weight -1 is negative"),
        ({"class_weight": {"a": np.nan}}, "NaN"),
        ({"class_weight": {"a": "2"}}, "not a number"),
        ({"class_weight": "even"}, "'balanced' or"),
        *(({name: 0}, name) for name in ("max_rules", "max_conditions", "min_support")),
        *(
            ({"price": value}, "price must be a positive number")
            for value in (0, -1, np.nan, np.inf, "1", None, True, 10**400)
        ),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        reffr.fit({"v": [0, 1], "word": ["p", "q"], "kind": ["a", "b"]}, "kind", **options)


@pytest.mark.parametrize(
    "option",
    [
        {"price": 2},
        {"max_rules": 3},
        {"max_conditions": 2},
        {"min_support": 2},
        {"class_weight": "balanced"},
    ],
)
def test_the_papers_classifiers_refuse_our_options(option):
    with pytest.raises(InputError, match=f"{next(iter(option))} is for compact and vote"):
        reffr.fit([[0], [1]], [0, 1], algorithm="lem2", **option)
