"""Read the table that a command's arguments name."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any

from reffr.cli.flags import values_of_flags
from reffr.cli.output import note
from reffr.data.dataset import Dataset
from reffr.files.options import Options, check_options
from reffr.files.reader import parse_file, with_target
from reffr.model.alignment import is_header
from reffr.model.model import Model


def table(arguments: Namespace, target: str | None = None) -> Dataset:
    """Read the training table. Its target is that of --target, or else the given one."""
    options = replace(check_options(**_reading(arguments)), for_fitting=True)
    data = parse_file(arguments.file, options)
    return with_target(data, target if arguments.target is None else arguments.target)


def print_notes(data: Dataset) -> Dataset:
    """Print the notes on what the reader assumed or skipped, and return the table."""
    note(*data.source.notes)
    return data


def options_for(model: Model, arguments: Namespace) -> Options:
    """Return the reading options for a fitted model, whose column names help to find a header."""
    return check_options(
        **_reading(arguments), recognise=partial(is_header, model.schema, model.scales)
    )


def columns(data: Dataset, given: list[str]) -> list[str]:
    """Split a flag's values into column names at commas, except a value that is itself a name."""
    known = {*data.names, data.target}
    return [name for text in given for name in ([text] if text in known else text.split(","))]


def _reading(arguments: Namespace) -> dict[str, Any]:
    names = ("header", "separator", "decimal", "encoding", "missing", "dayfirst", "skip", "sheet")
    return values_of_flags(arguments, *names, "skip_bad_lines")
