"""Read and write files. A file that is read may be gzipped, and "-" means standard input."""

import gzip
import io
import json
import os
import shutil
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reffr.errors import InputError

# These are far above real use. They stop a wrong or hostile file before it fills the memory.
MAX_BYTES = 1 << 30  # the unpacked size of a file that is read whole
MAX_LINE_BYTES = 1 << 25


def name_of(path: str | os.PathLike[str]) -> str:
    """Return a file's name as it appears in messages."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def open_bytes(path: str | os.PathLike[str]) -> Iterator[io.BufferedReader]:
    """Open a file to read its unpacked bytes."""
    with ExitStack() as stack:
        with _explaining_errors("read", name_of(path)):
            if path == "-" and sys.stdin is None:
                raise OSError("it is closed")
            file: Any = (
                sys.stdin.buffer
                if path == "-"
                else stack.enter_context(open(os.path.expanduser(path), "rb"))
            )
            file = file if hasattr(file, "peek") else io.BufferedReader(file)
            if file.peek(2).startswith(b"\x1f\x8b"):
                file = stack.enter_context(gzip.open(file))
                file.peek(2)  # so that a damaged start is reported here
        yield file


def read_bytes(path: str | os.PathLike[str]) -> tuple[str, bytes]:
    """Return a file's name for messages, and its content."""
    with open_bytes(path) as file:
        return name_of(path), read_all(file, name_of(path))


def read_all(file: io.BufferedReader, name: str) -> bytes:
    """Return an open file's content, unless it is over a limit."""
    whole = io.BytesIO()
    with _explaining_errors("read", name):
        while block := file.read(MAX_LINE_BYTES + 1):
            if len(block) > MAX_LINE_BYTES and b"\n" not in block and b"\r" not in block:
                raise _too_long_a_line(name)
            whole.write(block)
            require_unpacked_size(whole.tell(), name)
    return whole.getvalue()


def require_unpacked_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} unpacks to over {MAX_BYTES >> 20:,} MB, the limit for a file that is read "
            "whole. Fit on a sample. `reffr predict` takes a CSV file of any size"
        )


def read_text(path: str | os.PathLike[str]) -> tuple[str, str]:
    """Return the name and the text of a file that has no option for its encoding."""
    name, raw = read_bytes(path)
    file: io.BufferedReader = io.BufferedReader(io.BytesIO(raw))
    return name, "".join(lines_of(file, name, None, advice="Save the file as UTF-8"))


def lines_of(
    file: io.BufferedReader, name: str, encoding: str | None, advice: str
) -> Iterator[str]:
    """Yield a file's lines, each with a Unix line end, and then close it.

    encoding: None for UTF-8, UTF-16 or UTF-32
    advice: what to tell the user if the file is in another encoding
    """
    encoding, number = encoding or json.detect_encoding(file.peek(4)), 1
    with _explaining_errors("read", name), io.TextIOWrapper(file, encoding) as text:
        try:
            while line := text.readline(MAX_LINE_BYTES + 1):
                if len(line) > MAX_LINE_BYTES:
                    raise _too_long_a_line(name)
                yield line.strip("\ufeff\x1a\n") + "\n"  # marks of a file's start and end
                number += 1
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):  # the decoder is some lines ahead
                number += error.object.count(b"\n", 0, error.start)
            expected = encoding.removesuffix("-sig")
            raise InputError(f"{name}, line {number} is not {expected}. {advice}") from None


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a draft and rename it, so that a failure leaves an older file as it was."""
    with _explaining_errors("write", name_of(path)):
        target = Path(os.path.expanduser(path))
        if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
            target.write_bytes(content)
            return
        if target.exists() and not target.stat().st_mode & stat.S_IWUSR:
            raise OSError("it is read-only. Make it writable, or save under another name")
        target = Path(os.path.realpath(target))
        # A file in a temporary folder gets the usual permissions, unlike a temporary file.
        with TemporaryDirectory(dir=target.parent, ignore_cleanup_errors=True) as folder:
            draft = Path(folder, "draft")
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)


def _too_long_a_line(name: str) -> InputError:
    return InputError(f"{name} has a line of over {MAX_LINE_BYTES >> 20} MB, the limit for one")


@contextmanager
def _explaining_errors(verb: str, name: str) -> Iterator[None]:
    """Turn a failure to read or write into an `InputError` that names the file."""
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a damaged gzip file: {error}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot {verb} {name}: {cause}") from None
