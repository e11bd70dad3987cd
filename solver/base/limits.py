"""The stated limits (docs/limits.md), and the interpreter headroom that they need."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

MAX_BRACKET_DEPTH = 500
MAX_OPERATOR_DEPTH = 2_000
MAX_QUERY_STEPS = 5_000
MAX_DOCUMENT_DEPTH = 100_000
MAX_COUNT_DIGITS = 10_000
MAX_WITNESS_ELEMENTS = 100_000
MAX_CIRCUIT_SIZE = 3_000_000
MAX_SOURCE_VARIABLES = 1_000_000

_FRAMES = 20 * MAX_OPERATOR_DEPTH
_lock = threading.Lock()
_users = 0
_saved = (0, 0)


@contextmanager
def headroom() -> Iterator[None]:
    """Lift Python's recursion and digit limits until the last thread leaves, then restore them."""
    global _users, _saved
    with _lock:
        if not _users:
            _saved = sys.getrecursionlimit(), sys.get_int_max_str_digits()
            sys.setrecursionlimit(_saved[0] + _FRAMES)
            sys.set_int_max_str_digits(0)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                sys.setrecursionlimit(_saved[0])
                sys.set_int_max_str_digits(_saved[1])


@contextmanager
def collector_paused() -> Iterator[None]:
    """For linear work that makes no cycles. On a large heap, the collector's scans would make it superlinear."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def memory_is_capped() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY
