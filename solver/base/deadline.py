"""Deadlines. One is in force per thread, so that any long loop can check it without being handed it."""

import math
import time
from contextvars import ContextVar

from solver.base.errors import InputError

DEFAULT_TIMEOUT = 60.0
_end: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    """The deadline in force has passed."""


def remaining() -> float:
    return _end.get() - time.monotonic()


def check() -> None:
    if time.monotonic() >= _end.get():
        raise OutOfTime


def check_timeout(seconds: float | None) -> None:
    if seconds is not None and not seconds >= 0:
        raise InputError(f"the timeout must be 0 or more seconds, not {seconds}")


class time_limit:
    """Tighten the deadline for a block. None and 0 leave it as it is."""

    def __init__(self, seconds: float | None) -> None:
        check_timeout(seconds)
        self._seconds = seconds or math.inf

    def __enter__(self) -> None:
        self._token = _end.set(min(_end.get(), time.monotonic() + self._seconds))

    def __exit__(self, *_: object) -> None:
        _end.reset(self._token)


class time_slice:
    """Abandon the block quietly after `seconds`. An outer deadline still raises.

    These are classes because a generator that swallows an exception forms a cycle with its traceback, which would
    keep every solver of the abandoned block alive.
    """

    def __init__(self, seconds: float) -> None:
        self._limit = time_limit(max(seconds, 1e-6))

    def __enter__(self) -> None:
        self._limit.__enter__()

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        self._limit.__exit__()
        if kind is OutOfTime:
            check()
        return kind is OutOfTime
