"""The loop of `check`: try tables until one fails, shrink that table, and report on it."""

import sys
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from reffr.common.display import count, list_briefly, show, text_table
from reffr.conformance.cases import (
    DEGENERATE,
    Case,
    as_message,
    decimal_cases,
    generate_cases,
    shrink_candidates,
)
from reffr.conformance.diagnosis import likely_cause
from reffr.conformance.extremes import extreme_cases
from reffr.conformance.oracle.answers import RawAnswer
from reffr.conformance.oracle.comparison import compare
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.verdict import DeclarationError, NoAnswerError, Verdict
from reffr.conformance.program import Program
from reffr.errors import InputError

_ROWS_SHOWN = 12
_SHRINK_BUDGET = 1200  # attempts to shrink a failing table; a large one counts as several
_QUICK_CELLS = 100  # no answer in time on a table of up to this size is a hang, and not slowness
_ENDLESS_EXTRACTION = (
    "Algorithm A.1, as printed, never ends on equal rows with different labels, since no rule "
    "covers them. Stop when no rule covers a new row (docs/errata.md, item 7)"
)


@dataclass(frozen=True, repr=False)
class CheckReport:
    """The outcome of `check`. After a failure it holds the smallest failing table found.

    kind: "wrong answer", "malformed answer", "crash", "hang" or "stray output", or else
        "undecided" if none of those was found, but most tables could not be judged
    undecided: on how many tables a search gave up. Those do not count as passed
    witness: what is wrong, in a form that can be checked by hand
    stderr: the end of the program's standard error, or the function's traceback
    hint: a likely cause, if one explains this table and many more
    without: if it fails only on degenerate tables, the kinds to leave out for a pass
    notes: further remarks, after a pass or a failure
    retry: the code or the commands that judge the failing table again on its own
    largest: after a pass, the most rows, attributes and classes of any table that passed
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
    retry: str = ""
    undecided: int = 0
    largest: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        run = f"{count(self.tables, 'table')} at strictness {self.strictness}, seed {self.seed}"
        notes = [f"note: {show(note)}" for note in self.notes]
        if self.kind == "undecided":
            return "\n".join(
                [f"UNDECIDED: {list_briefly(self.checked)}; only {run} passed", *notes]
            )
        if self.ok:
            sizes = map(count, self.largest, ("row", "attribute", "class"))
            largest = f"the largest had {', '.join(sizes)}"
            return "\n".join([f"passed: {list_briefly(self.checked)} on {run}", largest, *notes])
        lines = [f"FAILED, {self.kind}: {show(self.witness)}"]
        if self.hint:
            lines.append(f"likely cause: {self.hint}")
        # A note that qualifies the verdict goes beside it, and one on another table goes last.
        beside, last = (notes, []) if self.without else ([], notes)
        lines += [*beside, f"after passing {run}"]
        if self.values and self.labels:
            lines.append(_table_text(self.values, self.labels, self.alpha, _ROWS_SHOWN))
        for title, text in (("its error output:", self.stderr), ("to try it again:", self.retry)):
            if text:
                lines += [title, *(f"  {show(line)}" for line in text.splitlines())]
        return "\n".join([*lines, *last])


def _table_text(
    values: list[list[float]], labels: list[int], alpha: float | None, max_rows: int | None = None
) -> str:
    """Format a table under a line that gives its size and alpha."""
    size = f"{count(len(values), 'row')} and {count(len(values[0]), 'attribute')}"
    heads = ["row", *(f"a{a}" for a in range(len(values[0]))), "label"]
    rows = [[x, *row, label] for x, (row, label) in enumerate(zip(values, labels))][:max_rows]
    lines = [f"on this table of {size}, with alpha {show(alpha)}:", text_table(heads, rows)]
    if len(rows) < len(values):
        lines.append("... (the report's values has every row, and -o table.jsonl saves them)")
    return "\n".join(lines)


class Outcome(NamedTuple):
    """How a series of tables ended."""

    verdict: Verdict
    passed: int  # how many tables passed
    case: Case | None = None  # the failing table, after shrinking
    undecided: int = 0
    largest: tuple[int, ...] = ()  # the most rows, attributes and classes that passed


@dataclass(frozen=True)
class CheckRunner:
    """One run of `check` on one implementation.

    answer: calls the implementation with a dict of values, labels and alpha
    program: the implementation's process, or None if it is a set of Python functions
    """

    answer: Callable[[dict[str, Any]], RawAnswer]
    options: CheckOptions
    program: Program | None = None
    _last_table: dict[str, Any] = field(default_factory=dict)

    def run(self) -> CheckReport:
        """Try the tables, and return the report. On Ctrl-C, print the table being tried."""
        try:
            outcome = self._try_tables(without=())
            if outcome.case and outcome.case.degeneracies:
                return self._retry_without_degenerate_tables(outcome, outcome.case.degeneracies)
            return self._report_with_hint(outcome)
        except KeyboardInterrupt:
            if self._last_table:
                print("interrupted", _table_text(**self._last_table), file=sys.stderr)
            raise

    def _try_tables(self, without: Collection[str]) -> Outcome:
        """Try tables that lack these features, until one fails."""
        notes: list[str] = []
        undecided: list[str] = []  # the witness on each such table
        sizes: list[tuple[int, ...]] = []  # of each table that passed
        for case, may_be_slow in _all_cases(self.options.excluding(without)):
            verdict = self._judge(case)
            if verdict.kind == "hang" and may_be_slow:
                notes.append(_too_slow(case))
                continue
            if verdict.kind == "undecided":
                undecided.append(verdict.witness)
            elif verdict.kind == "right":
                sizes.append((*case.steps.shape, int(case.labels.max()) + 1))
            else:
                case, verdict = self._shrink(case, verdict)
                return Outcome(verdict, len(sizes), case, len(undecided))
            notes += verdict.notes
        if undecided:
            tables = count(len(undecided), "more table")
            notes.append(f"undecided on {tables}, where a search gave up: {undecided[0]}")
        kind = "right" if len(sizes) >= len(undecided) else "undecided"
        verdict = Verdict(kind, notes=tuple(dict.fromkeys(notes)))
        return Outcome(verdict, len(sizes), None, len(undecided), tuple(map(max, zip(*sizes))))

    def _judge(self, case: Case) -> Verdict:
        """Ask the implementation about one table, and return the verdict on its answer."""
        try:
            submission = case.submission(partial(self._ask, options=self.options))
            verdict = compare(submission, self.options)
        except NoAnswerError as error:
            return error.verdict
        except DeclarationError:
            raise
        except InputError as error:
            if self.program:
                self.program.stop()
            verdict = Verdict("malformed answer", str(error))
        return verdict._replace(stderr=self.program.stderr()) if self.program else verdict

    def _ask(self, case: Case, options: CheckOptions) -> RawAnswer:
        self._last_table.update(as_message(case, options.scales))
        return self.answer(self._last_table)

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
            if again.kind not in ("right", "wrong", "undecided"):
                budget -= 10  # the cost of restarting a program
            if again.kind == verdict.kind:
                case, verdict, candidates = candidate, again, shrink_candidates(candidate)
            elif again.kind == "hang":
                break
        return case, verdict

    def _report(self, outcome: Outcome) -> CheckReport:
        report = make_report(self.options, outcome.verdict, outcome.passed)
        report = replace(report, undecided=outcome.undecided)
        if outcome.case is None:
            return replace(report, largest=outcome.largest)
        return replace(report, **as_message(outcome.case, self.options.scales))

    def _report_with_hint(self, outcome: Outcome) -> CheckReport:
        """Return the report, with the likely cause if an answer was wrong or malformed."""
        report = self._report(outcome)
        if outcome.case is None or outcome.verdict.kind not in ("wrong", "malformed answer"):
            return report
        hint = likely_cause(outcome.case, self.options.excluding(DEGENERATE), self._ask)
        return replace(report, hint=hint)

    def _retry_without_degenerate_tables(self, first: Outcome, kinds: set[str]) -> CheckReport:
        """Follow up a failure on a table with these `kinds` of degeneracy.

        The program may not be meant for such tables. If an ordinary table fails too, report that
        one, since it shows a real bug. Otherwise report the first failure, with the features that
        must be excluded for a pass.
        """
        without = [kind for kind in DEGENERATE if kind not in self.options.without]
        rest = self._try_tables(without)
        if rest.case:
            return _with_earlier_failure(self._report_with_hint(rest), self._report(first), kinds)
        # Allow each feature again in turn, as long as the table that failed stays excluded.
        for kind in sorted(without, key=kinds.__contains__):
            fewer = [other for other in without if other != kind]
            if kinds.intersection(fewer):
                later = self._try_tables(fewer)
                if later.case is None:
                    without = fewer
                elif not later.case.degeneracies:
                    report = self._report_with_hint(later)
                    return _with_earlier_failure(report, self._report(first), kinds)
        report = self._report(first)
        if "contradictions" in kinds.intersection(without) and self._hangs_in_a1(first.verdict):
            report = replace(report, hint=_ENDLESS_EXTRACTION)
        notes = (_rest_passes(without), *rest.verdict.notes)
        return replace(report, without=tuple(without), notes=notes)

    def _hangs_in_a1(self, verdict: Verdict) -> bool:
        """Whether a verdict may be a hang in Algorithm A.1. A program may hang in any part."""
        suspects = [verdict.part] if verdict.part else self.options.parts
        is_forward = self.options.extraction == "forward"
        return verdict.kind == "hang" and "rules" in suspects and is_forward


def _all_cases(options: CheckOptions) -> Iterator[tuple[Case, bool]]:
    """Yield each table, and whether it is so large that a right program may run out of time."""
    decimals, extremes = decimal_cases(options), extreme_cases(options)
    # They take the place of the last of the smallest tables, which are half of the random ones.
    half = options.tables // 2
    replaced = range(half - len(decimals) - len(extremes), half)
    drawn = (case for i, case in enumerate(generate_cases(options)) if i not in replaced)
    yield from ((case, False) for case in chain(drawn, decimals))
    yield from ((case, case.steps.size > _QUICK_CELLS) for case in extremes)


def _too_slow(case: Case) -> str:
    rows, attributes = case.steps.shape
    return (
        f"a table of {rows} rows and {count(attributes, 'attribute')} got no answer in time, and "
        "was not judged. To wait longer, raise --timeout (in Python, timeout=)"
    )


def make_report(options: CheckOptions, verdict: Verdict, passed: int = 0) -> CheckReport:
    """Return the report of a run that ended with `verdict`, after `passed` tables had passed."""
    ok = verdict.kind == "right"
    report = CheckReport(ok, options.strictness, options.seed, passed, options.parts)
    if verdict.kind == "undecided":
        return replace(report, kind=verdict.kind, notes=verdict.notes)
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


def _with_earlier_failure(report: CheckReport, first: CheckReport, kinds: set[str]) -> CheckReport:
    """Add a note on the first failure, on a degenerate table, unless it repeats the witness."""
    if first.witness == report.witness:
        return report
    features = " and ".join(words for kind, words in DEGENERATE.items() if kind in kinds)
    note = f"it also fails on a table with {features} ({first.kind}: {first.witness})"
    return replace(report, notes=(note,))
