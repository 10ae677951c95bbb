"""The analyst's commands."""

from argparse import ArgumentParser, Namespace
from typing import Any

from reffr.cli.common import (
    Commands,
    add_alpha,
    add_columns,
    add_table,
    columns,
    command,
    note,
    number,
    table,
)
from reffr.data.dataset import Dataset
from reffr.model.fitting import ALGORITHMS, fit


def register(commands: Commands) -> None:
    parser = command(commands, "fit", run_fit, "reffr fit iris.csv --target species")
    _add_fitting(parser)


def run_fit(arguments: Namespace) -> None:
    """learn rules from a table, and print them"""
    data = table(arguments)
    model = fit(data, **_fitting(arguments, data))
    note(model.summary)
    print(model)


def _add_fitting(parser: ArgumentParser) -> None:
    add_table(parser)
    add_columns(parser, "--numeric", "keep these, as numbers or dates")
    add_columns(parser, "--ignore", "leave these out")
    add = parser.add_argument
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="a-cvrc",
        metavar="NAME",
        help="%(choices)s (default: %(default)s)",
    )
    add_alpha(parser)
    add(
        "--beta",
        type=number,
        default=0.01,
        help="for a-bsrc, a batch's share of the rows (default: 0.01)",
    )
    add(
        "--delta",
        type=int,
        default=0,
        help="for a-bsrc, the new rows that a rule must exceed (default: 0)",
    )
    add("--seed", type=int, default=0, help="for batches and folds (default: 0)")


def _fitting(arguments: Namespace, data: Dataset) -> dict[str, Any]:
    given = vars(arguments)
    return {name: given[name] for name in ("algorithm", "alpha", "beta", "delta", "seed")} | {
        name: columns(data, given[name]) for name in ("categorical", "numeric", "ignore")
    }
