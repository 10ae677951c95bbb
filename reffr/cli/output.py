"""How the commands print: results to standard output, and notes to standard error."""

import errno
import os
import sys
from typing import TextIO

from reffr.common.display import show
from reffr.common.jsontext import dumps
from reffr.errors import InputError

_TABLES = (".csv", ".tsv", ".tab", ".arff", ".dat", ".data", ".xlsx")


def note(*texts: str) -> None:
    """Print each text to standard error, safely for a terminal."""
    if sys.stderr is None:  # it is closed, and `print` would take standard output instead
        return
    for text in texts:
        for line in text.split("\n"):
            print(show(line), file=sys.stderr)


def print_json(value: object) -> None:
    print(dumps(value))


def require_another_file(output: str | None, *inputs: str | None) -> None:
    """Refuse an output that would overwrite one of the inputs, or a table."""
    if not output or not os.path.isfile(path := os.path.expanduser(output)):
        return
    # File descriptor 0 is standard input.
    given = [0 if name == "-" else os.path.expanduser(name) for name in filter(None, inputs)]
    is_input = any(os.path.exists(own) and os.path.samefile(own, path) for own in given)
    if is_input or path.lower().removesuffix(".gz").endswith(_TABLES):
        raise InputError(f"--output would overwrite {output}: choose another name")


def is_closed_pipe(error: Exception) -> bool:
    """Whether an error means that the output pipe was closed, which Windows reports as EINVAL."""
    codes = (errno.EPIPE, errno.EINVAL)
    return isinstance(error, OSError) and error.errno in codes and error.filename is None


def silence(stream: TextIO) -> None:
    """Redirect a stream that has failed to the null device, or it would fail again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
