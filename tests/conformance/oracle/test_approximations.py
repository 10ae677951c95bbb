"""The judge's arrays against `theory`, and its verdicts on table reducts against brute force."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reffr import theory as t
from reffr.conformance.oracle.answers import Naming
from reffr.conformance.oracle.approximations import Approximations, declared_relation
from reffr.conformance.oracle.operators import weight_table
from reffr.conformance.oracle.options import AMONG, parse_options
from reffr.conformance.oracle.table_reducts import TableReductJudge
from reffr.conformance.strategies import tables
from tests.support.connectives import AGGREGATES, IMPLICATORS, T_NORMS, falling

FAMILIES = {"minimum": t.MINIMUM, "product": t.PRODUCT, "lukasiewicz": t.LUKASIEWICZ}
fewer = settings(max_examples=settings().max_examples // 2)
exact_tables = tables(max_rows=5).filter(
    lambda table: all(8 % v.denominator == 0 for row in table.rows for v in row)
)


def on_arrays(table, **choices):
    options = parse_options(**choices, max_rows=len(table.U) + 1)
    relation = declared_relation(np.array(table.rows, dtype=float), options)
    labels = np.unique(table.labels, return_inverse=True)[1]
    return Approximations(relation, labels, tuple(table.C), float(table.alpha), options)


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
    ours = on_arrays(table, t_norm=t_norm, implicator=implicator, aggregate=aggregate)
    by = t.Connectives(T_NORMS[t_norm], IMPLICATORS[implicator], AGGREGATES[aggregate])
    assert ours.degrees("lower", ours.C) == by_theory(t.general_lower_approximation, table, by)
    assert ours.degrees("upper", ours.C) == by_theory(t.general_upper_approximation, table, by)
    for B in (table.C, [0], []):
        assert ours.dependency(B) == pytest.approx(float(t.dependency_degree(table, B, by)))


@fewer
@given(exact_tables, st.sampled_from(list(FAMILIES)), st.sampled_from([0, 0.25, 0.5]))
def test_the_robust_arrays_agree_with_definition_2_2(table, family, alpha):
    table = replace(table, operators=FAMILIES[family], alpha=alpha)
    ours = on_arrays(table, t_norm=family, robust=True)
    assert ours.degrees("lower", ours.C) == by_theory(t.robust_lower_approximation, table)
    assert ours.degrees("upper", ours.C) == by_theory(t.robust_upper_approximation, table)


@fewer
@given(exact_tables, st.sampled_from(AMONG), st.sampled_from(list(IMPLICATORS)))
def test_the_weighted_arrays_agree_with_theory(table, among, implicator):
    ours = on_arrays(table, weights=falling, among=among, implicator=implicator)
    more = falling, among, t.Connectives(implicator=IMPLICATORS[implicator])
    assert ours.degrees("lower", ours.C) == by_theory(t.owa_lower_approximation, table, *more)
    assert ours.degrees("upper", ours.C) == by_theory(t.owa_upper_approximation, table, *more)


@pytest.mark.parametrize(
    ("name", "weights"),
    [
        ("linear", [4 / 10, 3 / 10, 2 / 10, 1 / 10]),
        ("exponential", [8 / 15, 4 / 15, 2 / 15, 1 / 15]),
        ("reciprocal", [12 / 25, 6 / 25, 4 / 25, 3 / 25]),
        ("sigmoid", [1 / 128, 35 / 128, 67 / 128, 25 / 128]),
    ],
)
def test_the_named_weights_for_four_values(name, weights):
    assert weight_table(name, 4)[3] == pytest.approx(weights)


@pytest.mark.parametrize(("ddof", "variance"), [(1, 14 / 3), (0, 14 / 4)])
def test_the_sigma_similarity_by_hand(ddof, variance):
    values = np.array([[0, 7], [1, 7], [2, 7], [5, 7]], dtype=float)
    relation = declared_relation(values, parse_options(similarity="sigma", ddof=ddof))
    sigma = variance**0.5
    assert relation((0,), 0)[0] == pytest.approx([1, 1 - 1 / sigma, max(0, 1 - 2 / sigma), 0])
    assert (relation((1,), 0) == 1).all()


@pytest.mark.parametrize(("tolerance", "passes"), [(1e-6, True), (1e-9, False)])
def test_a_mean_in_32_bits_may_hide_the_least_gain(tolerance, passes):
    """Of 200 rows, two gain 2⁻¹⁶ by the second attribute, so γ gains 1.5e-7."""
    rows = [[0, 0], [1 - 2**-16, 1], *[[1, 1]] * 198]
    table = on_arrays(t.Table(rows, [0] + [1] * 199))
    assert (
        TableReductJudge(table, tolerance, Naming("ab")).why_not((0,), "valid") is None
    ) == passes


@fewer
@given(
    exact_tables,
    st.sampled_from(["minimum", "lukasiewicz"]),
    st.sampled_from([0, 0.1, 0.3]).map(lambda gain: gain * 1.001),  # which no gain equals
)
def test_every_set_of_attributes_gets_the_verdict_of_brute_force(table, aggregate, min_gain):
    by = t.Connectives(aggregate=AGGREGATES[aggregate])
    sets = [frozenset(B) for k in range(len(table.C) + 1) for B in combinations(table.C, k)]
    gamma = {B: t.dependency_degree(table, B, by) for B in sets}
    full = max(gamma.values())

    def scores(B):
        return {a: gamma[B | {a}] for a in table.C if a not in B}

    def may_stop(B):
        return gamma[B] == full or max(scores(B).values()) - gamma[B] <= min_gain

    def passed_through(B):
        yield B
        for a, score in scores(B).items() if gamma[B] < full else []:
            if score == max(scores(B).values()):
                yield from passed_through(B | {a})

    added = set(passed_through(frozenset()))
    ours = frozenset()
    for a in t.quick_reduct(table, by):
        if gamma[ours | {a}] - gamma[ours] < min_gain:
            break
        ours |= {a}

    arrays = on_arrays(table, aggregate=aggregate, min_gain=min_gain)
    judge = TableReductJudge(arrays, 1e-9, Naming("abcd"))
    for B in sets:
        is_minimal = all(gamma[B - {b}] < gamma[B] for b in B)
        is_pruned = is_minimal and any(B <= end and gamma[B] == gamma[end] for end in added)
        is_needless = len(B) == 1 and gamma[frozenset()] == full
        verdicts = [not judge.why_not(tuple(B), s) for s in ("valid", "algorithm", "identical")]
        assert verdicts == [
            t.is_table_reduct(table, B, by),
            may_stop(B) and (B in added or is_pruned or is_needless),
            B == ours,
        ]
