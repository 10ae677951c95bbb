"""Our lower approximation against two independent libraries. Needs the extra `peers`."""

import sys

import frsutils
import numpy as np
import pytest
from frlearn.classifiers import FRNN
from hypothesis import given

from reffr import theory
from reffr.conformance import check
from reffr.conformance.strategies import tables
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


@pytest.mark.parametrize("peer", ["frsutils", "frlearn"])
def test_the_documented_adapters(peer):
    report = check(command=[sys.executable, str(ADAPTERS / f"{peer}_adapter.py")])
    assert (report.ok, report.tables) == (True, 300), str(report)
