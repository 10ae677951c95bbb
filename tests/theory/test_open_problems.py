"""Rows that arrive, and the smallest reducts and covers."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from hypothesis import strategies as st

from reffr import InputError
from reffr import theory as t
from reffr.conformance.strategies import alphas, operators
from tests.support.case_counts import given
from tests.support.theory_cases import any_table


def random_table(seed, rows=8, **options):
    """Few levels and two classes, so that reducts are long and ties are common."""
    random = Random(seed)
    values = [[Fraction(random.randrange(5), 4) for _ in range(4)] for _ in range(rows)]
    return t.decision_table(values, [random.randrange(2) for _ in values], **options)


def without_last(table):
    return replace(table, rows=table.rows[:-1], labels=table.labels[:-1])


grown_tables = st.builds(
    random_table, st.integers(0, 10**6), alpha=alphas(), operators=operators()
) | any_table.filter(lambda table: len(table.U) > 1)


@given(grown_tables)
def test_a_row_that_does_not_disturb_leaves_the_rule_as_it_is(grown):
    table = without_last(grown)
    for x in table.U:
        if not t.disturbs(table, x, grown.rows[-1], grown.labels[-1]):
            assert t.cvr(grown, x) == t.cvr(table, x)
            assert t.consistence_degree(grown, table.C, x) == t.consistence_degree(
                table, table.C, x
            )


def test_an_enemy_often_disturbs_nothing_and_often_does():
    verdicts = [
        t.disturbs(without_last(grown), x, grown.rows[-1], grown.labels[-1])
        for grown in map(random_table, range(30))
        for x in t.enemies(grown, 7)
    ]
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.7


@given(grown_tables)
def test_no_reduct_is_shorter_than_the_shortest(table):
    B = t.shortest_reduct(table, 0)
    assert t.is_reduct(table, B, 0)
    shorter = (P for size in range(len(B)) for P in combinations(table.C, size))
    assert not any(t.is_reduct(table, P, 0) for P in shorter)


@given(grown_tables)
def test_no_fewer_rules_cover_as_much(table):
    rules = t.induce(table, t.a_cvr)
    covers = {rule: t.cover(table, rule) for rule in rules}

    def covered(some):
        return {y for rule in some for y in covers[rule]}

    fewest = t.minimum_extraction(table, rules)
    assert covered(fewest) == covered(rules)
    for fewer in combinations(rules, len(fewest) - 1) if fewest else ():
        assert covered(fewer) != covered(rules)


def test_the_plain_searches_refuse_a_large_table():
    with pytest.raises(InputError, match="limit is 12"):
        t.shortest_reduct(t.decision_table([[0] * 13], [0]), 0)
    with pytest.raises(InputError, match="limit is 20"):
        t.minimum_extraction(t.EXAMPLE, [t.Rule(0, (), Fraction(1))] * 21)
