"""`check` stops a Python function that hangs, and shows its table after Ctrl-C."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from reffr.conformance import check

needs_alarm = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs SIGALRM")
ORDINARY = ("one-class", "contradictions", "constant-columns")


def catches_exceptions(*_):
    while True:
        with suppress(Exception):
            time.sleep(1)


def catches_everything_once(*_):
    with suppress(BaseException):
        time.sleep(60)


def yields_slowly(*_):
    yield time.sleep(60)


@needs_alarm
@pytest.mark.parametrize("f", [catches_exceptions, catches_everything_once, yields_slowly])
def test_a_function_that_does_not_answer_is_a_hang(f):
    report = check(rules=f, timeout=0.02, without=ORDINARY)
    assert (report.kind, report.hint) == ("hang", "")
    assert "on this table" in str(report)


@needs_alarm
def test_the_callers_handler_and_timer_are_restored():
    def handler(*_):
        raise AssertionError

    before = signal.signal(signal.SIGALRM, handler), signal.setitimer(signal.ITIMER_REAL, 500, 7)
    try:
        check(rules=yields_slowly, timeout=0.02, without=ORDINARY)
        delay, interval = signal.getitimer(signal.ITIMER_REAL)
        assert (signal.getsignal(signal.SIGALRM), interval) == (handler, 7)
        assert 0 < delay < 500
    finally:
        signal.setitimer(signal.ITIMER_REAL, *before[1])
        signal.signal(signal.SIGALRM, before[0])


def test_check_runs_off_the_main_thread():
    with ThreadPoolExecutor() as pool:
        report = pool.submit(check, reducts=lambda *_: [], tables=1, without=ORDINARY).result()
    assert report.kind == "malformed answer"


def test_ctrl_c_shows_the_table(capsys):
    tables = []

    def interrupted(values, labels, alpha):
        tables.append(values)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check(reducts=interrupted)
    rows = [line.split()[1:-1] for line in capsys.readouterr().err.splitlines()[2:]]
    assert [list(map(float, row)) for row in rows] == tables[0].tolist()
