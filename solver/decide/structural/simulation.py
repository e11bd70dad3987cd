"""Containment that shows in the text as it is written: the same shape, with wider intervals or more branches.

Sound because every operator is monotone. It takes time polynomial in the size, at any depth.
"""

from functools import cache

from solver.base import deadline
from solver.expr.nodes import EMPTY, Choice, Concat, Expr, Repeat, as_power


def is_simulated(left: Expr, right: Expr) -> bool:
    @cache
    def within(one: Expr, other: Expr) -> bool:
        deadline.check()
        if one is other or one is EMPTY:
            return one is other or other.nullable
        (body, counts), (other_body, other_counts) = as_power(one), as_power(other)
        if isinstance(one, Repeat) and other_counts.covers(counts) and within(body, other_body):
            return True
        if isinstance(one, Concat) and isinstance(other, Concat) and len(one.children) == len(other.children):
            return all(map(within, one.children, other.children))
        if isinstance(other, Repeat) and other.interval.holds(1) and within(one, other.body):
            return True
        if isinstance(one, Choice):
            return all(within(branch, other) for branch in one.children)
        return isinstance(other, Choice) and any(within(one, branch) for branch in other.children)

    return within(left, right)
