"""The loop of `check`: try tables until one fails, shrink that table, and report on it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from reffr.common.display import count, list_briefly, show, text_table
from reffr.conformance.cases import DEGENERATE, Case, as_message, generate_cases, shrink_candidates
from reffr.conformance.diagnosis import likely_cause
from reffr.conformance.oracle.answers import RawAnswer
from reffr.conformance.oracle.comparison import compare
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.verdict import NoAnswerError, Verdict
from reffr.conformance.program import Program
from reffr.errors import InputError

_ROWS_SHOWN = 12
_SHRINK_BUDGET = 1200  # attempts to shrink a failing table; a large one counts as several


@dataclass(frozen=True, repr=False)
class CheckReport:
    """The outcome of `check`. After a failure it holds the smallest failing table found.

    kind: "wrong answer", "malformed answer", "crash", "hang" or "stray output"
    witness: what is wrong, in a form that can be checked by hand
    stderr: the end of the program's standard error, or the function's traceback
    hint: a likely cause, if one explains this table and many more
    without: if it fails only on degenerate tables, the kinds to leave out for a pass
    notes: further remarks, after a pass or a failure
    """

    ok: bool
    strictness: str
    seed: int
    tables: int  # how many tables passed
    checked: tuple[str, ...]
    kind: str | None = None
    witness: str = ""
    values: list[list[float]] | None = None
    labels: list[int] | None = None
    alpha: float | None = None
    stderr: str = ""
    hint: str = ""
    without: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        run = f"{count(self.tables, 'table')} at strictness {self.strictness}, seed {self.seed}"
        notes = [f"note: {show(note)}" for note in self.notes]
        if self.ok:
            return "\n".join([f"passed: {list_briefly(self.checked)} on {run}", *notes])
        lines = [f"FAILED, {self.kind}: {show(self.witness)}"]
        if self.hint:
            lines.append(f"likely cause: {self.hint}")
        # A note that qualifies the verdict goes beside it, and one on another table goes last.
        beside, last = (notes, []) if self.without else ([], notes)
        lines += [*beside, f"after passing {run}", *self._table()]
        if self.stderr:
            lines += [
                "its error output:",
                *(f"  {show(line)}" for line in self.stderr.splitlines()),
            ]
        return "\n".join([*lines, *last])

    def _table(self) -> list[str]:
        if not self.values or not self.labels:
            return []
        width = len(self.values[0])
        size = f"{count(len(self.values), 'row')} and {count(width, 'attribute')}"
        heads = ["row", *(f"a{a}" for a in range(width)), "label"]
        rows = [[x, *row, label] for x, (row, label) in enumerate(zip(self.values, self.labels))]
        lines = [f"on this table of {size}, with alpha {show(self.alpha)}:"]
        lines.append(text_table(heads, rows[:_ROWS_SHOWN]))
        if len(rows) > _ROWS_SHOWN:
            lines.append("... (the report's values, or --json, has every row)")
        return lines


@dataclass(frozen=True)
class CheckRunner:
    """One run of `check` on one implementation.

    answer: calls the implementation with a dict of values, labels and alpha
    program: the implementation's process, or None if it is a set of Python functions
    """

    answer: Callable[[dict[str, Any]], RawAnswer]
    options: CheckOptions
    program: Program | None = None

    def run(self) -> CheckReport:
        """Try the tables, and return the report."""
        report, case = self._try_tables(without=())
        if case is None:
            return report
        if case.degeneracies:
            return self._retry_without_degenerate_tables(report, case)
        return self._with_hint(report, case)

    def _try_tables(self, without: Collection[str]) -> tuple[CheckReport, Case | None]:
        """Try tables that lack these features. Return a report, and the shrunk failing case."""
        notes: list[str] = []
        for passed, case in enumerate(generate_cases(self.options.excluding(without))):
            verdict = self._judge(case)
            if verdict.kind != "right":
                case, verdict = self._shrink(case, verdict)
                table = as_message(case, self.options.scales)
                return replace(make_report(self.options, verdict, passed), **table), case
            notes += verdict.notes
        verdict = Verdict("right", notes=tuple(dict.fromkeys(notes)))
        return make_report(self.options, verdict, self.options.tables), None

    def _judge(self, case: Case) -> Verdict:
        """Ask the implementation about one table, and return the verdict on its answer."""
        try:
            submission = case.submission(partial(self._ask, options=self.options))
            verdict = compare(submission, self.options)
        except NoAnswerError as error:
            return error.verdict
        except InputError as error:
            if self.program:
                self.program.stop()
            verdict = Verdict("malformed answer", str(error))
        return verdict._replace(stderr=self.program.stderr()) if self.program else verdict

    def _ask(self, case: Case, options: CheckOptions) -> RawAnswer:
        return self.answer(as_message(case, options.scales))

    def _shrink(self, case: Case, verdict: Verdict) -> tuple[Case, Verdict]:
        """Shrink the table greedily while it fails in the same way. Return it with its verdict."""
        budget = 0 if verdict.kind == "hang" else _SHRINK_BUDGET  # a hang is too slow to repeat
        candidates, tried = shrink_candidates(case), set[str]()
        while budget > 0 and (candidate := next(candidates, None)):
            if candidate.key in tried or not candidate.is_allowed(self.options):
                continue
            tried.add(candidate.key)
            budget -= 1 + candidate.steps.size // 40
            again = self._judge(candidate)
            if again.kind not in ("right", "wrong"):
                budget -= 10  # the cost of restarting a program
            if again.kind == verdict.kind:
                case, verdict, candidates = candidate, again, shrink_candidates(candidate)
            elif again.kind == "hang":
                break
        return case, verdict

    def _with_hint(self, report: CheckReport, case: Case) -> CheckReport:
        """Add the likely cause to the report of a failure on a table that is not degenerate."""
        if report.kind not in ("wrong answer", "malformed answer"):
            return report
        hint = likely_cause(case, self.options.excluding(DEGENERATE), self._ask)
        return replace(report, hint=hint)

    def _retry_without_degenerate_tables(self, first: CheckReport, case: Case) -> CheckReport:
        """Follow up a failure on a degenerate table, which the program may not be meant for.

        If an ordinary table fails too, report that one, since it shows a real bug. Otherwise report
        the first failure, with the features that must be excluded for a pass.
        """
        without = [kind for kind in DEGENERATE if kind not in self.options.without]
        rest, later = self._try_tables(without)
        if later:
            return self._with_hint(_with_earlier_failure(rest, first, case), later)
        # Allow each feature again in turn, as long as the table that failed stays excluded.
        for kind in sorted(without, key=case.degeneracies.__contains__):
            fewer = [other for other in without if other != kind]
            if case.degeneracies.intersection(fewer):
                report, later = self._try_tables(fewer)
                if later is None:
                    without = fewer
                elif not later.degeneracies:
                    return self._with_hint(_with_earlier_failure(report, first, case), later)
        return replace(first, without=tuple(without), notes=(_rest_passes(without), *rest.notes))


def make_report(options: CheckOptions, verdict: Verdict, passed: int = 0) -> CheckReport:
    """Return the report of a run that ended with `verdict`, after `passed` tables had passed."""
    ok = verdict.kind == "right"
    report = CheckReport(ok, options.strictness, options.seed, passed, options.parts)
    if ok:
        return replace(report, notes=verdict.notes)
    kind = "wrong answer" if verdict.kind == "wrong" else verdict.kind
    return replace(report, kind=kind, witness=verdict.witness, stderr=verdict.stderr)


def _rest_passes(kinds: Collection[str]) -> str:
    tables = " or ".join(DEGENERATE[kind] for kind in kinds)
    flags = " ".join(f"--without {kind}" for kind in kinds)
    return (
        f"it fails only on tables with {tables}, and the rest passes. If it is not meant for "
        f"those, say {flags} (in Python, without={list(kinds)})"
    )


def _with_earlier_failure(report: CheckReport, first: CheckReport, case: Case) -> CheckReport:
    """Add a note on the first failure, on the degenerate `case`, unless its witness is the same."""
    if first.witness == report.witness:
        return report
    kinds = [words for kind, words in DEGENERATE.items() if kind in case.degeneracies]
    note = f"it also fails on a table with {' and '.join(kinds)} ({first.kind}: {first.witness})"
    return replace(report, notes=(note,))
