"""`check` and `verify` on the paper's answers under another similarity or aggregate."""

import math
from functools import reduce
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reffr import InputError, theory
from reffr.conformance import check, verify
from tests.support.case_counts import only_with_all_cases


def gaussian(u, v):
    return np.exp(-((u - v) ** 2) / 0.5)


def linear(u, v):
    return 1 - abs(u - v)


def program(similarity=gaussian, join=np.multiply, epsilon=0, mistake=""):
    """CVR and Algorithm A.1 on distances in floats, with factors in the order of adding."""

    def rules_of(values, labels, alpha):
        for row, label in zip(values, labels):
            degrees, C = similarity(row, values).T, list(range(len(row)))

            def d(B, degrees=degrees):
                return np.minimum(1, 1 - reduce(join, degrees[B], np.ones(len(values))) + alpha)

            def con(B, d=d, label=label):
                return d(B)[labels != label].min(initial=1)

            B = []
            while con(B) < con(C) - epsilon and len(B) < len(C):
                B.append(max((a for a in C[::-1] if a not in B), key=lambda a: con([*B, a])))
            for b in [] if mistake == "unpruned" else B:
                if con(rest := [a for a in B if a != b]) >= con(C) - epsilon:
                    B = rest
            radius = min(con(B), con(C))
            yield (
                B,
                con(C),
                (d(B) <= radius if mistake == "<=" else d(B) < radius) & bool(B or con(C) == 1),
            )

    def rules(*table):
        covers = np.array([cover for *_, cover in rules_of(*table)])
        left = np.ones(len(covers), dtype=bool)
        while (degrees := (covers & left).sum(axis=1) * left * covers.diagonal()).any():
            yield (x := (degrees > 0 if mistake == "first" else degrees).argmax())
            left &= ~covers[x]

    return {
        "reducts": lambda *table: [B for B, *_ in rules_of(*table)],
        "consistence": lambda *table: [con for _, con, _ in rules_of(*table)],
        "rules": rules,
    }


@pytest.mark.parametrize("epsilon", [0, 1e-9])
@only_with_all_cases
def test_a_right_program_passes_on_small_tables(epsilon):
    report = check(**program(epsilon=epsilon), similarity=gaussian, aggregate=math.prod, tables=50)
    assert report.ok, str(report)
    assert not report.undecided


@pytest.mark.parametrize(
    "wrong",
    [
        {"join": np.minimum},
        {"similarity": lambda u, v: gaussian(u, v) ** 2},
        {"mistake": "unpruned"},
        {"mistake": "<="},
        {"mistake": "first"},
    ],
)
@only_with_all_cases
def test_plain_mistakes_fail(wrong):
    rng = np.random.default_rng(0)
    values, labels = rng.integers(0, 3, (60, 7)) / 2, rng.integers(0, 2, 60)
    for options, ok in [({}, True), (wrong, False)]:
        results = {part: list(f(values, labels, 0)) for part, f in program(**options).items()}
        report = verify(values, results, labels=labels, similarity=gaussian, aggregate="product")
        assert (report.ok, bool(report.failed)) == (ok, not ok), str(report)


VARIANTS = [
    (linear, math.prod),
    (linear, theory.mean),
    (linear, theory.conjunction(theory.LUKASIEWICZ.T)),
    ([linear, lambda u, v: u == v, lambda u, v: 1 - (u - v) ** 2], min),
]


@settings(max_examples=20, deadline=None)
@given(
    st.lists(st.tuples(*[st.integers(0, 4)] * 3, st.booleans()), max_size=5),
    st.sampled_from(VARIANTS),
    st.sampled_from(["cvr", "a-cvr", "dvr"]),
    st.sampled_from([0, 0.25]),
)
def test_the_judge_agrees_with_theory(rows, variant, algorithm, alpha):
    rows = np.array([(0, 0, 0, 0), (4, 4, 4, 1), *rows])
    values, labels = rows[:, :3] / 4, rows[:, 3].tolist()
    options = {"similarity": variant[0], "aggregate": variant[1], "alpha": alpha}
    algorithm = "cvr" if algorithm == "dvr" and variant[1] is not min else algorithm
    table = theory.decision_table(values, labels, **options)
    reduction = getattr(theory, algorithm.replace("-", "_"))
    results = {
        "reducts": [reduction(table, x) for x in table.U],
        "consistence": [theory.consistence_degree(table, table.C, x) for x in table.U],
        "rules": [r.x for r in theory.forward_extraction(table, theory.induce(table, reduction))],
    }
    options |= {"labels": labels, "algorithm": algorithm, "index_base": 0}
    report = verify(values, results, strictness="identical", **options)
    assert report.ok, str(report)
    for B in (B for k in range(4) for B in combinations(table.C, k)):
        report = verify(values, [B] * len(labels), strictness="valid", **options)
        wrong = {x for x, kind, _ in report.findings if kind == "wrong"}
        expected = {x for x in table.U if not theory.is_reduct(table, B, x)}
        assert wrong <= expected if variant[1] is theory.mean else wrong == expected


def test_functions_are_honoured_for_the_whole_table():
    def dependency(values, labels, alpha):
        return np.mean(program()["consistence"](values, labels, 0))

    assert check(dependency=dependency, similarity=gaussian, aggregate=math.prod, tables=20).ok
    assert not check(dependency=dependency, similarity=gaussian, tables=20).ok


def test_a_failing_similarity_is_not_blamed_on_the_program():
    with pytest.raises(InputError, match="the similarity failed in <lambda>"):
        check(**program(), similarity=lambda u, v: 2)
