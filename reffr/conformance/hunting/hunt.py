"""The hunt: try tables until one fails, shrink it, and tell a real bug from an unmet edge."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from reffr.conformance.hunting.cases import DEGENERATE, Case, Scope, as_message
from reffr.conformance.hunting.diagnosis import likely_cause
from reffr.conformance.hunting.generating import generated
from reffr.conformance.hunting.objecting import Ask, Claim, Given, finding
from reffr.conformance.hunting.program import Fault, Program
from reffr.conformance.hunting.report import CheckReport
from reffr.conformance.hunting.shrinking import simpler
from reffr.errors import InputError

_SHRINK_BUDGET = 1200  # tries, of which a large table uses up several


class Failure(NamedTuple):
    """What went wrong, on which table, and after how many had passed."""

    fault: Fault
    case: Case
    passed: int


@dataclass(frozen=True)
class Hunt:
    """One implementation on trial. `program` is its process, if it has one."""

    answer: Callable[[dict[str, Any]], Given]  # the implementation, given values, labels and alpha
    claim: Claim
    scope: Scope
    tables: int
    blank: CheckReport  # with the seed and the strictness
    program: Program | None = None

    def run(self) -> CheckReport:
        """The report. After a failure on a degenerate table, the hunt goes on without those."""
        first, notes = self._round(without=())
        if first is None:
            return replace(self.blank, tables=self.tables, notes=notes)
        if not first.case.degeneracies:
            return self._diagnosed(first)
        without = [kind for kind in DEGENERATE if kind not in self.scope.without]
        later, notes = self._round(without)
        if later:
            return self._diagnosed(later, _also(first, later))
        # Each kind comes back in turn, as long as the table that failed stays out.
        for kind in sorted(without, key=first.case.degeneracies.__contains__):
            fewer = [other for other in without if other != kind]
            if first.case.degeneracies.intersection(fewer):
                later, _ = self._round(fewer)
                if later is None:
                    without = fewer
                elif not later.case.degeneracies:
                    return self._diagnosed(later, _also(first, later))
        notes = (_rest_passes(without), *notes)
        return replace(self._failed(first), without=tuple(without), notes=notes)

    def _round(self, without: Collection[str]) -> tuple[Failure | None, tuple[str, ...]]:
        """The first failure with those kinds of table left out, or else the notes on the pass."""
        notes: list[str] = []
        cases = generated(self.tables, self.blank.seed, self.scope.excluding(without))
        for passed, case in enumerate(cases):
            try:
                notes += self._tried(case)
            except Fault as fault:
                return self._shrunk(Failure(fault, case, passed)), ()
        return None, tuple(dict.fromkeys(notes))

    def _tried(self, case: Case) -> tuple[str, ...]:
        """The notes on one table. Whatever goes wrong on it is raised as a `Fault`."""
        ask, program = self._asker(self.claim), self.program
        try:
            witness, notes = finding(case, ask(case), self.claim, ask)
        except InputError as error:
            raise (program.fault if program else Fault)("malformed answer", str(error)) from None
        if witness:
            raise Fault("wrong answer", witness, program.stderr() if program else "")
        return notes

    def _asker(self, claim: Claim) -> Ask:
        """What puts a case to the implementation, in the form that a claim calls for."""
        return lambda case: self.answer(as_message(case, claim.scales))

    def _shrunk(self, failure: Failure) -> Failure:
        """A smaller table that fails in the same way. A hang is too slow to repeat."""
        fault, case, passed = failure
        budget = 0 if fault.kind == "hang" else _SHRINK_BUDGET
        candidates, tried = simpler(case), set[str]()
        while budget > 0 and (candidate := next(candidates, None)):
            if candidate.key in tried or not self.scope.admits(candidate):
                continue
            tried.add(candidate.key)
            budget -= 1 + candidate.steps.size // 40
            try:
                self._tried(candidate)
            except Fault as again:
                budget -= 10 * (again.kind != "wrong answer")  # for the restart
                if again.kind == fault.kind:
                    fault, case, candidates = again, candidate, simpler(candidate)
                elif again.kind == "hang":
                    break
        return Failure(fault, case, passed)

    def _diagnosed(self, failure: Failure, notes: tuple[str, ...] = ()) -> CheckReport:
        """The report on a failure on an ordinary table, with a likely cause."""
        hint = ""
        if failure.fault.kind in ("wrong answer", "malformed answer"):
            ordinary = self.scope.excluding(DEGENERATE)
            hint = likely_cause(failure.case, self.claim, ordinary, self._asker)
        return replace(self._failed(failure), hint=hint, notes=notes)

    def _failed(self, failure: Failure) -> CheckReport:
        table = as_message(failure.case, self.claim.scales)
        return replace(failed(self.blank, failure.fault), tables=failure.passed, **table)


def failed(report: CheckReport, fault: Fault) -> CheckReport:
    """The report, with a fault in it."""
    return replace(report, ok=False, kind=fault.kind, witness=fault.detail, stderr=fault.stderr)


def _rest_passes(kinds: Collection[str]) -> str:
    tables = " or ".join(DEGENERATE[kind] for kind in kinds)
    flags = " ".join(f"--without {kind}" for kind in kinds)
    return (
        f"it fails only on tables with {tables}, and the rest passes. If it is not meant for "
        f"those, say {flags} (in Python, without={list(kinds)})"
    )


def _also(first: Failure, later: Failure) -> tuple[str, ...]:
    """A note on a failure on a degenerate table, if it looks different from the later one."""
    if first.fault.detail == later.fault.detail:
        return ()
    kinds = [words for kind, words in DEGENERATE.items() if kind in first.case.degeneracies]
    return (
        f"it also fails on a table with {' and '.join(kinds)}, perhaps for the same reason "
        f"({first.fault.kind}: {first.fault.detail})",
    )
