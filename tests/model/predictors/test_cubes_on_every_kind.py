"""The paper's classifiers predict as `theory` does, on every kind of column."""

import pickle
from datetime import datetime, timedelta
from itertools import product
from random import Random

import pandas as pd
import pytest
from hypothesis import strategies as st

import reffr
from reffr import theory
from tests.support.case_counts import given

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

GRADES = ["tiny", "small", "medium", "large", "huge"]
# For each kind: its levels, a column from some levels, and whether `theory` takes them as numbers.
KINDS = {
    "number": (5, lambda vs: [None if v is None else v / 10 for v in vs], True),
    "flag": (2, list, True),
    "day": (
        5,
        lambda vs: [v if v is None else datetime(2024, 1, 1) + timedelta(v) for v in vs],
        True,
    ),
    "grade": (
        5,
        lambda vs: pd.Categorical.from_codes([-1 if v is None else v for v in vs], GRADES, True),
        True,
    ),
    "colour": (3, lambda vs: [None if v is None else "rgb"[v] for v in vs], False),
    "truth": (2, lambda vs: [None if v is None else bool(v) for v in vs], False),
}


def as_frame(kinds, rows):
    return pd.DataFrame({kind: KINDS[kind][1](own) for kind, own in zip(kinds, zip(*rows))})


def for_theory(kinds, rows):
    return [[v if v is None or KINDS[k][2] else f"c{v}" for k, v in zip(kinds, r)] for r in rows]


@given(st.integers(0, 10**6))
def test_predictions_equal_those_of_theory(seed):
    random = Random(seed)
    kinds = random.sample(list(KINDS), 3)
    every = list(product(*([*range(KINDS[kind][0]), None] for kind in kinds)))
    ends = [(0, 0, 0), tuple(KINDS[kind][0] - 1 for kind in kinds)]
    rows = list(dict.fromkeys([*ends, *random.sample(every, 7)]))
    labels, new = [random.choice("abc") for _ in rows], random.sample(every, 20)
    scaled = theory.min_max_scaled(for_theory(kinds, [*rows, *new]))
    table = theory.Table(tuple(scaled[: len(rows)]), tuple(labels))
    rules = theory.cvrc(table)
    expected = [theory.predict(table, rules, row) for row in scaled[len(rows) :]]
    model = reffr.fit(as_frame(kinds, rows), labels, algorithm="cvrc")
    for copy in (model, pickle.loads(pickle.dumps(model))):
        assert copy.predict(as_frame(kinds, new)).tolist() == expected
