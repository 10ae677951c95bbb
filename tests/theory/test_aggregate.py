"""A table that joins its similarities by something other than the minimum."""

import copy
import math
from dataclasses import replace
from fractions import Fraction as F

import pytest

from reffr import InputError, study
from reffr import theory as t

ROWS = [[0, 0, 0], [0.5, 0.25, 0]]
BY_MEAN = t.decision_table(ROWS, "ab", aggregate=t.mean)


@pytest.mark.parametrize(
    ("aggregate", "expected"), [(min, F(1, 2)), (math.prod, F(3, 8)), (t.mean, F(3, 4))]
)
def test_the_aggregate_joins_the_similarities_and_no_attribute_gives_one(aggregate, expected):
    table = t.decision_table(ROWS, "ab", aggregate=aggregate)
    assert (t.R_B(table, table.C, 0, 1), t.R_B(table, (), 0, 1)) == (expected, 1)
    assert t.consistence_degree(table, table.C, 0) == 1 - expected
    assert t.positive_region(table, table.C, 0) == 1 - expected


def test_the_degrees_come_in_column_order():
    table = replace(BY_MEAN, aggregate=lambda degrees: degrees[0])
    assert t.R_B(table, (1, 0), 0, 1) == F(1, 2)


def test_connectives_that_name_an_aggregate_replace_the_tables():
    assert t.positive_region(BY_MEAN, BY_MEAN.C, 0, t.Connectives(aggregate=math.prod)) == F(5, 8)


def test_a_table_restored_without_the_field_takes_the_minimum():
    table = copy.copy(BY_MEAN)
    del vars(table)["aggregate"]  # as unpickling leaves a table of an earlier release
    assert table.aggregate is min
    assert table == t.Table(ROWS, ("a", "b"), 0, t.LUKASIEWICZ, t.linear_similarity)


@pytest.mark.parametrize(
    "use",
    [
        lambda table: t.dvr(table, 0),
        lambda table: t.core(table, 0),
        t.gfrc,
        lambda table: t.disturbs(table, 0, ROWS[1], "b"),
        lambda table: study.trace(table, algorithm="dvr"),
        lambda table: study.plot_radius(table, 0, attributes=[0, 1]),
        lambda table: study.plot_key_set(table, 0, [0], attributes=[0, 1]),
    ],
)
def test_what_needs_the_minimum_refuses_another_aggregate(use):
    with pytest.raises(InputError, match="only for the minimum"):
        use(BY_MEAN)


def test_a_trace_and_a_printout_follow_the_aggregate():
    assert study.trace(BY_MEAN).result == (0,)
    assert study.trace(BY_MEAN).steps[1].scores == {0: F(1, 4), 1: F(1, 4), 2: 0}
    assert "custom aggregate" in str(BY_MEAN)


def test_an_aggregate_that_gives_no_degree_is_named_with_its_arguments():
    with pytest.raises(InputError, match=r"aggregate.*sum\(\[1/2, 3/4, 1\]\).*9/4"):
        t.cvr(replace(BY_MEAN, aggregate=sum), 0)


def test_extraction_ends_though_a_rule_does_not_cover_its_own_row():
    table = t.decision_table([[0.5], [1]], "ab", similarity=lambda u, v: u * v)
    events = []

    def watch(event):
        events.append(event)
        assert len(events) <= len(table.U)

    rules = t.forward_extraction(table, t.induce(table, t.a_cvr), watch)
    assert [(rule.x, t.covers(table, rule, rule.x)) for rule in rules] == [(1, True), (0, False)]
