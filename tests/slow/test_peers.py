"""Two independent libraries, against our theory and under `check`. Needs the extra `peers`."""

import sys

import frsutils
import numpy as np
import pytest
from frlearn.classifiers import FRNN
from frlearn.feature_preprocessors import FRFS
from hypothesis import given

from reffr import theory
from reffr.conformance import check
from reffr.conformance.strategies import tables
from tests.support.connectives import strict
from tests.support.programs import ADAPTERS

two_classes = tables(max_rows=12).filter(lambda table: len(set(table.labels)) > 1)


def own_class(table, x):
    return {y: theory.R_D(table, x, y) for y in table.U}


@given(two_classes)
def test_frsutils(table):
    theirs = frsutils.compute_approximations(
        np.array(table.rows, dtype=float),
        np.array(table.labels),
        model="itfrs",
        similarity="linear",
        similarity_tnorm="minimum",
        lb_implicator_name="lukasiewicz",
    ).lower
    for operator in (theory.lower_approximation, theory.robust_lower_approximation):
        assert theirs == pytest.approx(
            [float(operator(table, table.C, own_class(table, x), x)) for x in table.U]
        )


@given(two_classes)
def test_fuzzy_rough_learn(table):
    X, y = np.array(table.rows, dtype=float), np.array(table.labels)
    frnn = FRNN(
        upper_k=0, lower_k=1, lower_weights=None, dissimilarity="chebyshev", preprocessors=()
    )
    theirs = frnn(X, y)(X)
    for column, label in enumerate(np.unique(y)):
        A = own_class(table, table.labels.index(label))
        assert theirs[:, column] == pytest.approx(
            [float(theory.lower_approximation(table, table.C, A, x)) for x in table.U]
        )


@pytest.mark.parametrize("peer", ["frsutils", "frsutils_owa", "frlearn", "frlearn_frfs"])
def test_the_documented_adapters(peer):
    report = check(command=[sys.executable, str(ADAPTERS / f"{peer}_adapter.py")])
    assert (report.ok, report.tables) == (True, 300), str(report)


def test_frnn_fails_on_one_class_and_nowhere_else():
    report = check(
        lower=lambda values, labels, alpha: FRNN(upper_k=0)(values, labels)(values),
        aggregate="mean",
        weights="linear",
        among="enemies",
        max_rows=20,  # the number of neighbours that it weighs
    )
    assert (report.kind, report.without) == ("crash", ("one-class",)), str(report)
    assert report.witness.startswith("ValueError")


def frfs(values, labels, alpha, **options):
    return np.flatnonzero(FRFS(**options)(values, labels).selection)


def test_a_first_run_of_frfs_finds_all_that_it_must_declare():
    assert check(table_reduct=frfs).hint.startswith(
        "this is the sigma (σ, ddof 0) similarity, the Łukasiewicz aggregate and "
        "the approximation with sigmoid weights among all"
    )


def test_frfs_with_a_plain_minimum_crashes_where_no_single_attribute_gains():
    report = check(
        table_reduct=lambda *table: frfs(*table, owa_weights=lambda n: np.array(strict(n))),
        similarity="sigma",
        ddof=0,
        aggregate="lukasiewicz",
    )
    assert report.witness.startswith("UnboundLocalError"), str(report)
    exclusive_or = np.logical_xor(*np.transpose(report.values))
    assert len(set(zip(exclusive_or, report.labels))) == 2
