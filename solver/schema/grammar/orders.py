"""An order of some children that a pattern takes."""

from collections import Counter, deque
from collections.abc import Collection, Iterable, Sequence

from solver.base import deadline
from solver.schema.grammar.bags import Bags
from solver.schema.grammar.derivatives import Derivatives
from solver.schema.grammar.patterns import NOT_ALLOWED, ONLY_TEXT, Leaves, Pattern


class Orders:
    """A child is given as the leaves that it matches. `texts` are the positions before which there is text."""

    def __init__(self, derivatives: Derivatives, bags: Bags) -> None:
        self._derivatives, self._bags = derivatives, bags

    def after(self, pattern: Pattern, kinds: Iterable[Leaves]) -> Pattern:
        for kind in kinds:
            if (pattern := self._derivatives.after(pattern, kind)) is NOT_ALLOWED:
                break
        return pattern

    def order(self, pattern: Pattern, kinds: Sequence[Leaves], texts: Collection[int]) -> list[int] | None:
        """Each place gets the earliest child that leaves a way to go on. That never fails unless text is in the way."""
        waiting: dict[Leaves, deque[int]] = {}
        for index, kind in enumerate(kinds):
            waiting.setdefault(kind, deque()).append(index)
        order, has_passed_one = list[int](), True
        while waiting:
            # Most often the rest needs no care, and then no question to the expression engine.
            if has_passed_one and (rest := self._carelessly(pattern, waiting, len(order), texts)) is not None:
                return order + rest
            pattern = self.after(pattern, [ONLY_TEXT] * (len(order) in texts))
            bag = Counter({kind: len(indexes) for kind, indexes in waiting.items()})
            bag[ONLY_TEXT] += any(position > len(order) for position in texts)
            earliest = _earliest_first(waiting)
            fitting = (kind for kind in earliest if self._bags.fits(self.after(pattern, [kind]), bag - Counter([kind])))
            if (chosen := next(fitting, None)) is None:
                return None
            pattern, has_passed_one = self.after(pattern, [chosen]), chosen is not earliest[0]
            order.append(_taken(waiting, chosen))
        return order if self.after(pattern, [ONLY_TEXT] * (len(order) in texts)).nullable else None

    def _carelessly(
        self, pattern: Pattern, waiting: dict[Leaves, deque[int]], placed: int, texts: Collection[int]
    ) -> list[int] | None:
        waiting, order = {kind: indexes.copy() for kind, indexes in waiting.items()}, list[int]()
        while True:
            deadline.check()
            pattern = self.after(pattern, [ONLY_TEXT] * (placed + len(order) in texts))
            if not waiting:
                return order if pattern.nullable else None
            if not (kinds := [kind for kind in _earliest_first(waiting) if not kind.isdisjoint(pattern.firsts)]):
                return None
            pattern = self.after(pattern, kinds[:1])
            order.append(_taken(waiting, kinds[0]))


def _earliest_first(waiting: dict[Leaves, deque[int]]) -> list[Leaves]:
    return sorted(waiting, key=lambda kind: waiting[kind][0])


def _taken(waiting: dict[Leaves, deque[int]], kind: Leaves) -> int:
    index = waiting[kind].popleft()
    if not waiting[kind]:
        del waiting[kind]
    return index
