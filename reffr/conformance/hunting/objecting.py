"""What is wrong with an implementation's answer on one table, if anything."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from reffr.common.arrays import Floats
from reffr.conformance.hunting.cases import Case
from reffr.conformance.judging.answers import PAPER_PARTS, attributes, matrix, number, parsed
from reffr.conformance.judging.approximations import Approximations
from reffr.conformance.judging.declared import Declared
from reffr.conformance.judging.judge import Judge, Standard
from reffr.conformance.judging.reducts import Words
from reffr.conformance.judging.relations import UNIT, declared_relation, own_relation
from reffr.conformance.judging.table import ExactTable
from reffr.conformance.judging.table_reducts import TableReducts
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import as_given
from reffr.errors import InputError

TABLE_PARTS = ("lower", "upper", "dependency", "table_reduct")
ALL_PARTS = (*PAPER_PARTS, *TABLE_PARTS, "relation")

Given = Mapping[str, Any]  # an answer as it came, by part
Ask = Callable[[Case], Given]

_NEEDLESS = (
    "it chooses one attribute where none is needed, as on a table of one class. That is no reduct, "
    "but many versions of QuickReduct do it, so it passes at this strictness"
)


@dataclass(frozen=True)
class Claim:
    """What an implementation says that it computes."""

    parts: tuple[str, ...]
    standard: Standard
    declared: Declared
    scales: bool

    def __post_init__(self) -> None:
        if not isinstance(self.scales, bool):
            raise InputError(f"scales must be true or false, not {self.scales!r}")
        others = set(self.parts) - {"relation"}
        if "relation" in self.parts and not (others and others <= set(TABLE_PARTS)):
            raise InputError(f"a relation goes with {', '.join(TABLE_PARTS)}, and with no other")


class Finding(NamedTuple):
    """What the judge finds on one table.

    witness: what is wrong, in a way that can be checked by hand, or None if nothing is
    notes: what passes, but is worth a word
    """

    witness: str | None
    notes: tuple[str, ...] = ()


def finding(case: Case, given: Given, claim: Claim, ask: Ask) -> Finding:
    """What the judge makes of an answer. One of the wrong form raises `InputError`.

    `ask` is for the program's own relation on some of the attributes.
    """
    if set(claim.parts) & set(PAPER_PARTS):
        answer = {part: given.get(part) for part in claim.parts}
        if witness := _against_the_paper(case, answer, claim.standard):
            return Finding(witness)
    if set(claim.parts) & set(TABLE_PARTS):
        return _against_the_literature(approximations(case, given, claim, ask), given, claim)
    return Finding(None)


def approximations(case: Case, given: Given, claim: Claim, ask: Ask) -> Approximations:
    """The approximations that are right under a claim."""
    if "relation" in claim.parts:
        relation = own_relation(_asked_relation(case, given, float(claim.standard.tolerance), ask))
    else:
        relation = declared_relation(case.steps / UNIT, claim.declared)
    C = tuple(range(case.steps.shape[1]))
    return Approximations(relation, case.labels, C, case.alpha / UNIT, claim.declared)


def claimed_degrees(table: Approximations, given: Given, part: str) -> Floats:
    """The program's "lower" or "upper" approximations."""
    return matrix(given.get(part), part, len(table.labels), table.labels.max() + 1)


def _against_the_paper(case: Case, given: Given, standard: Standard) -> str | None:
    """A witness against the reducts, consistence degrees or rules, if any is wrong."""
    names = _names(case.steps.shape[1])
    answer = parsed(given, len(case.labels), names)
    training = as_given(as_dataset(case.steps / UNIT, case.labels))
    table = ExactTable(training, Fraction(case.alpha, UNIT))
    judge = Judge(table, standard, Words(names), may_round=False)
    for x, verdict, witness in judge.rows(answer):
        if not standard.accepts(verdict):
            answered = (
                f", where you gave {judge.words.set(answer.reducts[x])}" if answer.reducts else ""
            )
            return f"row {x}{answered}: {witness}"
    if answer.rules is not None:
        verdict, witness = judge.rules(answer)
        if not standard.accepts(verdict):
            return f"your rules {answer.rules}: {witness}"
    return None


def _against_the_literature(table: Approximations, given: Given, claim: Claim) -> Finding:
    """The finding on the approximations, the dependency degree and the table's reduct.

    With weights, libraries differ on the positive region, and either reading of it passes.
    """
    tolerance = float(claim.standard.tolerance)
    for part in ("lower", "upper"):
        if part in claim.parts:
            if witness := table.why_not(part, claimed_degrees(table, given, part), tolerance):
                return Finding(witness)
    greatest = _against_the_region(table, given, claim)
    if not greatest.witness or not claim.declared.is_softened:
        return greatest
    own = _against_the_region(replace(table, in_own_class=True), given, claim)
    if not own.witness or own == greatest:
        return own
    return Finding(
        f"{own.witness}. That takes each row's degree in its own class. With its greatest degree "
        f"it is wrong too: {greatest.witness}"
    )


def _against_the_region(table: Approximations, given: Given, claim: Claim) -> Finding:
    """The finding on what is made of the positive region: the dependency degree and the reduct."""
    tolerance = float(claim.standard.tolerance)
    if "dependency" in claim.parts:
        claimed = number(given.get("dependency"), "the dependency degree")
        if witness := table.why_not_dependency(claimed, tolerance):
            return Finding(witness)
    if "table_reduct" in claim.parts:
        words = Words(_names(len(table.C)))
        R = attributes(given.get("table_reduct"), "the table's reduct", words.names, 0)
        judge = TableReducts(table, tolerance, words)
        if witness := judge.why_not(R, claim.standard.strictness):
            return Finding(f"your table reduct {words.set(R)}: {witness}")
        if judge.is_needless(R):
            return Finding(None, (_NEEDLESS,))
    return Finding(None)


def _asked_relation(
    case: Case, given: Given, tolerance: float, ask: Ask
) -> Callable[[tuple[int, ...]], Floats]:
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


def _names(attributes: int) -> list[str]:
    """The names that a witness gives the attributes."""
    return [f"a{a}" for a in range(attributes)]
