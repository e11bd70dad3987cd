"""Each measurement runs in a process of its own, with a hard limit."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

# A child's peak memory starts at its parent's, so a small launcher stands between.
_LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""
_LIMIT = 120
URE = str(Path(sys.executable).with_name("ure"))


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # at the peak


class Run(NamedTuple):
    answer: str  # "yes", "no" or "unknown"
    seconds: float

    @property
    def decided(self) -> bool:
        return self.answer != "unknown"

    def __str__(self) -> str:
        return f"{self.seconds:.2f}" if self.decided else "–"


def limited(decide: Callable[[], str], seconds: float) -> Run:
    """The process is forked, so nobody is charged for imports."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    if not (child := os.fork()):
        try:
            os.setsid()
            started = time.perf_counter()
            sender.send(Run(decide(), time.perf_counter() - started))
        except BaseException as error:
            sender.send(repr(error))
        finally:
            os._exit(0)
    sender.close()
    run = Run("unknown", seconds)
    try:
        with suppress(EOFError):
            run = receiver.recv() if receiver.poll(seconds + 0.2) else run
    finally:
        with suppress(ProcessLookupError):
            os.killpg(child, signal.SIGKILL)
        os.waitpid(child, 0)
    if isinstance(run, str):
        raise RuntimeError(f"a contestant failed: {run}")
    return run if run.seconds <= seconds else Run("unknown", seconds)


def cross_check(name: str, expected: object, *runs: Run) -> None:
    if {expected, *(run.answer for run in runs)} >= {"yes", "no"}:
        raise RuntimeError(f"the answers to {name} differ: expected {expected}, got {runs}")


def fastest(action: Callable[[], object], repeats: int) -> float:
    def once() -> float:
        started = time.perf_counter()
        action()
        return time.perf_counter() - started

    return min(once() for _ in range(repeats))


def measure(words: list[str], limit: int = _LIMIT) -> Cost:
    """The cost of a command that must accept the document."""
    started = time.perf_counter()
    launched = [sys.executable, "-S", "-c", _LAUNCHER, "timeout", str(limit), *words]
    done = subprocess.run(launched, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 124):
        raise RuntimeError(f"{words[0]} did not accept the document: {done.stdout[:300]}{done.stderr[:300]}")
    return Cost(time.perf_counter() - started, int(done.stdout.split()[-1]) / 1024)


def command(*words: str) -> Callable[[], object]:
    return lambda: subprocess.run(words, check=True, capture_output=True)


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
