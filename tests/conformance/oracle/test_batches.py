"""The judge of Algorithm 5.2 accepts exactly the lists that some shuffle gives."""

from fractions import Fraction
from itertools import combinations, permutations
from math import ceil
from random import Random

import numpy as np
import pytest

from reffr import theory
from reffr.conformance import check, verify
from reffr.conformance.oracle import batches
from reffr.conformance.oracle.answers import Naming
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.rule_sets import Covers, why_not_extracted
from tests.support.case_counts import only_with_all_cases
from tests.support.programs import fake


def every_list(covers, beta, delta):
    """Follow the algorithm through every batch and every tie."""

    def lists(T, pool, left):
        degrees = {x: len(covers[x] & left) for x in pool & left}
        best = max(degrees.values(), default=0)
        if best > delta:
            ties = [x for x in degrees if degrees[x] == best]
            return {(x, *r) for x in ties for r in lists(T - covers[x], pool, left - covers[x])}
        if not T:
            return {()}
        samples = map(set, combinations(T, ceil(beta * len(T))))
        return set().union(*(lists(T - batch, pool | batch, left) for batch in samples))

    return lists(set(range(len(covers))), set(), set(range(len(covers))))


@pytest.mark.parametrize("delta", [0, 1])
@pytest.mark.parametrize("beta", ["1/100", "1/3", "1/2", "3/4", "1"])
def test_it_agrees_with_trying_every_batch(beta, delta):
    random, n = Random(0), 5
    options = CheckOptions(extraction="batch", beta=Fraction(beta), delta=delta)
    for _ in range(12):
        covers = [{x, *random.sample(range(n), random.randrange(3))} for x in range(n)]
        if random.random() < 0.5:  # a contradicted row
            covers = [set(), *(cover - {0} for cover in covers[1:])]
        bits = [sum(1 << y for y in cover) for cover in covers]
        passing = {
            rules
            for k in range(n + 1)
            for rules in permutations(range(n), k)
            if not why_not_extracted(Covers(bits, bits), rules, options, "algorithm", Naming(""))
        }
        assert passing == every_list(covers, options.beta, delta), covers


def in_batches(values, labels, alpha, **options):
    rows = [list(map(Fraction, row)) for row in np.asarray(values).tolist()]
    table = theory.decision_table(rows, list(labels), alpha=Fraction(alpha))
    return [rule.x for rule in theory.batch_extraction(table, theory.cvr, seed=3, **options)]


@only_with_all_cases
def test_declared_batches_pass_and_others_get_a_hint():
    small = {"tables": 25, "max_rows": 6, "max_attributes": 2}
    assert check(rules=in_batches, extraction="batch", **small).ok
    assert "--extraction batch" in check(rules=in_batches, **small).hint


def test_a_program_declares_beta_and_delta():
    body = "print(json.dumps({'id': table['id'], 'rules': []}))"
    hello = '{"protocol": 1, "answers": ["rules"], "extraction": "batch", "beta": 0.5, "delta": 4}'
    assert check(command=fake(body, hello), tables=10, max_rows=4).ok


def test_a_search_that_gives_up_is_undecided(monkeypatch):
    monkeypatch.setattr(batches, "SEARCH_LIMIT", 1)
    answer = {"reducts": [[0], [0]], "rules": [1, 0]}
    report = verify([[0], [1]], answer, labels=[0, 1], extraction="batch")
    assert (report.ok, report.failed, report.undecided) == (False, (), ("rules",))
