"""A contestant in any language: a program that reads problem lines and writes a result line for each."""

import math
import os
import signal
import subprocess
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue

from reductions.commands import Command, words_of
from solver.base.errors import InputError
from solver.base.phrases import clipped
from solver.batches.problems import Problem, dump_object, load_object

_SECONDS_TO_START = 2.0
_LONGEST_REPLY = 1 << 26


class Program:
    """One process answers all problems. After a hang, a crash or garbage, the next problem starts another."""

    def __init__(self, command: Command, timeout: float | None) -> None:
        self._words = words_of(command)
        self._timeout, self._is_new = timeout, True
        self._process: subprocess.Popen[bytes] | None = None
        try:
            self._start()
        except OSError as error:
            raise InputError(f"cannot run {self._words[0]}: {error.strerror}") from None

    def _start(self) -> None:
        # A group of its own, so that stopping it stops whatever it has started.
        self._process = subprocess.Popen(
            self._words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        self._is_new = True
        self._lines, self._replies = SimpleQueue[str | None](), SimpleQueue[bytes]()
        threading.Thread(target=_talk, args=(self._process, self._lines, self._replies), daemon=True).start()

    def __call__(self, problem: Problem) -> str:
        """The answer, or else what went wrong."""
        if self._process is None:
            self._start()
        seconds = (self._timeout or math.inf) + (_SECONDS_TO_START if self._is_new else 0)
        self._is_new = False
        self._lines.put(dump_object({key: value for key, value in problem.items() if key != "expected"}))
        try:
            outcome = _outcome(self._replies.get(timeout=min(seconds, threading.TIMEOUT_MAX)), problem)
        except Empty:
            outcome = "hung: no result line in time; is its output flushed?"
        if outcome not in ("yes", "no", "unknown"):
            self.close()
        return outcome

    def close(self) -> None:
        """Kills the program and all that it has started."""
        process, self._process = self._process, None
        if process is None:
            return
        with suppress(ProcessLookupError, AttributeError):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
        self._lines.put(None)


def _talk(process: "subprocess.Popen[bytes]", lines: "SimpleQueue[str | None]", replies: "SimpleQueue[bytes]") -> None:
    """In a thread, since writing and reading can both block. The reply is empty if the program has ended."""
    assert process.stdin
    assert process.stdout
    while (line := lines.get()) is not None:
        try:
            process.stdin.write(line.encode(errors="backslashreplace") + b"\n")
            process.stdin.flush()
            replies.put(process.stdout.readline(_LONGEST_REPLY))
        except (OSError, ValueError):
            replies.put(b"")
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            pipe.close()


def _outcome(reply: bytes, problem: Problem) -> str:
    if not reply:
        return "crashed: it ended with no result line"
    text = reply.decode("utf-8-sig", errors="replace").strip()
    with suppress(InputError):
        result = load_object(text)
        if result.get("answer") in ("yes", "no", "unknown") and result.get("id") in (None, problem.get("id")):
            return str(result["answer"])
    return f"not an answer to this problem: {clipped(text)}"
