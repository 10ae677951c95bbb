"""`check`: what an implementation claims, from arguments or from a program's first line."""

import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from reffr.common.options import one_of, whole
from reffr.conformance.hunting.cases import Scope
from reffr.conformance.hunting.hunt import Hunt, failed
from reffr.conformance.hunting.objecting import ALL_PARTS, Claim
from reffr.conformance.hunting.program import Fault, Program
from reffr.conformance.hunting.report import CheckReport
from reffr.conformance.judging.answers import PAPER_PARTS, items
from reffr.conformance.judging.approximations import declared
from reffr.conformance.judging.judge import Standard
from reffr.engine.space import Floats, Ints
from reffr.errors import InputError

Function = Callable[[Floats, Ints, float], Any]

# To judge a table's reduct on a program's own relation takes a question for each set of attributes.
_MOST_ROWS_ASKED, _MOST_ATTRIBUTES_ASKED = 36, 6


def check(
    *,
    reducts: Function | None = None,
    consistence: Function | None = None,
    rules: Function | None = None,
    lower: Function | None = None,
    upper: Function | None = None,
    dependency: Function | None = None,
    table_reduct: Function | None = None,
    relation: Function | None = None,
    command: Sequence[str] | None = None,
    strictness: str = "algorithm",
    algorithm: str = "cvr",
    extraction: str = "forward",
    t_norm: str | None = None,
    implicator: str | None = None,
    aggregate: str = "minimum",
    robust: bool = False,
    scales: bool = False,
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
    Degrees must be within `tolerance`.
    reducts: returns each row's attribute indices
    consistence: returns each row's consistence degree
    rules: returns the rows whose rules are kept, in the order chosen
    lower, upper: return each class's approximation, as rows × classes in ascending order
    dependency: returns the dependency degree on all the attributes
    table_reduct: returns the attribute indices of a reduct of the whole table
    relation: returns rows × rows, a similarity of your own, on which lower, upper, dependency and
        table_reduct are then judged
    command: a program that speaks the protocol, and has `timeout` seconds for each answer

    A program's first line may override any of these but `strictness`:
    strictness, algorithm, extraction: as for `verify`
    t_norm: "minimum" (the default), "product" or "lukasiewicz"
    implicator: "kleene-dienes" (the default), "reichenbach", "lukasiewicz", "goedel" or "goguen"
    aggregate: what joins the similarities on single attributes: a t-norm, or "mean"
    robust: whether the approximations are those of Definition 2.2, with alpha. The operators are
        then Łukasiewicz's unless you name others, as in Section VI.A.
    scales: whether it min-max scales, and so may be given columns that do not span 0 to 1
    without: what not to try, of "alpha", "contradictions", "duplicates", "constant-columns"
        and "one-class"
    """
    functions = (reducts, consistence, rules, lower, upper, dependency, table_reduct, relation)
    given = {part: f for part, f in zip(ALL_PARTS, functions) if f is not None}
    _require_one_implementation(given, command, timeout)
    standard = Standard(strictness, algorithm, extraction, tolerance)
    operators = {
        "t_norm": t_norm,
        "implicator": implicator,
        "aggregate": aggregate,
        "robust": robust,
    }
    claim = Claim(tuple(given), standard, declared(**operators), scales)  # what it says it computes
    features = [without] if isinstance(without, str) else items(without, "without")
    scope = Scope(features, max_rows, max_attributes)  # on which tables
    tables = whole("tables", tables, 1)
    blank = CheckReport(True, strictness, whole("seed", seed, 0), 0, claim.parts)
    if command:
        return _check_program(Program(command, timeout), claim, operators, scope, tables, blank)
    return Hunt(partial(_call, given), claim, _narrowed(scope, claim)).run(tables, blank)


def _require_one_implementation(
    functions: Mapping[str, Function], command: Sequence[str] | None, timeout: Any
) -> None:
    if bool(functions) == bool(command) or not all(map(callable, functions.values())):
        raise InputError(f"give functions for some of {', '.join(ALL_PARTS)}, or else a command")
    if isinstance(command, str):
        raise InputError("command must be a list of words, such as ['node', 'adapter.js']")
    is_number = isinstance(timeout, Real)
    if not is_number or not 0 < timeout <= 1e6:
        raise InputError(f"timeout must be a number of seconds above 0, up to 1e6, not {timeout!r}")


def _check_program(
    program: Program,
    claim: Claim,
    operators: Mapping[str, object],
    scope: Scope,
    tables: int,
    report: CheckReport,
) -> CheckReport:
    """The report on a program, which is stopped whatever happens."""
    try:
        claim, scope = _as_declared(program, claim, operators, scope)
        report = replace(report, checked=claim.parts)
        report = Hunt(program.ask, claim, _narrowed(scope, claim), program).run(tables, report)
        if report.ok:
            program.finish()
        return report
    except Fault as fault:
        return failed(report, fault)
    finally:
        program.stop()


def _as_declared(
    program: Program, claim: Claim, operators: Mapping[str, object], scope: Scope
) -> tuple[Claim, Scope]:
    """Start a program. What its first line declares overrides the arguments, or narrows them."""
    hello = program.start()
    try:
        answers = items(hello.get("answers"), "answers")
        if not answers:
            raise InputError("answers is empty")
        methods = {key: hello[key] for key in ("algorithm", "extraction") if key in hello}
        claim = Claim(
            tuple(one_of("answers", part, ALL_PARTS) for part in answers),
            replace(claim.standard, **methods),
            declared(**{key: hello.get(key, value) for key, value in operators.items()}),
            hello.get("scales", claim.scales),
        )
        without = items(hello.get("without", []), "without")
        rows = hello.get("max_rows", scope.max_rows)
        attributes = hello.get("max_attributes", scope.max_attributes)
        return claim, scope.within(Scope(without, rows, attributes))
    except InputError as error:
        raise program.fault("malformed answer", f"in the first line, {error}") from None


def _narrowed(scope: Scope, claim: Claim) -> Scope:
    """Without alpha if nothing that is judged uses it, and small if there is much to ask."""
    if not claim.operators.robust and not set(claim.parts) & set(PAPER_PARTS):
        scope = scope.within(replace(scope, without=["alpha"]))
    if {"relation", "table_reduct"} <= set(claim.parts):
        scope = scope.within(Scope([], _MOST_ROWS_ASKED, _MOST_ATTRIBUTES_ASKED))
    return scope


def _call(functions: Mapping[str, Function], table: dict[str, Any]) -> dict[str, Any]:
    """The functions' answers on a table, by part. Whatever they raise becomes a `Fault`."""

    def unrolled(value: Any) -> Any:
        """A generator runs here, where an error in it counts as a crash."""
        return [unrolled(item) for item in value] if hasattr(value, "__next__") else value

    try:
        return {
            part: unrolled(f(np.array(table["values"]), np.array(table["labels"]), table["alpha"]))
            for part, f in functions.items()
        }
    except (Exception, SystemExit) as error:
        frames = traceback.format_exception(error)
        raise Fault("crash", f"{type(error).__name__}: {error}", "".join(frames[-4:])) from None
