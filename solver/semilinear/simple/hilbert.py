"""The words that meet some conditions, as minimal solutions plus sums of a Hilbert basis (Ginsburg and Spanier 1966).

Unlike those of a simple set, these periods may depend on each other. So a few can stand for hundreds of simple sets.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from solver.base import deadline, prices
from solver.semilinear.parikh import Vector, minus
from solver.semilinear.simple.conditions import Condition, meeting
from solver.semilinear.simple.congruences import Congruence
from solver.semilinear.simple.linear_constraints import LinearConstraint
from solver.semilinear.simple.sets import SimpleSet, all_words, need_room, words_in


class Solutions(NamedTuple):
    """Any base, plus any sum of the periods."""

    bases: list[Vector]
    periods: list[Vector]


def solutions_of(conditions: list[Condition], axes: int) -> Solutions:
    homogeneous = [_homogeneous(condition) for condition in conditions]
    periods: list[Vector] = []
    for vector in _generators(homogeneous, axes):
        if any(vector) and _is_minimal(vector, periods, homogeneous):
            periods.append(vector)
    bases = [one for one in _generators(conditions, axes) if meets(one, conditions)]
    return Solutions([base for base in bases if _is_minimal(base, periods, conditions)], periods)


def meets(word: Vector, conditions: Sequence[Condition]) -> bool:
    deadline.check(prices.SIMPLE_CONDITION)
    return min(word, default=0) >= 0 and all(condition.verdict(SimpleSet(word)) for condition in conditions)


def _homogeneous(condition: Condition) -> Condition:
    """What a period must meet, so that adding it to a solution gives one again."""
    if isinstance(condition, Congruence):
        return condition._replace(remainder=0)
    return LinearConstraint(condition.form, *(None if end is None else 0 for end in (condition.low, condition.high)))


def _generators(conditions: list[Condition], axes: int) -> list[Vector]:
    """Shortest first: the endless periods of the solutions' simple sets, and the words that use none of those."""
    found = set[Vector]()
    for base, periods in meeting(all_words(axes), conditions):
        found.update(step for step, most in periods if most is None)
        found.update(words_in(SimpleSet(base, tuple(period for period in periods if period.most is not None))))
        need_room(len(found))
    return sorted(found, key=lambda vector: (sum(vector), vector))


def _is_minimal(word: Vector, periods: Collection[Vector], conditions: Sequence[Condition]) -> bool:
    return not any(meets(minus(word, period), conditions) for period in periods)
