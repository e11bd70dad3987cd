"""Deadlines, and a measure of effort. Each thread has one clock, so any long loop can check it unasked.

Effort is counted, not timed: each step adds the seconds that it is reckoned to take. So a slice of effort ends at the
same step on every run, however busy the machine is, and the same method wins with the same witness.
"""

import math
import threading
import time

from solver.base import prices
from solver.base.errors import InputError

DEFAULT_TIMEOUT = 60.0
# A slice of effort also ends in real time, in case its steps were reckoned far too cheap.
_BACKSTOP_FACTOR, _BACKSTOP_SECONDS = 4, 0.1


class OutOfTime(Exception):
    """The deadline in force has passed."""


class _Clock:
    __slots__ = ("effort", "effort_end", "end")

    def __init__(self) -> None:
        self.effort = 0  # in nanoseconds: whole numbers add up alike whatever came before
        self.effort_end = self.end = math.inf


class _ThisThread(threading.local):
    def __init__(self) -> None:
        self.clock = _Clock()


_this_thread = _ThisThread()


def check(effort: float = prices.STEP) -> None:
    """Account for a step that is about to be taken, and raise if there is no room for it."""
    clock = _this_thread.clock
    clock.effort += int(effort * 1e9)
    if clock.effort >= clock.effort_end or time.monotonic() >= clock.end:
        raise OutOfTime


def charge(effort: float) -> None:
    """Account for work that is done. Its result is worth keeping, so only the next check raises."""
    _this_thread.clock.effort += int(effort * 1e9)


def remaining() -> float:
    return _this_thread.clock.end - time.monotonic()


def remaining_effort() -> float:
    clock = _this_thread.clock
    return (clock.effort_end - clock.effort) / 1e9


class Meter:
    """The effort since it was made."""

    def __init__(self) -> None:
        self._start = _this_thread.clock.effort

    @property
    def effort(self) -> float:
        return (_this_thread.clock.effort - self._start) / 1e9


def check_timeout(seconds: float | None) -> None:
    if seconds is not None and not seconds >= 0:
        raise InputError(f"the timeout must be 0 or more seconds, not {seconds}")


class _Limit:
    def __init__(self, seconds: float, effort: float = math.inf) -> None:
        self._seconds, self._effort = seconds, effort

    def __enter__(self) -> None:
        clock = _this_thread.clock
        self._outer = clock.end, clock.effort_end
        clock.end = min(clock.end, time.monotonic() + self._seconds)
        if self._effort < math.inf:
            clock.effort_end = min(clock.effort_end, clock.effort + int(self._effort * 1e9))

    def _lift(self) -> None:
        clock = _this_thread.clock
        clock.end, clock.effort_end = self._outer


class _Deadline(_Limit):
    def __exit__(self, *_: object) -> None:
        self._lift()


class _Slice(_Limit):
    """A class, since a generator that swallows an exception forms a cycle that keeps the block's solvers alive."""

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        self._lift()
        if kind is OutOfTime:
            check(0)
        return kind is OutOfTime


def time_limit(seconds: float | None) -> _Deadline:
    """Tighten the deadline for a block. None and 0 leave it as it is."""
    check_timeout(seconds)
    return _Deadline(seconds or math.inf)


def time_slice(seconds: float) -> _Slice:
    """Abandon the block quietly after `seconds`. An outer deadline still raises."""
    return _Slice(seconds)


def effort_slice(effort: float, most_seconds: float = math.inf) -> _Slice:
    """Like `time_slice`, for work that should end at the same step on every run."""
    return _Slice(min(most_seconds, _BACKSTOP_FACTOR * effort + _BACKSTOP_SECONDS), effort)
