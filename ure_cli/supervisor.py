"""Run a call in a forked child, so that the command keeps its promises whatever a solver does.

Native code can overstay a deadline, and it aborts the process when memory runs out. The parent stays
free to stop it and to say what happened.
"""

import os
import pickle
import select
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TypeVar

from solver.base.deadline import OutOfTime
from solver.base.errors import InternalError, OutOfReach
from solver.base.limits import memory_is_capped

_T = TypeVar("_T")
# The child gets this long past the timeout to stop by itself.
_GRACE_SECONDS = 0.6
_LONGEST_WAIT = 1e8
_OUT_OF_MEMORY = 101  # as an exit status of the child, and of Z3


def supervised(call: Callable[[], _T], seconds: float | None) -> _T:
    """What the call returns or raises. A child that overstays or dies is killed and reported."""
    if not hasattr(os, "fork") or threading.active_count() > 1:
        return call()
    (replies, reply_end), (lifeline, lifeline_end) = os.pipe(), os.pipe()
    oom_kills = _oom_kills()
    if not (child := os.fork()):
        os.close(lifeline_end)
        _serve(call, reply_end, lifeline)
    os.close(reply_end)
    os.close(lifeline)
    try:
        with open(replies, "rb") as stream:
            wait = seconds + _GRACE_SECONDS if seconds and seconds < _LONGEST_WAIT else None
            if not select.select([stream], [], [], wait)[0]:
                raise OutOfTime
            reply = stream.read()
    finally:
        os.kill(child, signal.SIGKILL)
        ending = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        os.close(lifeline_end)
    if len(reply) < 2 or not reply.endswith(pickle.STOP):
        raise _cause_of_death(ending, is_after_an_oom_kill=_oom_kills() > oom_kills)
    returned, value = pickle.loads(reply[1:])
    if not returned:
        raise value
    result: _T = value
    return result


def _oom_kills() -> int:
    """How many processes Linux has killed for want of memory."""
    with suppress(OSError), open("/proc/vmstat") as counters:
        return sum(int(line.split()[1]) for line in counters if line.startswith("oom_kill "))
    return 0


def _cause_of_death(ending: int, is_after_an_oom_kill: bool) -> Exception:
    """`ending` is the child's exit status, or else a signal's number with a minus."""
    was_killed = -ending in (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU)
    # Z3 does not survive every failed allocation, so under a cap a crash means the same.
    if ending == _OUT_OF_MEMORY or (memory_is_capped() and not was_killed):
        return MemoryError()
    if -ending == signal.SIGKILL and is_after_an_oom_kill:
        return MemoryError()
    if -ending == signal.SIGSEGV:
        return InternalError("a solver crashed")
    how = f"signal {-ending} ({signal.strsignal(-ending)})" if ending < 0 else f"status {ending}"
    return OutOfReach(f"the process that worked on it ended with {how}")


def _serve(call: Callable[[], object], reply_end: int, lifeline: int) -> NoReturn:
    def follow_parent() -> None:
        os.read(lifeline, 1)
        os._exit(0)

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        os.dup2(2, 1)  # what a library prints is no result
        with suppress(RuntimeError):
            threading.Thread(target=follow_parent, daemon=True).start()
        try:
            outcome = True, call()
        except Exception as error:
            # Once Dask is loaded, these are pickled too, and a parser's own error may not allow that.
            error.__cause__ = error.__context__ = None
            outcome = False, error
        # The first byte says that the deciding is over, since pickling a large result takes time too.
        os.write(reply_end, b"!")
        with open(reply_end, "wb") as stream:
            pickle.dump(outcome, stream)
    except MemoryError:
        os._exit(_OUT_OF_MEMORY)
    finally:
        os._exit(0)
