"""Expressions that are equivalent to, wider than or narrower than a given one, by construction."""

from collections.abc import Iterator
from random import Random

from solver.expr.interval import ONCE, OPTIONAL, PLUS, STAR, Interval
from solver.expr.nodes import (
    EMPTY,
    Choice,
    Concat,
    Expr,
    Repeat,
    bottom_up,
    choice,
    concat,
    fold,
    rebuild,
    repeat,
)

# Laws that copy a part stop at this size, which keeps the growth linear.
_LARGEST_COPY = 30


def equivalent_to(rng: Random, expr: Expr, rate: float = 0.6) -> Expr:
    """Apply laws of commutative Kleene algebra at about `rate` of the nodes."""

    def rewritten(node: Expr, below: list[Expr]) -> Expr:
        node = rebuild(node, rng.sample(below, len(below)))
        laws = list(_laws(rng, node)) if node.leaves <= _LARGEST_COPY and rng.random() < rate else []
        return rng.choice(laws) if laws else node

    return fold(expr, rewritten)[expr]


def _laws(rng: Random, node: Expr) -> Iterator[Expr]:
    if isinstance(node, Concat) and len(node.children) > 1 and isinstance(first := node.children[0], Choice):
        yield choice(concat([branch, *node.children[1:]]) for branch in first.children)
    if not isinstance(node, Repeat):
        return
    body, (low, high) = node.body, node.interval
    if low:
        yield concat([body, repeat(body, Interval(low - 1, high and high - 1))])
    elif high != 0:
        yield choice([EMPTY, repeat(body, Interval(1, high))])
    if low != high and node.interval != OPTIONAL:
        middle = rng.randint(low, low + 2 if high is None else high - 1)
        yield choice([repeat(body, Interval(low, middle)), repeat(body, Interval(middle + 1, high))])
    if node.interval == STAR:
        yield concat([Repeat(body, OPTIONAL), Repeat(concat([body, body]), STAR)])
        if isinstance(body, Choice):
            yield concat(Repeat(branch, STAR) for branch in body.children)
    elif high is None:
        yield concat([repeat(body, Interval(low, low)), Repeat(body, STAR)])


def _with_one_changed(rng: Random, expr: Expr, changes: dict[Expr, list[Interval]]) -> Expr:
    if not (candidates := [node for node, intervals in changes.items() if intervals]):
        return expr
    target = rng.choice(candidates)
    interval = rng.choice(changes[target])
    return fold(expr, lambda node, below: Repeat(below[0], interval) if node is target else rebuild(node, below))[expr]


def widened(rng: Random, expr: Expr) -> Expr:
    """An expression whose language contains that of `expr`."""

    def wider(interval: Interval) -> list[Interval]:
        low, high = interval
        return ([Interval(low - 1, high)] if low else []) + ([] if high is None else [Interval(low, high + 1)])

    changed = _with_one_changed(rng, expr, {n: wider(n.interval) for n in bottom_up(expr) if isinstance(n, Repeat)})
    return changed if changed is not expr else Repeat(expr, rng.choice([ONCE, OPTIONAL, PLUS]))


def narrowed(rng: Random, expr: Expr) -> Expr:
    """An expression whose language lies within that of `expr`, and often just inside it."""

    def narrower(interval: Interval) -> list[Interval]:
        low, high = interval
        return [] if low == high else [Interval(low + 1, high), Interval(low, low + 5 if high is None else high - 1)]

    return _with_one_changed(rng, expr, {n: narrower(n.interval) for n in bottom_up(expr) if isinstance(n, Repeat)})
