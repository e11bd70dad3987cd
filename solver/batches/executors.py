"""Run calls here, on a process pool or on a Dask cluster, and hand back the outcomes in order."""

import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import TypeVar

from solver.base.errors import InputError

_Item = TypeVar("_Item")
_T = TypeVar("_T")
# How far the workers may run ahead of a slow call.
_WINDOW = 512
_SECONDS_TO_CONNECT = 10


def run_in_order(
    function: Callable[[_Item], _T],
    items: Iterable[_Item],
    jobs: int | None,
    cluster: str | None = None,
    seconds: float | None = None,
) -> Iterator[tuple[_Item, Callable[[], _T]]]:
    """Each item with a call that gives its value or raises its error. With no `jobs`, all runs here."""
    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    if jobs is None and cluster is None:
        yield from ((item, partial(function, item)) for item in items)
        return
    from solver.batches.pool import IsolatedPool

    with _on_cluster(cluster) if cluster else IsolatedPool(jobs or 1, seconds) as executor:
        yield from _streamed(executor, function, items)


@contextmanager
def _on_cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask: install the "cluster" extra') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def _streamed(
    executor: Executor, function: Callable[[_Item], _T], items: Iterable[_Item]
) -> Iterator[tuple[_Item, Callable[[], _T]]]:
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
            yield next_one[0], next_one[1].result
    finally:
        abandoned.set()
        with suppress(queue.Empty):
            while True:
                submitted.get_nowait()
