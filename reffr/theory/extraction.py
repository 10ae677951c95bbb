"""Appendix II and Algorithm 5.2: from a rule for every instance to a few rules."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from random import Random

from reffr.errors import InputError
from reffr.theory.events import Event, Watcher, unwatched
from reffr.theory.reduction import Reduction, argmax
from reffr.theory.rule import Rule, cover, covers, induce
from reffr.theory.table import Instance, Table, exact


def forward_extraction(
    table: Table, rules: Sequence[Rule], watch: Watcher = unwatched
) -> list[Rule]:
    """Algorithm A.1: of the rules, take the one that covers most of what is left of the table.

    This repeats until no rule is left. `watch` gets an `Event` at each step.
    """
    all_rules = {rule.x: rule for rule in rules}  # Step 2
    chosen: list[Rule] = []
    uncovered = frozenset(table.U)
    while all_rules:  # Step 4
        degree = _cover_degrees(table, all_rules, uncovered)  # Steps 3 and 7
        best = all_rules[argmax(degree)]  # Step 5
        chosen.append(best)
        uncovered -= cover(table, best)
        del all_rules[best.x]  # even if a similarity that is not reflexive leaves x uncovered
        all_rules = {x: rule for x, rule in all_rules.items() if x in uncovered}  # Step 6
        watch(Event(5, "add", _instances(chosen), best.x, degree))
    return chosen


def lem2_extraction(table: Table, rules: Sequence[Rule], watch: Watcher = unwatched) -> list[Rule]:
    """Algorithm A.2: drop the table's rules whose instance another covers. `watch` sees each."""
    all_rules = list(rules)
    for rule in rules:  # Step 1
        rest = [other for other in all_rules if other != rule]  # Step 2
        if any(covers(table, other, rule.x) for other in rest):  # Steps 3 and 4
            all_rules = rest  # Step 5
        watch(Event(4, "keep" if rule in all_rules else "drop", _instances(all_rules), rule.x))
    return all_rules


def vc_domle_extraction(
    table: Table, rules: Sequence[Rule], watch: Watcher = unwatched
) -> list[Rule]:
    """Algorithm A.3: drop the rules that cover no more of the table than the others do.

    `watch` gets an `Event` at each step.
    """
    Gamma = list(rules)  # Step 1
    for T in rules:  # Step 2
        rest = [S for S in Gamma if S != T]
        if all(any(covers(table, S, y) for S in rest) for y in cover(table, T)):  # Step 3
            Gamma = rest  # Step 4
        watch(Event(3, "keep" if T in Gamma else "drop", _instances(Gamma), T.x))
    return Gamma


def batch_extraction(
    table: Table,
    reduction: Reduction,
    beta: Fraction | float = 0.01,
    delta: int = 0,
    seed: int = 0,
    watch: Watcher = unwatched,
) -> list[Rule]:
    """Algorithm 5.2: induce rules for a batch at a time, and never for a covered instance.

    `reduction` finds each reduct in the table, and `watch` gets an `Event` at each step.
    beta, delta and seed are as in `a_bsrc`.

    T is shuffled once, so its head is always a random sample. The shuffle uses only
    `Random.random`, whose sequence for a seed is the same in every version of Python.
    """
    if not 0 < exact(beta) <= 1:
        raise InputError(f"beta must lie in (0, 1], not {beta}")
    generator = Random(seed)
    red: dict[Instance, Rule] = {}  # Step 1
    T = sorted(table.U, key=lambda _: generator.random())
    Omega: list[Rule] = []
    uncovered = frozenset(table.U)
    while T:  # Steps 2 and 13
        size = ceil(exact(beta) * len(T))
        batch, T = T[:size], T[size:]  # Steps 3 and 5
        watch(Event(3, "sample", tuple(sorted(batch))))
        red |= {rule.x: rule for rule in induce(table, reduction, batch)}  # Steps 4 and 5
        degree = _cover_degrees(table, red, uncovered)  # Step 6
        while red and max(degree.values()) > delta:  # Step 7
            best = red[argmax(degree)]  # Step 8
            Omega.append(best)
            watch(Event(8, "add", _instances(Omega), best.x, degree))
            uncovered -= cover(table, best)
            red = {x: rule for x, rule in red.items() if x in uncovered}  # Step 9
            T = [x for x in T if x in uncovered]  # Step 10
            degree = _cover_degrees(table, red, uncovered)  # Step 11
    return Omega


def _cover_degrees(
    table: Table, rules: dict[Instance, Rule], uncovered: frozenset[Instance]
) -> dict[Instance, int]:
    """For each rule, how many instances it covers that no chosen rule covers yet."""
    return {x: sum(covers(table, rule, y) for y in uncovered) for x, rule in rules.items()}


def _instances(rules: Sequence[Rule]) -> tuple[Instance, ...]:
    return tuple(rule.x for rule in rules)
