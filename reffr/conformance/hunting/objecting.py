"""What is wrong with an implementation's answer on one table, if anything."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from reffr.conformance.hunting.cases import UNIT, Case
from reffr.conformance.judging.answers import PAPER_PARTS, attributes, matrix, number, parsed
from reffr.conformance.judging.approximations import (
    Approximations,
    Declared,
    Relation,
    linear_relation,
)
from reffr.conformance.judging.judge import Judge, Standard
from reffr.conformance.judging.reducts import Words
from reffr.conformance.judging.table import ExactTable
from reffr.conformance.judging.table_reducts import TableReducts
from reffr.data.sources.memory import as_dataset
from reffr.data.training.table import as_given
from reffr.engine.space import Floats
from reffr.errors import InputError

TABLE_PARTS = ("lower", "upper", "dependency", "table_reduct")
ALL_PARTS = (*PAPER_PARTS, *TABLE_PARTS, "relation")

Given = Mapping[str, Any]  # an answer as it came, by part
Ask = Callable[[Case], Given]


@dataclass(frozen=True)
class Claim:
    """What an implementation says that it computes."""

    parts: tuple[str, ...]
    standard: Standard
    operators: Declared
    scales: bool

    def __post_init__(self) -> None:
        if not isinstance(self.scales, bool):
            raise InputError(f"scales must be true or false, not {self.scales!r}")
        others = set(self.parts) - {"relation"}
        if "relation" in self.parts and not (others and others <= set(TABLE_PARTS)):
            raise InputError(f"a relation goes with {', '.join(TABLE_PARTS)}, and with no other")


def names_of(case: Case) -> list[str]:
    """The names that a witness gives a case's attributes."""
    return [f"a{a}" for a in range(case.steps.shape[1])]


def objection(case: Case, given: Given, claim: Claim, ask: Ask) -> str | None:
    """A *witness*, which says what is wrong in a way that can be checked by hand, or else None.

    An answer of the wrong form raises `InputError`. `ask` is for the program's own relation on
    some of the attributes.
    """
    witness = None
    if set(claim.parts) & set(PAPER_PARTS):
        answer = {part: given.get(part) for part in claim.parts}
        witness = _against_the_paper(case, answer, claim.standard)
    if witness is None and set(claim.parts) & set(TABLE_PARTS):
        witness = _against_the_literature(case, given, claim, ask)
    return witness


def _against_the_paper(case: Case, given: Given, standard: Standard) -> str | None:
    """A witness against the reducts, consistence degrees or rules, if any is wrong."""
    answer = parsed(given, len(case.labels), names_of(case))
    training = as_given(as_dataset(case.steps / UNIT, case.labels))
    table = ExactTable(training, Fraction(case.alpha, UNIT))
    judge = Judge(table, standard, Words(names_of(case)), may_round=False)
    for x, verdict, witness in judge.rows(answer):
        if not standard.accepts(verdict):
            answered = f", given {judge.words.set(answer.reducts[x])}" if answer.reducts else ""
            return f"row {x}{answered}: {witness}"
    if answer.rules is not None:
        verdict, witness = judge.rules(answer)
        if not standard.accepts(verdict):
            return f"rules {answer.rules}: {witness}"
    return None


def _against_the_literature(case: Case, given: Given, claim: Claim, ask: Ask) -> str | None:
    """A witness against the approximations, the dependency degree or the table's reduct."""
    (rows, width), tolerance = case.steps.shape, float(claim.standard.tolerance)
    relation = linear_relation(case.steps / UNIT, claim.operators.aggregate)
    if "relation" in claim.parts:
        relation = _own_relation(case, given, tolerance, ask)
    table = Approximations(relation, case.labels, width, case.alpha / UNIT, claim.operators)
    witnesses = [
        table.why_not(part, matrix(given.get(part), part, rows, case.labels.max() + 1), tolerance)
        for part in ("lower", "upper")
        if part in claim.parts
    ]
    if "dependency" in claim.parts:
        claimed = number(given.get("dependency"), "the dependency degree")
        witnesses.append(table.why_not_dependency(claimed, tolerance))
    if "table_reduct" in claim.parts:
        words = Words(names_of(case))
        R = attributes(given.get("table_reduct"), "the table's reduct", words.names, 0)
        witness = TableReducts(table, tolerance, words).why_not(R, claim.standard.strictness)
        witnesses.append(witness and f"the table's reduct, given {words.set(R)}: {witness}")
    return next(filter(None, witnesses), None)


def _own_relation(case: Case, given: Given, tolerance: float, ask: Ask) -> Relation:
    """The program's relation. For some of the attributes, it is asked about a table of those."""
    rows, width = case.steps.shape

    @cache
    def relation(B: tuple[int, ...]) -> Floats:
        answer = given if len(B) == width else ask(case._replace(steps=case.steps[:, list(B)]))
        degrees = matrix(answer.get("relation"), "relation", rows, rows)
        strays = degrees[~((-tolerance <= degrees) & (degrees <= 1 + tolerance))]
        if len(strays):
            raise InputError(f"relation holds {strays[0]}, which is not a degree from 0 to 1")
        return degrees

    return relation
