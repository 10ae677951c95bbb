"""One judge for `verify` and `check`: a verdict on each row, and on the rule set."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isfinite
from numbers import Real

import numpy as np

from reffr.conformance.judging.answers import Answer
from reffr.conformance.judging.distances import ExactTable, Surroundings
from reffr.conformance.judging.reducts import (
    Attributes,
    Words,
    degree,
    is_reachable,
    ours,
    why_no_reduct,
    why_unreachable,
)
from reffr.conformance.judging.rounding import Rounding
from reffr.conformance.judging.rulesets import EXTRACTIONS, why_not_extracted
from reffr.data.options import one_of
from reffr.data.scaling import decimal
from reffr.engine.classifiers import REDUCTIONS, induce
from reffr.engine.space import Mask
from reffr.errors import InputError

SEARCH_LIMIT = 1000  # sets of attributes for one row, and a fiftieth for each rounding of it
STRICTNESSES = ("valid", "algorithm", "identical")
VERDICTS = {
    "identical": "identical to ours",
    "tie-break": "another valid tie-break",
    "rounding": "explained by rounding",
    "undecided": "a reduct, with too many tie-breaks to search",
    "wrong": "wrong",
}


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
        tolerance: object = self.tolerance
        if not isinstance(tolerance, Real) or not (isfinite(tolerance) and float(tolerance) >= 0):
            raise InputError(f"tolerance must be a number of at least 0, not {tolerance!r}")

    def accepts(self, verdict: str) -> bool:
        return verdict == "identical" if self.strictness == "identical" else verdict != "wrong"


class Judge:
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
        found = {x: (ours(row := table.around(x), algorithm), row.radius) for x in self._by_class()}
        return [found[x] for x in sorted(found)]

    def rows(self, answer: Answer) -> Iterator[tuple[int, str, str]]:
        """Each row with its verdict and a witness, a class at a time."""
        for x in self._by_class():
            verdict, witness = "identical", ""
            if answer.consistence and (
                witness := self._why_not_consistence(x, answer.consistence[x])
            ):
                verdict = "wrong"
            elif answer.reducts and answer.reducts[x] != self.ours[x][0]:
                verdict, witness = self._reduct(x, answer.reducts[x])
            yield x, verdict, witness

    def rules(self, answer: Answer) -> tuple[str, str]:
        """The verdict on the rule set, as extracted from the implementation's own reducts."""
        reducts, standard = answer.reducts or [B for B, _ in self.ours], self.standard

        def objection(covers: Sequence[int], strictness: str) -> str | None:
            return why_not_extracted(
                covers, answer.rules or (), standard.extraction, strictness, self.words
            )

        covers = _bits(self.table.covered(x, B, self.ours[x][1]) for x, B in enumerate(reducts))
        if (difference := objection(covers, "identical")) is None:
            return "identical", ""
        lenient = "valid" if standard.strictness == "valid" else "algorithm"
        if (witness := objection(covers, lenient)) is None:
            return "tie-break", difference
        for scaled in self.rounding.scalings:
            moved = _bits(self.rounding.covered(scaled, x, B) for x, B in enumerate(reducts))
            if objection(moved, lenient) is None:
                return "rounding", witness
        return "wrong", witness

    def _reduct(self, x: int, R: Attributes) -> tuple[str, str]:
        row, words = self.table.around(x), self.words
        if (passes := self._passes(row, R, SEARCH_LIMIT)) is not False:
            difference = f"{words.set(R)} is a reduct, but ours is {words.set(self.ours[x][0])}"
            return (
                "tie-break" if passes else "undecided",
                f"{difference} (ties go to the lowest attribute)",
            )
        witness = why_no_reduct(row, R, words) or why_unreachable(
            row, R, self.standard.algorithm, words
        )
        moved = self.rounding.alternatives(x, row, R, self.search)
        return "rounding" if any(
            self._passes(other, R, SEARCH_LIMIT // 50) for other in moved
        ) else "wrong", witness

    def _passes(self, row: Surroundings, R: Attributes, limit: int) -> bool | None:
        if why_no_reduct(row, R, self.words):
            return False
        return self.search is None or is_reachable(row, R, self.search, limit)

    def _why_not_consistence(self, x: int, claimed: float) -> str:
        exact = self.ours[x][1] + self.table.alpha
        if claimed == float(exact) or (
            isfinite(claimed) and abs(decimal(claimed) - exact) <= decimal(self.standard.tolerance)
        ):
            return ""
        if isfinite(claimed) and (error := abs(claimed - float(exact))) < 1e-5:
            cause = f"that is off by {error:.1e}. Are you using and printing every digit?"
        else:
            enemy = self.table.around(x).nearest(range(len(self.table.names)))[1]
            cause = f"the nearest enemy is {self.words.row(enemy)}" if enemy >= 0 else "no enemy"
            cause += " (Proposition 3.1)"
        return f"the consistence degree is {degree(exact)}, not {claimed}: {cause}"

    def _by_class(self) -> list[int]:
        return [int(x) for x in np.argsort(self.table.labels, kind="stable")]


def _bits(masks: Iterable[Mask]) -> list[int]:
    return [int.from_bytes(np.packbits(m, bitorder="little").tobytes(), "little") for m in masks]
