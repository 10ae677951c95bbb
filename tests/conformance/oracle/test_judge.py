"""The judge against brute force in `theory`, and `verify` as its users meet it."""

from itertools import combinations, permutations, product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reffr import theory as t
from reffr.conformance import verify
from reffr.conformance.oracle.brute_force import (
    all_reducts,
    backward_sets,
    forward_lists,
    reachable_reducts,
)
from reffr.conformance.strategies import alphas, tables
from tests.support.case_counts import only_with_all_cases
from tests.support.engine_forms import in_both_forms
from tests.support.example import LABELS, OURS, ROWS
from tests.support.gallery import Implementation

fewer = settings(max_examples=settings().max_examples // 3)


def assert_verdicts_on_row_0(table, rows, algorithm):
    ours = [sorted(getattr(t, algorithm)(table, x)) for x in table.U]
    acceptable = {
        "valid": all_reducts(table, 0),
        "algorithm": reachable_reducts(table, 0, algorithm),
        "identical": [ours[0]],
    }
    options = {"labels": table.labels, "algorithm": algorithm, "alpha": table.alpha, "tolerance": 0}
    for B in (list(B) for k in range(len(table.C) + 1) for B in combinations(table.C, k)):
        for strictness in acceptable if B in acceptable["valid"] else ["valid"]:
            assert verify(rows, [B, *ours[1:]], strictness=strictness, **options).ok == (
                B in acceptable[strictness]
            )


@fewer
@given(
    tables(max_rows=6, alpha=alphas(), categories=True, missing=True),
    st.sampled_from(["cvr", "dvr"]),
)
def test_every_set_of_attributes_gets_the_verdict_of_brute_force(table, algorithm):
    assert_verdicts_on_row_0(*in_both_forms(table), algorithm)


@fewer
@given(
    st.lists(
        st.lists(
            st.sampled_from([0.1, 0.3, 0.1 + 0.2, 0.5, 0.7, 0.7 - 1e-16, 1e-30, 0]),
            min_size=3,
            max_size=3,
        ),
        min_size=3,
        max_size=5,
    )
)
def test_no_verdict_rests_on_a_rounded_comparison(rows):
    assert_verdicts_on_row_0(
        t.decision_table(t.min_max_scaled(rows), "a" + "b" * (len(rows) - 1)), rows, "cvr"
    )


@fewer
@given(tables(max_rows=4, max_attributes=2, max_classes=2))
@only_with_all_cases
def test_every_rule_list_gets_the_verdict_of_brute_force(table):
    table, rows = in_both_forms(table)
    rules, reducts = t.induce(table, t.cvr), [sorted(t.cvr(table, x)) for x in table.U]
    for name, extraction in (
        ("forward", t.forward_extraction),
        ("lem2", t.lem2_extraction),
        ("vc-domle", t.vc_domle_extraction),
    ):
        forward = name == "forward"
        acceptable = (
            forward_lists(table, rules) if forward else backward_sets(table, rules, extraction)
        )
        ours = [rule.x for rule in extraction(table, rules)]
        for k in range(len(rows) + 1):
            for kept in map(list, (permutations if forward else combinations)(table.U, k)):
                results = {"reducts": reducts, "rules": kept}
                verdict, _ = verify(
                    rows, results, labels=table.labels, extraction=name, tolerance=0
                ).rules
                assert verdict == (
                    "identical" if kept == ours else "tie-break" if kept in acceptable else "wrong"
                )


TIED = [[0, 0, 0], [1, 0.25, 1], [0.5, 1, 0], [1, 1, 1], [0.25, 0, 1]], [0, 1, 0, 1, 0]


@pytest.mark.parametrize("strictness", ["algorithm", "valid"])
def test_rules_alone_pass_just_where_some_acceptable_reducts_make_them_right(strictness):
    rows, labels = TIED
    table, options = t.decision_table(rows, labels), {"labels": labels, "strictness": strictness}
    choices = [
        all_reducts(table, x) if strictness == "valid" else reachable_reducts(table, x, "cvr")
        for x in table.U
    ]
    outcomes = set()
    for kept in map(list, permutations(table.U, 2)):
        is_right = any(
            verify(rows, {"reducts": reducts, "rules": kept}, **options).ok
            for reducts in product(*choices)
        )
        assert verify(rows, {"rules": kept}, **options).ok == is_right
        outcomes.add(is_right)
    assert outcomes == {True, False}


def test_rules_that_need_other_reducts_than_ours():
    rows, labels = TIED
    verdict, witness = verify(rows, {"rules": [0, 1]}, labels=labels).rules
    assert (verdict, "stricter" in witness) == ("tie-break", True)
    assert not verify(rows, {"rules": [0, 1]}, labels=labels, strictness="identical").ok
    with patch("reffr.conformance.oracle.judge.RULE_SEARCH_LIMIT", 0):
        report = verify(rows, {"rules": [0, 1]}, labels=labels)
    assert (report.ok, report.rules[0]) == (False, "undecided")


def test_rules_alone_allow_for_rounding_in_the_reducts():
    X = np.random.default_rng(0).integers(0, 8, (25, 4))
    X[:2], y = [[0], [7]], X[:, 0] * X[:, 1] % 3
    rules = Implementation("last-of-ties").answer(X / 7, y, 0)["rules"]
    assert not verify(X, {"rules": rules}, labels=y).failed
    assert verify(X, {"rules": rules[:5]}, labels=y).failed


def test_a_row_on_the_boundary_is_shown_with_both_numbers():
    witness = verify([[0], [0.5], [1]], {"rules": [0, 1]}, labels=list("abc")).rules[1]
    assert "from row 1 on {0} is 1/2" in witness
    assert "below its consistence degree 1/2" in witness


def test_a_tie_between_rules_has_no_right_choice():
    verdict, witness = verify([[0], [1]], {"rules": [1, 0]}, labels=[0, 1]).rules
    assert (verdict, "right choice" in witness) == ("tie-break", False)


def test_a_covering_rule_set_is_valid_even_if_not_greedy():
    results = {"rules": [5, 0, 2]}
    assert verify(ROWS, results, labels=LABELS, strictness="valid").ok
    assert "of row 5, has cover degree 2. The right choice, that of row 2, has 3" in str(
        verify(ROWS, results, labels=LABELS)
    )


@pytest.mark.parametrize(
    ("B", "witness"),
    [
        ([0, 1], "enemy row 2 is at distance 1/4 on {0, 1}, inside the consistence degree 3/4"),
        ([0, 1, 2], "attribute 0 is superfluous"),
    ],
)
def test_witnesses(B, witness):
    report = verify(ROWS, [B, *OURS[1:]], labels=LABELS)
    assert (report.ok, report.counts["wrong"], report.counts["identical"]) == (False, 1, 5)
    assert f"row 0: {witness}" in str(report)


def test_the_witness_for_a_reduct_that_cvr_cannot_reach():
    rows = [[0, 0, 0], [0, 0.25, 1], [1, 1, 0]]
    report = verify(rows, [[0, 2], [2], [0]], labels=list("abb"))
    # Adding attribute 1 first is right, and a backward pass could have dropped it again.
    assert "At step 2, from {1}, your attribute 0 gains 0, but the right choice, 2, gains 3/4" in (
        str(report)
    )
    assert "step 1" not in str(report)


def test_consistence_degrees_within_a_tolerance():
    degrees = {"consistence": [0.7501, "1/2", 0.75, 1, 0.75, float("nan")]}
    assert [x for x, _, _ in verify(ROWS, degrees, labels=LABELS).findings] == [0, 5]
    assert [x for x, _, _ in verify(ROWS, degrees, labels=LABELS, tolerance=0.0001).findings] == [5]


def test_rounding_explains_a_float_program_and_only_within_the_tolerance():
    X = np.random.default_rng(0).integers(0, 8, (80, 5))
    y = X[:, 0] * X[:, 1] % 3
    results = Implementation("plain").answer(X / 7, y, 0)
    report = verify(X, results, labels=y)
    assert report.ok
    assert report.counts["rounding"] > 0
    assert verify(X, results, labels=y, tolerance=0).counts["wrong"] >= report.counts["rounding"]
    assert (
        verify(X, Implementation("no-backward-pass").answer(X / 7, y, 0), labels=y).counts["wrong"]
        > 10
    )


def test_rounding_is_bounded_by_the_tolerance():
    rows, results = [[0, 0], [0.5, 0.499], [1, 1]], [[1], [0], [0]]
    verdicts = [
        verify(rows, results, labels=list("abb"), tolerance=e).findings[0][1]
        for e in (0.0004, 0.01)
    ]
    assert verdicts == ["wrong", "rounding"]


def test_a_search_that_gives_up_accuses_nobody():
    with patch("reffr.conformance.oracle.judge.SEARCH_LIMIT", 0):
        report = verify([[0, 0], [1, 1]], [[1], [1]], labels=[0, 1])
    assert (report.ok, report.counts["undecided"]) == (False, 2)


def test_ties_among_many_attributes_do_not_exhaust_the_search():
    # Attribute 70 alone would finish at once, so CVR cannot reach {0, 1} however it breaks ties.
    rows = np.zeros((3, 71))
    rows[1, :70:2] = rows[2, 1:70:2] = rows[1:, 70] = 1
    assert verify(rows, [[0, 1], [0], [1]], labels=list("abb")).findings[0][1] == "wrong"
    assert (
        verify(rows[:, :70], [[68, 69], [0], [1]], labels=list("abb")).findings[0][1] == "tie-break"
    )
