"""A program under test, spoken to in JSON lines. docs/checking.md defines the protocol."""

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

from reffr.errors import InputError

PROTOCOL = 1
_LONGEST_LINE = 1 << 22


class Fault(Exception):
    """The implementation gave no usable answer."""

    def __init__(self, kind: str, detail: str, stderr: str = "") -> None:
        self.kind, self.detail, self.stderr = kind, detail, stderr


class Program:
    """Started on first use and again after a fault. `stop` ends it and whatever it has started."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self.command, self.timeout = list(command), timeout
        self.process: subprocess.Popen[bytes] | None = None
        self.asked = 0

    def start(self) -> dict[str, Any]:
        """What the program declares about itself."""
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
        hello = self._exchange({"type": "start", "protocol": PROTOCOL})
        if hello.get("protocol") != PROTOCOL:
            raise self.fault("malformed answer", f'the first line needs "protocol": {PROTOCOL}')
        return hello

    def ask(self, table: dict[str, Any]) -> dict[str, Any]:
        if self.process is None:
            self.start()
        self.asked += 1
        answer = self._exchange({"type": "table", "id": self.asked, **table})
        if answer.get("id") != self.asked:
            raise self.fault(
                "stray output", f'expected "id": {self.asked}, but got {json.dumps(answer)[:200]}'
            )
        return answer

    def finish(self) -> None:
        """Close its input. It may exit or linger, but must say no more."""
        if self.process and self.process.stdin:
            with suppress(OSError):
                self.process.stdin.close()
            with suppress(Empty):
                if (line := self.lines.get(timeout=1)).strip():
                    raise self.fault(
                        "stray output", f"after the last answer: {_text(line)[:200]!r}"
                    )
            with suppress(subprocess.TimeoutExpired):
                if self.process.wait(1):
                    raise self.fault(
                        "crash", f"it exited with status {self.process.returncode} at the end"
                    )

    def fault(self, kind: str, detail: str) -> Fault:
        self.stop()
        return Fault(kind, detail, self.stderr())

    def stderr(self) -> str:
        return _text(b"".join(self.errors.copy()))

    def stop(self) -> None:
        process, self.process = self.process, None
        if process is None:
            return
        with suppress(OSError):
            if sys.platform == "win32":
                subprocess.run(
                    ["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True
                )
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        for listener in self.listeners:
            listener.join(1)
        _background(_send, process.stdin, None)

    def _exchange(self, message: dict[str, Any]) -> dict[str, Any]:
        assert self.process is not None
        # A program that does not read would block a write, so that too goes to a thread.
        _background(_send, self.process.stdin, json.dumps(message).encode() + b"\n")
        try:
            line = self.lines.get(timeout=self.timeout)
        except Empty:
            if self.process.poll() is None:
                raise self.fault(
                    "hang", f"no answer in {self.timeout:g} s. Does it flush its output?"
                ) from None
            line = b""
        if not line:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(1)
            status = self.process.returncode
            if status is not None and status < 0:
                raise self.fault("crash", f"it was ended by a signal: {signal.strsignal(-status)}")
            raise self.fault(
                "crash",
                "it closed its output" if status is None else f"it exited with status {status}",
            )
        with suppress(ValueError, RecursionError):
            if isinstance(answer := json.loads(line), dict):
                return answer
        kind = "malformed answer" if line.lstrip().startswith(b"{") else "stray output"
        raise self.fault(kind, f"not a JSON object on one line: {_text(line)[:200]!r}")


def _background(function: Callable[..., None], *arguments: object) -> Thread:
    thread = Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread


def _send(stream: IO[bytes], line: bytes | None) -> None:
    with suppress(OSError, ValueError):
        if line is None:
            stream.close()
        else:
            stream.write(line)
            stream.flush()


def _listen(stream: IO[bytes], lines: "Queue[bytes]") -> None:
    with stream:
        while line := stream.readline(_LONGEST_LINE):
            if lines.qsize() < 8:  # only a flood gets this far ahead, and its start says enough
                lines.put(line)
    lines.put(b"")


def _collect(stream: IO[bytes], tail: deque[bytes]) -> None:
    with stream:
        while line := stream.readline(1000):
            tail.append(line)


def _text(raw: bytes) -> str:
    return raw.decode(errors="replace").strip()
