"""Made-up customers, labelled by known rules. All ten columns are independent."""

from typing import NamedTuple

import numpy as np


class Planted(NamedTuple):
    X: dict
    y: np.ndarray
    columns: set  # that matter
    conditions: int  # in the shortest list that says the truth


def customers(rows, generator):
    return {
        "age": generator.integers(18, 90, rows),
        "score": generator.normal(size=rows).round(3),
        "weight": generator.normal(75, 12, rows).round(1),
        "visits": generator.poisson(3, rows),
        "member": generator.choice(["yes", "no"], rows),
        "region": generator.choice(["north", "south", "east", "west", "centre"], rows),
        "plan": generator.choice(["basic", "plus", "pro"], rows),
        "income": generator.lognormal(10, 0.5, rows).round(2),
        "tenure": generator.integers(0, 120, rows),
        "ratio": generator.random(rows).round(4),
    }


def nothing(X, generator):
    return np.full(len(X["age"]), generator.choice([0.1, 0.3, 0.5]))


def step(X, generator):
    return np.where(X["age"] > 72, 0.3, 0.02)


def two_rules(X, generator):
    return np.where((X["age"] < 40) & (X["member"] == "yes") | (X["score"] > 0.8), 0.95, 0.05)


def exclusive_or(X, generator):
    return np.where((X["score"] > 0) != (X["member"] == "yes"), 0.9, 0.1)


def rare_corner(X, generator):
    return np.where((X["region"] == "west") & (X["visits"] > 4), 0.4, 0.02)


def band(X, generator):
    return np.where((X["weight"] > 70) & (X["weight"] < 80), 0.8, 0.1)


def three_classes(X, generator):
    clean = np.where(X["weight"] > 83, "a", np.where(X["plan"] == "pro", "b", "c"))
    random = generator.choice(list("abc"), len(clean))
    return np.where(generator.random(len(clean)) < 0.15, random, clean)


def _effects(X):
    numbers = 0.03 * (X["age"] - 54) + 0.8 * X["score"] - 0.3 * (X["visits"] - 3)
    return numbers + (X["member"] == "yes") + 1.1 * (X["region"] == "west")


def sum_of_effects(X, generator):
    return 1 / (1 + np.exp(1.8 - _effects(X)))


def effects_and_a_pair(X, generator):
    return 1 / (1 + np.exp(2 - _effects(X) - 2 * ((X["weight"] > 80) & (X["plan"] == "pro"))))


# For each concept: its function, which gives labels or the chance of True, its rows, the columns
# that matter, and its conditions.
CONCEPTS = {
    "nothing": (nothing, (100, 300, 1000, 3000), set(), 0),
    "step": (step, 600, {"age"}, 1),
    "two rules": (two_rules, 300, {"age", "member", "score"}, 3),
    "exclusive or": (exclusive_or, 600, {"score", "member"}, 4),
    "rare corner": (rare_corner, 5000, {"region", "visits"}, 2),
    "band": (band, 400, {"weight"}, 1),
    "three classes": (three_classes, 500, {"weight", "plan"}, 2),
}
# In these the log-odds add up, so no short list says the truth.
_FIVE = {"age", "score", "member", "region", "visits"}
ADDITIVE = {
    "a sum of effects": (sum_of_effects, (800, 3000), _FIVE, 5),
    "effects and a pair": (effects_and_a_pair, 3000, _FIVE | {"weight", "plan"}, 7),
}
TRUE_ANDS = {"a sum of effects": [], "effects and a pair": [{"weight", "plan"}]}


def planted(concept, seed):
    truth, rows, columns, conditions = (CONCEPTS | ADDITIVE)[concept]
    generator = np.random.default_rng(seed)
    rows = rows if isinstance(rows, int) else rows[seed % len(rows)]
    X = customers(rows, generator)
    y = truth(X, generator)
    if y.dtype == float:
        y = generator.random(rows) < y
    return Planted(X, y, columns, conditions)


def conditions_of(model):
    """All that a model prints. An interval counts as one, and so does a set of categories."""
    return [condition for rule in model.rules for condition in rule.conditions]


def ands_of(model):
    """The columns of each rule that has more than one."""
    columns = ({condition.column for condition in rule.conditions} for rule in model.rules)
    return [own for own in columns if len(own) > 1]
