"""A likely cause of a failure.

On one tiny table, many causes fit by chance. So a cause is named only if, with it allowed for, the
implementation passes the failing table and some dozens more.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from reffr.conformance.hunting.cases import Case, Scope, coarsened
from reffr.conformance.hunting.generating import generated
from reffr.conformance.hunting.objecting import TABLE_PARTS, Ask, Claim, Given, objection
from reffr.conformance.hunting.program import Fault
from reffr.conformance.judging.answers import items
from reffr.engine.space import Ints

TRIALS = 40
LEAST_FAILURES = 3  # that a cause must explain
LOOSE_TOLERANCE = 1e-3
NAPKIN = 30  # cells. In a table that will not shrink to this, the size is the likelier cause.
_BY_ROW = ("reducts", "consistence", "lower", "upper")
_ORDERS: dict[str, Callable[[Case], Ints]] = {
    "grouped by class": lambda case: np.argsort(case.labels, kind="stable"),
    "sorted by their values": lambda case: np.lexsort(case.steps.T[::-1]),
    "reversed": lambda case: np.arange(len(case.labels))[::-1],
}


class Cause(NamedTuple):
    """A cause, and how to allow for it: in the claim, in the table, or in the answer."""

    words: str
    claim: Claim
    table: Callable[[Case], Case] = lambda case: case
    answer: Callable[[Case, Given], Given] = lambda case, given: given


def likely_cause(failing: Case, claim: Claim, scope: Scope, asker: Callable[[Claim], Ask]) -> str:
    """The cause in words, or "" if none fits.

    asker: gives what puts a table to the implementation under a claim
    """
    small = replace(
        scope, max_rows=min(scope.max_rows, 12), max_attributes=min(scope.max_attributes, 6)
    )
    trials = [failing, *list(generated(2 * TRIALS, 1, small))[TRIALS:]]
    failures = (case for case in trials if not _passes(case, Cause("", claim), asker))
    if len(list(islice(failures, LEAST_FAILURES))) < LEAST_FAILURES:
        return ""
    for cause in _causes(failing, claim):
        tables = filter(scope.admits, map(cause.table, trials))
        if all(_passes(case, cause, asker) for case in tables):
            return cause.words
    return ""


def _passes(case: Case, cause: Cause, asker: Callable[[Claim], Ask]) -> bool:
    """Whether the answer on a table is right, once a cause is allowed for."""
    ask = asker(cause.claim)
    try:
        return not objection(case, cause.answer(case, ask(case)), cause.claim, ask)
    except (Fault, TypeError, ValueError, LookupError):
        return False


def _causes(failing: Case, claim: Claim) -> Iterator[Cause]:
    """The causes that could apply to this claim, the likeliest first."""
    if set(claim.parts) & set(TABLE_PARTS):
        for words, operators in claim.operators.others():
            if operators != claim.operators:
                yield Cause(words, replace(claim, operators=operators))
    if claim.scales:
        words = "it is right where every column spans 0 to 1, so it does no scaling, or not min-max"
        yield Cause(words, replace(claim, scales=False))
    yield Cause("its indices count from 1, and must count from 0", claim, answer=_from_zero)
    for order in _ORDERS:
        words = f"its rows come in another order, {order}, and must come in the table's"
        yield Cause(words, claim, answer=_in_table_order(order))
    epsilon = "look for an epsilon in a comparison or a division, or for too few digits"
    loose = replace(claim, standard=replace(claim.standard, tolerance=LOOSE_TOLERANCE))
    if not {"reducts", "rules", "table_reduct"} >= set(claim.parts):
        yield Cause(f"it is right to within {LOOSE_TOLERANCE}, so {epsilon}", loose)
    if (coarsened(failing).steps != failing.steps).any() and failing.steps.size <= NAPKIN:
        words = f"it is right where no distances nearly tie, so {epsilon}"
        yield Cause(words, claim, table=coarsened)


def _from_zero(case: Case, given: Given) -> Given:
    """An answer with each index lowered by 1."""

    def lowered(indices: Any) -> list[Any]:
        return [i - 1 for i in items(indices, "indices")]

    mended = {part: lowered(given[part]) for part in ("rules", "table_reduct") if part in given}
    if "reducts" in given:
        mended["reducts"] = list(map(lowered, items(given["reducts"], "reducts")))
    return {**given, **mended}


def _in_table_order(order: str) -> Callable[[Case, Given], Given]:
    """What puts an answer's rows back, if they came in that order."""

    def mended(case: Case, given: Given) -> Given:
        places = np.argsort(_ORDERS[order](case)).tolist()
        lists = {part: items(given[part], part) for part in _BY_ROW if part in given}
        return {**given, **{part: [own[i] for i in places] for part, own in lists.items()}}

    return mended
