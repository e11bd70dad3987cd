"""The method `halves`: meet in the middle.

A word of A || B is a word of A and a word of B that add up to it. Listing both halves costs about the square root of
listing the whole.
"""

from functools import partial
from math import log2

from solver.base import deadline, prices
from solver.decide.methods.shared.bits import size_of
from solver.decide.methods.shared.lists import Lists
from solver.decide.methods.shared.moves import Space, Vector, copies_in, minus
from solver.decide.methods.shared.routes import Add, Each, Either, Route, Star, route_of
from solver.decide.methods.shared.sides import cost_of_routes, handed_by, space_of
from solver.decide.methods.shared.walks import Tracing, Trail, Walk, operations
from solver.decide.questions import Foreseeable, Membership, Plan, Planners
from solver.expr.derivation import Handed


def plan_member(question: Membership) -> list[Plan[Handed]]:
    return [Plan(partial(_Meeting, question, space_of(question)), 2 * cost_of_routes(question))]


def _freedom(route: Route, word: Vector) -> float:
    """The logarithm of a bound on the route's words that fit in `word`."""
    deadline.check(prices.ROUTE_STEP)
    if isinstance(route, Add):
        return 0
    if isinstance(route, Star):
        return log2(1 + copies_in(route.move.counts, word))
    if isinstance(route, Each):
        return sum([_freedom(step, word) for step in route.steps])
    if isinstance(route, Either):
        return log2(len(route.options) or 1) + max([_freedom(option, word) for option in route.options], default=0)
    return min((1 + _freedom(route.body, word)) * min(route.high or 100, 100), 1_000)


def _halved(route: Route, word: Vector) -> tuple[Route, Route]:
    """Two routes of about equal freedom that add up to this one. Under a choice, the first is all of it."""
    halves: tuple[list[Route], list[Route]] = [], []
    loads = [0.0, 0.0]
    for step in route.steps if isinstance(route, Each) else [route]:
        lighter = loads.index(min(loads))
        halves[lighter].append(step)
        loads[lighter] += _freedom(step, word)
    return Each(halves[0]), Each(halves[1])


def _alternatives(route: Route, word: Vector) -> list[Route]:
    """Routes whose union is this one. A choice that has most of the freedom is opened, or it could not be halved."""
    steps = route.steps if isinstance(route, Each) else [route]
    freest = max(steps, key=partial(_freedom, word=word))
    if not isinstance(freest, Either) or _freedom(freest, word) < max(12, 0.6 * _freedom(route, word)):
        return [route]
    rest = list(steps)
    rest.remove(freest)
    return [Each([*rest, *(option.steps if isinstance(option, Each) else [option])]) for option in freest.options]


class _Meeting(Foreseeable):
    def __init__(self, question: Membership, space: Space) -> None:
        self._space, self._word = space, space.vector(question.word)
        self._lists = Lists(self._word, longest=sum(self._word))
        routes = _alternatives(route_of(question.expr, space), self._word)
        self._pending = [_halved(route, self._word) for route in routes]
        self._walks: list[Walk[Trail[set[int]]]] = []
        self.effort = sum(self._effort(half) for halves in self._pending for half in halves)

    def _effort(self, half: Route) -> float:
        steps, box = operations(half, lambda _: 3, 12), min(size_of(self._word), 2**60)
        words: float = 2 ** min(_freedom(half, self._word), 60)
        # A list that keeps growing costs about what its last steps do.
        return prices.HALF_OPERATION * steps + prices.LISTED_WORD * min(3 * words, steps * box)

    def __call__(self) -> Handed | None:
        while self._pending:
            if not self._walks:
                self._tracing = Tracing(self._lists)
                self._walks = [Walk(self._tracing, half) for half in self._pending[-1]]
            if (handed := self._met(self._walks[0](), self._walks[1]())) is not None:
                return handed
            self._walks = []
            self._pending.pop()
        return None

    def _met(self, first: Trail[set[int]], second: Trail[set[int]]) -> Handed | None:
        """Both fit in the word, so no count carries over when they are added."""
        whole = self._lists.packed(self._word)
        deadline.charge(prices.LISTED_WORD * len(second.words))
        if not (meetings := first.words.intersection(map(whole.__sub__, second.words))):
            return None
        ours = self._lists.unpacked(min(meetings))
        way = self._tracing.way_to(first, ours) + self._tracing.way_to(second, minus(self._word, ours))
        return handed_by(way, self._space)


HALVES_PLANNERS = Planners(member=plan_member)
