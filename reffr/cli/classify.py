"""The analyst's commands: fit, show, predict and evaluate."""

import csv
import os
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import asdict
from functools import partial
from typing import Any

from reffr.cli.common import (
    Commands,
    add_alpha,
    add_batches,
    add_columns,
    add_json,
    add_table,
    columns,
    command,
    note,
    print_json,
    table,
)
from reffr.data.dataset import Dataset
from reffr.data.display import csv_cell, text_table
from reffr.data.selection import selected
from reffr.errors import InputError
from reffr.model.deciding import decide
from reffr.model.evaluation import cross_validate
from reffr.model.fitting import fit
from reffr.model.learning import summary
from reffr.model.model import Model, load
from reffr.model.reading import is_header, values_of
from reffr.model.settings import ALGORITHMS, checked


def register(commands: Commands) -> None:
    parser = command(commands, "fit", run_fit, "reffr fit iris.csv --target species -o rules.json")
    parser.add_argument("-o", "--output", metavar="MODEL", help="save the model to this file")
    _add_fitting(parser)

    parser = command(commands, "show", run_show, "reffr show rules.json")
    parser.add_argument("model", metavar="MODEL")
    add_json(parser)

    parser = command(
        commands, "predict", run_predict, "reffr predict rules.json new.csv > labels.csv"
    )
    parser.add_argument("model", metavar="MODEL")
    add_table(parser, labelled=False)
    add_json(parser)

    parser = command(commands, "evaluate", run_evaluate, "reffr evaluate iris.csv --folds 10")
    parser.add_argument("--folds", type=int, default=5, help="default: 5")
    _add_fitting(parser)


def run_fit(arguments: Namespace) -> None:
    """learn rules from a table, and print them"""
    data, output = table(arguments), arguments.output
    if output and os.path.exists(output) and os.path.exists(arguments.file):
        if os.path.samefile(output, arguments.file):
            raise InputError(f"--output would overwrite the table {output}: choose another name")
    model = fit(data, **_options(arguments), **_columns(arguments, data))
    note(model.summary)
    if output is not None:
        model.save(output)
    _print_model(model, arguments.json)


def run_show(arguments: Namespace) -> None:
    """print a saved model"""
    _print_model(load(arguments.model), arguments.json)


def run_predict(arguments: Namespace) -> None:
    """print each row's predicted label and deciding rule, as CSV"""
    model = load(arguments.model)
    data = table(arguments, _recognise=partial(is_header, model))
    predicted, chosen, covered = decide(model, values_of(model, data), len(data))
    for line in data._source.notes:
        note(line)
    labels = model.classes[predicted].tolist()
    premises = [*(rule.premise for rule in model.rules), None]
    fields = ("prediction", "rule", "covered", "premise")
    rows = [
        (label, i + 1 or None, inside, premises[i])
        for label, i, inside in zip(labels, chosen.tolist(), covered.tolist())
    ]
    if arguments.json:
        print_json([dict(zip(fields, row)) for row in rows])
    else:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(fields)
        writer.writerows(["" if v is None else csv_cell(v) for v in row] for row in rows)


def run_evaluate(arguments: Namespace) -> None:
    """estimate the accuracy on new rows, by stratified cross-validation"""
    data = table(arguments)
    settings = checked(**_options(arguments))
    weights = {name: getattr(arguments, name) for name in ("class_weight", "sample_weight")}
    training = selected(data, **_columns(arguments, data), **weights)
    note(summary(training))
    result = cross_validate(training, settings, arguments.folds)
    if arguments.json:
        print_json({"algorithm": arguments.algorithm, **asdict(result)})
        return
    print(f"{arguments.algorithm}, in {result.folds} stratified folds")
    print(f"accuracy             {result.accuracy:.3f}")
    print(f"balanced accuracy    {result.balanced_accuracy:.3f}")
    print(f"majority baseline    {result.majority_baseline:.3f}")
    print(f"rules in each fold   {', '.join(map(str, result.rules))}")
    print(f"conditions per rule  {result.conditions_per_rule:.1f}")
    print("\nconfusion matrix")
    rows = ([label, *counts] for label, counts in zip(result.classes, result.confusion))
    print(text_table(["true \\ predicted", *result.classes], rows))


def _print_model(model: Model, as_json: bool) -> None:
    if as_json:
        classes, rules = model.classes.tolist(), model.to_records()
        bases = {} if model.bases is None else {"bases": model.bases}
        print_json({"algorithm": model.algorithm, "classes": classes, **bases, "rules": rules})
    else:
        print(model)


def _add_fitting(parser: ArgumentParser) -> None:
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
    add("--max-rules", type=int, metavar="N", help="the most rules, an ELSE included")
    add("--max-conditions", type=int, metavar="N", help="the most conditions in one rule")
    add("--min-support", type=int, metavar="ROWS", help="the fewest of its class for a rule")
    add(
        "--class-weight",
        type=_class_weight,
        metavar="WEIGHTS",
        help="the word balanced, or labels with weights, as in fraud=10,honest=1",
    )
    add("--sample-weight", metavar="COLUMN", help="how many rows each row stands for")
    add_alpha(parser)
    add_batches(parser)
    add_json(parser)


def _class_weight(text: str) -> str | dict[str, float]:
    """A label may hold commas and equals signs: only "=", a number and a comma end one."""
    if text == "balanced":
        return text
    pair = r"(.+?)=([^=,]+)(?:,|$)"
    try:
        if re.fullmatch(f"(?:{pair})++", text):
            return {label.strip(): float(weight) for label, weight in re.findall(pair, text)}
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected balanced, or LABEL=WEIGHT with commas between, not {text!r}")


def _options(arguments: Namespace) -> dict[str, Any]:
    names = ["algorithm", "max_rules", "max_conditions", "min_support", "class_weight"]
    names += ["sample_weight", "alpha", "beta", "delta", "seed"]
    return {name: getattr(arguments, name) for name in names}


def _columns(arguments: Namespace, data: Dataset) -> dict[str, Any]:
    names = ("categorical", "numeric", "ignore")
    return {name: columns(data, getattr(arguments, name)) for name in names}
