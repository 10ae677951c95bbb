"""Both learners find the rules that are there, say them briefly, and find no others."""

from functools import partial
from itertools import permutations

import numpy as np
import pytest

import reffr
from tests.support.case_counts import only_with_all_cases
from tests.support.known_truths import claims, mixed
from tests.support.planted import CONCEPTS, conditions_of, customers, planted

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

NO_RULE = "No rule was better than chance"


@pytest.fixture(params=["compact", "vote"])
def fit(request):
    return partial(reffr.fit, algorithm=request.param)


def premises(model):
    return [rule.premise for rule in model.rules]


@only_with_all_cases
def test_random_labels_seldom_give_a_rule_and_the_model_says_so(fit, tmp_path):
    models = [fit(*planted("nothing", seed)[:2]) for seed in range(20)]
    silent = [model for model in models if not conditions_of(model)]
    assert len(silent) >= 18
    silent[0].save(tmp_path / "model.json")
    assert NO_RULE in silent[0].summary
    assert NO_RULE in str(reffr.load(tmp_path / "model.json"))


def test_a_list_that_may_have_no_rule_does_not_blame_chance():
    assert NO_RULE not in str(reffr.fit(*planted("step", 0)[:2], max_rules=1))


def test_a_handful_of_rows_gets_rules_and_a_word_of_caution(fit):
    model = fit([[0], [1], [2], [3]], list("aabb"))
    assert model.predict([[0], [3]]).tolist() == ["a", "b"]
    assert "too few" in str(model)


SHARP = [
    name if name in ("two rules", "exclusive or") else pytest.param(name, marks=only_with_all_cases)
    for name in CONCEPTS
    if name != "nothing"
]


@pytest.mark.parametrize("concept", SHARP)
@only_with_all_cases
def test_a_sharp_concept_comes_back_as_itself(fit, concept):
    right = 0
    for seed in range(4):
        X, y, columns, needed = planted(concept, seed)
        model = fit(X, y)
        found = conditions_of(model)
        allowed = needed + 2 if model.algorithm == "compact" else 2 * needed + 2
        right += {c.column for c in found} == columns and len(found) <= allowed
    assert right >= (2 if concept == "three classes" else 3)


@pytest.mark.parametrize("concept", ["step", "two rules", "rare corner", "band"])
def test_the_lines_name_the_rarer_class_and_the_riskiest_first(concept):
    *lines, rest = reffr.fit(*planted(concept, 1)[:2]).rules
    risks = [rule.probability for rule in (*lines, rest)]
    assert risks == sorted(risks, reverse=True)


def test_a_column_that_numbers_the_rows_stays_out_wherever_it_stands(fit):
    X, y, *_ = planted("two rules", 0)
    assert "it numbers the rows" in fit(X | {"n": np.arange(len(y))}, y).summary


def test_a_list_has_at_most_four_conditions_in_a_rule_unless_it_is_allowed_more():
    X = np.random.default_rng(0).random((3000, 5)).round(2)
    y = (X > 0.2).all(axis=1) & (X[:, 0] < 0.9)
    X, y = np.vstack([X, X[y], X[y], X[y]]), np.r_[~y, [False] * 3 * y.sum()]
    assert max(len(rule.conditions) for rule in reffr.fit(X, y).rules) <= 4
    X = np.random.default_rng(0).random((3000, 5)).round(2)
    longest = reffr.fit(X, (X > 0.2).all(axis=1), max_conditions=5).rules[0]
    assert len(longest.conditions) == 5


def test_bounds_are_round_and_on_whole_numbers_whole(fit):
    generator = np.random.default_rng(0)
    X = customers(2000, generator)
    chance = np.where(X["income"] < 23_000, 0.6, 0.1) + 0.3 * (X["visits"] > 2)
    found = conditions_of(fit(X, generator.random(2000) < chance))
    assert 23_000 in [end for c in found for end in (c.lower, c.upper)]
    for condition in found:
        unit = 50 if condition.column == "income" else 1
        ends = (condition.lower, condition.upper, condition.full)
        assert [end for end in ends if end and end % unit] == []


@pytest.mark.parametrize("weights", ["balanced", {"fraud": 7}])
def test_class_weights_move_the_odds_and_no_condition(fit, weights):
    X, y, _ = claims(2000)
    plain, weighted = fit(X, y), fit(X, y, class_weight=weights)
    assert premises(weighted) == premises(plain)
    odds = [np.divide(*model.predict_proba(X).T) for model in (plain, weighted)]
    factor = 7 if weights != "balanced" else (y == "honest").sum() / (y == "fraud").sum()
    assert odds[1] == pytest.approx(factor * odds[0], rel=0.02)


@only_with_all_cases
def test_the_order_of_the_columns_does_not_matter(fit):
    X, y, *_ = planted("three classes", 0)
    X["twin"] = X["weight"]
    assert str(fit(X, y, price=0.3)) == str(fit(dict(reversed(X.items())), y, price=0.3))


def test_nor_does_it_for_columns_with_no_names_that_look_alike_on_their_own(fit):
    generator = np.random.default_rng(0)
    y = np.arange(60) % 2
    X = np.column_stack([y + generator.integers(3, size=60)] * 3)
    for column in X.T:
        for label in (0, 1):
            column[y == label] = generator.permutation(column[y == label])
    fit = partial(fit, max_rules=2, max_conditions=1)  # so that some column must lose a tie
    first, *others = (fit(X[:, p], y).predict_proba(X[:, p]) for p in permutations(range(3)))
    assert first.min() < 0.4
    assert all((other == first).all() for other in others)


@only_with_all_cases
def test_a_lower_price_gives_more_rules(fit):
    sizes = [len(conditions_of(fit(*mixed(300), price=price))) for price in (0.2, 1, 5, 1e300)]
    assert sizes[0] > sizes[1] > sizes[2] > sizes[3] == 0
