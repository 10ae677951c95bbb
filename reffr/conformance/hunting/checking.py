"""`check`: what an implementation claims, from arguments or from a program's first line."""

import traceback
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.common.options import one_of, whole
from reffr.conformance.hunting.cases import Scope
from reffr.conformance.hunting.generating import MAX_ROWS
from reffr.conformance.hunting.hunt import Hunt, failed
from reffr.conformance.hunting.objecting import ALL_PARTS, TABLE_PARTS, Claim
from reffr.conformance.hunting.program import Fault, Program
from reffr.conformance.hunting.report import CheckReport
from reffr.conformance.judging.answers import PAPER_PARTS, items
from reffr.conformance.judging.declared import Declared, declared
from reffr.conformance.judging.judge import Standard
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
    similarity: str = "linear",
    ddof: int = 1,
    weights: Callable[[int], Iterable[Any]] | Sequence[Sequence[float]] | str | None = None,
    among: str = "all",
    min_gain: float = 0,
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
    similarity: on one attribute. "linear" is 1 − |u − v|, and "sigma" is max(0, 1 − |u − v| / σ)
    ddof: 1 if that σ divides by n − 1, or 0 if by n
    weights: for OWA approximations, a function from n to n weights, or their lists for n = 1, 2, …,
        or "linear", "exponential", "reciprocal" or "sigmoid"
    among: the rows that give the values: "all", the "others" than the row itself, or the "enemies"
    min_gain: the gain in the dependency degree under which table_reduct may stop
    scales: whether it min-max scales, and so may be given columns that do not span 0 to 1
    without: what not to try, of "alpha", "contradictions", "duplicates", "constant-columns"
        and "one-class"
    """
    functions = (reducts, consistence, rules, lower, upper, dependency, table_reduct, relation)
    given = {part: f for part, f in zip(ALL_PARTS, functions) if f is not None}
    _require_one_implementation(given, command, timeout)
    standard = Standard(strictness, algorithm, extraction, tolerance)
    features = [without] if isinstance(without, str) else items(without, "without")
    scope = Scope(features, max_rows, max_attributes)  # on which tables
    choices = {
        "similarity": similarity,
        "ddof": ddof,
        "aggregate": aggregate,
        "t_norm": t_norm,
        "implicator": implicator,
        "robust": robust,
        "weights": weights,
        "among": among,
        "min_gain": min_gain,
    }
    claim = Claim(tuple(given), standard, _declared(choices, scope), scales)  # what it computes
    tables = whole("tables", tables, 1)
    blank = CheckReport(True, strictness, whole("seed", seed, 0), 0, claim.parts)
    if command:
        return _check_program(Program(command, timeout), claim, choices, scope, tables, blank)
    _require_a_use(claim)
    return Hunt(partial(_call, given), claim, _narrowed(scope, claim), tables, blank).run()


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


def _require_a_use(claim: Claim) -> None:
    """A choice that would be passed over is refused, or a correct program would be accused."""
    is_sigma = claim.declared.similarity == "sigma"
    if is_sigma and "relation" in claim.parts:
        raise InputError("give either the similarity sigma or a relation of your own, not both")
    papers = [part for part in claim.parts if part in PAPER_PARTS]
    if papers and (is_sigma or claim.declared.is_softened):
        raise InputError(
            f"similarity, weights and among go with {', '.join(TABLE_PARTS)}. Check "
            f"{' and '.join(papers)} without them, since only the paper defines that"
        )


def _declared(choices: Mapping[str, Any], scope: Scope) -> Declared:
    return declared(choices, min(int(scope.max_rows), MAX_ROWS))


def _check_program(
    program: Program,
    claim: Claim,
    choices: Mapping[str, Any],
    scope: Scope,
    tables: int,
    report: CheckReport,
) -> CheckReport:
    """The report on a program, which is stopped whatever happens."""
    try:
        claim, scope = _as_declared(program, claim, choices, scope)
        _require_a_use(claim)
        report = replace(report, checked=claim.parts)
        report = Hunt(program.ask, claim, _narrowed(scope, claim), tables, report, program).run()
        if report.ok:
            program.finish()
    except Fault as fault:
        report = failed(report, fault)
    finally:
        program.stop()
    if report.kind == "hang":
        return replace(report, witness=f"{report.witness}. {program.advice_on_a_hang()}")
    return report


def _as_declared(
    program: Program, claim: Claim, choices: Mapping[str, Any], scope: Scope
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
            _declared({key: hello.get(key, value) for key, value in choices.items()}, scope),
            hello.get("scales", claim.scales),
        )
        rows = whole("max_rows", hello.get("max_rows", scope.max_rows), 2)
        attributes = whole("max_attributes", hello.get("max_attributes", scope.max_attributes), 1)
        without = items(hello.get("without", []), "without")
        return claim, scope.excluding(without).up_to(rows, attributes)
    except InputError as error:
        raise program.fault("malformed answer", f"in the first line, {error}") from None


def _narrowed(scope: Scope, claim: Claim) -> Scope:
    """Without alpha if nothing uses it, and small if there is much to ask or the weights end."""
    if not claim.declared.robust and not set(claim.parts) & set(PAPER_PARTS):
        scope = scope.excluding(["alpha"])
    if {"relation", "table_reduct"} <= set(claim.parts):
        scope = scope.up_to(_MOST_ROWS_ASKED, _MOST_ATTRIBUTES_ASKED)
    if claim.declared.weights is not None:
        scope = scope.up_to(len(claim.declared.weights), scope.max_attributes)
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
