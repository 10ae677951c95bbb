"""Which rule decides a new row, with the minimum operators at α = 1/8."""

from fractions import Fraction as F

from reffr import theory as t


def table_of(rows, labels):
    return t.decision_table(rows, labels, alpha=F(1, 8), operators=t.MINIMUM)


def test_the_radius_is_the_residuum_of_alpha_and_not_a_difference():
    # σ(1/8, 1/2) = 1/2, so the row is inside the first rule, and only touches the second.
    # With a radius of 1/2 − 1/8 it would miss both, by 1/16 and by 1/8 spread over three columns.
    table = table_of([[0, 0, 0], [F(15, 16), 0, 0]], ["inside", "touched"])
    rules = [t.Rule(0, (0,), F(1, 2)), t.Rule(1, (0, 1, 2), F(1, 2))]
    assert t.predict(table, rules, [F(7, 16), 0, 0]) == "inside"


def test_the_nearest_rule_has_the_least_mean_miss_and_not_the_least_sum():
    # Both radii are 1/4. The misses are 1/4 and 1/4 for the first rule, and 3/8 for the second.
    table = table_of([[0, 0, 0], [1, 1, 1]], ["two small misses", "one large miss"])
    rules = [t.Rule(0, (0, 1), F(1, 4)), t.Rule(1, (2,), F(1, 4))]
    assert t.predict(table, rules, [F(1, 2), F(1, 2), F(3, 8)]) == "two small misses"
