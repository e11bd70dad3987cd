"""Deadlines. One is in force per thread, so that any long loop can check it without being handed it."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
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


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Tighten the deadline. None and 0 leave it as it is."""
    check_timeout(seconds)
    token = _end.set(min(_end.get(), time.monotonic() + (seconds or math.inf)))
    try:
        yield
    finally:
        _end.reset(token)


@contextmanager
def time_slice(seconds: float) -> Iterator[None]:
    """Abandon the block quietly after `seconds`. An outer deadline still raises."""
    try:
        with time_limit(max(seconds, 1e-6)):
            yield
    except OutOfTime:
        check()
