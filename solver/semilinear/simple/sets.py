"""A simple set: a base word plus any sum of some periods, each taken up to its own number of times.

The periods are linearly independent unless a function says otherwise, so each word has one such sum. A bounded period
may take symbols away: `(a | b)^9` is `b^9` plus up to nine times "an a more and a b less".
"""

import math
from collections.abc import Iterable
from operator import attrgetter, le
from typing import NamedTuple

from solver.base import deadline, prices
from solver.base.errors import GaveUp
from solver.base.limits import MAX_SIMPLE_SETS
from solver.expr.interval import Interval, multiply
from solver.semilinear.parikh import Vector, plus, scaled


class Period(NamedTuple):
    """A vector that may be added any number of times up to `most`. A `most` of None is no bound."""

    step: Vector
    most: int | None = None  # copies, of which there may be none


class SimpleSet(NamedTuple):
    """Build one with `simple_set`, so that equal sets look equal."""

    base: Vector  # a shortest word
    periods: tuple[Period, ...] = ()

    @property
    def steps(self) -> tuple[Vector, ...]:
        return tuple([period.step for period in self.periods])

    def shifted(self, word: Vector) -> "SimpleSet":
        return SimpleSet(plus(self.base, word), self.periods)

    def power(self, count: int) -> "SimpleSet":
        """The sums of `count` of its words, which is at least one."""
        periods = [Period(step, multiply(most, count)) for step, most in self.periods]
        return SimpleSet(scaled(self.base, count), tuple(periods))

    def narrowed(self, index: int, copies: Interval) -> "SimpleSet":
        """Its words that take one period so many times."""
        step = self.periods[index].step
        own = () if copies.slack == 0 else (Period(step, copies.slack),)
        periods = (*self.periods[:index], *own, *self.periods[index + 1 :])
        return SimpleSet(plus(self.base, scaled(step, copies.low)), periods)

    def slices(self, index: int, copies: range) -> list["SimpleSet"]:
        """One for each of these numbers of copies of a period."""
        need_room(copies.stop - copies.start)
        return [self.narrowed(index, Interval(count, count)) for count in copies]

    def every_nth(self, index: int, first: int, stride: int) -> "SimpleSet":
        """Its words that take one period `first` times, or any number of strides more."""
        step, most = self.periods[index]
        own = Period(scaled(step, stride), None if most is None else (most - first) // stride)
        return simple_set(
            plus(self.base, scaled(step, first)), [*self.periods[:index], own, *self.periods[index + 1 :]]
        )

    def hull(self) -> "Hull":
        """The least and the greatest count on each axis."""
        lows, highs = list[float](self.base), list[float](self.base)
        for step, most in self.periods:
            for axis, count in enumerate(step):
                ends = highs if count > 0 else lows
                if count and isinstance(ends[axis], int):
                    ends[axis] = ends[axis] + count * most if most else math.inf if count > 0 else -math.inf
        return Hull(lows, highs)


class Hull(NamedTuple):
    """The least and greatest count on each axis: a whole number, or an infinity."""

    lows: list[float]
    highs: list[float]

    def shifted(self, word: Vector) -> "Hull":
        return Hull(_moved(self.lows, word), _moved(self.highs, word))

    def meets(self, other: "Hull") -> bool:
        return all(map(le, self.lows, other.highs)) and all(map(le, other.lows, self.highs))

    def holds(self, other: "Hull") -> bool:
        return all(map(le, self.lows, other.lows)) and all(map(le, other.highs, self.highs))


def _moved(ends: list[float], word: Vector) -> list[float]:
    """A count may be too large to be added to a float."""
    return [end + count if type(end) is int else end for end, count in zip(ends, word, strict=True)]


def simple_set(base: Vector, periods: Iterable[Period]) -> SimpleSet:
    """Periods are sorted, and turned so that they make no word shorter."""
    kept = []
    for step, most in periods:
        if most and forward(step) != step:
            base, step = plus(base, scaled(step, most)), forward(step)
        if most != 0 and any(step):
            kept.append(Period(step, most))
    return SimpleSet(base, tuple(sorted(kept, key=attrgetter("step"))))


def words_in(piece: SimpleSet) -> list[Vector]:
    """Of a finite one."""
    parts = [piece]
    for _, most in piece.periods:
        need_room(len(parts) * (1 + (most or 0)))
        parts = [one for part in parts for one in part.slices(0, range(1 + (most or 0)))]
    deadline.check(prices.SIMPLE_CUT * len(parts))
    return [part.base for part in parts]


def all_words(axes: int) -> SimpleSet:
    zero = (0,) * axes
    return simple_set(zero, [Period((*zero[:axis], 1, *zero[axis + 1 :])) for axis in range(axes)])


def forward(step: Vector) -> Vector:
    """The step or its opposite, whichever a simple set would have."""
    if (length := sum(step)) > 0:
        return step
    return scaled(step, -1) if length else max(step, scaled(step, -1))


def need_room(sets: int) -> None:
    if sets > MAX_SIMPLE_SETS:
        raise GaveUp(f"it needs more than {MAX_SIMPLE_SETS:,} simple sets")
