"""How conditions on dates, numbers, categories and missing values read."""

from datetime import datetime, timedelta

import pytest

import reffr

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@pytest.mark.parametrize(
    ("algorithm", "premise"), [("compact", "day > 2024-01-06"), ("a-cvrc", "day < 2024-01-11")]
)
def test_dates_are_ordered(algorithm, premise):
    model = reffr.fit({"day": ["2024-01-01", "2024-01-11"]}, ["early", "late"], algorithm=algorithm)
    assert str(model.rules[0].conditions[0]) == premise
    new = [datetime(2024, 1, 1) + timedelta(days) for days in (-400, 2, 9)]
    assert model.predict({"day": new}).tolist() == ["early", "early", "late"]


def test_printed_bounds_agree_with_the_radius_to_two_more_places_than_the_column():
    # The radius of the middle row is 1/3, so its bounds on x1 are 0.5 ± 1/3.
    rows = [[0, 0.5], [0, 0], [0, 1], [1, 0.5], [3, 0.5]]
    rule = next(r for r in reffr.fit(rows, list("abbbb"), algorithm="cvrc").rules if r.label == "a")
    assert str(rule) == "IF x0 < 1 AND 0.166 < x1 < 0.834 THEN a  (1 row, 100%)"
    assert (rule.conditions[1].lower, rule.conditions[1].upper) == (1 / 6, 5 / 6)


def test_a_cube_on_zeros_and_ones_prints_the_one_that_it_covers():
    model = reffr.fit({"smoker": [0, 1]}, ["well", "ill"], algorithm="cvrc")
    assert {r.label: r.premise for r in model.rules} == {"well": "smoker = 0", "ill": "smoker = 1"}


def test_categories_booleans_and_missing_values_read_as_themselves():
    def premises(column):
        return {
            rule.label: str(rule.conditions[0])
            for rule in reffr.fit({"v": column}, ["a", "b"], algorithm="cvrc").rules
        }

    assert premises([2.5, None]) == {"a": "v is not missing", "b": "v is missing"}
    assert premises(["red", None]) == {"a": "v = red", "b": "v is missing"}
    assert premises([True, False]) == {"a": "v = True", "b": "v = False"}
