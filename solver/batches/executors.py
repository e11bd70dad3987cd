"""Run calls here, on a process pool or on a Dask cluster, and hand back the outcomes in order."""

import queue
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import suppress
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from solver.base import trace
from solver.base.errors import InputError, warn

_Item = TypeVar("_Item")
_T = TypeVar("_T")
# How far the workers may run ahead of a slow call.
_WINDOW = 512
_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_LOOKS = 0.5


def run_in_order(
    function: Callable[[_Item], _T],
    items: Iterable[_Item],
    jobs: int | None,
    cluster: str | None = None,
    seconds: float | None = None,
) -> Generator[tuple[_Item, Callable[[], _T]], None, None]:
    """Each item with a call that gives its value or raises its error. With no `jobs`, all runs here."""
    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    if jobs is None and cluster is None:
        yield from ((item, partial(function, item)) for item in items)
        return
    if trace.is_on():
        traced = _elsewhere(partial(_with_trace, function), items, jobs, cluster, seconds)
        yield from ((item, partial(_replayed, outcome)) for item, outcome in traced)
    else:
        yield from _elsewhere(function, items, jobs, cluster, seconds)


class _Traced(NamedTuple, Generic[_T]):
    lines: list[str]
    outcome: _T | Exception


def _with_trace(function: Callable[[_Item], _T], item: _Item) -> _Traced[_T]:
    with trace.captured() as lines:
        try:
            return _Traced(lines, function(item))
        except Exception as error:
            return _Traced(lines, error)


def _replayed(call: Callable[[], _Traced[_T]]) -> _T:
    lines, outcome = call()
    for line in lines:
        trace.emit(line)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _elsewhere(
    function: Callable[[_Item], _T],
    items: Iterable[_Item],
    jobs: int | None,
    cluster: str | None,
    seconds: float | None,
) -> Iterator[tuple[_Item, Callable[[], _T]]]:
    if cluster:
        yield from _on_cluster(cluster, function, items)
        return
    from solver.batches.pool import IsolatedPool

    with IsolatedPool(jobs or 1, seconds) as executor:
        yield from ((item, future.result) for item, future in _streamed(executor, function, items))


def _on_cluster(
    address: str, function: Callable[[_Item], _T], items: Iterable[_Item]
) -> Iterator[tuple[_Item, Callable[[], _T]]]:
    """A lost scheduler ends the run. It is no outcome of the items that were pending."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask: install the "cluster" extra') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            if not client.nthreads():
                warn(f"the scheduler at {address} has no workers; waiting for one")
            for item, future in _streamed(client.get_executor(pure=False), function, items):
                while not future.done() and client.status == "running":
                    wait([future], _SECONDS_BETWEEN_LOOKS)
                if not future.done() or future.cancelled() or (future.exception() and client.status != "running"):
                    raise CancelledError
                yield item, future.result
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError):
                raise
            advice = "the remaining lines have no result, and --resume takes them up"
            raise InputError(f"the Dask scheduler at {address} is gone; {advice}") from None


def _streamed(
    executor: Executor, function: Callable[[_Item], _T], items: Iterable[_Item]
) -> Iterator[tuple[_Item, Future[_T]]]:
    """A thread reads the input, so that finished results never wait for the next item to arrive."""
    submitted: queue.Queue[tuple[_Item, Future[_T]] | BaseException | None] = queue.Queue(_WINDOW)
    abandoned = threading.Event()

    def feed() -> None:
        try:
            for item in items:
                submitted.put((item, executor.submit(function, item)))
                if abandoned.is_set():
                    return
            submitted.put(None)
        except BaseException as error:
            submitted.put(error)

    threading.Thread(target=feed, name="ure-feed", daemon=True).start()
    try:
        while (next_one := submitted.get()) is not None:
            if isinstance(next_one, BaseException):
                raise next_one
            yield next_one
    finally:
        abandoned.set()
        with suppress(queue.Empty):
            while True:
                submitted.get_nowait()
