"""Python functions under test, which are called with a time limit."""

import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.conformance.oracle.verdict import NoAnswerError

Function = Callable[[Floats, Ints, float], Any]


class _Timeout(BaseException):
    """Stops a function that has run too long. `except Exception` does not catch it."""


def call_functions(
    functions: Mapping[str, Function], timeout: float, table: dict[str, Any]
) -> dict[str, Any]:
    """Call each function on a table, and return the answers by part. Any exception is a crash."""
    answers = {}
    for part, f in functions.items():
        try:
            with _time_limit(timeout):
                answer = f(np.array(table["values"]), np.array(table["labels"]), table["alpha"])
                answers[part] = _materialised(answer)
        except _Timeout as error:
            where = "".join(traceback.format_tb(error.__traceback__)[1:-1][-3:])
            witness = f"{part} gave no answer in {timeout:g} s"
            raise NoAnswerError("hang", witness, where, part) from None
        except (Exception, SystemExit) as error:
            where = "".join(traceback.format_exception(error)[-4:])
            raise NoAnswerError("crash", f"{type(error).__name__}: {error}", where, part) from None
    return answers


def _materialised(value: Any) -> Any:
    """Turn generators into lists, so that an error or an endless loop in one shows at once."""
    return [_materialised(item) for item in value] if hasattr(value, "__next__") else value


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Raise `_Timeout` after some seconds, and then restore the caller's own handler and timer.

    There is no limit on Windows, off the main thread, or if the handler was not set from Python.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or not hasattr(signal, "setitimer") or signal.getsignal(signal.SIGALRM) is None:
        yield
        return
    start, expired = time.monotonic(), False

    def stop(*_: object) -> NoReturn:
        nonlocal expired
        expired = True
        raise _Timeout

    delay, interval = signal.setitimer(signal.ITIMER_REAL, 0)
    handler = signal.signal(signal.SIGALRM, stop)
    try:
        try:
            signal.setitimer(
                signal.ITIMER_REAL, float(seconds), 0.1
            )  # repeats, in case it is caught
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    finally:  # apart from the inner one, which the alarm itself may interrupt
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if delay:
            left = max(delay - (time.monotonic() - start), 1e-6)
            signal.setitimer(signal.ITIMER_REAL, left, interval)
    if expired:  # a bare `except` caught it, and the function then returned
        raise _Timeout
