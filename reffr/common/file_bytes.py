"""Read the bytes of a file, which may be gzipped. The path "-" means standard input."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from reffr.errors import InputError

BLOCK_BYTES = 1 << 20
# These are far above real use. They stop a wrong or hostile file before it fills the memory.
MAX_BYTES = 1 << 30  # the unpacked size of a file that is read whole
MAX_LINE_BYTES = 1 << 25


def name_of(path: str | os.PathLike[str]) -> str:
    """Return a file's name as it appears in messages."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: str | os.PathLike[str]) -> tuple[str, bytes]:
    """Return a file's name for messages, and its content."""
    return name_of(path), join_blocks(blocks_of(path), name_of(path))


def join_blocks(blocks: Iterator[bytes], name: str) -> bytes:
    """Concatenate a file's blocks, and refuse more than `MAX_BYTES`."""
    whole = io.BytesIO()
    for block in blocks:
        whole.write(block)
        require_unpacked_size(whole.tell(), name)
    return whole.getvalue()


def require_unpacked_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} unpacks to over {MAX_BYTES >> 20:,} MB, the limit for a file that is read "
            "whole. Fit on a sample. `reffr predict` takes a CSV file of any size"
        )


def blocks_of(path: str | os.PathLike[str]) -> Iterator[bytes]:
    """Yield a file's content in blocks of whole lines."""
    name = name_of(path)
    try:
        with ExitStack() as stack:
            file: Any = sys.stdin.buffer
            if path != "-":
                file = stack.enter_context(Path(path).expanduser().open("rb"))
            file = file if hasattr(file, "peek") else io.BufferedReader(file)
            if file.peek(2).startswith(b"\x1f\x8b"):
                file = stack.enter_context(gzip.open(file))
            yield from _whole_lines(iter(lambda: file.read(BLOCK_BYTES), b""), name)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a damaged gzip file: {error}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None


def _whole_lines(blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Yield the same bytes, regrouped so that each block ends at the end of a line."""
    pending = [next(blocks, b"")]
    for block in blocks:
        # A carriage return at the very end may be the first half of a line end.
        end = 1 + (block.find(b"\n") if b"\n" in block else block.find(b"\r", 0, -1))
        if end:
            yield b"".join([*pending, block[:end]])
            pending = []
        pending.append(block[end:])
        if sum(map(len, pending)) > MAX_LINE_BYTES:
            raise InputError(
                f"{name} has a line of over {MAX_LINE_BYTES >> 20} MB, the limit for one"
            )
    if any(pending):
        yield b"".join(pending)
