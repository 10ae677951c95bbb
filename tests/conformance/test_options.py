"""`check` on approximations and table reducts, the options for them, and the causes it names."""

import json

import numpy as np
import pytest

from reffr import InputError
from reffr.conformance import check
from tests.support.approximators import (
    dependency,
    gaussian,
    lower,
    product_relation,
    quick_reduct,
    robust_lower,
    scaling,
    upper,
    with_options,
)
from tests.support.case_counts import only_with_all_cases
from tests.support.connectives import falling
from tests.support.field import SIGMA, Library
from tests.support.gallery import Implementation
from tests.support.programs import fake

REDUCTS = Implementation("plain").functions()["reducts"]


@pytest.mark.parametrize(
    "claim",
    [
        {"lower": lower, "upper": upper, "dependency": dependency, "tables": 300},
        {"table_reduct": quick_reduct},
        {"table_reduct": with_options(quick_reduct, R=product_relation), "aggregate": "product"},
        {"lower": robust_lower, "robust": True},
        {"lower": scaling(lower), "scales": True},
        {"reducts": scaling(REDUCTS), "scales": True},
        {
            "relation": gaussian,
            "lower": with_options(lower, R=gaussian),
            "table_reduct": with_options(quick_reduct, R=gaussian),
        },
    ],
    ids=lambda claim: " ".join(claim),
)
@only_with_all_cases
def test_right_programs_pass(claim):
    report = check(**{"tables": 45, **claim})
    assert report.ok, str(report)


def by_class(values, labels, alpha):
    return lower(values, labels, alpha)[np.argsort(labels, kind="stable")]


@pytest.mark.parametrize(
    ("claim", "witness", "hint"),
    [
        (
            {"lower": robust_lower, "robust": True, "implicator": "kleene-dienes"},
            "lower approximation of class",
            "this is the Łukasiewicz implicator; you declared Kleene-Dienes",
        ),
        (
            {"dependency": with_options(dependency, R=product_relation)},
            "the dependency degree is",
            "this is the product aggregate",
        ),
        ({"lower": lower, "scales": True}, "lower approximation", "no scaling"),
        ({"reducts": REDUCTS, "scales": True}, "row", "no scaling"),
        ({"lower": by_class}, "lower approximation", "another order, grouped by class"),
        ({"upper": lambda *table: upper(*table) + 1e-6}, "upper approximation", "epsilon"),
        (Implementation("epsilon").functions(), "inside the consistence degree", "epsilon"),
        (
            {"table_reduct": lambda *table: [a + 1 for a in quick_reduct(*table)]},
            "reduct",
            "indices count from 1",
        ),
        ({"lower": lambda *table: lower(*table)[:, 0]}, "numbers, one line for each row", ""),
        ({"relation": lambda *table: 2 * gaussian(*table), "upper": upper}, "not a degree", ""),
    ],
)
@only_with_all_cases
def test_wrong_programs_fail_with_their_cause_and_no_other(claim, witness, hint):
    report = check(**claim)
    assert not report.ok
    assert witness in report.witness
    assert hint in report.hint if hint else not report.hint
    assert (f"likely cause: {report.hint}" in str(report)) == bool(hint)


def test_a_program_declares_its_operators_and_that_it_scales():
    body = (
        "(u,), (v,) = table['values']; apart = u != v or len(set(table['labels'])) == 1; "
        "print(json.dumps({'id': table['id'], 'dependency': 1 if apart else table['alpha']}))"
    )
    hello = {"protocol": 1, "answers": ["dependency"], "max_rows": 2, "max_attributes": 1}
    for more, ok in [({"robust": True, "scales": True}, True), ({"t_norm": "drastic"}, False)]:
        assert check(command=fake(body, json.dumps(hello | more)), tables=40).ok == ok


@only_with_all_cases
def test_a_gain_in_the_last_digit_is_excused_only_where_the_arithmetic_is_inexact():
    excused = []

    def with_a_rounded_gain(values, labels, alpha):
        B = Library("sigma lukasiewicz").table_reduct(values, labels, alpha)
        gamma = Library("sigma lukasiewicz").dependency
        if B and gamma(values[:, B], labels, alpha) % 2**-16 and len(B) < values.shape[1]:
            excused.append(B)
            return [*B, min(set(range(values.shape[1])) - set(B))]
        return B

    assert check(table_reduct=with_a_rounded_gain, **SIGMA, tables=60).ok
    assert excused
    assert not check(table_reduct=Library("one-too-many").table_reduct, tolerance=0.01).ok


def test_weights_given_as_lists_limit_the_rows():
    sizes = set()

    def counting(values, labels, alpha):
        sizes.add(len(labels))
        return Library("owa").lower(values, labels, alpha)

    assert check(lower=counting, weights=[falling(n) for n in range(1, 6)], tables=40).ok
    assert max(sizes) == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lower": lower, "implicator": "zadeh"}, "implicator must be one of"),
        ({"lower": lower, "robust": True, "implicator": "goguen"}, "with robust, implicator"),
        ({"lower": lower, "scales": "yes"}, "scales must be"),
        ({"relation": gaussian}, "a relation goes with"),
        ({"lower": lower, "similarity": "gaussian"}, "similarity must be one of"),
        ({"lower": lower, "ddof": 2}, "ddof must be 0 or 1"),
        ({"lower": lower, "among": "friends"}, "among must be one of"),
        ({"lower": lower, "min_gain": -1}, "min_gain must be a number of at least 0"),
        ({"lower": lower, "min_gain": float("nan")}, "min_gain must be a number of at least 0"),
        ({"lower": lower, "weights": "additive"}, "weights must be one of"),
        ({"lower": lower, "weights": 3}, "unless it is a name or a function"),
        ({"lower": lower, "weights": [0.5, 0.5]}, "n = 1 must be a list of n numbers"),
        ({"lower": lower, "weights": [[1]]}, "a list for two"),
        ({"lower": lower, "weights": lambda n: [0.5, 0.5]}, "n = 3 must be a list of n numbers"),
        ({"lower": lower, "weights": lambda n: [1] * n}, "n = 2 must sum to 1, not to 2"),
        ({"lower": lower, "weights": [[1], [1.5, -0.5]]}, "must not be negative, but one is -0.5"),
        ({"lower": lower, "weights": lambda n: 1 / 0}, r"weights\(2\) gave no list: ZeroDivision"),
        ({"lower": lower, "relation": gaussian, "similarity": "sigma"}, "not both"),
        ({"reducts": REDUCTS, "aggregate": "mean", "algorithm": "dvr"}, "only for the minimum"),
        ({"reducts": REDUCTS, "weights": "linear"}, "Check reducts without it"),
    ],
)
def test_bad_claims(options, message):
    with pytest.raises(InputError, match=message):
        check(**options)
