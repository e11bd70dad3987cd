"""Take whole cases off an expression: those that lie within another language, and those that lie outside it.

A case is a branch of a choice, or an end of a repetition's range. It stays as it was written, however many simple
sets it would make.
"""

from collections.abc import Callable

from solver.base import deadline
from solver.decide.routing.containment import decide_subset
from solver.decide.routing.overlap import decide_overlap
from solver.expr.algebra import power, product, union
from solver.expr.facts import flat_parts, largest_bound
from solver.expr.interval import Interval, add
from solver.expr.nodes import Choice, Expr, Repeat, as_power

_EFFORT_FOR_A_CASE = 0.04


class Sorting:
    """`inside`, `outside` and `unsure` are the cases of `expr`, which itself lies on both sides of `other`."""

    def __init__(self, expr: Expr, other: Expr) -> None:
        self._other, self._far = other, (largest_bound(other) + 1) ** 2
        self._known: dict[Expr, bool | None] = {}
        self.inside: list[Expr] = []
        self.outside: list[Expr] = []
        self.unsure: Expr | None = None
        parts = flat_parts(expr)
        for position, part in enumerate(parts):
            self._around = product([*parts[:position], *parts[position + 1 :]])
            if (rest := self._trimmed(part)) is None:
                return
            parts[position] = rest
        self.unsure = product(parts)

    def _trimmed(self, part: Expr) -> Expr | None:
        body, counts = as_power(part)
        if isinstance(part, Repeat) and counts.slack != 0:
            if (inner := self._without_ends(body, counts)) is None:
                return None
            counts = inner
        if not isinstance(body, Choice) or counts.high == 0:
            return power(body, counts)
        branches, fewer = list(body.children), Interval(max(counts.low - 1, 0), add(counts.high, -1))
        for branch in body.children:
            if self._taken(product([branch, power(union(branches), fewer)])):
                branches.remove(branch)
        return power(union(branches), counts) if branches or not counts.low else None

    def _without_ends(self, body: Expr, counts: Interval) -> Interval | None:
        low, high = counts
        top = low + self._far if high is None else high
        if self._is_settled(power(body, Interval(top, high))):
            start = _furthest(top, low, lambda count: self._is_settled(power(body, Interval(count, high))))
            self._taken(power(body, Interval(start, high)))
            if start == low:
                return None
            top = high = start - 1
        if self._is_settled(power(body, Interval(low, low))):
            end = _furthest(low, top, lambda count: self._is_settled(power(body, Interval(low, count))))
            self._taken(power(body, Interval(low, end)))
            if end == high:
                return None
            return Interval(end + 1, high)
        return Interval(low, high)

    def _is_settled(self, part: Expr) -> bool:
        return self._is_inside(product([self._around, part])) is not None

    def _taken(self, part: Expr) -> bool:
        if (is_inside := self._is_inside(case := product([self._around, part]))) is not None:
            (self.inside if is_inside else self.outside).append(case)
        return is_inside is not None

    def _is_inside(self, case: Expr) -> bool | None:
        """None if it lies on both sides, or if that is not seen soon."""
        if case not in self._known:
            self._known[case] = None
            with deadline.effort_slice(_EFFORT_FOR_A_CASE):
                if not decide_overlap(case, self._other):
                    self._known[case] = False
                elif decide_subset(case, self._other):
                    self._known[case] = True
        return self._known[case]


def _furthest(start: int, end: int, holds: Callable[[int], bool]) -> int:
    """The number nearest to `end` that bisection finds to hold. `start` does."""
    while start != end:
        way = 1 if end > start else -1
        if holds(middle := end - way * (abs(end - start) // 2)):
            start = middle
        else:
            end = middle - way
    return start
