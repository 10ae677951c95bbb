"""Failures for which `check` tries most or all of the causes that it knows."""

import pytest

from reffr.cli import main
from reffr.conformance import check
from tests.support.approximators import (
    gaussian,
    lower,
    quick_reduct,
    with_options,
)
from tests.support.field import CORRECT, claim
from tests.support.programs import library


@pytest.mark.parametrize(
    ("program", "witness"),
    [
        ({"upper": lower}, "the likest row of that class"),
        ({"table_reduct": with_options(quick_reduct, pick=min)}, "QuickReduct"),
        ({"table_reduct": quick_reduct, "strictness": "valid"}, "superfluous"),
        ({"table_reduct": lambda *table: quick_reduct(*table)[:1]}, "below the table's"),
        ({"relation": gaussian, "lower": lower}, "lower approximation"),
    ],
)
def test_no_cause_is_named_where_none_fits(program, witness):
    report = check(**program)
    assert not report.ok
    assert witness in report.witness
    assert not report.hint
    assert "likely cause" not in str(report)


@pytest.mark.parametrize(
    "name", ["sigma lukasiewicz two-slopes", "large-least-gain", "owa enemies first-three"]
)
def test_a_library_passes_with_its_declaration_and_fails_without(name):
    parts, declared = CORRECT[name]
    assert check(**claim(name, parts, declared), tables=45).ok
    assert not check(**claim(name, parts, {}), tables=45).ok


def test_min_gain_is_a_flag_and_a_field_of_the_first_line():
    def status(flags, declared):
        program = library("large-least-gain", "table_reduct", declared)
        return main(["check", "--tables=40", *flags, "--", *program])

    assert status(["--min-gain=0.05"], {}) == 0
    assert status([], {"min_gain": 0.05}) == 0
    assert status([], {}) == 1
