"""A program under test, which reads and writes JSON lines. docs/checking.md has the protocol."""

import json
import os
import shutil
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, Queue
from threading import Thread
from typing import IO, Any

from reffr.conformance.oracle.verdict import NoAnswerError
from reffr.errors import InputError

PROTOCOL = 1
_START = {"type": "start", "protocol": PROTOCOL}
_LONGEST_LINE = 1 << 22
_SECONDS_TO_END = 5


class Program:
    """A subprocess that is started on first use, and restarted after it fails to answer."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self.command, self.timeout = list(command), timeout
        self.process: subprocess.Popen[bytes] | None = None
        self.asked, self.has_answered = 0, False

    def start(self) -> dict[str, Any]:
        """Start the program, and return what its first line declares."""
        pipe = subprocess.PIPE
        # As a shell would, so that Windows finds a script such as npx.cmd too.
        command = [shutil.which(self.command[0]) or self.command[0], *self.command[1:]]
        try:
            self.process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot run {self.command[0]}: {getattr(error, 'strerror', error)}"
            ) from None
        self.lines, self.errors = Queue[bytes](), deque[bytes](maxlen=40)
        self.listeners = [
            _background(_listen, self.process.stdout, self.lines),
            _background(_collect, self.process.stderr, self.errors),
        ]
        hello = self._exchange(_START)
        if hello.get("protocol") != PROTOCOL:
            raise self.abort("malformed answer", f'the first line needs "protocol": {PROTOCOL}')
        return hello

    def ask(self, table: dict[str, Any]) -> dict[str, Any]:
        """Send one table, and return the program's answer."""
        if self.process is None:
            self.start()
        self.asked += 1
        answer = self._exchange({"type": "table", "id": self.asked, **table})
        if answer.get("id") != self.asked:
            raise self.abort(
                "stray output", f'expected "id": {self.asked}, but got {json.dumps(answer)[:200]}'
            )
        self.has_answered = True
        return answer

    def finish(self) -> None:
        """Close the program's input. It may exit or keep running, but must print nothing more."""
        if self.process is None or self.process.stdin is None:
            return
        with suppress(OSError):
            self.process.stdin.close()
        with suppress(Empty):
            line = self.lines.get(timeout=1)
            if line.strip():
                raise self.abort("stray output", f"after the last answer: {_text(line)[:200]!r}")
        with suppress(subprocess.TimeoutExpired):
            status = self.process.wait(1)
            if status:
                raise self.abort("crash", f"it exited with status {status} at the end")

    def abort(self, kind: str, witness: str) -> NoAnswerError:
        """Stop the program, and return the error for the caller to raise."""
        self.stop()
        return NoAnswerError(kind, witness, self.stderr())

    def advice_on_a_hang(self) -> str:
        """Say what to look for after a hang, depending on whether the program ever answered."""
        if self.has_answered:
            return "It answers on other tables, so look for an endless loop, or raise the timeout"
        return "Does it flush its output?"

    def stderr(self) -> str:
        """Return the last lines of the program's standard error."""
        return _text(b"".join(self.errors.copy()))

    def stop(self) -> None:
        """End the program and every process that it has started."""
        process, self.process = self.process, None
        if process is None:
            return
        with suppress(OSError, subprocess.TimeoutExpired):
            _kill_tree(process.pid)
        with suppress(OSError):
            process.kill()  # in case that failed
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_TO_END)
        for listener in self.listeners:
            listener.join(1)
        _background(_send, process.stdin, None)

    def _exchange(self, message: dict[str, Any]) -> dict[str, Any]:
        """Send a line, and return the JSON object that comes back."""
        assert self.process is not None
        # A program that does not read would block a write, so that too goes to a thread.
        _background(_send, self.process.stdin, json.dumps(message).encode() + b"\n")
        line = self._next_line(self.process)
        with suppress(ValueError, RecursionError):
            answer = json.loads(line)
            if isinstance(answer, dict):
                return answer
        kind = "malformed answer" if line.lstrip().startswith(b"{") else "stray output"
        raise self.abort(kind, f"not a JSON object on one line: {_text(line)[:200]!r}")

    def _next_line(self, process: "subprocess.Popen[bytes]") -> bytes:
        """Return the next line of output. If none comes, raise a hang or a crash."""
        try:
            line = self.lines.get(timeout=self.timeout)
        except Empty:
            if process.poll() is None:
                raise self.abort("hang", f"no answer in {self.timeout:g} s") from None
            line = b""
        if not line:
            raise self.abort("crash", _how_it_ended(process))
        return line


def input_for(table: dict[str, Any]) -> str:
    """Return the two lines that start a program and ask it about one table."""
    return f"{json.dumps(_START)}\n{json.dumps({'type': 'table', 'id': 1, **table})}\n"


def _kill_tree(pid: int) -> None:
    """End a process and whatever it has started."""
    if sys.platform == "win32":
        # With pipes, `run` would read them to their end after a timeout, however long that took.
        subprocess.run(
            ["taskkill", "/F", "/T", "/PID", str(pid)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=_SECONDS_TO_END,
        )
    else:
        os.killpg(pid, signal.SIGKILL)


def _how_it_ended(process: "subprocess.Popen[bytes]") -> str:
    try:
        status = process.wait(1)
    except subprocess.TimeoutExpired:
        return "it closed its output"
    if status < 0:
        return f"it was ended by a signal: {signal.strsignal(-status)}"
    return f"it exited with status {status}"


def _background(function: Callable[..., None], *arguments: object) -> Thread:
    thread = Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread


def _send(stream: IO[bytes], line: bytes | None) -> None:
    """Write a line, or for None close the stream. A program that has gone is noticed elsewhere."""
    with suppress(OSError, ValueError):
        if line is None:
            stream.close()
        else:
            stream.write(line)
            stream.flush()


def _listen(stream: IO[bytes], lines: "Queue[bytes]") -> None:
    """Queue each line of output, and then an empty one for the end."""
    with stream:
        while line := stream.readline(_LONGEST_LINE):
            if lines.qsize() < 8:  # drop the rest of a flood of output, to bound the memory
                lines.put(line)
    lines.put(b"")


def _collect(stream: IO[bytes], tail: deque[bytes]) -> None:
    """Keep the last lines of error output."""
    with stream:
        while line := stream.readline(1000):
            tail.append(line)


def _text(raw: bytes) -> str:
    return raw.decode(errors="replace").strip()
