"""The table that a command's arguments name."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any

from reffr.cli.flags import values_of_flags
from reffr.cli.output import note
from reffr.common.file_bytes import read_bytes
from reffr.data.dataset import Dataset
from reffr.files.options import Options, check_options
from reffr.files.reader import parse_file, with_target
from reffr.model.alignment import is_header
from reffr.model.model import Model


def table(arguments: Namespace) -> Dataset:
    """The table to learn from."""
    options = replace(check_options(**_reading(arguments)), for_fitting=True)
    return with_target(parse_file(*read_bytes(arguments.file), options), arguments.target)


def print_notes(data: Dataset) -> Dataset:
    """The table, after printing what reading it had to assume or skip."""
    note(*data.source.notes)
    return data


def options_for(model: Model, arguments: Namespace) -> Options:
    """How to read a file for a fitted model, whose names help to tell a header from a row."""
    return check_options(**_reading(arguments), recognise=partial(is_header, model))


def columns(data: Dataset, given: list[str]) -> list[str]:
    """The names that a flag gives. Commas separate them, except in a name that the table has."""
    known = {*data.names, data.target}
    return [name for text in given for name in ([text] if text in known else text.split(","))]


def _reading(arguments: Namespace) -> dict[str, Any]:
    names = ("header", "separator", "decimal", "encoding", "missing", "dayfirst", "skip", "sheet")
    return values_of_flags(arguments, *names, "skip_bad_lines")
