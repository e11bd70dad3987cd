"""An order for some children that a rule accepts, with as few of them moved as can be found.

Children of one name keep their order, so an order is a choice of the next name at each step. A child may go next if
the counts that remain are a word of what the rule has still to come: that is membership, which the engine decides.
"""

import heapq
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import count
from typing import Any, NamedTuple, Protocol

from solver.base import deadline
from solver.decide.reasons import out_of_range
from solver.decide.routing.membership import accepts
from solver.expr.facts import count_ranges
from solver.expr.nodes import Expr

_MOST_STEPS, _FIRST_STEPS, _STEPS_A_CHILD = 20_000, 60_000, 5


class Step(Protocol):
    """Where a child leads."""

    @property
    def position(self) -> Hashable: ...


class Order(Protocol):
    """An automaton over the names of children: a type's content model, or a pattern of RELAX NG."""

    @property
    def start(self) -> Hashable: ...

    def after(self, position: Any, name: str) -> Step | None: ...

    def can_end(self, position: Any) -> bool: ...

    def symbol_for(self, name: str) -> str | None: ...

    def counts_to_come(self, position: Any) -> Expr: ...


class SearchBudget:
    """For one document's searches for fewer moves, which are exponential at worst. Past it, a first order is kept."""

    def __init__(self) -> None:
        self.steps = _FIRST_STEPS


class _Point(NamedTuple):
    position: Hashable
    used: tuple[int, ...]  # how many children of each name have been placed


class _Option(NamedTuple):
    child: int
    point: _Point


def is_in_order(order: Order, names: Sequence[str]) -> bool:
    """Whether the content model accepts these children as they stand."""
    position = order.start
    for name in names:
        deadline.check()
        if (step := order.after(position, name)) is None:
            return False
        position = step.position
    return order.can_end(position)


def best_order(
    order: Order, names: Sequence[str], runs: Sequence[int] | None = None, budget: SearchBudget | None = None
) -> list[int] | None:
    """The children's indices in their new order; None if no order will do.

    `runs` numbers the stretches that they stand in, from left to right. A child stays within its own.
    With no `budget`, any order will do.
    """
    if is_in_order(order, names):
        return list(range(len(names)))
    search = _Search(order, names, runs or [0] * len(names))
    if (first := search.any_order(exact=False) or search.any_order(exact=True)) is None:
        return None
    if budget and search.had_a_choice and (moves := _moves(first)) > 1:
        budget.steps += _STEPS_A_CHILD * len(names)
        return search.order_with_fewer(moves, budget) or first
    return first


def _moves(children: list[int]) -> int:
    """All but a longest rising subsequence have to move."""
    ends: list[int] = []
    for child in children:
        place = bisect_left(ends, child)
        ends[place : place + 1] = [child]
    return len(children) - len(ends)


class _Search:
    def __init__(self, order: Order, names: Sequence[str], runs: Sequence[int]) -> None:
        self._order, self._runs, self._total = order, runs, len(names)
        self._by_name: dict[str, list[int]] = {}
        for child, name in enumerate(names):
            self._by_name.setdefault(name, []).append(child)
        self._symbols = [order.symbol_for(name) or "" for name in self._by_name]
        self._start = _Point(order.start, (0,) * len(self._by_name))
        self._ranges = lru_cache(1_000)(lambda position: count_ranges(order.counts_to_come(position)))
        self.had_a_choice = False

    def _options(self, point: _Point) -> list[_Option]:
        """The children that can go next as far as each count alone tells, the earliest first."""
        options, run = [], self._runs[sum(point.used)]
        for index, (name, children) in enumerate(self._by_name.items()):
            deadline.check()
            if (used := point.used[index]) == len(children) or self._runs[children[used]] != run:
                continue
            if step := self._order.after(point.position, name):
                further = _Point(step.position, (*point.used[:index], used + 1, *point.used[index + 1 :]))
                if not out_of_range(self._ranges(step.position), self._left(further)):
                    options.append(_Option(children[used], further))
        self.had_a_choice |= len(options) > 1
        return sorted(options, key=lambda option: option.child)

    def _left(self, point: _Point) -> Counter[str]:
        left: Counter[str] = Counter()
        for symbol, children, used in zip(self._symbols, self._by_name.values(), point.used, strict=True):
            left[symbol] += len(children) - used
        return +left

    def _promising(self, point: _Point, exact: bool) -> Iterator[_Option]:
        options = self._options(point)
        for option in options if exact else options[:1]:
            if len(options) == 1 or not exact or self._can_be_completed(option.point):
                yield option

    def _can_be_completed(self, point: _Point) -> bool:
        return accepts(self._order.counts_to_come(point.position), self._left(point))

    def any_order(self, exact: bool) -> list[int] | None:
        """Always take the earliest child that fits. Without `exact`, it is taken on trust, and never taken back."""
        if not self._total:
            return None
        taken, options, failed = list[_Option](), [self._promising(self._start, exact)], set[_Point]()
        while options:
            if (option := next(options[-1], None)) is None:
                options.pop()
                if taken:
                    failed.add(taken.pop().point)
            elif len(taken) + 1 == self._total:
                if self._order.can_end(option.point.position):
                    return [one.child for one in (*taken, option)]
            elif option.point not in failed:
                taken.append(option)
                options.append(self._promising(option.point, exact))
        return None

    def order_with_fewer(self, moves: int, budget: SearchBudget) -> list[int] | None:
        """Cheapest first. A child that is placed either stays, and all that it passes must move, or moves itself."""
        tick, seen = count(), set[tuple[_Point, int]]()
        heap = [_Partial(0, 0, 0, self._start, -1, None)]
        options_at = cache(self._options)
        while heap and budget.steps and len(seen) < _MOST_STEPS:
            partial = heapq.heappop(heap)
            if (partial.point, partial.last_to_stay) in seen:
                continue
            seen.add((partial.point, partial.last_to_stay))
            budget.steps -= 1
            deadline.check()
            if -partial.minus_length == self._total:
                if self._order.can_end(partial.point.position):
                    return partial.children()
                continue
            for child, point in options_at(partial.point):
                for cost, last in self._ways_to_place(child, partial):
                    if (total := partial.moves + cost) < moves:
                        longer = _Partial(total, partial.minus_length - 1, next(tick), point, last, (child, partial))
                        heapq.heappush(heap, longer)
        return None

    def _ways_to_place(self, child: int, partial: "_Partial") -> list[tuple[int, int]]:
        """The moves that each adds, and the last child that has then stayed."""
        if child < (last := partial.last_to_stay):
            return [(0, last)]  # it was counted when it was passed
        lists = zip(self._by_name.values(), partial.point.used, strict=True)
        passed = sum(max(bisect_left(own, child) - max(used, bisect_left(own, last)), 0) for own, used in lists)
        return [(passed, child), (1, last)] if passed else [(0, child)]


class _Partial(NamedTuple):
    moves: int
    minus_length: int  # so that the longest of the cheapest goes on
    tick: int
    point: _Point
    last_to_stay: int
    latest: "tuple[int, _Partial] | None"

    def children(self) -> list[int]:
        children, latest = [], self.latest
        while latest:
            children.append(latest[0])
            latest = latest[1].latest
        return children[::-1]
