"""Show the progress of long computations, if standard error is a terminal."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

QUIET_SECONDS = 1.0  # the delay before progress first shows


def watched(items: Iterable[T], total: int, title: str) -> Iterator[T]:
    """Yield the items, and show under a title the share of `total` that has been consumed."""
    with progress(title) as show:
        for done, item in enumerate(items):
            show(done / total)
            yield item


@contextmanager
def progress(title: str) -> Iterator[Callable[[float], None]]:
    """Provide a function to call with the share done. The progress line is erased on exit."""
    due, line = time.monotonic() + QUIET_SECONDS, ""

    def show(share: float) -> None:
        nonlocal due, line
        if time.monotonic() >= due and sys.stderr is not None and sys.stderr.isatty():
            due, line = time.monotonic() + 0.1, f"{title} {share:4.0%}"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
