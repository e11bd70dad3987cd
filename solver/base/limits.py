"""The stated limits (docs/limits.md), and the interpreter headroom that they need."""

import gc
import sys
import threading
from collections.abc import Callable
from contextlib import ContextDecorator

MAX_BRACKET_DEPTH = 500
MAX_OPERATOR_DEPTH = 2_000
MAX_DEFINITIONS = 100_000
MAX_ELIMINATED_NODES = 500_000
MAX_QUERY_STEPS = 5_000
MAX_DOCUMENT_DEPTH = 100_000
MAX_ENTITY_DEPTH = 200
MAX_INCLUDE_DEPTH = 50
MAX_INCLUDE_FACTOR = 1_000  # XInclude may read this many times the size of the files
FREE_INCLUDED_BYTES = 8 << 20  # below this, the factor does not apply
LEAST_INCLUDED_BYTES = 4_096  # that one inclusion counts for, since opening a file takes time too
MAX_XSD_DEPTH = 100
MAX_CACHE_BYTES = 100_000_000
MAX_CACHE_ENTRIES = 500
MAX_COUNT_DIGITS = 10_000
MAX_WITNESS_ELEMENTS = 100_000
MAX_RELAX_NG_COPIES = 1_000
MAX_CIRCUIT_SIZE = 3_000_000
MAX_SOURCE_VARIABLES = 1_000_000
MAX_METHOD_BYTES = 1_000_000_000
MAX_TABLE_BITS = 250_000_000
MAX_LINEAR_SETS = 5_000
MAX_SIMPLE_SETS = 50_000
MAX_RESULT_LEAVES = 10_000
MAX_LATTICE_VARIABLES = 120
MAX_LATTICE_BITS = 4_096  # of the largest number in each equation, added up
MAX_LATTICE_WORK = 250_000_000  # those bits times the cube of the variables: about a second in FLINT
MAX_TRACE_BYTES = 300_000_000
MAX_ELIMINATION_COLUMNS = 3_000
MAX_ELIMINATION_WORK = 4 * 10**9  # rows times columns times the lesser of the two: about a second in FLINT

_FRAMES = 20 * MAX_OPERATOR_DEPTH


class _SharedChange(ContextDecorator):
    """A change to the interpreter that holds from when the first thread enters until the last one leaves."""

    def __init__(self, change: Callable[[], Callable[[], None]]) -> None:
        self._change = change  # returns what undoes it
        self._lock = threading.RLock()
        self._users = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._undo = self._change()
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._undo()


def _lift_limits() -> Callable[[], None]:
    frames, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    sys.setrecursionlimit(frames + _FRAMES)
    sys.set_int_max_str_digits(0)

    def restore() -> None:
        sys.setrecursionlimit(frames)
        sys.set_int_max_str_digits(digits)

    return restore


def _pause_collector() -> Callable[[], None]:
    restore = gc.enable if gc.isenabled() else gc.disable
    gc.disable()
    return restore


_HEADROOM, _PAUSE = _SharedChange(_lift_limits), _SharedChange(_pause_collector)


def headroom() -> _SharedChange:
    """Lift Python's recursion and digit limits."""
    return _HEADROOM


def collector_paused() -> _SharedChange:
    """For work that makes many objects and few cycles. On a large heap, the collector's scans would double its time."""
    return _PAUSE


def memory_is_capped() -> bool:
    """Whether the address space has a limit, as `ulimit -v` sets it."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY
