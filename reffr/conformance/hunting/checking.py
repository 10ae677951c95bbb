"""`check`: hunt for a table on which an implementation fails, and shrink it."""

import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Real
from typing import Any

from reffr.conformance.hunting.cases import UNIT, Case, Scope, generated, simpler
from reffr.conformance.hunting.program import Fault, Program
from reffr.conformance.judging.answers import PARTS, items, parsed
from reffr.conformance.judging.distances import ExactTable
from reffr.conformance.judging.judge import Judge, Standard
from reffr.conformance.judging.reducts import Words
from reffr.data.display import count, listed, shown, text_table
from reffr.data.memory import as_dataset
from reffr.data.options import one_of, whole
from reffr.data.training import as_given
from reffr.engine.space import Floats, Ints
from reffr.errors import InputError

Function = Callable[[Floats, Ints, float], Any]
Ask = Callable[[Case], Mapping[str, Any]]

_SHRINK_BUDGET = 1200  # tries, of which a large table uses up several
_ROWS_SHOWN = 12


@dataclass(frozen=True, repr=False)
class CheckReport:
    """The outcome of `check`. After a failure it holds the smallest failing table found.

    kind: "wrong answer", "malformed answer", "crash", "hang" or "stray output"
    witness: what is wrong, in a form that can be checked by hand
    stderr: the end of the program's standard error, or the function's traceback
    """

    ok: bool
    strictness: str
    seed: int
    tables: int  # that passed
    checked: tuple[str, ...]
    kind: str | None = None
    witness: str = ""
    values: list[list[float]] | None = None
    labels: list[int] | None = None
    alpha: float | None = None
    stderr: str = ""

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        run = f"{count(self.tables, 'table')} at strictness {self.strictness}, seed {self.seed}"
        if self.ok:
            return f"passed: {listed(self.checked)} on {run}"
        lines = [f"FAILED, {self.kind}: {shown(self.witness)}", f"after passing {run}"]
        if self.values and self.labels:
            size = f"{count(len(self.values), 'row')} and {count(len(self.values[0]), 'attribute')}"
            lines.append(f"on this table of {size}, with alpha {shown(self.alpha)}:")
            rows = [
                [x, *row, label] for x, (row, label) in enumerate(zip(self.values, self.labels))
            ]
            lines.append(
                text_table(["row", *_names(len(self.values[0])), "label"], rows[:_ROWS_SHOWN])
            )
            lines += ["... (the report's values, or --json, has every row)"] * (
                len(rows) > _ROWS_SHOWN
            )
        if self.stderr:
            lines += [
                "its error output:",
                *(f"  {shown(line)}" for line in self.stderr.splitlines()),
            ]
        return "\n".join(lines)


def check(
    *,
    reducts: Function | None = None,
    consistence: Function | None = None,
    rules: Function | None = None,
    command: Sequence[str] | None = None,
    strictness: str = "algorithm",
    algorithm: str = "cvr",
    extraction: str = "forward",
    tolerance: float = 1e-9,
    without: Collection[str] = (),
    max_rows: int = 300,
    max_attributes: int = 80,
    tables: int = 300,
    seed: int = 0,
    timeout: float = 20,
) -> CheckReport:
    """Try an implementation on generated tables. Give functions, or the command of a program.

    Each function gets `(values, labels, alpha)`: a 2-D float array, an integer array and a float.
    reducts: returns each row's attribute indices
    consistence: returns each row's consistence degree, which must be within `tolerance`
    rules: returns the rows whose rules are kept, in the order chosen
    command: a program that speaks the protocol, and has `timeout` seconds for each answer

    strictness, algorithm, extraction: as for `verify`; a program may declare the last two
    without: what not to try, of "alpha", "contradictions", "duplicates", "constant-columns"
        and "one-class"
    """
    standard = Standard(strictness, algorithm, extraction, tolerance)
    scope = Scope(
        [without] if isinstance(without, str) else items(without, "without"),
        max_rows,
        max_attributes,
    )
    given = {part: f for part, f in zip(PARTS, (reducts, consistence, rules)) if f is not None}
    if bool(given) == bool(command) or not all(map(callable, given.values())):
        raise InputError("give functions for reducts, consistence or rules, or else a command")
    if isinstance(command, str):
        raise InputError("command must be a list of words, such as ['node', 'adapter.js']")
    seconds: object = timeout
    if not isinstance(seconds, Real) or not 0 < timeout <= 1e6:
        raise InputError(f"timeout must be a number of seconds above 0, not {timeout!r}")
    tables = whole("tables", tables, 1)
    report = CheckReport(True, strictness, whole("seed", seed, 0), 0, tuple(given))
    if not command:
        return _hunt(lambda case: _call(given, case), standard, scope, tables, report, None)
    program = Program(command, timeout)
    try:
        standard, scope, parts = _declared(program, standard, scope)
        report = replace(report, checked=parts)
        report = _hunt(
            lambda case: program.ask(_plain(case)), standard, scope, tables, report, program
        )
        if report.ok:
            program.finish()
        return report
    except Fault as fault:
        return _failed(report, fault, None)
    finally:
        program.stop()


def _declared(
    program: Program, standard: Standard, scope: Scope
) -> tuple[Standard, Scope, tuple[str, ...]]:
    hello = program.start()
    try:
        parts = tuple(
            one_of("answers", part, PARTS) for part in items(hello.get("answers"), "answers")
        )
        if not parts:
            raise InputError("answers is empty")
        claims = {key: hello[key] for key in ("algorithm", "extraction") if key in hello}
        own = Scope(
            items(hello.get("without", []), "without"),
            hello.get("max_rows", scope.max_rows),
            hello.get("max_attributes", scope.max_attributes),
        )
        limits = min(scope.max_rows, own.max_rows), min(scope.max_attributes, own.max_attributes)
        return replace(standard, **claims), Scope([*scope.without, *own.without], *limits), parts
    except InputError as error:
        raise program.fault("malformed answer", f"in the first line, {error}") from None


def _hunt(
    ask: Ask,
    standard: Standard,
    scope: Scope,
    tables: int,
    report: CheckReport,
    program: Program | None,
) -> CheckReport:
    def fault_on(case: Case) -> Fault | None:
        try:
            answer = ask(case)
            witness = _objection(
                case, {part: answer.get(part) for part in report.checked}, standard
            )
        except Fault as fault:
            return fault
        except InputError as error:
            return (program.fault if program else Fault)("malformed answer", str(error))
        return (
            Fault("wrong answer", witness, program.stderr() if program else "") if witness else None
        )

    for case in generated(tables, report.seed, scope):
        if fault := fault_on(case):
            return _failed(report, *_shrunk(fault, case, fault_on, scope))
        report = replace(report, tables=report.tables + 1)
    return report


def _shrunk(
    fault: Fault, case: Case, fault_on: Callable[[Case], Fault | None], scope: Scope
) -> tuple[Fault, Case]:
    """A smaller table that fails in the same way. A hang is too slow to repeat."""
    budget, tried = _SHRINK_BUDGET if fault.kind != "hang" else 0, set[bytes]()
    candidates = simpler(case)
    while budget > 0 and (candidate := next(candidates, None)) is not None:
        candidate = candidate.normal()
        key = repr((candidate.steps.tolist(), candidate.labels.tolist(), candidate.alpha)).encode()
        if key in tried or candidate.size >= case.size or not scope.admits(candidate):
            continue
        tried.add(key)
        again = fault_on(candidate)
        restarted = again is not None and again.kind != "wrong answer"
        budget -= 1 + candidate.steps.size // 40 + 10 * restarted
        if again and again.kind == fault.kind:
            fault, case, candidates = again, candidate, simpler(candidate)
        elif again and again.kind == "hang":
            break
    return fault, case


def _objection(case: Case, given: Mapping[str, Any], standard: Standard) -> str | None:
    rows, attributes = case.steps.shape
    answer = parsed(given, rows, _names(attributes))
    table = ExactTable(
        as_given(as_dataset(case.steps / UNIT, case.labels)), Fraction(case.alpha, UNIT)
    )
    judge = Judge(table, standard, Words(_names(attributes)), may_round=False)
    for x, verdict, witness in judge.rows(answer):
        if not standard.accepts(verdict):
            answered = f", given {judge.words.set(answer.reducts[x])}" if answer.reducts else ""
            return f"row {x}{answered}: {witness}"
    if answer.rules is not None:
        verdict, witness = judge.rules(answer)
        if not standard.accepts(verdict):
            return f"rules {answer.rules}: {witness}"
    return None


def _call(functions: Mapping[str, Function], case: Case) -> dict[str, Any]:
    def unrolled(value: Any) -> Any:
        """A generator runs here, where an error in it counts as a crash."""
        return [unrolled(item) for item in value] if hasattr(value, "__next__") else value

    try:
        return {
            part: unrolled(f(case.steps / UNIT, case.labels.copy(), case.alpha / UNIT))
            for part, f in functions.items()
        }
    except (Exception, SystemExit) as error:
        frames = traceback.format_exception(error)
        raise Fault("crash", f"{type(error).__name__}: {error}", "".join(frames[-4:])) from None


def _plain(case: Case) -> dict[str, Any]:
    return {
        "values": (case.steps / UNIT).tolist(),
        "labels": case.labels.tolist(),
        "alpha": case.alpha / UNIT,
    }


def _failed(report: CheckReport, fault: Fault, case: Case | None) -> CheckReport:
    table = {} if case is None else _plain(case)
    return replace(
        report, ok=False, kind=fault.kind, witness=fault.detail, stderr=fault.stderr, **table
    )


def _names(attributes: int) -> list[str]:
    return [f"a{a}" for a in range(attributes)]
