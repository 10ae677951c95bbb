"""Ending a program on Windows, with mocks for the program and for taskkill."""

from subprocess import CompletedProcess, TimeoutExpired
from unittest.mock import Mock, patch

import pytest

from reffr.conformance.program import Program


def stop_on_windows(process, taskkill):
    program = Program(["unused"], timeout=1)
    program.process, program.listeners = process, []
    with (
        patch("reffr.conformance.program.sys", platform="win32"),
        patch("reffr.conformance.program.os"),
        patch("subprocess.run", taskkill),
    ):
        program.stop()
    assert program.process is None


@pytest.mark.parametrize(
    "outcome",
    [CompletedProcess([], 1), FileNotFoundError(), TimeoutExpired("taskkill", 5)],
    ids=["refuses", "is absent", "hangs"],
)
def test_the_program_is_killed_even_if_taskkill_fails(outcome):
    process, taskkill = Mock(pid=123), Mock(side_effect=[outcome])
    stop_on_windows(process, taskkill)
    assert taskkill.call_args.args == (["taskkill", "/F", "/T", "/PID", "123"],)
    assert 0 < taskkill.call_args.kwargs["timeout"] < 60
    process.kill.assert_called_once()


def test_a_program_that_cannot_be_killed_is_not_waited_for_forever():
    def wait(timeout=None):
        assert timeout is not None
        raise TimeoutExpired("unused", timeout)

    process = Mock(pid=123)
    process.kill.side_effect = PermissionError()
    process.wait.side_effect = wait
    stop_on_windows(process, Mock())
    process.wait.assert_called_once()
