"""Parse the arguments, run a command, and turn an error into a message and an exit status."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence

from reffr import __version__
from reffr.cli import classify, conform, demo, predict, reduce
from reffr.cli.output import is_closed_pipe, note, silence
from reffr.errors import DataWarning, InputError


def run(argv: Sequence[str] | None) -> int:
    """Run a command line, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="reffr", description="Rule induction in fuzzy rough sets. Try: reffr demo"
    )
    parser.add_argument("--version", action="version", version=f"reffr {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (demo, classify, predict, reduce, conform):
        module.register(commands)
    try:
        arguments = parser.parse_args(argv)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)  # the commands print them as notes
            status: int | None = arguments.run(arguments)
        sys.stdout.flush()
    except (InputError, ImportError, OSError) as error:
        if is_closed_pipe(error):
            silence()
            return 0
        note(f"reffr: {error}")
        return 2
    return status or 0
