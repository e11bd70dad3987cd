"""Difference and intersection. What can be said of whole parts is said first, so that those parts stay as they are."""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from solver.base import deadline, trace
from solver.base.errors import GaveUp, OutOfReach
from solver.decide.routing.containment import decide_subset
from solver.decide.routing.overlap import decide_overlap
from solver.expr.algebra import power, product, union
from solver.expr.facts import avoiding, flat_parts, independent_groups, restrict, symbols
from solver.expr.grammars import substituted
from solver.expr.interval import Interval, add
from solver.expr.nodes import Choice, Expr, Repeat, Symbol, choice, concat, fold
from solver.expr.normal import normalize
from solver.expr.printer import brief
from solver.expr.twins import twins_of, without_twins
from solver.languages.algebra.cutting import Cutting
from solver.languages.algebra.sorting import Sorting
from solver.semilinear.simple.writing import factored

_EFFORT_FOR_A_LOOK, _EFFORT_FOR_PLAIN_CUTS = 0.3, 0.6
_SORTINGS = 2  # one within another


class _Part(NamedTuple):
    """A factor of a product, and some of its words."""

    whole: Expr
    some: Expr | None


def difference(left: Expr, right: Expr, sortings: int = _SORTINGS) -> Expr | None:
    """It is `left` itself if that is seen to lose nothing."""
    trace.note(lambda: f"difference: {brief(left)} without {brief(right)}")
    if (near := restrict(right, set(symbols(left)).__contains__)) is None:
        return left
    if len(groups := _groups(left, near)) > 1:
        parts = [_Part(own, difference(own, other, sortings)) for own, other in groups]
        return left if any(some is whole for whole, some in parts) else _in_some_part(parts)
    if twins := twins_of([left, near]):
        fewer_left, fewer_right = without_twins([left, near])
        found = difference(fewer_left, fewer_right, sortings)
        return left if found is fewer_left else found and with_twins(found, twins)
    if surely(lambda: bool(decide_subset(left, near))):
        return None
    if surely(lambda: not decide_overlap(left, near)):
        return left
    if foreign := set(symbols(left)).difference(symbols(near)):
        known = avoiding(left, foreign)
        found = _any_of([_with_some(left, foreign), known and difference(known, near, sortings)])
        if _leaves(found) > left.leaves + 2:
            with suppress(OutOfReach), deadline.effort_slice(_EFFORT_FOR_PLAIN_CUTS):
                return min(found, Cutting(normalize(left), normalize(near), in_right=False)(), key=_leaves)
        return found
    return _by_cuts(left, near, in_right=False, sortings=sortings)


def intersection(left: Expr, right: Expr, sortings: int = _SORTINGS) -> Expr | None:
    """An expression for the words of both sides, or None if there are none."""
    trace.note(lambda: f"intersection: {brief(left)} and {brief(right)}")
    if foreign := set(symbols(left)).symmetric_difference(symbols(right)):
        ours, theirs = avoiding(left, foreign), avoiding(right, foreign)
        return ours and theirs and intersection(ours, theirs, sortings)
    if len(groups := _groups(left, right)) > 1:
        common = [intersection(own, other, sortings) for own, other in groups]
        return None if None in common else concat(filter(None, common))
    if twins := twins_of([left, right]):
        fewer_left, fewer_right = without_twins([left, right])
        found = intersection(fewer_left, fewer_right, sortings)
        return found and with_twins(found, twins)
    if surely(lambda: not decide_overlap(left, right)):
        return None
    if surely(lambda: bool(decide_subset(left, right))):
        return left
    if surely(lambda: bool(decide_subset(right, left))):
        return right
    return _by_cuts(left, right, in_right=True, sortings=sortings)


def surely(claim: Callable[[], bool]) -> bool:
    with deadline.effort_slice(_EFFORT_FOR_A_LOOK):
        return claim()
    return False


def _groups(left: Expr, right: Expr) -> list[list[Expr]]:
    """As they are written, unless only the normal forms fall apart."""
    if len(groups := independent_groups(flat_parts(left), flat_parts(right))) > 1:
        return groups
    return independent_groups(flat_parts(normalize(left)), flat_parts(normalize(right)))


def _by_cuts(left: Expr, right: Expr, in_right: bool, sortings: int) -> Expr | None:
    """Plain cuts, unless they are slow or give a long result, and taking whole cases off first does better."""
    left, right = normalize(left), normalize(right)
    plain = Cutting(left, right, in_right)
    if not sortings:
        return plain()
    results = []
    with suppress(OutOfReach), deadline.effort_slice(_EFFORT_FOR_PLAIN_CUTS):
        results.append(plain())
    if not results:
        with suppress(GaveUp, OutOfReach), deadline.time_slice(deadline.remaining() / 2):
            return _by_cases(left, right, in_right, sortings)
        return plain()
    if _leaves(results[0]) > 2 * (left.leaves + right.leaves):
        with suppress(GaveUp, OutOfReach), deadline.effort_slice(_EFFORT_FOR_PLAIN_CUTS):
            results.append(_by_cases(left, right, in_right, sortings=1))
    return min(results, key=_leaves)


def _by_cases(left: Expr, right: Expr, in_right: bool, sortings: int) -> Expr | None:
    for ours, theirs in [(left, right), (right, left)] if in_right else [(left, right)]:
        if (cases := Sorting(ours, theirs)).inside or cases.outside:
            rest = cases.unsure and (intersection if in_right else difference)(cases.unsure, theirs, sortings - 1)
            return _any_of([*(cases.inside if in_right else cases.outside), rest])
    raise GaveUp("no case is settled as a whole")


def _leaves(expr: Expr | None) -> int:
    return expr.leaves if expr else 0


def _any_of(branches: Iterable[Expr | None]) -> Expr | None:
    return factored([normalize(branch) for branch in branches if branch])


def _in_some_part(parts: list[_Part]) -> Expr | None:
    """The words of a product in which at least one factor gives one of `some` of its words.

    By halves, so that each factor is written a few times and not once for every other.
    """
    special = [part for part in parts if part.some]
    if not special:
        return None
    first, second = special[: len(special) // 2], special[len(special) // 2 :]
    either = choice([_beside(first, second), _beside(second, first)]) if first else special[0].some
    return either and concat([*[part.whole for part in parts if not part.some], either])


def _beside(special: list[_Part], others: list[_Part]) -> Expr:
    return concat(filter(None, [_in_some_part(special), *[part.whole for part in others]]))


def _with_some(expr: Expr, wanted: Collection[str]) -> Expr | None:
    """Its words that have one of the wanted symbols."""

    def step(node: Expr, below: list[Expr | None]) -> Expr | None:
        if isinstance(node, Symbol):
            return node if node.name in wanted else None
        if not any(below):
            return None
        if isinstance(node, Choice):
            return union(filter(None, below))
        if not isinstance(node, Repeat):
            return _in_some_part(list(map(_Part, node.children, below)))
        (low, high), (one_use,) = node.interval, below
        if high == 0 or one_use is None:
            return None
        return product([one_use, power(node.body, Interval(max(low - 1, 0), add(high, -1)))])

    return fold(expr, step)[expr]


def with_twins(expr: Expr, twins: Mapping[str, list[str]]) -> Expr:
    return substituted(expr, {first: choice(map(Symbol, names)) for first, names in twins.items()})
