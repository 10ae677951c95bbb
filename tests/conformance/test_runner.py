"""How `check` reports failures on degenerate tables, and how its witnesses quote numbers."""

import numpy as np
import pytest

from reffr.conformance import check
from tests.support.case_counts import only_with_all_cases
from tests.support.field import Library

dependency = Library("plain").dependency
HAS = {
    "one-class": lambda values, labels: len(set(labels)) == 1,
    "contradictions": lambda values, labels: (
        (values == values[:, None]).all(axis=2) & (labels != labels[:, None])
    ).any(),
    "constant-columns": lambda values, labels: (values == values[0]).all(axis=0).any(),
}


def crashing_on(kinds, otherwise=dependency):
    def function(values, labels, alpha):
        if any(HAS[kind](values, labels) for kind in kinds):
            raise ValueError("not meant for this")
        return otherwise(values, labels, alpha)

    return function


@pytest.mark.parametrize(
    "kinds", [*zip(HAS), ("one-class", "constant-columns"), tuple(HAS)], ids=" ".join
)
def test_a_failure_on_degenerate_tables_alone_names_just_what_to_leave_out(kinds):
    report = check(dependency=crashing_on(kinds), tables=60)
    assert (report.ok, report.kind, report.without) == (False, "crash", kinds)
    advice = str(report).splitlines()[1]
    assert "the rest passes" in advice
    assert " ".join(f"--without {kind}" for kind in kinds) in advice
    assert check(dependency=crashing_on(kinds), tables=60, without=report.without).ok


def test_a_kind_that_is_already_left_out_is_not_named_again():
    function = crashing_on(["one-class", "contradictions"])
    assert check(dependency=function, tables=60, without="one-class").without == ("contradictions",)


@pytest.mark.parametrize("kinds", [["one-class"], list(HAS)], ids=" ".join)
@only_with_all_cases
def test_a_real_bug_comes_before_a_failure_on_a_degenerate_table(kinds):
    def wrong_from_five_rows(values, labels, alpha):
        return dependency(values, labels, alpha) - (len(labels) >= 5) / 8

    report = check(dependency=crashing_on(kinds, wrong_from_five_rows), tables=60)
    assert (report.kind, report.without, len(report.labels)) == ("wrong answer", (), 5)
    assert not any(has(np.array(report.values), np.array(report.labels)) for has in HAS.values())
    assert "also fails on a table with one class" in str(report).splitlines()[-1]
    assert "the rest passes" not in str(report)


def test_a_real_bug_that_shows_only_after_the_rest_has_passed_once_is_still_reported():
    ordinary = []

    def wrong_in_the_end(values, labels, alpha):
        if any(has(values, labels) for has in HAS.values()):
            return dependency(values, labels, alpha)
        ordinary.append(labels)
        return dependency(values, labels, alpha) - (len(ordinary) > 90) / 8

    report = check(dependency=crashing_on(["one-class"], wrong_in_the_end), tables=60)
    assert (report.kind, report.without) == ("wrong answer", ())


@pytest.mark.parametrize(
    ("part", "answer", "words"),
    [
        ("dependency", 0.83, "degree is 0.83 in your answer, but the right value is 1"),
        ("consistence", [0.83, 1], "degree is 0.83 in your answer, but the right value is 1"),
        ("lower", [[0.83] * 2] * 2, "class 0 is 0.83 in your answer, but the right value is 0"),
        ("table_reduct", [], "your set has the dependency degree 0, below the table's 1"),
    ],
)
@only_with_all_cases
def test_a_witness_says_which_number_is_whose(part, answer, words):
    smallest = {"max_rows": 2, "max_attributes": 1, "without": ["alpha", *HAS]}
    assert words in check(**{part: lambda *table: answer}, **smallest).witness


@only_with_all_cases
def test_one_attribute_too_many_is_shown_with_both_degrees():
    report = check(table_reduct=Library("one-too-many").table_reduct)
    assert "whose dependency degree is 1, where the table's is 1. You add {a" in report.witness


@pytest.mark.parametrize(("strictness", "ok"), [("algorithm", True), ("valid", False)])
def test_one_attribute_where_none_is_needed_passes_with_a_note(strictness, ok):
    function = Library("takes-a-first").table_reduct
    report = check(table_reduct=function, strictness=strictness, tables=40, max_attributes=1)
    assert (report.ok, "note: it chooses one attribute where none" in str(report)) == (ok, ok)
    assert not check(table_reduct=Library("plain").table_reduct, tables=40).notes


def test_two_attributes_where_none_is_needed_fail():
    def two_on_one_class(values, labels, alpha):
        if labels.max() == 0:
            return list(range(values.shape[1]))[:2]
        return Library("plain").table_reduct(values, labels, alpha)

    assert check(table_reduct=two_on_one_class, tables=40).without == ("one-class",)
