"""`compact` on a table with many classes and many useless columns."""

import numpy as np

import reffr


def test_ten_grades_of_a_sum_of_two_columns_get_rules_on_those_two():
    generator = np.random.default_rng(0)
    X = generator.random((1500, 8)).round(3)
    total = X[:, 0] + X[:, 1] + generator.normal(0, 0.1, len(X))
    grades = np.digitize(total, np.quantile(total, np.arange(1, 10) / 10))
    rules = reffr.fit(X, grades).rules
    on_noise = [any(c.column not in ("x0", "x1") for c in rule.conditions) for rule in rules]
    assert np.mean(on_noise) < 0.1
