"""The implementer's commands: verify, check, vectors and theorems."""

import json
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from reffr import conformance, theory
from reffr.cli.flags import Commands, add_alpha, add_json, add_table, command, values_of_flags
from reffr.cli.output import is_closed_pipe, print_json, require_another_file, silence
from reffr.cli.tables import columns, print_notes, table
from reffr.common.file_bytes import read_bytes, write_file
from reffr.common.jsontext import dumps
from reffr.conformance.oracle.operators import AGGREGATES, IMPLICATORS, T_NORMS, WEIGHT_FAMILIES
from reffr.conformance.oracle.options import (
    AMONG,
    EXTRACTIONS,
    FEATURES,
    SIMILARITIES,
    STRICTNESSES,
)
from reffr.conformance.program import input_for
from reffr.conformance.theorems import TheoremReport
from reffr.engine.classifiers import REDUCTIONS
from reffr.errors import InputError
from reffr.theory.operators import FAMILIES

_UNDECIDED = 3  # the exit status
_SHARED_FLAGS = ("strictness", "algorithm", "extraction", "beta", "delta", "tolerance")
_OPERATORS = ("t_norm", "implicator", "aggregate", "robust")
_DECLARATIONS = (*_OPERATORS, "similarity", "ddof", "weights", "among", "min_gain", "scales")
_RUN_FLAGS = ("command", "without", "max_rows", "max_attributes", "tables", "seed", "timeout")


def register(commands: Commands) -> None:
    """Add these commands to the parser."""
    parser = command(commands, "verify", run_verify, "reffr verify iris.csv results.json")
    add_table(parser)
    parser.add_argument("results", metavar="RESULTS", help="JSON or CSV")
    parser.add_argument(
        "--index-base", type=int, choices=(0, 1), help="default: 0, unless only 1 fits"
    )
    add_alpha(parser)
    purpose = "whether your program min-max scales (default: it does)"
    parser.add_argument("--scales", action=BooleanOptionalAction, default=True, help=purpose)
    _add_shared_flags(parser)

    parser = command(commands, "check", run_check, "reffr check -- node adapter.js")
    _add_shared_flags(parser)
    add = parser.add_argument
    add("--scales", action="store_true", help="it min-max scales, so try other ranges too")
    add("--without", action="append", default=[], choices=FEATURES, help="may be repeated")
    add("--max-rows", type=int, default=1100, metavar="N", help="default: 1100")
    add("--max-attributes", type=int, default=80, metavar="N", help="default: 80")
    add("--tables", type=int, default=300, metavar="N", help="how many to try (default: 300)")
    add("--seed", type=int, default=0, help="default: 0")
    add("--timeout", type=float, default=20, metavar="SECONDS", help="for one answer (default: 20)")
    add("-o", "--output", metavar="FILE.jsonl", help="save a failing table, as the program's input")
    add("command", nargs="+", metavar="COMMAND", help="the program and its arguments, after --")

    parser = command(commands, "vectors", run_vectors, "reffr vectors -o vectors.json")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument("--schema", action="store_true", help="write their JSON Schema instead")

    parser = command(commands, "theorems", run_theorems, "reffr theorems --aggregate mean")
    add = parser.add_argument
    add("--operators", choices=list(FAMILIES), default="lukasiewicz", help="default: lukasiewicz")
    add("--aggregate", choices=list(AGGREGATES), default="minimum", help="default: minimum")
    add("--tables", type=int, default=300, metavar="N", help="how many to try (default: 300)")
    add("--seed", type=int, default=0, help="default: 0")
    add_json(parser)


def run_verify(arguments: Namespace) -> int:
    """judge what your program wrote for your table"""
    options = values_of_flags(arguments, *_SHARED_FLAGS, *_DECLARATIONS, "alpha", "index_base")
    if arguments.file.lower().endswith(".jsonl"):
        data, options["labels"], alpha = _saved_table(arguments.file)
        options["alpha"] = arguments.alpha or alpha
    else:
        data = print_notes(table(arguments))
        options["categorical"] = columns(data, arguments.categorical)
    return _print_report(conformance.verify(data, arguments.results, **options), arguments)


def run_check(arguments: Namespace) -> int:
    """hunt for a small table on which your program is wrong"""
    options = values_of_flags(arguments, *_SHARED_FLAGS, *_DECLARATIONS, *_RUN_FLAGS)
    if arguments.output and not arguments.output.lower().endswith(".jsonl"):
        raise InputError(f"--output must end in .jsonl, as in table.jsonl, not {arguments.output}")
    require_another_file(arguments.output, *arguments.command)
    with _unwinding_on_termination():
        report = conformance.check(**options)
    status = _print_report(report, arguments)
    if arguments.output and report.values:
        failing = {"values": report.values, "labels": report.labels, "alpha": report.alpha}
        write_file(arguments.output, input_for(failing).encode())
    return status


def run_vectors(arguments: Namespace) -> None:
    """write a JSON test set, for a build with no Python in it"""
    if arguments.schema:
        text = Path(conformance.__file__).with_name("vectors.schema.json").read_text("utf-8")
    else:
        text = dumps(conformance.vectors()) + "\n"
    if arguments.output:
        require_another_file(arguments.output)
        write_file(arguments.output, text.encode())
    else:
        sys.stdout.write(text)


def run_theorems(arguments: Namespace) -> int:
    """try the paper's theorems, with its own operators or with others"""
    aggregates = {name: theory.conjunction(family.T) for name, family in FAMILIES.items()}
    aggregates.update(minimum=min, mean=theory.mean)
    report = conformance.check_theorems(
        operators=FAMILIES[arguments.operators],
        aggregate=aggregates[arguments.aggregate],
        **values_of_flags(arguments, "tables", "seed"),
    )
    return _print_report(report, arguments)


def _saved_table(path: str) -> tuple[Any, Any, Any]:
    """Return the values, labels and alpha in a file that `reffr check -o` wrote."""
    name, raw = read_bytes(path)
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        saved = json.loads(raw.strip().splitlines()[-1])
        return saved["values"], saved["labels"], saved["alpha"]
    raise InputError(f"{name} is not a table that reffr check -o saved")


def _plain(value: Any) -> Any:
    """Return a report as JSON holds it: sets as lists, fractions as text, and no functions."""
    if isinstance(value, dict):
        return {k: _plain(v) for k, v in value.items() if not (callable(v) or k == "operators")}
    if isinstance(value, tuple | set | frozenset):
        return [_plain(v) for v in (value if isinstance(value, tuple) else sorted(value))]
    return str(value) if isinstance(value, Fraction) else value


def _weights(text: str) -> object:
    """Parse --weights: JSON lists such as [[1], [0.75, 0.25]], or a name. `check` validates it."""
    with suppress(ValueError, RecursionError):
        return json.loads(text) if text.lstrip().startswith("[") else text
    raise ArgumentTypeError("the lists must be JSON, as in [[1], [0.75, 0.25]]")


@contextmanager
def _unwinding_on_termination() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into `SystemExit`, so that the program under test is stopped too."""
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    before = {ending: signal.signal(ending, lambda n, _: sys.exit(128 + n)) for ending in endings}
    try:
        yield
    finally:
        for ending, handler in before.items():
            signal.signal(ending, handler)


def _add_shared_flags(parser: ArgumentParser) -> None:
    """Add the flags that `check` and `verify` share."""
    add = parser.add_argument
    add("--strictness", choices=STRICTNESSES, default="algorithm", help="default: algorithm")
    add(
        "--algorithm", choices=list(REDUCTIONS), default="cvr", help="your program's (default: cvr)"
    )
    add(
        "--extraction",
        choices=list(EXTRACTIONS),
        default="forward",
        help="A.1 (default), A.2, A.3 or 5.2",
    )
    add("--beta", type=float, default=0.01, help="a batch's share of the rows (default: 0.01)")
    add("--delta", type=int, default=0, help="the cover degree to exceed in batches (default: 0)")
    add("--tolerance", type=float, default=1e-9, help="allowed for rounding (default: 1e-9)")
    add("--t-norm", choices=list(T_NORMS), help="default: minimum")
    add("--implicator", choices=list(IMPLICATORS), help="default: kleene-dienes")
    add("--aggregate", choices=list(AGGREGATES), default="minimum", help="default: minimum")
    add("--robust", action="store_true", help="Definition 2.2, by default with lukasiewicz")
    add("--similarity", choices=SIMILARITIES, default="linear", help="default: linear")
    add(
        "--ddof", type=int, choices=(0, 1), default=1, help="sigma divides by n - ddof (default: 1)"
    )
    add("--weights", type=_weights, help=f"for OWA: {', '.join(WEIGHT_FAMILIES)}, or lists in JSON")
    add("--among", choices=AMONG, default="all", help="the rows that are weighed (default: all)")
    add("--min-gain", type=float, default=0, metavar="GAIN", help="QuickReduct may stop under it")
    add_json(parser)


def _print_report(
    report: conformance.CheckReport | conformance.VerifyReport | TheoremReport, arguments: Namespace
) -> int:
    """Print a report, and return the exit status."""
    try:
        if arguments.json:
            fields = asdict(report)
            print_json(_plain(fields) if isinstance(report, TheoremReport) else fields)
        else:
            print(report)
        sys.stdout.flush()
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        silence(sys.stdout)  # the exit status still gives the verdict
    if isinstance(report, conformance.VerifyReport) and report.undecided and not report.failed:
        return _UNDECIDED
    if isinstance(report, conformance.CheckReport) and report.kind == "undecided":
        return _UNDECIDED
    return 0 if report.ok else 1
