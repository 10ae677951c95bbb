"""`check_theorems` on a user's own table."""

import math
from fractions import Fraction

import numpy as np
import pytest

import reffr
from reffr import study, theory
from reffr.conformance import check_theorems


def gaussian(u, v):
    return np.exp(-((u - v) ** 2) / 0.5)


def test_a_counterexample_keeps_the_tables_values_and_each_columns_similarity():
    rows, each = [[0, 0, 0, "a"], [0.6, 0.9, 0, "a"]], [gaussian, *[theory.linear_similarity] * 3]
    table = theory.decision_table(rows, "yn", similarity=each, aggregate=theory.mean)
    report = check_theorems(table=table, tables=20)
    found = report.results[-1].counterexample
    assert not report.ok and report.assumptions["the similarity is T-transitive"]
    assert {Fraction("0.6"), Fraction("0.9")} < set(found.table.rows[1])
    assert found.table.similarity[0] is gaussian
    assert theory.cvr(found.table, found.x) != theory.a_cvr(found.table, found.x)
    assert check_theorems(table=table, aggregate=min, tables=20).results[-1].holds


def test_a_large_table_is_tried_in_parts():
    table = study.table(study.IRIS, similarity=gaussian, aggregate=math.prod)
    report = check_theorems(table=table, tables=8)
    assert report.ok and report.tried == "8 cases of up to 15 rows and 4 attributes"


@pytest.mark.parametrize("options", [{"table": [[0], [1]]}, {"similarity": [gaussian] * 3}])
def test_what_needs_a_theory_table_says_so(options):
    with pytest.raises(reffr.InputError, match="table"):
        check_theorems(**options)
