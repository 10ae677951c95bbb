"""Compare an implementation's whole answer on one table with what is right.

Nothing here knows where the table or the answer came from.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from reffr.common.arrays import Floats, Ints
from reffr.conformance.oracle.answers import (
    PAPER_PARTS,
    TABLE_PARTS,
    Attributes,
    Naming,
    RawAnswer,
    as_attributes,
    as_matrix,
    as_number,
    parse_answer,
)
from reffr.conformance.oracle.approximations import Approximations, declared_relation, own_relation
from reffr.conformance.oracle.exact_table import ExactTable
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.table_reducts import TableReductJudge
from reffr.conformance.oracle.variant_judge import judge_for
from reffr.conformance.oracle.verdict import UndecidedError, Verdict, outcome
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import as_given
from reffr.errors import InputError

_NEEDLESS = (
    "it chooses one attribute where none is needed, as on a table of one class. That is no reduct, "
    "but many versions of QuickReduct do it, so it passes at this strictness"
)
_NO_REDUCTS = (
    "the rules pass if any acceptable reducts make them right. Give your reducts too, for a "
    "stricter test"
)
_TOO_MANY_TIES = (
    "QuickReduct has too many ties to search for your table reduct. The strictness valid needs no "
    "search, and settles whether it is a reduct"
)
_RIGHT = Verdict("right")


class Submission(NamedTuple):
    """A table, and the answer that an implementation gave on it.

    values: rows × attributes, scaled to run from 0 to 1
    labels: each row's class, numbered from 0
    answer_on: returns the answer on a subset of the columns. It is called only if the
        implementation has a relation of its own.
    is_exact: if False, the values are unscaled decimals. Only the paper's answers are then judged,
        with an allowance for rounding.
    """

    values: Floats
    labels: Ints
    alpha: Fraction
    answer: RawAnswer
    answer_on: Callable[[Attributes], RawAnswer]
    is_exact: bool = True


def compare(
    submission: Submission, options: CheckOptions, table_type: type[ExactTable] = ExactTable
) -> Verdict:
    """Return "right", or else "wrong" or "undecided" with the first witness.

    A malformed answer raises `InputError`.
    The diagnosis passes a `table_type` of its own, to try another definition of covering.
    """
    naming = Naming([f"a{a}" for a in range(submission.values.shape[1])])
    verdict = _RIGHT
    if options.has_any(PAPER_PARTS):
        verdict = _compare_paper_parts(submission, options, naming, table_type)
    if verdict.kind != "wrong" and options.has_any(TABLE_PARTS) and submission.is_exact:
        whole = compare_table_parts(approximations(submission, options), submission.answer, naming)
        verdict = verdict if verdict.kind == "undecided" and whole.kind == "right" else whole
    if "rules" in options.parts and "reducts" not in options.parts:
        return verdict._replace(notes=(*verdict.notes, _NO_REDUCTS))
    return verdict


def approximations(submission: Submission, options: CheckOptions) -> Approximations:
    """Return the right approximations, on the declared relation or on the program's own."""
    values, labels, alpha, *_ = submission
    if "relation" in options.parts:
        relation = own_relation(_submitted_relation(submission, float(options.tolerance)))
    else:
        relation = declared_relation(values, options)
    return Approximations(relation, labels, tuple(range(values.shape[1])), float(alpha), options)


def claimed_degrees(table: Approximations, given: RawAnswer, part: str) -> Floats:
    """Return the program's "lower" or "upper" approximations, as rows × classes."""
    return as_matrix(given.get(part), part, len(table.labels), table.labels.max() + 1)


def compare_table_parts(table: Approximations, given: RawAnswer, naming: Naming) -> Verdict:
    """Return the verdict on the approximations, the dependency degree and the table's reduct.

    With weights, some libraries put a row's greatest degree in the positive region, and others its
    degree in its own class. Either passes.
    """
    options, tolerance = table.options, float(table.options.tolerance)
    for part in ("lower", "upper"):
        if part in options.parts:
            if witness := table.why_not(part, claimed_degrees(table, given, part), tolerance):
                return Verdict("wrong", witness, part=part)
    greatest = _compare_region_parts(table, given, naming)
    if greatest.kind == "right" or not options.is_softened:
        return greatest
    own = _compare_region_parts(replace(table, in_own_class=True), given, naming)
    if own.kind == "right" or own == greatest:
        return own
    if "undecided" in (own.kind, greatest.kind):
        return own if own.kind == "undecided" else greatest
    witness = (
        f"{own.witness}. That takes each row's degree in its own class. With its greatest degree "
        f"it is wrong too: {greatest.witness}"
    )
    return own._replace(witness=witness)


def _compare_paper_parts(
    submission: Submission, options: CheckOptions, naming: Naming, table_type: type[ExactTable]
) -> Verdict:
    """Return the verdict on the reducts, consistence degrees and rules."""
    values, labels, alpha, given, _, is_exact = submission
    declared_parts = {part: given.get(part) for part in options.parts}
    answer = parse_answer(declared_parts, len(labels), naming.names)
    table = table_type(as_given(as_dataset(values, labels)), alpha)
    judge = judge_for(table, options, naming, may_round=not is_exact)
    found = _RIGHT
    for x, verdict in judge.rows(answer).items():
        if (kind := outcome(options.strictness, verdict.kind)) != "right":
            gave = f", where you gave {naming.set(answer.reducts[x])}" if answer.reducts else ""
            found = Verdict(kind, f"row {x}{gave}: {verdict.witness}")
            if kind == "wrong":
                return found
    if answer.rules is not None:
        verdict = judge.rules(answer)
        if (kind := outcome(options.strictness, verdict.kind)) != "right":
            listed = f"your rules {answer.rules}: " * (kind == "wrong")
            return Verdict(kind, listed + verdict.witness)
    return found


def _compare_region_parts(table: Approximations, given: RawAnswer, naming: Naming) -> Verdict:
    """Return the verdict on the two parts that are computed from the positive region."""
    options, tolerance = table.options, float(table.options.tolerance)
    if "dependency" in options.parts:
        claimed = as_number(given.get("dependency"), "the dependency degree")
        if witness := table.why_not_dependency(claimed, tolerance):
            return Verdict("wrong", witness, part="dependency")
    if "table_reduct" in options.parts:
        R = as_attributes(given.get("table_reduct"), "the table's reduct", naming.names, 0)
        judge = TableReductJudge(table, tolerance, naming)
        try:
            witness = judge.why_not(R, options.strictness)
        except UndecidedError:
            return Verdict("undecided", _TOO_MANY_TIES, part="table_reduct")
        if witness:
            witness = f"your table reduct {naming.set(R)}: {witness}"
            return Verdict("wrong", witness, part="table_reduct")
        if judge.is_needless(R):
            return Verdict("right", notes=(_NEEDLESS,))
    return _RIGHT


def _submitted_relation(submission: Submission, tolerance: float) -> Callable[[Attributes], Floats]:
    """Return a function that gives the program's own similarities on any set of attributes."""
    rows, width = submission.values.shape

    @cache
    def relation(B: Attributes) -> Floats:
        answer = submission.answer if len(B) == width else submission.answer_on(B)
        degrees = as_matrix(answer.get("relation"), "relation", rows, rows)
        invalid = degrees[~((-tolerance <= degrees) & (degrees <= 1 + tolerance))]
        if len(invalid):
            raise InputError(f"relation holds {invalid[0]}, which is not a degree from 0 to 1")
        return degrees

    return relation
