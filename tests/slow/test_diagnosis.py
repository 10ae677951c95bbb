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
from tests.support.field import CORRECT, NEAR_MISSES, Library, claim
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


def keywords_in(hint):
    return eval(f"dict({hint.rpartition('(in Python, ')[2]}")


@pytest.mark.parametrize(
    ("name", "mended"),
    [
        ("equality", "equality"),
        ("sigma lukasiewicz by-n", "sigma lukasiewicz by-n"),
        ("owa others", "owa others"),
        ("owa enemies nearest-20", "owa enemies nearest-20"),
        ("robust own-alpha", "robust"),
    ],
)
def test_the_keywords_that_end_a_hint_lead_to_a_pass(name, mended):
    parts, declared, _ = NEAR_MISSES[name]
    hint = check(**claim(name, parts, declared)).hint
    assert check(**claim(mended, parts, declared | keywords_in(hint))).ok


def test_one_lower_degree_for_each_row_passes_as_the_hint_says():
    function = Library("one-degree-a-row").lower
    assert check(consistence=function, **keywords_in(check(lower=function).hint)).ok


def test_equality_is_a_flag_and_a_field_of_the_first_line():
    def status(flags, declared):
        program = library("equality", "table_reduct", declared)
        return main(["check", "--tables=40", *flags, "--", *program])

    assert status(["--similarity=equality"], {}) == 0
    assert status([], {"similarity": "equality"}) == 0
    assert status([], {}) == 1


def test_min_gain_is_a_flag_and_a_field_of_the_first_line():
    def status(flags, declared):
        program = library("large-least-gain", "table_reduct", declared)
        return main(["check", "--tables=40", *flags, "--", *program])

    assert status(["--min-gain=0.05"], {}) == 0
    assert status([], {"min_gain": 0.05}) == 0
    assert status([], {}) == 1
