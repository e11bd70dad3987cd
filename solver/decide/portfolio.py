"""A time-sliced portfolio on one core.

Every attempt is exact whenever it returns, so the first to return wins. Slices double from round to
round: an attempt that keeps no state between slices loses at most half of its time.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from solver.base import deadline
from solver.base.errors import CircuitTooLarge
from solver.encodings.circuit import Circuit
from solver.expr.nodes import Expr

_T = TypeVar("_T")
_FIRST_SLICE = 0.02
# A circuit past this size suggests that arithmetic is the better tool.
_SMALL_CIRCUIT, _GATES_A_LEAF = 60_000, 20


def small_circuit(*exprs: Expr) -> Circuit:
    return Circuit(_SMALL_CIRCUIT + _GATES_A_LEAF * sum(expr.leaves for expr in exprs))


class GaveUp(Exception):
    """An incomplete method has nothing left to try."""


class Attempt(NamedTuple, Generic[_T]):
    """`prepare` runs once, uncut. What it returns is called once a slice, until it returns itself."""

    method: str
    share: float
    prepare: Callable[[], Callable[[], _T]]


def rounds(attempts: Sequence[Attempt[_T]], shares_time: bool = True) -> Iterator[tuple[str, _T] | None]:
    """None after each round without a winner, then the winning method and its answer.

    With `shares_time` the caller has other work, so even the last attempt left is cut into slices.
    """
    waiting, prepared = list(attempts), dict[Attempt[_T], Callable[[], _T]]()
    seconds = _FIRST_SLICE
    while waiting:
        for attempt in list(waiting):
            outcome: list[_T] = []
            try:
                if attempt not in prepared:
                    prepared[attempt] = attempt.prepare()
                with deadline.time_slice(seconds * attempt.share if shares_time or len(waiting) > 1 else float("inf")):
                    outcome.append(prepared[attempt]())
            except (GaveUp, CircuitTooLarge):
                waiting.remove(attempt)
                prepared.pop(attempt, None)
            if outcome:
                yield attempt.method, outcome[0]
                return
        yield None
        seconds *= 2
    raise GaveUp


def race(attempts: Sequence[Attempt[_T]]) -> tuple[str, _T]:
    return next(filter(None, rounds(attempts, shares_time=False)))
