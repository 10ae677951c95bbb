"""Parse the arguments, run a command, and turn an error into a message and an exit status."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress

from reffr import __version__
from reffr.cli import classify, conform, demo, predict, reduce
from reffr.cli.output import is_closed_pipe, note, silence
from reffr.errors import DataWarning, InputError


def run(argv: Sequence[str] | None) -> int:
    """Run a command line, and return its exit status."""
    if sys.stdout is None:
        note("reffr: standard output is closed")
        return 2
    output = sys.stdout
    if isinstance(getattr(output, "buffer", None), io.RawIOBase):
        # An unbuffered stream, as under `python -u`, reports no error if a write is cut short.
        output = open(output.fileno(), "w", encoding=output.encoding, closefd=False)
    try:
        with redirect_stdout(output):
            status = _run_command(argv)
        output.flush()
    except (InputError, ImportError, OSError) as error:
        status = 0 if is_closed_pipe(error) else 2
        if status:
            with suppress(OSError):
                note(f"reffr: {error}")
        for stream in filter(None, (output, sys.stderr)):
            try:
                stream.flush()
            except OSError:
                silence(stream)
    return status


def _run_command(argv: Sequence[str] | None) -> int:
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
    finally:
        sys.stdout.flush()  # --help prints and exits
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # the commands print them as notes
        return arguments.run(arguments) or 0
