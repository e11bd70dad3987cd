"""Containment that shows in the text as it is written: the same shape, with wider intervals or more branches.

Sound because every operator is monotone. It takes time polynomial in the size, at any depth.
"""

from collections.abc import Iterable
from itertools import product

from solver.base import deadline
from solver.expr.nodes import EMPTY, Choice, Concat, Expr, Repeat, as_power

_Known = dict[tuple[Expr, Expr], bool]


def is_simulated(left: Expr, right: Expr) -> bool:
    return _within(left, right, {})


def _within(one: Expr, other: Expr, known: _Known) -> bool:
    # A table of our own, and plain loops: recursion through `cache`, `all` or `any` would go through C.
    if (one, other) not in known:
        deadline.check()
        known[one, other] = _compare(one, other, known)
    return known[one, other]


def _compare(one: Expr, other: Expr, known: _Known) -> bool:
    if one is other or one is EMPTY:
        return one is other or other.nullable
    (body, counts), (other_body, other_counts) = as_power(one), as_power(other)
    if isinstance(one, Repeat) and other_counts.covers(counts) and _within(body, other_body, known):
        return True
    if isinstance(one, Concat) and isinstance(other, Concat) and len(one.children) == len(other.children):
        return not _some_pair(zip(one.children, other.children, strict=True), False, known)
    if isinstance(other, Repeat) and other.interval.holds(1) and _within(one, other.body, known):
        return True
    if isinstance(one, Choice):
        return not _some_pair(product(one.children, [other]), False, known)
    return isinstance(other, Choice) and _some_pair(product([one], other.children), True, known)


def _some_pair(pairs: Iterable[tuple[Expr, Expr]], verdict: bool, known: _Known) -> bool:
    """Whether one of the pairs gets this verdict."""
    for one, other in pairs:  # noqa: SIM110
        if _within(one, other, known) == verdict:
            return True
    return False
