"""`check` on what most other programs compute, and the causes that it names."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reffr import InputError
from reffr import theory as t
from reffr.conformance import check
from reffr.conformance.judging.approximations import Approximations, declared, linear_relation
from reffr.conformance.judging.reducts import Words
from reffr.conformance.judging.table_reducts import TableReducts
from reffr.conformance.strategies import tables
from tests.support.connectives import AGGREGATES, IMPLICATORS, T_NORMS
from tests.support.gallery import Implementation
from tests.support.programs import fake

FAMILIES = {"minimum": t.MINIMUM, "product": t.PRODUCT, "lukasiewicz": t.LUKASIEWICZ}
fewer = settings(max_examples=settings().max_examples // 2)
exact_tables = tables(max_rows=5).filter(
    lambda table: all(8 % v.denominator == 0 for row in table.rows for v in row)
)


def on_arrays(table, operators):
    relation = linear_relation(np.array(table.rows, dtype=float), operators.aggregate)
    labels = np.unique(table.labels, return_inverse=True)[1]
    return Approximations(relation, labels, len(table.C), float(table.alpha), operators)


def by_theory(approximation, table, *more):
    classes = [
        {u: Fraction(table.labels[u] == k) for u in table.U} for k in sorted(set(table.labels))
    ]
    degrees = [[approximation(table, table.C, A, x, *more) for A in classes] for x in table.U]
    return pytest.approx(np.array(degrees, dtype=float))


@given(
    exact_tables, *(st.sampled_from(list(names)) for names in (T_NORMS, IMPLICATORS, AGGREGATES))
)
def test_the_arrays_agree_with_theory(table, t_norm, implicator, aggregate):
    ours = on_arrays(table, declared(t_norm, implicator, aggregate, False))
    by = t.Connectives(T_NORMS[t_norm], IMPLICATORS[implicator], AGGREGATES[aggregate])
    assert ours.lower(ours.C) == by_theory(t.general_lower_approximation, table, by)
    assert ours.upper(ours.C) == by_theory(t.general_upper_approximation, table, by)
    for B in (table.C, [0], []):
        assert ours.dependency(B) == pytest.approx(float(t.dependency_degree(table, B, by)))


@fewer
@given(exact_tables, st.sampled_from(list(FAMILIES)), st.sampled_from([0, 0.25, 0.5]))
def test_the_robust_arrays_agree_with_definition_2_2(table, family, alpha):
    table = replace(table, operators=FAMILIES[family], alpha=alpha)
    ours = on_arrays(table, declared(family, None, "minimum", True))
    assert ours.lower(ours.C) == by_theory(t.robust_lower_approximation, table)
    assert ours.upper(ours.C) == by_theory(t.robust_upper_approximation, table)


@fewer
@given(exact_tables, st.sampled_from(["minimum", "lukasiewicz"]))
def test_every_set_of_attributes_gets_the_verdict_of_brute_force(table, aggregate):
    by = t.Connectives(aggregate=AGGREGATES[aggregate])
    sets = [B for k in range(len(table.C) + 1) for B in combinations(table.C, k)]
    gamma = {frozenset(B): t.dependency_degree(table, B, by) for B in sets}

    def ends(B):
        scores = {a: gamma[B | {a}] for a in table.C if a not in B}
        if max(scores.values(), default=0) <= gamma[B] or gamma[B] == max(gamma.values()):
            yield B
        if gamma[B] < max(gamma.values()):
            for a in (a for a in scores if scores[a] == max(scores.values())):
                yield from ends(B | {a})

    reached = set(ends(frozenset()))
    arrays = on_arrays(table, declared(None, None, aggregate, False))
    judge = TableReducts(arrays, 1e-9, Words("abcd"))
    for B in sets:
        is_reduct = t.is_table_reduct(table, B, by)
        pruned = is_reduct and any(end >= set(B) for end in reached)
        assert [not judge.why_not(B, s) for s in ("valid", "algorithm", "identical")] == [
            is_reduct,
            frozenset(B) in reached or pruned,
            set(B) == set(t.quick_reduct(table, by)),
        ]


def relation(values, join=np.minimum):
    return reduce(join, (1 - abs(column - column[:, None]) for column in values.T), 1)


def gaussian(values, *_):
    return np.exp(-np.square(values - values[:, None]).sum(axis=2))


def lower(values, labels, alpha, R=relation, implies=lambda r, a: np.maximum(1 - r, a)):
    classes = labels == np.unique(labels)[:, None]
    return np.transpose([implies(R(values) + 0 * A[:, None], A).min(axis=1) for A in classes])


def upper(values, labels, alpha):
    return np.transpose([relation(values)[:, labels == k].max(axis=1) for k in np.unique(labels)])


def dependency(values, labels, alpha, **options):
    return lower(values, labels, alpha, **options).max(axis=1).mean()


def robust_lower(values, labels, alpha):
    return lower(
        values, labels, 0, implies=lambda r, a: np.minimum(1, 1 - r + np.maximum(a, alpha))
    )


def quick_reduct(values, labels, alpha, pick=max, **options):
    def gamma(B):
        return dependency(values[:, B], labels, alpha, **options)

    B, C = [], list(range(values.shape[1]))
    while gamma(B) < gamma(C):
        B.append(pick((a for a in C[::-1] if a not in B), key=lambda a: gamma([*B, a])))
    return B


def product_relation(values):
    return relation(values, np.multiply)


def scaling(function):
    def scaled(values, labels, alpha):
        span = np.ptp(values, axis=0)
        return function((values - values.min(axis=0)) / np.where(span, span, 1), labels, alpha)

    return scaled


def with_options(function, **options):
    return lambda *table: function(*table, **options)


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
        ({"upper": lower}, "the likest row of that class", ""),
        ({"table_reduct": with_options(quick_reduct, pick=min)}, "QuickReduct", ""),
        ({"table_reduct": quick_reduct, "strictness": "valid"}, "superfluous", ""),
        ({"table_reduct": lambda *table: quick_reduct(*table)[:1]}, "below the table's", ""),
        ({"relation": gaussian, "lower": lower}, "lower approximation", ""),
        ({"lower": lambda *table: lower(*table)[:, 0]}, "numbers, one line for each row", ""),
        ({"relation": lambda *table: 2 * gaussian(*table), "upper": upper}, "not a degree", ""),
    ],
)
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


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lower": lower, "implicator": "zadeh"}, "implicator must be one of"),
        ({"lower": lower, "robust": True, "implicator": "goguen"}, "with robust, implicator"),
        ({"lower": lower, "scales": "yes"}, "scales must be"),
        ({"relation": gaussian}, "a relation goes with"),
    ],
)
def test_bad_claims(options, message):
    with pytest.raises(InputError, match=message):
        check(**options)
