"""A difference or an intersection as it is given out: tidy, and rechecked by the engine."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from solver.base import deadline, trace
from solver.base.deadline import OutOfTime
from solver.base.dovetailing import first_of
from solver.base.errors import GaveUp, OutOfReach, ensure
from solver.base.limits import MAX_RESULT_LEAVES
from solver.decide.routing import definitions
from solver.decide.routing.containment import decide_subset
from solver.decide.routing.formulas import is_overlap_within
from solver.decide.routing.overlap import decide_overlap
from solver.expr.elimination import without_recursion
from solver.expr.facts import edge_count, flat_parts, independent_groups, is_finite, symbols
from solver.expr.nodes import Expr, choice, concat
from solver.expr.normal import normalize
from solver.languages.algebra.by_regions import by_regions
from solver.languages.algebra.operations import difference, intersection, surely
from solver.languages.algebra.tidying import tidied

_MOST_SYMBOLS_FOR_REGIONS = 8
_EFFORT_FOR_CUTS, _EFFORT_FOR_REGIONS = 1.5, 20


def checked_difference(left: Expr, right: Expr) -> Expr | None:
    """The words of the left side alone, or None if there are none."""
    if not (left.is_plain and right.is_plain):
        # The rules as they were written often show that a side is kept or lost whole, and then they stay as they are.
        if not definitions.decide_overlap(left, right):
            return left or None
        if surely(lambda: bool(definitions.decide_subset(left, right))):
            return None
    return _by_either_way(without_recursion(left), without_recursion(right), in_right=False)


def checked_intersection(left: Expr, right: Expr) -> Expr | None:
    """The words of both sides, or None if there are none."""
    if not (left.is_plain and right.is_plain):
        if not definitions.decide_overlap(left, right):
            return None
        if surely(lambda: bool(definitions.decide_subset(left, right))):
            return left
        if surely(lambda: bool(definitions.decide_subset(right, left))):
            return right
    return _by_either_way(without_recursion(left), without_recursion(right), in_right=True)


def _by_either_way(left: Expr, right: Expr, in_right: bool) -> Expr | None:
    """Cuts give the shorter results, and keep large counts as numbers. Regions get a turn if cuts are slow."""
    by_cuts = partial(_checked_intersection if in_right else _checked_difference, left, right)
    if len(symbols(left)) <= _MOST_SYMBOLS_FOR_REGIONS and not is_finite(left):
        with deadline.effort_slice(_EFFORT_FOR_CUTS, deadline.remaining() / 5), suppress(OutOfReach):
            return by_cuts()
        trace.note(lambda: "cuts are slow, so the sides are written as regions")
        with deadline.effort_slice(_EFFORT_FOR_REGIONS, 0.75 * deadline.remaining()), suppress(GaveUp, OutOfReach):
            return tidy(by_regions(left, right, in_right), symbols(left))
    return by_cuts()


def _checked_difference(left: Expr, right: Expr) -> Expr | None:
    found = tidy(difference(left, right), symbols(left))
    with rechecking():
        ensure(found is None or decide_subset(found, left), "the difference lies within the left side")
        ensure(found is None or not decide_overlap(found, right), "the difference has no word of the right side")
        ensure(_has_all_other_words(left, right, found), "the difference lacks no word")
    return found


def _checked_intersection(left: Expr, right: Expr) -> Expr | None:
    found = tidy(intersection(left, right), symbols(left))
    with rechecking():
        if found is None:
            ensure(not decide_overlap(left, right), "the sides have no word in common")
            return None
        ensure(decide_subset(found, left) and decide_subset(found, right), "the intersection lies within both sides")
        for group in independent_groups(flat_parts(left), flat_parts(right), flat_parts(found)):
            ensure(_has_all_common_words(*group), "the intersection lacks no word")
    return found


def _has_all_other_words(left: Expr, right: Expr, found: Expr | None) -> bool:
    """A word is outside a product of independent groups just if it is outside one of them.

    Asked as a whole, that would be a choice of products, for which the engine may try each subset of the groups.
    """
    groups = independent_groups(flat_parts(left), flat_parts(right))

    def group_by_group() -> bool:
        for place, (own, other) in enumerate(groups):
            if not _is_covered(own, [other, rest := difference(own, other)]):
                return False
            others = [whole for whole, _ in groups[:place] + groups[place + 1 :]]
            if rest and not _is_covered(concat([rest, *others]), [found]):
                return False
        return True

    as_a_whole = partial(_is_covered, left, [right, found])
    return as_a_whole() if len(groups) < 2 else first_of(as_a_whole, group_by_group)


def _has_all_common_words(left: Expr, right: Expr, found: Expr) -> bool:
    """No expression stands for the words of both, so that is asked of Z3, or the rest of one side is accounted for."""

    def by_the_rest_of(one: Expr, other: Expr) -> bool:
        rest = difference(one, other)
        return not (rest and decide_overlap(rest, other)) and _is_covered(one, [found, rest])

    if found in (left, right):
        return True
    by_z3 = partial(is_overlap_within, left, right, found)
    return first_of(partial(by_the_rest_of, left, right), partial(by_the_rest_of, right, left), by_z3)


def _is_covered(expr: Expr, branches: list[Expr | None]) -> bool:
    return expr in branches or (any(branches) and bool(decide_subset(expr, choice(filter(None, branches)))))


@contextmanager
def rechecking() -> Iterator[None]:
    trace.note(lambda: "rechecking the result")
    try:
        yield
    except OutOfTime:
        raise OutOfReach("a result was found, but time ran out while it was rechecked") from None


def tidy(found: Expr | None, order: list[str]) -> Expr | None:
    if found is None:
        return None
    if found.leaves > MAX_RESULT_LEAVES:
        found = normalize(found)
    if found.leaves <= MAX_RESULT_LEAVES:
        return tidied(found, order)
    if edge_count(found) > MAX_RESULT_LEAVES:
        raise OutOfReach(f"the result would be written with over {MAX_RESULT_LEAVES:,} symbols")
    return found
