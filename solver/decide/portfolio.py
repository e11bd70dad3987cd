"""A time-sliced portfolio on one core.

Every search is exact whenever it returns, so the first to return wins. Slices double from round to
round: a search that keeps no state between slices loses at most half of its time.
"""

import math
from contextlib import suppress
from typing import Generic, NamedTuple

from solver.base import deadline
from solver.base.errors import CircuitTooLarge
from solver.base.limits import collector_paused
from solver.decide import methods
from solver.decide.methods import Method
from solver.decide.questions import Found, GaveUp, NotApplicable, Plan, Question, Search
from solver.decide.turns import PAUSE, Task, finish

_FIRST_SLICE = 0.02


class Verdict(NamedTuple, Generic[Found]):
    method: Method
    found: Found | None  # None if there is nothing to find


class Attempt(Generic[Found]):
    """A plan under way."""

    def __init__(self, method: Method, plan: Plan[Found]) -> None:
        self.method, self.plan = method, plan
        self._search: Search[Found] | None = None

    def turn(self, seconds: float) -> Verdict[Found] | None:
        """None if the time was not enough."""
        with collector_paused():
            self._search = self._search or self.plan.start()
        with deadline.effort_slice(seconds):
            return Verdict(self.method, self._search())
        return None


def attempts_at(question: Question[Found], only: Method | None = None) -> list[Attempt[Found]]:
    """The plans of one method, or of all that apply, with the cheapest first."""
    attempts = [Attempt(only, plan) for plan in only.plans(question)] if only else []
    for method in () if only else methods.TABLE:
        with suppress(NotApplicable):
            attempts += [Attempt(method, plan) for plan in method.plans(question)]
    return sorted(attempts, key=lambda attempt: attempt.plan.cost)


def rounds(attempts: list[Attempt[Found]], has_company: bool = True) -> Task[Verdict[Found]]:
    """Pauses after each round without a winner. With no company, the last attempt left runs uncut."""
    waiting, seconds = attempts, _FIRST_SLICE
    while True:
        for attempt in list(waiting):
            uncut = len(waiting) == 1 and not has_company
            try:
                if verdict := attempt.turn(math.inf if uncut else seconds * attempt.plan.share):
                    return verdict
            except (GaveUp, CircuitTooLarge) as why:
                waiting.remove(attempt)
                if not waiting:
                    raise attempt.method.refusal(why.args[0]) from None
        yield PAUSE
        seconds *= 2


def race(question: Question[Found], only: Method | None = None) -> Verdict[Found]:
    return finish(rounds(attempts_at(question, only), has_company=False))
