"""Where our learners put a bound, and which values they name."""

import numpy as np
import pytest

import reffr


@pytest.fixture(params=["compact", "vote"])
def algorithm(request):
    return request.param


def premises(x, y, algorithm):
    model = reffr.fit({"x": x}, y, algorithm=algorithm)
    return [rule.premise for rule in model.rules if rule.conditions]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.1, 0.2, 0.3, 0.4], "x > 0.35"),
        ([-0.3, -0.2, -0.1, 0], "x > -0.05"),
        ([1.5, 2.5, 3.7, 4.2], "x > 4"),
        ([2, 4, 5, 6], "x > 5"),
        ([0, 0, 0, 1], "x = 1"),
        ([1, 1, 1, 0], "x = 0"),
        (np.float32([0.1, 0.2, 0.3, 0.4]).tolist(), "x > 0.35"),
    ],
)
def test_a_bound_is_the_shortest_number_between_two_values(algorithm, values, expected):
    assert premises(list(values) * 20, ["no", "no", "no", "yes"] * 20, algorithm) == [expected]


def test_no_bound_lies_on_a_decimal_that_only_other_rows_have():
    x, kind = [0.3, 0.7, 0.5, 0.3, 0.7] * 30, ["a", "a", "b", "b", "b"] * 30
    y = ["no", "yes", "other", "other", "other"] * 30
    model = reffr.fit({"x": x, "kind": kind}, y)
    conditions = [c for rule in model.rules for c in rule.conditions]
    bounds = {bound for c in conditions for bound in (c.lower, c.upper)} - {None}
    assert bounds
    assert not bounds & set(x)


def test_the_noise_of_a_float32_does_not_split_a_value(algorithm):
    x = [0.1, 0.2, 0.3, float(np.float32(0.3)), 0.4] * 30
    model = reffr.fit({"x": x}, ["no", "no", "no", "yes", "yes"] * 30, algorithm=algorithm)
    chances = model.predict_proba({"x": x[2:4]})
    assert chances[0] == pytest.approx(chances[1], abs=1e-5)


def test_small_differences_count_in_a_narrow_column(algorithm):
    x, y = [5e6 + 0.1, 5e6 + 0.2, 5e6 + 0.3] * 20, ["no", "no", "yes"] * 20
    assert premises(x, y, algorithm) == ["x > 5000000.25"]


@pytest.mark.parametrize("seed", range(2))
def test_bands_with_no_noise_are_fitted_exactly(algorithm, seed):
    x = np.random.default_rng(seed).uniform(0, 100, 300).round(1)
    y = np.array(list("abcba"))[np.digitize(x, [21.64, 47.33, 59.27, 80.71])]
    assert reffr.fit({"x": x}, y, algorithm=algorithm).score({"x": x}, y) == 1


def test_each_of_three_neighbouring_codes_has_its_own_chance(algorithm):
    x = np.r_[np.repeat([-3, -4, -5], 60), np.arange(600) % 150]
    model = reffr.fit({"x": x}, np.isin(x, [-3, -5]) | (x > 120), algorithm=algorithm)
    assert model.predict({"x": [-5, -4, -3, 0]}).tolist() == [True, False, True, False]


@pytest.mark.parametrize(("largest", "is_code"), [(40, False), (99, True)])
def test_the_largest_value_is_a_code_only_if_it_looks_like_one(algorithm, largest, is_code):
    x = np.tile([1, 2, 3, 4, 5, 6, largest], 20)
    (premise,) = premises(x, x == largest, algorithm)
    assert premise.startswith("x = " if is_code else "x > ")
