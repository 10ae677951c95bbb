"""Try the paper's theorems with other operators, another similarity or another aggregate."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, product, takewhile
from math import ceil
from operator import ne
from random import Random
from textwrap import indent
from typing import Any

from reffr.common.display import count
from reffr.common.options import whole
from reffr.conformance.assumptions import assumptions
from reffr.errors import InputError
from reffr.theory import (
    EXAMPLE,
    LUKASIEWICZ,
    Operators,
    Table,
    consistence_degree,
    linear_similarity,
)
from reffr.theory.operators import ONE, ZERO
from reffr.theory.signatures import name_defaults
from reffr.theory.table import Aggregator, Similarity, degree_from
from reffr.theory.theorems import STATEMENTS, Statement, theorem_4_1_2

Case = tuple[Table, int, frozenset[int], frozenset[int]]  # a table, a row x, and attributes B ⊆ P

_ERRATA: dict[Statement, str] = {theorem_4_1_2: "a known erratum, item 1 of docs/errata.md"}
_ASSUMED = "the operators' laws, a T-similarity, the minimum"
_WIDTHS = (12, 30, 70)  # of a few tables, since an aggregate may fail only on many degrees
_MAX_SHRUNK = 3  # failures of one statement, since shrinking one may stop short of the smallest


@dataclass(frozen=True)
class Counterexample:
    """A table, a row x and attributes B ⊆ P that break a statement, with its two sides' values."""

    table: Table
    x: int
    B: frozenset[int]
    P: frozenset[int]
    left: Any
    right: Any

    def __str__(self) -> str:
        x, B, P, left, right = map(_text, (self.x, self.B, self.P, self.left, self.right))
        return f"left side {left}, right side {right}, at x = {x}, B = {B}, P = {P}\n{self.table}"


@dataclass(frozen=True)
class TheoremResult:
    """The verdict on one statement: `cases` met its premise, and `failures` of those broke it."""

    name: str
    statement: str
    holds: bool
    cases: int
    failures: int
    counterexample: Counterexample | None
    erratum: str | None

    def __str__(self) -> str:
        head, cases = f"{self.name:26}", count(self.cases, "case")
        if self.counterexample is None:
            return head + (f"holds on {cases}" if self.holds else "UNTRIED: premise never met")
        share = f"on {self.failures} of {cases}"
        verdict = f"fails {share}: {self.erratum}" if self.erratum else f"FAILS {share}"
        return f"{head}{verdict}\n" + indent(f"{self.statement}\n{self.counterexample}", "    ")


@dataclass(frozen=True)
class TheoremReport:
    """What `check_theorems` found. `assumptions` has the degrees that break each, or None."""

    ok: bool
    assumptions: dict[str, str | None]
    results: tuple[TheoremResult, ...]
    tried: str  # how many cases, and how large

    def __str__(self) -> str:
        broken = [f"    {law}: FAILS at {at}" for law, at in self.assumptions.items() if at]
        held = f"{len(self.assumptions) - len(broken)} of {len(self.assumptions)}"
        lacking = count(sum(not (r.holds or r.erratum) for r in self.results), "statement")
        verdict = "OK: every statement holds" if self.ok else f"NOT OK: {lacking} did not hold"
        head = f"Assumptions: {held} hold on a grid ({_ASSUMED})"
        lines = [head, *broken, "", *map(str, self.results), ""]
        return "\n".join([*lines, f"{verdict}, the erratum aside, on {self.tried}."])


def check_theorems(
    *,
    operators: Operators = LUKASIEWICZ,
    similarity: Similarity = linear_similarity,
    aggregate: Aggregator = min,
    tables: int = 300,
    seed: int = 0,
) -> TheoremReport:
    """Try each of the paper's propositions and theorems on a variant. This needs Hypothesis.

    operators, similarity, aggregate: the variant, as `theory.decision_table` takes it
    tables, seed: how many tables of numbers to generate, and the seed of their generator
    """
    from reffr.conformance.strategies import theorem_cases

    if not isinstance(operators, Operators):
        raise InputError(f"operators must be a theory.Operators, not {operators!r}")
    guarded = {k: partial(degree_from, f"the operator {k}", f) for k, f in vars(operators).items()}
    variant = partial(
        replace, operators=Operators(**guarded), similarity=similarity, aggregate=aggregate
    )
    laws = dict(assumptions(variant(EXAMPLE)))
    drawn = theorem_cases(whole("tables", tables, 1), whole("seed", seed, 0))
    wide, random = min(ceil(len(drawn) / 30), 3 * len(_WIDTHS)), Random(seed)
    # Those in which B keeps every enemy at some distance, which more attributes could then lose.
    apart = [i for i, (t, x, B, _) in enumerate(drawn) if t.alpha < consistence_degree(t, B, x) < 1]
    for i, width in zip(apart[-wide:], cycle(_WIDTHS)):
        drawn[i] = _widened(drawn[i], width, random)
    cases = [(variant(table), x, B, P) for table, x, B, P in drawn]
    results = tuple(_try(statement, cases, operators) for statement in STATEMENTS)
    rows, attributes = (max(len(getattr(case[0], own)) for case in cases) for own in "UC")
    tried = f"{count(len(cases), 'case')} of up to {rows} rows and {attributes} attributes"
    return TheoremReport(all(r.holds or r.erratum for r in results), laws, results, tried)


name_defaults([check_theorems])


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


def _try(statement: Statement, cases: Sequence[Case], operators: Operators) -> TheoremResult:
    """Try a statement on every case. A counterexample gets the user's own `operators` back."""
    claims = [statement(*case) for case in cases]
    met = sum(bool(claim.premise) for claim in claims)
    failed = [case for case, claim in zip(cases, claims) if not claim]
    example = None
    if failed:
        narrow = [case for case in failed if len(case[0].C) < _WIDTHS[0]]  # quicker to shrink
        starts = narrow[:_MAX_SHRUNK] or [min(failed, key=lambda case: len(case[0].C))]
        shrunk = (_shrink(statement, case) for case in starts)
        table, x, B, P = min(shrunk, key=lambda case: len(case[0].U) * len(case[0].C))
        claim, table = statement(table, x, B, P), replace(table, operators=operators)
        example = Counterexample(table, x, B, P, claim.left, claim.right)
    name, _, text = (statement.__doc__ or statement.__name__).partition(": ")
    holds = met > 0 and not failed
    return TheoremResult(name, text, holds, met, len(failed), example, _ERRATA.get(statement))


def _shrink(statement: Statement, case: Case) -> Case:
    """Simplify a failing case for as long as it still fails."""
    while simpler := next((c for c in _simpler(*case) if not statement(*c)), None):
        case = simpler
    return case


def _simpler(table: Table, x: int, B: frozenset[int], P: frozenset[int]) -> Iterator[Case]:
    """Yield the case without a row, without an attribute, with alpha 0, or with a rounder cell."""
    rows, labels = table.rows, table.labels
    for y in (y for y in table.U if y != x):
        fewer = replace(table, rows=rows[:y] + rows[y + 1 :], labels=labels[:y] + labels[y + 1 :])
        yield fewer, x - (y < x), B, P
    for a in table.C if len(table.C) > 1 else ():
        new_B, new_P = (frozenset(b - (a < b) for b in old - {a}) for old in (B, P))
        yield replace(table, rows=tuple(row[:a] + row[a + 1 :] for row in rows)), x, new_B, new_P
    if table.alpha:
        yield replace(table, alpha=ZERO), x, B, P
    rounder = [ZERO, ONE, ONE / 2, ONE / 4, ONE * 3 / 4]
    for y, a in product(table.U, table.C):
        for v in takewhile(partial(ne, rows[y][a]), rounder):
            row = (*rows[y][:a], v, *rows[y][a + 1 :])
            yield replace(table, rows=(*rows[:y], row, *rows[y + 1 :])), x, B, P


def _text(value: Any) -> str:
    return "{" + ", ".join(map(str, sorted(value))) + "}" if isinstance(value, Set) else str(value)
