"""The built tables and the tables of decimals: what decides their answers, and who gets them."""

from fractions import Fraction

import numpy as np
import pytest

from reffr.conformance import check, verify
from reffr.conformance.cases import decimal_cases
from reffr.conformance.extremes import extreme_cases
from reffr.conformance.oracle.options import CheckOptions
from tests.support.gallery import Implementation


def first_reduct(case, rows=None):
    values, labels = case.values(unscaled=False)[:rows], case.labels[:rows]
    return sorted(Implementation("plain").row(values, labels, 0, 0)[0])


def test_the_last_digit_attribute_class_and_row_decide():
    fine, wide, long, classes, tall = extreme_cases(CheckOptions(max_rows=2000, max_attributes=90))
    assert (first_reduct(fine), first_reduct(wide)) == ([1], [89])
    assert first_reduct(long) == list(range(33))
    assert (classes.labels[-1], len(tall.labels)) == (256, 2000)
    for case in (classes, tall):
        assert (first_reduct(case), first_reduct(case, -1)) == ([0, 1], [0])


@pytest.mark.parametrize(("rows", "attributes"), [(2, 1), (2, 5), (3, 2), (40, 1)])
def test_smaller_limits_are_obeyed_and_reached(rows, attributes):
    options = CheckOptions(("reducts",), scales=True, max_rows=rows, max_attributes=attributes)
    shapes = [case.steps.shape for case in extreme_cases(options) + decimal_cases(options)]
    assert np.max(shapes, axis=0).tolist() == [rows, attributes]


def test_decimals_go_only_to_a_program_that_scales_and_may_round():
    assert len(decimal_cases(CheckOptions(("rules",), scales=True))) == 60
    assert not decimal_cases(CheckOptions(("rules",)))
    assert not decimal_cases(CheckOptions(("rules",), scales=True, tolerance=0))
    assert not decimal_cases(CheckOptions(("rules",), scales=True, strictness="identical"))


def test_a_pass_says_the_largest_sizes():
    report = check(**Implementation("plain").functions(), tables=3, max_rows=2, max_attributes=1)
    assert str(report).splitlines()[1].startswith("the largest had 2 rows, 1 attribute, ")


@pytest.mark.parametrize(("kind", "offset", "tolerance"), [("f4", 365, 1e-6), ("f8", 10**10, 1e-9)])
def test_the_allowance_grows_with_the_offset_of_a_column(kind, offset, tolerance):
    values = ((offset + np.array([[0], [1], [3]])) / 10).astype(kind)
    near, far = np.diff((values - values.min()).ravel() / np.ptp(values)).tolist()
    table = (offset + np.array([[0], [1], [3]])) / 10
    assert abs(near - Fraction(1, 3)) > tolerance

    def report(error):
        degrees = [near + error, near, far]
        return verify(table, {"consistence": degrees}, labels=[0, 1, 0], tolerance=tolerance)

    assert report(0).ok
    assert not report(5e-4).ok
    assert "the tolerance is" in str(report(5e-4))
