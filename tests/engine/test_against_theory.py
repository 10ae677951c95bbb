"""The engine gives the results of `theory`, whatever its block sizes."""

from contextlib import ExitStack
from fractions import Fraction as F
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import strategies as st

import reffr
from reffr import theory as t
from reffr.conformance.strategies import alphas, tables
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import as_given
from reffr.engine import classifiers, reduction
from reffr.engine.space import Family, Space
from tests.support.case_counts import ALL_CASES, given, only_with_all_cases
from tests.support.enemies import enemy_sets
from tests.support.engine_forms import FAMILIES, any_family, in_both_forms

SIZES = {
    "cover.BLOCK_BYTES": [1, 3],
    "cover.CACHE_BYTES": [1, 20],
    "extraction.HELD_BYTES": [0, 3],
    "extraction.LOOKAHEAD": [1, 3],
    "accelerated.BLOCK_ROWS": [1, 3],
    "accelerated.OWN_INDEX_SHARE": [0, 2],
    "index.BINS": [1, 2],
    "index.CELLS_PER_ROW": [1],
    "index.CACHE_BYTES": [1],
    "witnesses.SAMPLE_SIZE": [1],
    "passes.FIRST_BOX_VOLUME": [1, 50],
    "nearby.FIRST_TRY": [1],
    "nearby.CACHE_BYTES": [1],
    "passes.BACKWARD_BYTES": [1],
}
sizes = st.fixed_dictionaries(
    {"accelerated.MIN_INDEX_ROWS": st.sampled_from([0, 0, 99])},
    optional={k: st.sampled_from(v) for k, v in SIZES.items()},
)
any_alpha = alphas() | st.floats(0, 1, exclude_max=True).map(lambda alpha: F(str(alpha)))
any_table = tables(
    max_rows=12,
    max_attributes=5,
    alpha=any_alpha,
    operators=any_family,
    categories=True,
    missing=True,
)


def resized(sizes):
    stack = ExitStack()
    for name, size in sizes.items():
        stack.enter_context(patch(f"reffr.engine.{name}", size))
    return stack


def assert_same_reducts(table, rows, name):
    found = reffr.reducts(
        rows, table.labels, algorithm=name, alpha=table.alpha, operators=FAMILIES[table.operators]
    )
    reduce = getattr(t, name.replace("-", "_"))
    assert [r.attributes for r in found] == [tuple(sorted(reduce(table, x))) for x in table.U]
    assert [r.consistence for r in found] == [
        float(t.consistence_degree(table, table.C, x)) for x in table.U
    ]


def assert_same_rules(table, rows, name, *options):
    options = options if "bsrc" in name else ()
    family = Family(FAMILIES[table.operators], table.alpha)
    space = family.applied(Space(*as_given(as_dataset(rows, table.labels)).scaled()))
    found = classifiers.classify(space, name, *options)
    expected = getattr(t, name.replace("-", "_"))(table, *options)
    assert found.rows.tolist() == [rule.x for rule in expected]
    assert [set(np.flatnonzero(B)) for B in found.reducts] == [set(rule.B) for rule in expected]
    assert list(map(family.degree, space.exact(found.radii))) == [r.consistence for r in expected]


@pytest.mark.parametrize("name", classifiers.REDUCTIONS)
@given(any_table, sizes)
def test_reducts(name, table, sizes):
    with resized(sizes):
        assert_same_reducts(*in_both_forms(table), name)


@pytest.mark.parametrize("name", classifiers.CLASSIFIERS)
@given(
    any_table,
    sizes,
    st.sampled_from([F(1, 100), F(1, 3), F(1)]),
    st.integers(0, 2),
    st.integers(0, 9),
)
def test_rule_lists(name, table, sizes, beta, delta, seed):
    with resized(sizes):
        assert_same_rules(*in_both_forms(table), name, beta, delta, seed)


@pytest.mark.parametrize("name", ["gfrc", "a-cvrc", "a-bsrc", "a-lem2", "a-vc-domle"])
@only_with_all_cases
def test_rule_lists_where_many_rules_overlap(name):
    random = Random(name)
    rows = [[random.randrange(k) for k in (9, 300, 70_000)] for _ in range(45)]
    labels = [(row[0] + random.randrange(3)) // 4 for row in rows]
    with resized(
        {"accelerated.MIN_INDEX_ROWS": 0, "extraction.HELD_BYTES": 20, "extraction.LOOKAHEAD": 7}
    ):
        assert_same_rules(
            t.decision_table(t.min_max_scaled(rows), labels), rows, name, F(1, 10), 0, 3
        )


@given(st.integers(0, 2**32 - 1), sizes, alphas(), any_family, divisor=3)
def test_witnesses_give_the_plain_search_on_tables_of_several_words(seed, sizes, alpha, family):
    generator = np.random.default_rng(seed)
    rows, attributes, classes = generator.integers([65, 1, 2], [260, 14, 6])
    X = generator.integers(
        0, generator.choice([2, 3, 17, 500, 10**7], attributes), (rows, attributes)
    )
    X = np.where(generator.random(X.shape) < generator.choice([0, 0.1]), np.nan, X)
    y = np.minimum(generator.geometric(0.5, rows), classes)
    with resized(
        {name: size for name, size in sizes.items() if "BLOCK_ROWS" not in name}
        | {"accelerated.MIN_INDEX_ROWS": 0}
    ):
        options = {"alpha": alpha, "operators": FAMILIES[family]}
        assert reffr.reducts(X, y, **options) == reffr.reducts(X, y, algorithm="cvr", **options)


@pytest.mark.parametrize("levels", [2, 3, 5])
def test_skipping_stalls_gives_the_plain_search_where_most_steps_gain_nothing(levels):
    generator = np.random.default_rng(levels)
    X = generator.integers(0, levels, (300, 30)) * (generator.random((300, 30)) < 0.4)
    y = generator.integers(0, 3, 300)
    assert reffr.reducts(X, y) == reffr.reducts(X, y, algorithm="cvr")


@pytest.mark.parametrize("name", ["gfrc", "a-cvrc", "a-bsrc", "a-lem2", "a-vc-domle"])
def test_under_the_minimum_a_rule_may_cover_rows_that_have_none(name):
    random = Random(name)
    rows = [[random.randrange(40), random.randrange(40)] for _ in range(30)]
    labels = [a + b + random.randrange(9) > 44 for a, b in rows]
    table = t.decision_table(t.min_max_scaled(rows), labels, alpha=0.25, operators=t.MINIMUM)
    covered = set().union(*(t.cover(table, rule) for rule in t.induce(table, t.cvr)))
    assert any(t.is_contradicted(table, x) for x in covered)
    with resized({"accelerated.MIN_INDEX_ROWS": 0}):
        assert_same_rules(table, rows, name, F(1, 10), 0, 3)


def test_every_set_of_up_to_three_enemies():
    for enemies in enemy_sets()[:: 5 if ALL_CASES else 35]:
        table = t.decision_table([(0, 0, 0), (1, 1, 1), *enemies], "aa" + "b" * len(enemies))
        rows = np.array(table.rows, dtype=float)
        found = reffr.reducts(rows, table.labels)[0]
        assert set(found.attributes) == set(t.cvr(table, 0))


@pytest.mark.parametrize("alpha", [0.3333333333333333, 0.33333333333333337, F(1, 3)])
def test_an_alpha_within_rounding_of_a_distance(alpha):
    rows = [[0, 0], [2, 3], [3, 3]]
    assert_same_reducts(t.decision_table(t.min_max_scaled(rows), "abb", alpha=alpha), rows, "a-cvr")


def test_ratios_that_differ_by_a_part_in_ten_to_the_fourteen():
    rows = [[0, 0], [9_999_998, 9_999_999], [9_999_999, 10_000_000]]
    assert reffr.reducts(rows, list("abb"))[0].attributes == (1,)


@given(any_table, st.sampled_from([1, -1, -3, 25, -40]), st.sampled_from([0, 100, -12345]))
def test_a_change_of_unit_changes_no_reduct(table, exponent, offset):
    _, rows = in_both_forms(table)
    moved = [
        [float(f"{v + offset}e{exponent}") if isinstance(v, int) else v for v in row]
        for row in rows
    ]
    assert reffr.reducts(moved, table.labels) == reffr.reducts(rows, table.labels)


def test_cvr_reads_every_enemy_and_a_cvr_the_key_set():
    distances = np.array(t.EXAMPLE.rows[2:], dtype=float).T
    assert reduction.cvr(distances, 0.75) == ([0, 1, 2], 3 * 4 + 2 * 4 + 1 * 4)
    assert reduction.a_cvr(distances, 0.75) == ([0, 1, 2], 3 * 4 + 2 * 3 + 1 * 1)
