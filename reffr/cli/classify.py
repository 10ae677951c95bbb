"""The analyst's commands: fit, show, evaluate and export."""

import io
import re
import sys
import warnings
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import asdict
from typing import Any

from reffr.cli.flags import (
    Commands,
    add_alpha,
    add_batches,
    add_columns,
    add_json,
    add_operators,
    add_table,
    command,
    values_of_flags,
)
from reffr.cli.output import note, print_json, require_another_file
from reffr.cli.tables import columns, options_for, print_notes, table
from reffr.common.file_bytes import read_text, write_file
from reffr.data.dataset import Dataset
from reffr.errors import DataWarning, InputError
from reffr.files.reader import parse_file
from reffr.model.cross_validation import cross_validate
from reffr.model.export.sql_cells import DIALECTS
from reffr.model.fit import fit, summarise
from reffr.model.model import Model, load
from reffr.model.predictors.ensemble import WeightedVote
from reffr.model.reports.evaluation import Evaluation
from reffr.model.saving.storage import require_replaceable
from reffr.model.settings import ALGORITHMS, COLUMN_OPTIONS
from reffr.model.text.statements import scan

_OPTIONS = ["algorithm", "price", "max_rules", "max_conditions", "min_support", "class_weight"]
_OPTIONS += ["sample_weight", "alpha", "operators", "beta", "delta", "seed", "rules", "threshold"]


def register(commands: Commands) -> None:
    """Add these commands to the parser."""
    parser = command(commands, "fit", run_fit, "reffr fit iris.csv --target species -o rules.json")
    parser.add_argument("-o", "--output", metavar="MODEL", help="save the model to this file")
    _add_fitting(parser)

    parser = command(commands, "show", run_show, "reffr show rules.json")
    parser.add_argument("model", metavar="MODEL")
    add_json(parser)

    parser = command(commands, "evaluate", run_evaluate, "reffr evaluate iris.csv --folds 10")
    parser.add_argument("--folds", type=int, default=5, help="default: 5")
    parser.add_argument("--groups", metavar="COLUMN", help="keep its equal values in one fold")
    parser.add_argument(
        "--no-groups",
        dest="groups",
        action="store_const",
        const=False,
        help="split even ids and copies",
    )
    parser.add_argument("--model", metavar="MODEL", help="test this saved model, and fit none")
    _add_fitting(parser)
    for_fitting = ["folds", "groups", *_OPTIONS, *COLUMN_OPTIONS]
    parser.set_defaults(unset={name: parser.get_default(name) for name in for_fitting})

    example = "reffr export rules.json --to sql --table customers"
    parser = command(commands, "export", run_export, example)
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("--to", choices=("sql", "python"), required=True)
    parser.add_argument("--table", metavar="NAME", help="for sql, the table to select from")
    parser.add_argument(
        "--probabilities", action="store_true", help="for sql, add them and the rule"
    )
    parser.add_argument("--plain", action="store_true", help="for sql, cast no typed column")
    parser.add_argument("--dialect", choices=DIALECTS, help="for sql (default: sqlite)")
    parser.add_argument("--output-column", metavar="NAME", help="for sql, the prediction's name")
    parser.add_argument("-o", "--output", metavar="FILE", help="write it to this file, in UTF-8")


def run_fit(arguments: Namespace) -> None:
    """learn rules from a table, and print them"""
    (data, options), output = _table_and_options(arguments), arguments.output
    require_another_file(output, arguments.file, arguments.rules)
    if output is not None:
        require_replaceable(output)  # before a long fit
    model = fit(data, **options)
    note(model.summary)
    if output is not None:
        model.save(output)
    _print_model(model, arguments.json)


def run_show(arguments: Namespace) -> None:
    """print a saved model"""
    _print_model(load(arguments.model), arguments.json)


def run_evaluate(arguments: Namespace) -> None:
    """estimate the accuracy on new rows by cross-validation, or test a saved model"""
    result = _cross_validate(arguments) if arguments.model is None else _test_saved(arguments)
    if arguments.json:
        print_json({**asdict(result), "warnings": result.warnings})
    else:
        print(result)


def run_export(arguments: Namespace) -> None:
    """print a saved model as SQL or as Python"""
    if (arguments.to == "sql") != (arguments.table is not None):
        raise InputError("--to sql needs --table NAME, and --to python takes none")
    named = {"output": arguments.output_column, "dialect": arguments.dialect}
    named = {option: value for option, value in named.items() if value is not None}
    if (arguments.plain or named) and arguments.to != "sql":
        raise InputError("--plain, --dialect and --output-column are only for --to sql")
    model = load(arguments.model)
    text = (
        model.to_sql(arguments.table, arguments.probabilities, arguments.plain, **named)
        if arguments.to == "sql"
        else model.to_python()
    )
    if arguments.output is not None:
        require_another_file(arguments.output, arguments.model)
        write_file(arguments.output, text.encode(errors="backslashreplace"))
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A line end or an escape in a SQL string would change the string.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    sys.stdout.write(text)


def _cross_validate(arguments: Namespace) -> Evaluation:
    data, options = _table_and_options(arguments)
    folds, groups = arguments.folds, arguments.groups
    return cross_validate(data, None, folds, groups, options, lambda t: note(summarise(t)))


def _test_saved(arguments: Namespace) -> Evaluation:
    """Evaluate a saved model, and print its warnings as notes."""
    for name, default in arguments.unset.items():
        if getattr(arguments, name) != default:
            raise InputError(f"--{name.replace('_', '-')} is for fitting, and --model fits nothing")
    model = load(arguments.model)
    data = print_notes(parse_file(arguments.file, options_for(model, arguments)))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        result = model.evaluate(data, arguments.target)
    note(*(str(warning.message) for warning in caught))
    return result


def _print_model(model: Model, as_json: bool) -> None:
    if as_json:
        predictor = model.predictor
        fields = {
            "algorithm": model.algorithm,
            "classes": model.classes.tolist(),
            "bases": predictor.intercepts if isinstance(predictor, WeightedVote) else None,
            "threshold": predictor.threshold,
            "rules": model.to_records(),
        }
        print_json({name: value for name, value in fields.items() if value is not None})
    else:
        print(model)


def _add_fitting(parser: ArgumentParser) -> None:
    """Add the file and every option of `fit` to a parser."""
    add_table(parser)
    add_columns(parser, "--numeric", "keep these, as numbers or dates")
    add_columns(parser, "--ignore", "leave these out")
    add = parser.add_argument
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="compact",
        metavar="NAME",
        help="%(choices)s (default: %(default)s)",
    )
    add = parser.add_argument_group("for compact and vote").add_argument
    add("--rules", metavar="FILE", help="take these rules, as printed or typed, and search none")
    add("--price", type=float, default=1, metavar="P", help="lower gives more rules (default: 1)")
    add("--max-rules", type=int, metavar="N", help="the most rules, an ELSE included")
    add("--max-conditions", type=int, metavar="N", help="the most conditions in one rule")
    add("--min-support", type=int, metavar="ROWS", help="the fewest of its class for a rule")
    add(
        "--class-weight",
        type=_class_weight,
        metavar="WEIGHTS",
        help="the word balanced, or labels with weights, as in fraud=10,honest=1",
    )
    add("--threshold", type=float, metavar="P", help="predict the rarer class from this chance up")
    add("--sample-weight", metavar="COLUMN", help="counts of rows, or relative weights")
    add_alpha(parser)
    add_operators(parser)
    add_batches(parser)
    add_json(parser)


def _class_weight(text: str) -> str | dict[str, float]:
    """Parse the value of --class-weight.

    A label may hold commas and equals signs: only "=", a number and a comma end one.
    """
    if text == "balanced":
        return text
    pair = r"(.+?)=([^=,]+)(?:,|$)"
    try:
        if re.fullmatch(f"(?:{pair})++", text):
            return {label.strip(): float(weight) for label, weight in re.findall(pair, text)}
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected balanced, or LABEL=WEIGHT with commas between, not {text!r}")


def _table_and_options(arguments: Namespace) -> tuple[Dataset, dict[str, Any]]:
    """Return the table, and the flags as options of `fit`. Rules may name the target."""
    options, target = values_of_flags(arguments, *_OPTIONS), None
    if arguments.rules is not None:
        _, options["rules"] = read_text(arguments.rules)
        target = scan(options["rules"]).target
    data = table(arguments, target)
    named = {name: columns(data, getattr(arguments, name)) for name in COLUMN_OPTIONS}
    return data, options | named
