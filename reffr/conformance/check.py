"""`check`: test another implementation on generated tables.

1. `oracle.options` validates the arguments, and what a program declares in its first line.
2. `cases` generates the tables, and `runner` puts each one to the implementation.
3. `oracle.comparison` judges each answer.
4. After a failure, `runner` shrinks the table, and `diagnosis` names a likely cause.
"""

import shlex
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Any

from reffr.common.options import one_of, whole
from reffr.conformance.functions import Function, call_functions
from reffr.conformance.oracle.answers import ALL_PARTS, PAPER_PARTS, as_list
from reffr.conformance.oracle.options import (
    Aggregator,
    CheckOptions,
    Similarity,
    parse_options,
    refuse_unused_options,
)
from reffr.conformance.oracle.verdict import NoAnswerError, Verdict
from reffr.conformance.program import Program
from reffr.conformance.runner import CheckReport, CheckRunner, make_report
from reffr.errors import InputError

# A program's first line may replace any option but these. It can only narrow the last three.
_FIXED = ("strictness", "tolerance", "tables", "seed", "without", "max_rows", "max_attributes")
# The options that choose the tables, which `verify` has no need of.
_OF_TABLES = ("scales", *_FIXED[2:])
# To judge a table reduct on a program's own relation, the program is asked about each subset of the
# attributes that the search visits. So those tables are kept small.
_MAX_RELATION_ROWS, _MAX_RELATION_ATTRIBUTES = 36, 6
_MAX_VARIANT_ROWS, _MAX_VARIANT_ATTRIBUTES = 40, 6  # rules alone are tried on every subset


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
    beta: float | Fraction = 0.01,
    delta: int = 0,
    t_norm: str | None = None,
    implicator: str | None = None,
    aggregate: Aggregator = "minimum",
    robust: bool = False,
    similarity: Similarity = "linear",
    ddof: int = 1,
    weights: Callable[[int], Iterable[Any]] | Sequence[Sequence[float]] | str | None = None,
    among: str = "all",
    min_gain: float = 0,
    scales: bool = False,
    tolerance: float = 1e-9,
    without: Collection[str] = (),
    max_rows: int = 1100,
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
    command: a program that speaks the protocol
    timeout: the seconds for each answer. On Windows or off the main thread, a function has no limit

    A program's first line of output may set the options below, except `strictness`. It can only
    narrow `without`, `max_rows` and `max_attributes`.
    strictness, algorithm, extraction, beta, delta: as for `verify`
    t_norm: "minimum" (the default), "product" or "lukasiewicz"
    implicator: "kleene-dienes" (the default), "reichenbach", "lukasiewicz", "goedel" or "goguen"
    aggregate: what combines the similarities on single attributes: a t-norm, "mean", or a
        function of a list of degrees
    robust: whether the approximations are those of Definition 2.2, with alpha. The operators are
        then Łukasiewicz's unless you name others, as in Section VI.A.
    similarity: on one attribute. "linear" is 1 − |u − v|, "sigma" is max(0, 1 − |u − v| / σ), and
        "equality" is 1 for equal values and 0 for others. Or a function of two scaled numbers
    ddof: 1 if that σ divides by n − 1, or 0 if by n
    weights: for OWA approximations, a function from n to n weights, or their lists for n = 1, 2, …,
        or "linear", "exponential", "reciprocal" or "sigmoid"
    among: the rows that an approximation aggregates over: "all", "others" (all but the row
        itself) or "enemies"
    min_gain: the gain in the dependency degree under which table_reduct may stop
    scales: whether the implementation min-max scales. If so, it gets columns of other ranges too
    without: the kinds of table to skip: any of "alpha", "contradictions", "duplicates",
        "constant-columns" and "one-class"
    max_rows, max_attributes: the size of the largest tables, which a run of 100 or more reaches

    `tables` is the number of tables to try, and `seed` selects them.
    """
    functions = (reducts, consistence, rules, lower, upper, dependency, table_reduct, relation)
    given = {part: f for part, f in zip(ALL_PARTS, functions) if f is not None}
    _require_one_implementation(given, command, timeout)
    if isinstance(similarity, list | tuple):
        raise InputError("check tries tables of many widths, so give one similarity, not a list")
    keywords = {
        "strictness": strictness,
        "algorithm": algorithm,
        "extraction": extraction,
        "beta": beta,
        "delta": delta,
        "t_norm": t_norm,
        "implicator": implicator,
        "aggregate": aggregate,
        "robust": robust,
        "similarity": similarity,
        "ddof": ddof,
        "weights": weights,
        "among": among,
        "min_gain": min_gain,
        "scales": scales,
        "tolerance": tolerance,
        "without": without,
        "max_rows": max_rows,
        "max_attributes": max_attributes,
        "tables": tables,
        "seed": seed,
    }
    options = parse_options(parts=tuple(given), **keywords)
    if command:
        return _check_program(Program(command, timeout), options, keywords)
    refuse_unused_options(options, keywords)
    report = CheckRunner(partial(call_functions, given, timeout), _limit_tables(options)).run()
    return _with_retry(report, keywords, command=None)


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
    program: Program, options: CheckOptions, keywords: Mapping[str, Any]
) -> CheckReport:
    """Run the check on a program, and stop the program whatever happens."""
    report = make_report(options, Verdict("right"))
    try:
        options, keywords = _declared_options(program, options, keywords)
        refuse_unused_options(options, keywords)
        report = CheckRunner(program.ask, _limit_tables(options), program).run()
        if report.ok:
            program.finish()
    except NoAnswerError as error:
        # The program failed at its start, or at its end after every table had passed.
        report = replace(make_report(options, error.verdict, report.tables), notes=report.notes)
    finally:
        program.stop()
    if report.kind == "hang":
        report = replace(report, witness=f"{report.witness}. {program.advice_on_a_hang()}")
    return _with_retry(report, keywords, program.command)


def _declared_options(
    program: Program, options: CheckOptions, keywords: Mapping[str, Any]
) -> tuple[CheckOptions, dict[str, Any]]:
    """Start a program, and return the options and keywords as its first line changes them.

    The user's `keywords` are parsed again, since the default operators depend on `robust`.
    """
    hello = program.start()
    try:
        answers = as_list(hello.get("answers"), "answers")
        if not answers:
            raise InputError("answers is empty")
        parts = tuple(one_of("answers", part, ALL_PARTS) for part in answers)
        if isinstance(hello.get("similarity"), list):
            raise InputError("similarity must be a name")
        declared = {key: hello[key] for key in keywords if key in hello and key not in _FIXED}
        options = parse_options(parts=parts, **{**keywords, **declared, "without": options.without})
        rows = whole("max_rows", hello.get("max_rows", options.max_rows), 2)
        attributes = whole("max_attributes", hello.get("max_attributes", options.max_attributes), 1)
        without = as_list(hello.get("without", []), "without")
        return options.excluding(without).up_to(rows, attributes), {**keywords, **declared}
    except InputError as error:
        raise program.abort("malformed answer", f"in the first line, {error}") from None


def _limit_tables(options: CheckOptions) -> CheckOptions:
    """Exclude alpha if no answer uses it, and tables too large for the relation or the weights."""
    if not options.robust and not options.has_any(PAPER_PARTS):
        options = options.excluding(["alpha"])
    if {"relation", "table_reduct"} <= set(options.parts):
        options = options.up_to(_MAX_RELATION_ROWS, _MAX_RELATION_ATTRIBUTES)
    if options.is_variant and options.has_any(PAPER_PARTS):
        options = options.up_to(_MAX_VARIANT_ROWS, _MAX_VARIANT_ATTRIBUTES)
    if options.weights is not None:
        options = options.up_to(len(options.weights), options.max_attributes)
    return options


def _with_retry(
    report: CheckReport, keywords: Mapping[str, Any], command: Sequence[str] | None
) -> CheckReport:
    """Add the code or the commands that judge the failing table again on its own."""
    if report.values is None:
        return report
    defaults = check.__kwdefaults__ or {}
    changed = {
        k: v for k, v in keywords.items() if k not in _OF_TABLES and str(v) != str(defaults[k])
    }
    changed["index_base"] = 0
    if command and any(map(callable, changed.values())):
        return report  # no flag can hold a function
    if command is None:
        calls = (f'"{p}": {p}{"(*table)" * (p != "relation")}' for p in report.checked)
        words = (
            f"{k}={k if k == 'weights' or callable(v) else repr(v)}" for k, v in changed.items()
        )
        lines = [
            "table = np.array(report.values), np.array(report.labels), report.alpha",
            f"verify(table[0], {{{', '.join(calls)}}}, labels=table[1], alpha=table[2], "
            f"{', '.join(words)})",
        ]
    else:
        flags = []
        for key, value in changed.items():
            flags += ["--" + key.replace("_", "-"), *([] if value is True else [str(value)])]
        lines = [
            "# save it by adding -o table.jsonl to reffr check, and then:",
            f"{shlex.join(map(str, command))} < table.jsonl > answer.jsonl",
            f"reffr verify table.jsonl answer.jsonl {shlex.join(flags)}",
        ]
    return replace(report, retry="\n".join(lines))
