"""Try the paper's theorems with other operators, another similarity or another aggregate."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from textwrap import indent
from typing import Any

from reffr.common.display import count
from reffr.common.options import whole
from reffr.conformance.assumptions import assumptions
from reffr.conformance.counterexamples import WIDTHS, Case, generated, parts_of, shrunk
from reffr.errors import InputError
from reffr.theory import EXAMPLE, Operators, Table
from reffr.theory.table import Aggregator, Similarities, degree_from
from reffr.theory.theorems import STATEMENTS, Statement, theorem_4_1_2

_ERRATA: dict[Statement, str] = {theorem_4_1_2: "a known erratum, item 1 of docs/errata.md"}
_ASSUMED = "the operators' laws, a T-similarity, the minimum"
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
    operators: Operators | None = None,
    similarity: Similarities | None = None,
    aggregate: Aggregator | None = None,
    table: Table | None = None,
    tables: int = 300,
    seed: int = 0,
) -> TheoremReport:
    """Try each of the paper's propositions and theorems on a variant.

    operators, similarity, aggregate: the variant, as `theory.decision_table` takes it. What is not
        given is the table's, or else the paper's.
    table: your own `theory.Table`, of which a large one is tried in random parts. With none,
        tables of numbers are generated, which needs Hypothesis.
    tables, seed: how many cases to draw, and the seed of their generator
    """
    if not isinstance(table, Table | None):
        raise InputError("table must be a theory.Table: reffr.study.table makes one of any table")
    if not isinstance(operators, Operators | None):
        raise InputError(f"operators must be a theory.Operators, not {operators!r}")
    if table is None and isinstance(similarity, list | tuple):
        raise InputError("a similarity for each column needs the table that has those columns")
    tables, seed = whole("tables", tables, 1), whole("seed", seed, 0)
    own = table or EXAMPLE
    operators = operators or own.operators
    guarded = {k: partial(degree_from, f"the operator {k}", f) for k, f in vars(operators).items()}
    variant = partial(
        replace,
        operators=Operators(**guarded),
        similarity=own.similarity if similarity is None else similarity,
        aggregate=own.aggregate if aggregate is None else aggregate,
    )
    laws = dict(assumptions(variant(own)))
    if table is None:
        cases = [(variant(drawn), x, B, P) for drawn, x, B, P in generated(tables, seed)]
    else:
        cases = parts_of(variant(table), tables, seed)
    results = tuple(_try(s, cases, operators, keep_values=table is not None) for s in STATEMENTS)
    rows, attributes = (max(len(getattr(case[0], own)) for case in cases) for own in "UC")
    tried = f"{count(len(cases), 'case')} of up to {rows} rows and {attributes} attributes"
    return TheoremReport(all(r.holds or r.erratum for r in results), laws, results, tried)


def _try(
    statement: Statement, cases: Sequence[Case], operators: Operators, keep_values: bool
) -> TheoremResult:
    """Try a statement on every case. A counterexample gets the user's own `operators` back."""
    claims = [statement(*case) for case in cases]
    met = sum(bool(claim.premise) for claim in claims)
    failed = [case for case, claim in zip(cases, claims) if not claim]
    example = None
    if failed:
        narrow = [case for case in failed if len(case[0].C) < WIDTHS[0]]  # quicker to shrink
        starts = narrow[:_MAX_SHRUNK] or [min(failed, key=lambda case: len(case[0].C))]
        small = (shrunk(statement, case, keep_values) for case in starts)
        table, x, B, P = min(small, key=lambda case: len(case[0].U) * len(case[0].C))
        claim, table = statement(table, x, B, P), replace(table, operators=operators)
        example = Counterexample(table, x, B, P, claim.left, claim.right)
    name, _, text = (statement.__doc__ or statement.__name__).partition(": ")
    holds = met > 0 and not failed
    return TheoremResult(name, text, holds, met, len(failed), example, _ERRATA.get(statement))


def _text(value: Any) -> str:
    return "{" + ", ".join(map(str, sorted(value))) + "}" if isinstance(value, Set) else str(value)
