"""The solver's cover is held to the plain search, and to Algorithm A.1 where it must give up."""

import signal
import sys
from _thread import interrupt_main
from fractions import Fraction
from threading import Event

import numpy as np
import pytest

from reffr import theory as t
from reffr.conformance.strategies import alphas, tables
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import as_given
from reffr.engine import extraction, minimum
from reffr.engine.classifiers import covering, induce
from reffr.engine.space import Family, Space
from tests.support.case_counts import given
from tests.support.engine_forms import FAMILIES, any_family, in_both_forms


def assert_as_few_as_theory(table):
    table, rows = in_both_forms(table)
    family = Family(FAMILIES[table.operators], table.alpha)
    space = family.applied(Space(*as_given(as_dataset(rows, table.labels)).scaled()))
    found, bound = minimum.minimum_cover(space, induce(space, "a-cvr"))
    chosen, rules = found.rows.tolist(), t.induce(table, t.a_cvr)
    cover = {rule.x: t.cover(table, rule) for rule in rules}
    assert chosen == sorted(chosen, key=lambda x: (-len(cover[x]), x))
    assert bound == len(chosen)
    fewest, greedy = t.minimum_extraction(table, rules), t.forward_extraction(table, rules)
    for label in set(table.labels):
        own = {x for x in cover if table.labels[x] == label}
        best, first = ({rule.x for rule in some} & own for some in (fewest, greedy))
        if len(first) < len(best):  # A.1 passed over a contradicted row
            assert own.intersection(chosen) == first
        else:
            assert len(own.intersection(chosen)) == len(best)
            assert all(any(y in cover[x] for x in chosen) for x in own for y in cover[x])
    return len(chosen), len(fewest), len(greedy)


@given(tables(max_rows=10, alpha=alphas(), operators=any_family, categories=True, missing=True))
def test_each_class_gets_as_few_rules_as_in_theory(table):
    assert_as_few_as_theory(table)


def test_a_contradicted_row_that_a_1_passes_over_costs_no_further_rule():
    rows = t.min_max_scaled([[0, 0], [8, 8], [3, 4], [4, 0], [1, 0]])
    table = t.decision_table(rows, "ababb", alpha=Fraction(1, 8), operators=t.MINIMUM)
    found, fewest, greedy = assert_as_few_as_theory(table)
    assert found == greedy < fewest


@pytest.fixture(scope="module")
def noise():
    """Labels that mean nothing, so that the greedy cover is not the best."""
    generator = np.random.default_rng(0)
    space = Space(generator.integers(0, 21, (120, 8)), np.full(8, 20), np.arange(120) % 2)
    return space, induce(space, "a-cvr")


def test_the_solver_beats_the_greedy_cover_and_repeats_itself(noise):
    found, bound = minimum.minimum_cover(*noise)
    assert bound == len(found.rows) < len(extraction.forward(covering(noise[0]), noise[1]).rows)
    assert found.rows.tolist() == minimum.minimum_cover(*noise).rules.rows.tolist()


@pytest.mark.parametrize(
    "limit, value",
    [("MAX_NODES", 0), ("MAX_SECONDS", 0), ("MAX_ROWS", 59), ("MAX_ENTRIES", 10)],
)
def test_at_a_limit_nothing_is_claimed_that_was_not_proved(noise, limit, value, monkeypatch):
    least = minimum.minimum_cover(*noise).lower_bound
    monkeypatch.setattr(minimum, limit, value)
    found, bound = minimum.minimum_cover(*noise)
    assert 2 <= bound < len(found.rows)
    assert (
        bound
        <= least
        <= len(found.rows)
        <= len(extraction.forward(covering(noise[0]), noise[1]).rows)
    )


@pytest.fixture
def ctrl_c_raises():
    """Turn on Python's handler of Ctrl-C, which is off in a shell's background job."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_does_not_wait_for_the_solver(noise, monkeypatch, ctrl_c_raises):
    released, finished = Event(), Event()

    def endless(*_, **__):
        interrupt_main()
        released.wait(5)
        finished.set()

    monkeypatch.setattr("scipy.optimize.milp", endless)
    with pytest.raises(KeyboardInterrupt):
        minimum.minimum_cover(*noise)
    assert not finished.is_set()
    released.set()


def test_without_scipy_no_work_begins(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    with pytest.raises(ImportError, match=r"SciPy.*extra `optimal`"):
        minimum.minimum_cover(None, None)
