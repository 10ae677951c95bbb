"""Every AND, bound and chance that a model prints is borne out by the table."""

from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit, logit

import reffr
from tests.support.case_counts import only_with_all_cases
from tests.support.planted import TRUE_ANDS, ands_of, conditions_of, customers, planted

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@pytest.fixture(params=["compact", "vote"])
def fit(request):
    return partial(reffr.fit, algorithm=request.param)


def texts(model):
    return [str(condition) for condition in conditions_of(model)]


@pytest.mark.parametrize("concept", TRUE_ANDS)
def test_a_vote_prints_just_the_true_ands(concept):
    model = reffr.fit(*planted(concept, 0)[:2], algorithm="vote")
    assert ands_of(model) == TRUE_ANDS[concept]


def test_a_scorecard_speaks_for_the_rarer_class_a_column_at_a_time():
    X, y, *_ = planted("effects and a pair", 1)
    X["member"] = np.where(np.arange(len(y)) % 9, X["member"], None)
    *main_effects, pair = reffr.fit(X, y, algorithm="vote").rules
    assert {(rule.label, rule.weight > 0) for rule in main_effects} == {(True, True)}
    columns = [rule.conditions[0].column for rule in main_effects]
    assert columns == sorted(columns, key=columns.index)
    assert columns[0] == "score"  # whose effect has the greatest spread, 0.8
    assert len(pair.conditions) == 2


@pytest.mark.parametrize("codes", [[-9999], [999], [-9999, -8888]])
def test_a_code_among_ages_gets_its_own_condition_and_ends_no_ramp(fit, codes):
    generator = np.random.default_rng(0)
    age, is_code = generator.integers(18, 90, 1500), generator.random(1500) < 0.1
    risk = np.where(is_code, 0.8 if codes[0] < 0 else 0.02, expit((age - 70) / 10))
    age[is_code] = generator.choice(codes, is_code.sum())
    model = fit({"age": age}, generator.random(1500) < risk)
    ends = [
        end for c in conditions_of(model) if c.full for end in (c.lower, c.upper, c.full) if end
    ]
    assert all(18 <= end <= 90 for end in ends)
    chance = model.predict_proba({"age": codes})[:, 1]
    assert chance == pytest.approx([risk[is_code][0]] * len(codes), abs=0.1)
    if codes == [-9999]:
        assert "age = -9999" in texts(model)


def test_the_log_odds_of_a_list_are_shrunk_by_the_stated_factor():
    X, y = {"v": [0] * 30 + [1] * 70}, np.array([1] * 20 + [0] * 10 + [1] * 15 + [0] * 55)
    model = reffr.fit(X, y, rules="IF v < 1 THEN 1:\nELSE 1:")
    rows, hits = np.array([30, 70]), np.array([20, 15])
    smoothed = (hits + 2 * 0.35) / (rows + 2)
    gain = hits @ np.log(smoothed / 0.35) + (rows - hits) @ np.log((1 - smoothed) / 0.65)
    shrunk = (1 - 4 / (2 * gain)) * logit(smoothed)
    intercept = brentq(lambda b: rows @ (expit(shrunk + b) - smoothed), -5, 5)
    chances = model.predict_proba({"v": [0, 1]})[:, 1]
    assert chances == pytest.approx(expit(shrunk + intercept), abs=1e-3)
    assert str(model.rules[0]).endswith(f"{chances[0]:.0%}; 20 of 30 rows)")


@pytest.mark.parametrize(("low", "high"), [(8, 60), (20, 85), (5, 40), (45, 90)])
def test_a_bound_lies_where_the_class_changes(low, high):
    x = np.arange(100)
    model = reffr.fit({"x": x}, np.select([x <= low, x > high], ["low", "high"], "mid"))
    assert {c.lower for c in conditions_of(model)} <= {None, low, high}
    assert {c.upper for c in conditions_of(model)} <= {None, low + 1, high + 1}


@pytest.mark.parametrize("seed", range(8))
def test_no_values_fall_between_neighbouring_rules(seed):
    generator = np.random.default_rng(seed)
    age = generator.uniform(18, 90, 1000).round(2 * (seed % 2))
    model = reffr.fit({"age": age}, generator.random(1000) < expit((age - 60) / 12))
    rules = model.apply({"age": np.arange(18, 90, 0.25 if seed % 2 else 1)})
    runs = rules[np.r_[True, np.diff(rules) != 0]].tolist()
    assert len(runs) == len(set(runs)) > 2


def test_every_rule_and_condition_of_a_list_does_some_work():
    def log_likelihood(premises):
        rules = "".join(f"IF {' AND '.join(own)} THEN True\n" for own in premises if own)
        chosen = reffr.fit(X, y, rules=rules + "ELSE False").apply(X)
        shares = np.array([y[chosen == i].mean() for i in chosen])
        return np.log(np.where(y, shares, 1 - shares)).sum()

    X, y, *_ = planted("a sum of effects", 0)
    premises = [list(map(str, rule.conditions)) for rule in reffr.fit(X, y).rules]
    whole = log_likelihood(premises)
    assert len(premises) > 4
    for i, own in enumerate(premises):
        for dropped in own:
            shorter = [*premises[:i], [c for c in own if c != dropped], *premises[i + 1 :]]
            assert whole - log_likelihood(shorter) > 0.5, dropped


def test_no_rule_on_iris_repeats_the_one_below_it():
    model = reffr.fit(reffr.read(reffr.study.IRIS), max_conditions=1)
    kinds = [(rule.label, *(c.column for c in rule.conditions)) for rule in model.rules]
    assert len(set(kinds)) == len(kinds)


@pytest.mark.parametrize("share", [1 / 2, 1 / 4])
@only_with_all_cases
def test_a_perfect_split_is_found_at_every_size(fit, share):
    for rows in range(8, 41, 2):
        X = np.random.default_rng(rows).random((rows, 6)).round(3)
        y = X[:, 2] < np.quantile(X[:, 2], share)
        assert fit(X, y).score(X, y) == 1, rows


def test_one_whole_number_is_printed_as_an_equality(fit):
    generator = np.random.default_rng(0)
    kids = generator.integers(5, size=500)
    y = generator.random(500) < np.where(kids == 2, 0.8, 0.1)
    assert texts(fit({"kids": kids}, y)) == ["kids = 2"]


def test_a_category_of_one_row_does_not_stand_in_for_missing(fit):
    for seed in range(4):
        generator = np.random.default_rng(seed)
        X = customers(400, generator)
        plan = np.where(generator.random(400) < 0.5, None, X["plan"])
        y = np.not_equal(plan, None) & (generator.random(400) < 0.8)
        plan[0], y[0] = "odd", False
        assert texts(fit({"plan": plan}, y)) in (["plan is not missing"], ["plan is missing"])


@pytest.mark.parametrize(
    ("concept", "limit"),
    [
        ("step", {"min_support": 999}),
        ("step", {"price": 99}),
        ("exclusive or", {"max_conditions": 1}),
    ],
)
@only_with_all_cases
def test_a_limit_that_leaves_no_rule_is_named_and_chance_is_not_blamed(fit, concept, limit):
    X, y, *_ = planted(concept, 0)
    model, ((name, value),) = fit(X, y, **limit), limit.items()
    assert f"{name}={value}" in str(model)
    assert "better than chance" not in str(model)
    assert reffr.fit(X, y, rules=str(model)).rules == model.rules


def test_chance_is_blamed_where_no_limit_is_the_cause(fit):
    assert "better than chance" in str(fit(*planted("nothing", 0)[:2], min_support=5))


def test_two_rules_that_meet_at_a_round_number_leave_it_to_one_of_them():
    x = np.random.default_rng(0).uniform(0, 30, 300).round(3)
    y = np.select([x < 10, x < 20], ["low", "mid"], "high")
    for seed in range(3):
        model = reffr.fit({"x": x}, y, seed=seed)
        ten, twenty = model.predict({"x": [10, 20]})
        assert ten in ("low", "mid")
        assert twenty in ("mid", "high")
