"""One judge for `verify` and `check`: a verdict on each row, and on the rule set."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isfinite
from typing import NamedTuple

import numpy as np

from reffr.common.options import not_negative, one_of
from reffr.conformance.judging.answers import Answer
from reffr.conformance.judging.distances import Surroundings
from reffr.conformance.judging.reducts import (
    Attributes,
    Words,
    degree,
    is_forward_pass,
    is_reachable,
    ours,
    why_no_reduct,
    why_unreachable,
)
from reffr.conformance.judging.rounding import Rounding
from reffr.conformance.judging.rulesets import EXTRACTIONS, Covers, why_not_extracted
from reffr.conformance.judging.table import ExactTable
from reffr.data.scale import decimal
from reffr.engine.classifiers import REDUCTIONS, induce
from reffr.engine.cover import pack

SEARCH_LIMIT = 1000  # sets of attributes for one row, and a tenth for each rounding of it
MOST_OUTCOMES = 512  # of a row's close calls; with more, it gets the benefit of the doubt
HABIT_ROWS = 4  # that must be wrong in one way, with none right, for that to be no rounding
STRICTNESSES = ("valid", "algorithm", "identical")
VERDICTS = {
    "identical": "identical to ours",
    "tie-break": "another valid tie-break",
    "rounding": "explained by rounding",
    "undecided": "a reduct, with too many tie-breaks to search",
    "wrong": "wrong",
}


class Verdict(NamedTuple):
    row: int
    verdict: str
    witness: str


@dataclass(frozen=True)
class Standard:
    """What an implementation is held to."""

    strictness: str
    algorithm: str
    extraction: str
    tolerance: float

    def __post_init__(self) -> None:
        one_of("strictness", self.strictness, STRICTNESSES)
        one_of("algorithm", self.algorithm, REDUCTIONS)
        one_of("extraction", self.extraction, EXTRACTIONS)
        not_negative("tolerance", self.tolerance)

    def accepts(self, verdict: str) -> bool:
        return accepts(self.strictness, verdict)


def accepts(strictness: str, verdict: str) -> bool:
    """Whether a verdict passes at a strictness."""
    return verdict == "identical" if strictness == "identical" else verdict != "wrong"


class Judge:
    """Judges answers for one table.

    may_round: whether the table's numbers may be ones that floats cannot hold, as a user's may
    """

    def __init__(
        self, table: ExactTable, standard: Standard, words: Words, may_round: bool
    ) -> None:
        self.table, self.standard, self.words = table, standard, words
        self.rounding = Rounding(table, float(standard.tolerance) if may_round else 0)
        self.search = None if standard.strictness == "valid" else standard.algorithm

    @cached_property
    def ours(self) -> list[tuple[Attributes, Fraction]]:
        """Each row's reduct and radius: from the engine where that is exact, else the slow way."""
        table, algorithm = self.table, self.standard.algorithm
        if table.space is not None:
            rules = induce(table.space, "dvr" if algorithm == "dvr" else "a-cvr")
            reducts = (tuple(np.flatnonzero(B).tolist()) for B in rules.reducts)
            return list(zip(reducts, table.space.exact(rules.radii)))
        found = {}
        for x in self._by_class():
            row = table.around(x)
            found[x] = ours(row, algorithm), row.radius
        return [found[x] for x in sorted(found)]

    def rows(self, answer: Answer) -> list[Verdict]:
        """Each row with its verdict and a witness, a class at a time."""
        verdicts = [Verdict(x, *self._row(x, answer)) for x in self._by_class()]
        unpruned = self._never_pruned(verdicts, answer.reducts or [])
        habit = f". It keeps one in each of {len(unpruned)} rows and drops one in none, which is "
        habit += "no rounding: the backward pass is missing"
        return [
            Verdict(x, "wrong", witness + habit) if x in unpruned else Verdict(x, verdict, witness)
            for x, verdict, witness in verdicts
        ]

    def rules(self, answer: Answer) -> tuple[str, str]:
        """The verdict on the rule set, as extracted from the implementation's own reducts."""
        reducts, standard = answer.reducts or [B for B, _ in self.ours], self.standard
        rules = [(x, B, self.ours[x][1]) for x, B in enumerate(reducts)]

        def objection(covers: Covers, strictness: str) -> str | None:
            kept = answer.rules or ()
            return why_not_extracted(covers, kept, standard.extraction, strictness, self.words)

        exact = [pack(self.table.covered(*rule)) for rule in rules]
        difference = objection(Covers(exact, exact), "identical")
        if difference is None:
            return "identical", ""
        lenient = "valid" if standard.strictness == "valid" else "algorithm"
        witness = objection(Covers(exact, exact), lenient)
        if witness is None:
            return "tie-break", difference
        bounds = [map(pack, self.rounding.covered(*rule)) for rule in rules]
        lasting = objection(Covers(*zip(*bounds)), lenient)
        return ("rounding", witness) if lasting is None else ("wrong", lasting)

    def _row(self, x: int, answer: Answer) -> tuple[str, str]:
        """The verdict on one row, and its witness."""
        witness = answer.consistence and self._why_not_consistence(x, answer.consistence[x])
        if witness:
            return "wrong", witness
        if answer.reducts and answer.reducts[x] != self.ours[x][0]:
            return self._reduct(x, answer.reducts[x])
        return "identical", ""

    def _reduct(self, x: int, R: Attributes) -> tuple[str, str]:
        """The verdict on a row's reduct that is not ours, and its witness."""
        row, words, algorithm = self.table.around(x), self.words, self.standard.algorithm
        passes = self._passes(row, R, SEARCH_LIMIT)
        if passes is not False:
            difference = (
                f"your {words.set(R)} is a reduct, but ours is {words.set(self.ours[x][0])}"
            )
            verdict = "tie-break" if passes else "undecided"
            return verdict, f"{difference} (ties go to the lowest attribute)"
        witness = why_no_reduct(row, R, words) or why_unreachable(row, R, algorithm, words)
        for tried, moved in enumerate(self.rounding.outcomes(x, R, every=self.search == "dvr")):
            if tried == MOST_OUTCOMES or self._passes(moved, R, SEARCH_LIMIT // 10) is not False:
                return "rounding", witness
        return "wrong", witness

    def _never_pruned(self, verdicts: list[Verdict], reducts: list[Attributes]) -> set[int]:
        """The excused rows that show a missing backward pass, if they are too many for chance.

        Rounding can spare an attribute here and there. It does not spare one in every row that has
        one to drop. Equal rows round alike, so they count once.
        """
        if self.search is None or not any(verdict == "rounding" for _, verdict, _ in verdicts):
            return set()
        unpruned, algorithm = set(), self.search
        for x, verdict, _ in verdicts:
            row = self.table.around(x)
            is_forward = is_forward_pass(row, reducts[x], algorithm, SEARCH_LIMIT // 10)
            if verdict == "rounding" and is_forward:
                unpruned.add(x)
            elif verdict in ("identical", "tie-break") and not is_forward:
                return set()  # here it did drop one
        different = {self.table.cells[:, x].tobytes() for x in unpruned}
        return unpruned if len(different) >= HABIT_ROWS else set()

    def _passes(self, row: Surroundings, R: Attributes, limit: int) -> bool | None:
        """Whether R is a reduct that the algorithm can reach, or None if the search gives up."""
        if why_no_reduct(row, R, self.words):
            return False
        return self.search is None or is_reachable(row, R, self.search, limit)

    def _why_not_consistence(self, x: int, claimed: float) -> str:
        """A witness against a row's consistence degree, or "" if it is right."""
        exact = self.ours[x][1] + self.table.alpha
        if claimed == float(exact) or (
            isfinite(claimed) and abs(decimal(claimed) - exact) <= decimal(self.standard.tolerance)
        ):
            return ""
        error = abs(claimed - float(exact))
        if error < 1e-5:
            cause = f"yours is off by {error:.1e}. Are you using and printing every digit?"
        else:
            enemy = self.table.around(x).nearest(range(len(self.table.names)))[1]
            cause = f"the nearest enemy is {self.words.row(enemy)}" if enemy >= 0 else "no enemy"
            cause += " (Proposition 3.1)"
        return (
            f"the consistence degree is {claimed} in your answer, but the right value is "
            f"{degree(exact)}: {cause}"
        )

    def _by_class(self) -> list[int]:
        """Every row, in the order in which `ExactTable.around` is fastest."""
        return [int(x) for x in np.argsort(self.table.labels, kind="stable")]
