"""How the commands print: results to standard output, and notes to standard error."""

import errno
import os
import sys
from typing import TextIO

from reffr.common.display import show
from reffr.common.jsontext import dumps
from reffr.errors import InputError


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
    """Refuse an output that would overwrite one of the inputs."""
    for given in inputs:
        if output and given and os.path.exists(output) and os.path.exists(given):
            if os.path.samefile(output, given):
                raise InputError(f"--output would overwrite {given}: choose another name")


def is_closed_pipe(error: Exception) -> bool:
    """Whether an error means that the output pipe was closed, which Windows reports as EINVAL."""
    codes = (errno.EPIPE, errno.EINVAL)
    return isinstance(error, OSError) and error.errno in codes and error.filename is None


def silence(stream: TextIO) -> None:
    """Redirect a stream that has failed to the null device, or it would fail again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
