"""Algorithm A.2 loses rows on our reading of "covers a rule", and on the other it loses none."""

from reffr import theory as t
from reffr.conformance.strategies import tables
from tests.support.case_counts import given


def lem2_by_inclusion(table, rules):
    """Run Algorithm A.2, where a rule covers another if it covers all the rows that one does."""
    kept = list(rules)
    for rule in rules:
        if any(t.cover(table, rule) <= t.cover(table, other) for other in kept if other != rule):
            kept.remove(rule)
    return kept


def covered(table, rules):
    return {y for rule in rules for y in t.cover(table, rule)}


def test_only_our_reading_loses_rows_of_the_example():
    kept = lem2_by_inclusion(t.EXAMPLE, t.induce(t.EXAMPLE, t.cvr))
    assert [rule.x for rule in kept] == [0, 4, 5]
    assert covered(t.EXAMPLE, kept) - covered(t.EXAMPLE, t.lem2(t.EXAMPLE)) == {2, 3}


@given(tables())
def test_inclusion_of_covers_loses_no_row(table):
    rules = t.induce(table, t.cvr)
    assert covered(table, lem2_by_inclusion(table, rules)) == covered(table, rules)
