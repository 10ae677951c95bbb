"""The cases that the theorems are tried on, and the shrinking of one that breaks a statement."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, cycle, product, takewhile
from math import ceil
from operator import ne
from random import Random

from reffr.theory import Table, consistence_degree, enemies
from reffr.theory.operators import ONE, ZERO
from reffr.theory.theorems import Statement

Case = tuple[Table, int, frozenset[int], frozenset[int]]  # a table, a row x, and attributes B ⊆ P

WIDTHS = (12, 30, 70)  # of a few tables, since an aggregate may fail only on many degrees
# The size of a part of a user's table. Theorem 4.3 tries every subset of B, in fractions.
PART_CELLS, PART_ATTRIBUTES = 60, 5


def generated(count: int, seed: int) -> list[Case]:
    """Return cases on generated tables. This needs Hypothesis."""
    from reffr.conformance.strategies import theorem_cases

    drawn = theorem_cases(count, seed)
    wide, random = min(ceil(len(drawn) / 30), 3 * len(WIDTHS)), Random(seed)
    # Those in which B keeps every enemy at some distance, which more attributes could then lose.
    apart = [i for i, (t, x, B, _) in enumerate(drawn) if t.alpha < consistence_degree(t, B, x) < 1]
    for i, width in zip(apart[-wide:], cycle(WIDTHS)):
        drawn[i] = _widened(drawn[i], width, random)
    return drawn


def parts_of(table: Table, count: int, seed: int) -> list[Case]:
    """Return different cases on a table, or on random parts of a large one."""
    random, cases = Random(seed), dict[Case, None]()
    for i in range(count):
        width = min(len(table.C), PART_ATTRIBUTES if (i + 1) % 100 else WIDTHS[-1])
        x, rows = random.choice(table.U), max(2, PART_CELLS // width)
        enemy = random.choice(sorted(enemies(table, x)) or [x])  # however rare the other classes
        others = random.sample(table.U, min(rows, len(table.U)))
        U = sorted([*dict.fromkeys([x, enemy, *others])][:rows])
        part = _part(table, U, sorted(random.sample(table.C, width)))
        P = random.sample(part.C, random.randint(1, width))
        B = P[: random.randint(0, min(len(P), PART_ATTRIBUTES))]
        cases[part, U.index(x), frozenset(B), frozenset(P)] = None
    return list(cases)


def shrunk(statement: Statement, case: Case, keep_values: bool) -> Case:
    """Simplify a failing case for as long as it still fails."""
    while True:
        simpler = chain(_smaller(*case), () if keep_values else _rounder(*case))
        if (failing := next((c for c in simpler if not statement(*c)), None)) is None:
            return case
        case = failing


def _widened(case: Case, width: int, random: Random) -> Case:
    """Return a case on a wide table, with every attribute in P.

    The new columns are one copy and constants, in random places, so that the reducts stay short.
    """
    table, x, B, _ = case
    columns = list(zip(*table.rows))
    columns += [random.choice(columns), *[(ZERO,) * len(table.U)] * (width - len(columns) - 1)]
    order = random.sample(range(width), width)
    wide = replace(table, rows=tuple(zip(*(columns[a] for a in order))))
    return wide, x, frozenset(map(order.index, B)), frozenset(order)


def _part(table: Table, U: Sequence[int], C: Sequence[int]) -> Table:
    given = table.similarity
    return replace(
        table,
        rows=tuple(tuple(table.rows[y][a] for a in C) for y in U),
        labels=tuple(table.labels[y] for y in U),
        similarity=given if callable(given) else [given[a] for a in C],
    )


def _smaller(table: Table, x: int, B: frozenset[int], P: frozenset[int]) -> Iterator[Case]:
    """Yield the case without a row, or without an attribute."""
    for y in (y for y in table.U if y != x):
        yield _part(table, [u for u in table.U if u != y], table.C), x - (y < x), B, P
    for a in table.C if len(table.C) > 1 else ():
        new_B, new_P = (frozenset(b - (a < b) for b in old - {a}) for old in (B, P))
        yield _part(table, table.U, [b for b in table.C if b != a]), x, new_B, new_P


def _rounder(table: Table, x: int, B: frozenset[int], P: frozenset[int]) -> Iterator[Case]:
    """Yield the case with alpha 0, or with a rounder cell."""
    if table.alpha:
        yield replace(table, alpha=ZERO), x, B, P
    rows, rounder = table.rows, [ZERO, ONE, ONE / 2, ONE / 4, ONE * 3 / 4]
    for y, a in product(table.U, table.C):
        for v in takewhile(partial(ne, rows[y][a]), rounder):
            row = (*rows[y][:a], v, *rows[y][a + 1 :])
            yield replace(table, rows=(*rows[:y], row, *rows[y + 1 :])), x, B, P
