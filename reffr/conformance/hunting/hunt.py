"""The hunt: try tables until one fails, and then shrink it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from reffr.conformance.hunting.cases import Case, Scope, as_message
from reffr.conformance.hunting.diagnosis import likely_cause
from reffr.conformance.hunting.generating import generated
from reffr.conformance.hunting.objecting import Ask, Claim, Given, objection
from reffr.conformance.hunting.program import Fault, Program
from reffr.conformance.hunting.report import CheckReport
from reffr.conformance.hunting.shrinking import simpler
from reffr.errors import InputError

_SHRINK_BUDGET = 1200  # tries, of which a large table uses up several


@dataclass(frozen=True)
class Hunt:
    """One implementation on trial. `program` is its process, if it has one."""

    answer: Callable[[dict[str, Any]], Given]  # the implementation, given values, labels and alpha
    claim: Claim
    scope: Scope
    program: Program | None = None

    def run(self, tables: int, report: CheckReport) -> CheckReport:
        """The report after trying so many tables, from the seed of a blank report."""
        for case in generated(tables, report.seed, self.scope):
            fault = self._fault_on(case)
            if fault:
                return self._failed(report, *self._shrunk(fault, case))
            report = replace(report, tables=report.tables + 1)
        return report

    def _asker(self, claim: Claim) -> Ask:
        """What puts a case to the implementation, in the form that a claim calls for."""
        return lambda case: self.answer(as_message(case, claim.scales))

    def _fault_on(self, case: Case) -> Fault | None:
        """What goes wrong on one table, if anything."""
        ask, program = self._asker(self.claim), self.program
        try:
            witness = objection(case, ask(case), self.claim, ask)
        except Fault as fault:
            return fault
        except InputError as error:
            return (program.fault if program else Fault)("malformed answer", str(error))
        if witness is None:
            return None
        return Fault("wrong answer", witness, program.stderr() if program else "")

    def _shrunk(self, fault: Fault, case: Case) -> tuple[Fault, Case]:
        """A smaller table that fails in the same way. A hang is too slow to repeat."""
        budget = 0 if fault.kind == "hang" else _SHRINK_BUDGET
        candidates, tried = simpler(case), set[str]()
        while budget > 0:
            candidate = next(candidates, None)
            if candidate is None:
                break
            candidate = candidate.normal()
            key = repr((candidate.steps.tolist(), candidate.labels.tolist(), candidate.alpha))
            if key in tried or candidate.size >= case.size or not self.scope.admits(candidate):
                continue
            tried.add(key)
            again = self._fault_on(candidate)
            restarted = again is not None and again.kind != "wrong answer"
            budget -= 1 + candidate.steps.size // 40 + 10 * restarted
            if again and again.kind == fault.kind:
                fault, case, candidates = again, candidate, simpler(candidate)
            elif again and again.kind == "hang":
                break
        return fault, case

    def _failed(self, report: CheckReport, fault: Fault, case: Case) -> CheckReport:
        """The report on a failing table, with a likely cause."""
        hint = ""
        if fault.kind in ("wrong answer", "malformed answer"):
            hint = likely_cause(case, self.claim, self.scope, self._asker)
        return replace(failed(report, fault), hint=hint, **as_message(case, self.claim.scales))


def failed(report: CheckReport, fault: Fault) -> CheckReport:
    """The report, with a fault in it."""
    return replace(report, ok=False, kind=fault.kind, witness=fault.detail, stderr=fault.stderr)
