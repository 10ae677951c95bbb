"""A likely cause of a failure.

On one tiny table, many causes fit by chance. So a cause is named only if, with it allowed for, the
implementation passes the failing table and many more.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Ints
from reffr.conformance.hunting import alternatives
from reffr.conformance.hunting.alternatives import Change, Sample
from reffr.conformance.hunting.cases import Case, Scope, coarsened
from reffr.conformance.hunting.generating import generated
from reffr.conformance.hunting.objecting import (
    TABLE_PARTS,
    Ask,
    Claim,
    Given,
    approximations,
    claimed_degrees,
    finding,
)
from reffr.conformance.hunting.program import Fault
from reffr.conformance.judging.answers import items
from reffr.conformance.judging.declared import AMONG

TRIALS = 200  # with fewer, a table's reduct often fits σ with either ddof
LEAST_FAILURES = 3  # that a cause must explain
LOOSE_TOLERANCE = 1e-3
NAPKIN = 30  # cells. In a table that will not shrink to this, the size is the likelier cause.
_UNUSABLE = (Fault, TypeError, ValueError, LookupError)  # what a bad answer may raise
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
    least_failures: int = LEAST_FAILURES


class Trials:
    """Some tables, the failing one first. The implementation is asked about each only once.

    asker: gives what puts a table to the implementation under a claim
    """

    def __init__(self, failing: Case, scope: Scope, asker: Callable[[Claim], Ask]) -> None:
        self.failing, self.scope, self.asker = failing, scope, asker
        # The larger ones come first, since they soon rule out a wrong cause.
        self.cases = [failing, *reversed(list(generated(TRIALS, 1, scope.up_to(12, 6))))]
        self._answers: dict[tuple[str, bool], Given] = {}

    def ask(self, case: Case, claim: Claim) -> Given:
        """Its answer, which is empty if it gave none."""
        key = case.key, claim.scales
        if key not in self._answers:
            self._answers[key] = {}
            self._answers[key] = self.asker(claim)(case)
        return self._answers[key]

    def passes(self, case: Case, cause: Cause) -> bool:
        """Whether the answer on a table is right, once a cause is allowed for."""
        ask = partial(self.ask, claim=cause.claim)
        try:
            return not finding(case, cause.answer(case, ask(case)), cause.claim, ask).witness
        except _UNUSABLE:
            return False

    def all_pass(self, cause: Cause) -> bool:
        tables = filter(self.scope.admits, map(cause.table, self.cases))
        return all(self.passes(case, cause) for case in tables)

    def samples(self, claim: Claim) -> Iterator[Sample]:
        """Its approximations on each table, beside that table as a claim has it."""
        ask = partial(self.ask, claim=claim)
        for case, part in product(self.cases, ("lower", "upper")):
            if part in claim.parts:
                table = approximations(case, ask(case), claim, ask)
                yield table, part, claimed_degrees(table, ask(case), part)


def likely_cause(failing: Case, claim: Claim, scope: Scope, asker: Callable[[Claim], Ask]) -> str:
    """The cause in words, or "" if none fits."""
    trials = Trials(failing, scope, asker)
    failing_cases = (case for case in trials.cases if not trials.passes(case, Cause("", claim)))
    failures = len(list(islice(failing_cases, LEAST_FAILURES)))
    for cause in _causes(trials, claim):
        if failures >= cause.least_failures and trials.all_pass(cause):
            return cause.words
    return ""


def _causes(trials: Trials, claim: Claim) -> Iterator[Cause]:
    """The causes that could apply to this claim, the likeliest first."""
    if set(claim.parts) & set(TABLE_PARTS):
        yield from _other_choices(trials, claim)
    if "table_reduct" in claim.parts:
        yield from _least_gains(claim)
    if trials.failing.alpha:
        yield _misused_alpha(trials, claim)
    yield from _slips(trials.failing, claim)
    if {"lower", "upper"} & set(claim.parts):
        yield from _unnamed_weights(trials, claim)


def _other_choices(trials: Trials, claim: Claim) -> Iterator[Cause]:
    """Other connectives, similarities or weights than the declared ones."""
    most_rows = max(len(case.labels) for case in trials.cases)
    choices = [
        *_of_the_relation(claim),
        *alternatives.of_the_connectives(claim.declared),
        alternatives.of_the_weights(claim.declared, most_rows),
    ]
    causes = (_with(claim, changes) for changes in alternatives.combined(choices) if changes)
    return (cause for cause in causes if not alternatives.is_blind(cause.claim.declared))


def _unnamed_weights(trials: Trials, claim: Claim) -> Iterator[Cause]:
    """Weights that have no name here, worked out from the answers."""
    for changes, among in product(alternatives.combined(_of_the_relation(claim)), AMONG):
        declared = replace(alternatives.changed(claim.declared, changes), among=among)
        with suppress(*_UNUSABLE):
            samples = trials.samples(replace(claim, declared=declared))
            if weights := alternatives.fitted_weights(claim.declared, among, samples):
                yield _with(claim, (*changes, weights))


def _of_the_relation(claim: Claim) -> list[list[Change]]:
    return [] if "relation" in claim.parts else alternatives.of_the_relation(claim.declared)


def _with(claim: Claim, changes: tuple[Change, ...]) -> Cause:
    declared = alternatives.changed(claim.declared, changes)
    return Cause(alternatives.in_words(changes), replace(claim, declared=declared))


def _least_gains(claim: Claim) -> Iterator[Cause]:
    """That it stops at a small gain. A tiny gain is rare, so one stop at such is no chance."""
    for gain in (1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1):
        words = (
            f"it has a least gain: it is right if it may stop at a gain of up to {gain:g}. "
            "Declare yours as min_gain (--min-gain)"
        )
        lenient = replace(claim, declared=replace(claim.declared, min_gain=gain))
        yield Cause(words, lenient, least_failures=1 if gain <= 1e-3 else LEAST_FAILURES)


def _misused_alpha(trials: Trials, claim: Claim) -> Cause:
    """That it is right only at alpha 0."""
    words = (
        "it is right where alpha is 0. Alpha belongs in every distance and degree, up to 1. "
        "If it takes no alpha, say --without alpha"
    )
    others = tuple(part for part in claim.parts if part != "rules")
    if "rules" in claim.parts and trials.all_pass(Cause("", replace(claim, parts=others))):
        words = (
            "its rules are right only where alpha is 0. The authors' program leaves alpha out of "
            "the distance in covering, so that a rule reaches too far (docs/errata.md, item 5)"
        )
    return Cause(words, claim, table=lambda case: case._replace(alpha=0))


def _slips(failing: Case, claim: Claim) -> Iterator[Cause]:
    """Mistakes in scaling, indices, order and precision."""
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
