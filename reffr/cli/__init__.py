"""The `reffr` command. It exits with 0 when done, 1 when a check fails, and 2 on bad input."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence

from reffr import __version__
from reffr.cli import classify, conform, demo, predict, reduce
from reffr.cli.common import note, silence
from reffr.errors import DataWarning, InputError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace"
            )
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
    except BrokenPipeError:
        silence()
        return 0
    except (InputError, ImportError, OSError) as error:
        note(f"reffr: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    return status or 0
