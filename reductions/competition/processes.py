"""One run of a solver, as a child process with a limit on wall-clock time."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from solver.base.phrases import one_line

ANSWERED, UNKNOWN, TIMEOUT = "answered", "unknown", "timeout"
MISSING, CRASH, UNREADABLE = "missing", "crash", "unreadable"

_ANSWER_LINES = {
    "sat": re.compile(rb"sat|(s )?satisfiable|s optimum found|s true|s cnf 1( .*)?"),
    "unsat": re.compile(rb"unsat|(s )?unsatisfiable|s false|s cnf 0( .*)?"),
    UNKNOWN: re.compile(rb"([cs] )?(unknown|indeterminate|unsupported)|timeout|s cnf -1( .*)?"),
}
_EXIT_STATUSES = {10: "sat", 20: "unsat"}
_LONGEST_LINE = 1 << 16
_SECONDS_TO_DRAIN = 2.0
# It ends its process group when its input closes. So no solver outlives us, even if we are killed.
_WATCHDOG = "import os; os.write(1, b'.'); os.read(0, 1); os.killpg(0, 9)"


class Run(NamedTuple):
    """What came of it. An answer that was printed before the time ran out is kept, since it may be wrong."""

    outcome: str
    answer: str | None = None  # sat or unsat
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    reason: str = ""


class _Output(threading.Thread):
    """Reads a stream to its end, and keeps only the answers and the last line."""

    def __init__(self, stream: IO[bytes] | None) -> None:
        super().__init__(daemon=True)
        assert stream
        self._stream = stream
        self.answers: set[str] = set()
        self.last_line = ""
        self.start()

    def run(self) -> None:
        with self._stream:
            while raw := self._stream.readline(_LONGEST_LINE):
                line = b" ".join(raw.lower().split())
                self.answers |= {answer for answer, pattern in _ANSWER_LINES.items() if pattern.fullmatch(line)}
                if line:
                    self.last_line = one_line(raw.decode(errors="replace"))


def run_solver(words: Sequence[str], path: Path, timeout: float | None) -> Run:
    """`{}` in a word stands for the file, which otherwise comes last."""
    if not path.is_file():
        return Run(MISSING, reason=f"the machine that runs the solver has no file {path}")
    arguments = [word.replace("{}", str(path)) for word in words]
    if arguments == list(words):
        arguments.append(str(path))
    with _process_group() as group:
        started = time.perf_counter()
        try:
            process = subprocess.Popen(
                arguments, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, process_group=group
            )
        except (OSError, ValueError) as error:
            return Run(MISSING, reason=f"cannot run {words[0]}: {getattr(error, 'strerror', error)}")
        output, errors = _Output(process.stdout), _Output(process.stderr)
        ended = _wait(process, group, timeout)
        seconds = ended.moment - started
    for stream in (output, errors):
        stream.join(_SECONDS_TO_DRAIN)
    run = _judged(process.returncode, output.answers, errors.last_line or output.last_line)
    if timeout and seconds >= timeout:
        run = Run(TIMEOUT, run.answer)
    return run._replace(seconds=round(seconds, 4), cpu_seconds=round(ended.cpu_seconds, 4))


@contextmanager
def _process_group() -> Iterator[int]:
    command = [sys.executable, "-I", "-S", "-c", _WATCHDOG]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, process_group=0) as watchdog:
        try:
            assert watchdog.stdout
            watchdog.stdout.read(1)  # so that its start does not compete with the solver
            yield watchdog.pid
        finally:
            with suppress(ProcessLookupError):
                os.killpg(watchdog.pid, signal.SIGKILL)


class _Ended(NamedTuple):
    moment: float
    cpu_seconds: float


def _wait(process: "subprocess.Popen[bytes]", group: int, timeout: float | None) -> _Ended:
    """Until it ends, or is killed at the limit. All that it has started is still there to be measured."""

    def expire() -> None:
        with suppress(ProcessLookupError):
            os.kill(process.pid, signal.SIGKILL)

    timer = threading.Timer(min(timeout or threading.TIMEOUT_MAX, threading.TIMEOUT_MAX), expire)
    timer.daemon = True
    timer.start()
    try:
        _, status, usage = os.wait4(process.pid, 0)
    finally:
        timer.cancel()
    moment, process.returncode = time.perf_counter(), os.waitstatus_to_exitcode(status)
    return _Ended(moment, usage.ru_utime + usage.ru_stime + _cpu_seconds_of_the_rest(group))


def _cpu_seconds_of_the_rest(group: int) -> float:
    """Of the group's processes that nobody has waited for, such as the solver behind a script. Only Linux tells."""
    ticks = 0
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = path.read_bytes().rpartition(b")")[2].split()  # from the third on, as proc(5) counts them
            if fields and int(fields[2]) == group != int(path.parent.name):
                ticks += sum(map(int, fields[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def _judged(status: int, said: set[str], last_line: str) -> Run:
    answers = said - {UNKNOWN}
    if status in _EXIT_STATUSES:
        answers.add(_EXIT_STATUSES[status])
    if len(answers) > 1:
        return Run(UNREADABLE, reason="it says both sat and unsat")
    if answers:
        return Run(ANSWERED, answers.pop())
    said_last = f": {last_line}" if last_line else ""
    if status:
        ending = f"was ended by signal {-status}" if status < 0 else f"ended with status {status}"
        return Run(CRASH, reason=f"it {ending}{said_last}")
    return Run(UNKNOWN) if said else Run(UNREADABLE, reason=f"it printed no answer{said_last}")
