"""The flags that several commands share."""

import argparse
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from reffr.engine.space import FAMILIES

Commands: TypeAlias = "argparse._SubParsersAction[ArgumentParser]"


def command(
    commands: Commands, name: str, run: Callable[[Namespace], int | None], example: str
) -> ArgumentParser:
    """Add a subcommand that calls `run`. The docstring of `run` is its help text."""
    purpose = run.__doc__ or ""
    parser = commands.add_parser(
        name,
        help=purpose,
        description=purpose,
        epilog=f"example:\n  {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    return parser


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_alpha(parser: ArgumentParser) -> None:
    parser.add_argument("--alpha", type=number, default=0, help="the paper's α (default: 0)")


def add_operators(parser: ArgumentParser) -> None:
    purpose = "they matter only if α is above 0 (default: %(default)s)"
    parser.add_argument("--operators", choices=FAMILIES, default="lukasiewicz", help=purpose)


def add_batches(parser: ArgumentParser) -> None:
    """Add the flags of batch extraction (Algorithm 5.2), and the seed."""
    add = parser.add_argument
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


def add_columns(parser: ArgumentParser, flag: str, purpose: str) -> None:
    parser.add_argument(flag, action="append", default=[], metavar="COLUMNS", help=purpose)


def add_table(parser: ArgumentParser, labelled: bool = True, optional: bool = False) -> None:
    """Add the file argument and the flags for reading it, and a target's flags if `labelled`."""
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?" if optional else None,
        help="CSV, TSV, ARFF, KEEL or xlsx; - for standard input",
    )
    if labelled:
        parser.add_argument(
            "--target", metavar="COLUMN", help="by name, or index from 0 (default: the last)"
        )
        add_columns(parser, "--categorical", "take these as categories, as in a,b")
    add = parser.add_argument_group("reading the file (detected unless given)").add_argument
    add("--header", action=BooleanOptionalAction, help="whether the first row holds names")
    add(
        "--separator",
        metavar="CHARACTER",
        type=lambda s: "\t" if s in ("tab", "\\t") else s,
        help="or the word tab",
    )
    add("--decimal", metavar="MARK", help="a point or a comma")
    add("--encoding", help="such as cp1252; needed unless it is UTF-8, -16 or -32")
    add(
        "--missing",
        action="append",
        metavar="TEXT",
        help="what stands for a missing value; may be repeated",
    )
    add("--dayfirst", action=BooleanOptionalAction, help="whether 01/02/2024 is in February")
    add("--skip", type=int, default=0, metavar="LINES", help="lines to pass over at the top")
    add("--skip-bad-lines", action="store_true", help="leave out and report each broken line")
    add("--sheet", metavar="NAME", help="of a workbook, if several hold a table")


def number(text: str) -> float | Fraction:
    """Parse a flag's value, such as 0.25 or 1/3."""
    try:
        return Fraction(text) if "/" in text else float(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


def values_of_flags(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Return the named flags as a dict, to be passed on as keyword arguments."""
    return {name: getattr(arguments, name) for name in names}
