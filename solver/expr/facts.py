"""Facts about a language that one pass over its expression gives exactly."""

from collections.abc import Callable, Container, Iterable, Mapping

from solver.expr.interval import NEVER, ONCE, Interval, add, greatest, multiply
from solver.expr.nodes import (
    EMPTY,
    Choice,
    Concat,
    Expr,
    Repeat,
    Symbol,
    bottom_up,
    choice,
    concat,
    fold,
    rebuild,
)


def symbols(*exprs: Expr) -> list[str]:
    """The symbols that are written in the expressions, in order of first occurrence."""
    return [node.name for node in bottom_up(*exprs) if isinstance(node, Symbol)]


def is_single_occurrence(expr: Expr) -> bool:
    return expr.leaves == len(symbols(expr))


def is_finite(expr: Expr) -> bool:
    def unbounded(node: Expr) -> bool:
        return isinstance(node, Repeat) and node.interval.high is None

    return not any(map(unbounded, bottom_up(expr))) or not any(map(unbounded, bottom_up(without_unused(expr))))


def count_ranges(expr: Expr) -> Mapping[str, Interval]:
    """The least and greatest count of each symbol that can occur."""
    return fold(expr, _ranges)[expr]


def _ranges(node: Expr, below: list[dict[str, Interval]]) -> dict[str, Interval]:
    if isinstance(node, Symbol):
        return {node.name: ONCE}
    if isinstance(node, Repeat):
        low, high = node.interval
        if high == 0:
            return {}
        return {s: Interval(low * r.low, multiply(high, r.high)) for s, r in below[0].items()}
    gathered: dict[str, list[Interval]] = {}
    for ranges in below:
        for symbol, interval in ranges.items():
            gathered.setdefault(symbol, []).append(interval)
    if isinstance(node, Concat):
        return {symbol: _total(found) for symbol, found in gathered.items()}
    return {s: _hull(found if len(found) == len(below) else [*found, NEVER]) for s, found in gathered.items()}


def _total(intervals: list[Interval]) -> Interval:
    high: int | None = 0
    for interval in intervals:
        high = add(high, interval.high)
    return Interval(sum(interval.low for interval in intervals), high)


def _hull(intervals: list[Interval]) -> Interval:
    high: int | None = 0
    for interval in intervals:
        high = greatest(high, interval.high)
    return Interval(min(interval.low for interval in intervals), high)


def without_unused(expr: Expr) -> Expr:
    """`expr` with the empty word for each part that is repeated no times."""
    return restrict(expr, lambda _: True) or EMPTY


def restrict(expr: Expr, allowed: Callable[[str], bool]) -> Expr | None:
    """The words of `expr` that have allowed symbols only; None if there are none."""

    def keep(node: Expr, below: list[Expr | None]) -> Expr | None:
        alive = [child for child in below if child is not None]
        if isinstance(node, Symbol):
            return node if allowed(node.name) else None
        if isinstance(node, Choice):
            return choice(alive) if alive else None
        if isinstance(node, Concat):
            return concat(part for part in alive if part is not EMPTY) if len(alive) == len(below) else None
        assert isinstance(node, Repeat)
        if not alive or alive[0] is EMPTY or node.interval == NEVER:
            return EMPTY if node.nullable or alive else None
        return rebuild(node, alive)

    return fold(expr, keep)[expr]


def avoiding(expr: Expr, banned: Container[str]) -> Expr | None:
    return restrict(expr, lambda symbol: symbol not in banned)


def independent_groups(*sides: Iterable[Expr]) -> list[list[Expr]]:
    """Split concatenations, given by their parts, wherever no symbol ties parts together.

    Each group holds one expression a side. A side's language is the product of its groups.
    """
    parts = [list(side) for side in sides]
    leader: dict[Expr, Expr] = {}

    def find(node: Expr) -> Expr:
        while (above := leader.setdefault(node, node)) is not node:
            leader[node] = node = leader[above]
        return node

    for node in bottom_up(*(part for side in parts for part in side)):
        for child in node.children:
            if child.leaves:
                leader[find(child)] = find(node)
    groups: dict[Expr, list[list[Expr]]] = {}
    for position, side in enumerate(parts):
        for part in side:
            groups.setdefault(find(part), [[] for _ in parts])[position].append(part)
    return [[concat(side) for side in group] for group in groups.values()]


def flat_parts(expr: Expr) -> list[Expr]:
    """The parts of a concatenation, through any brackets."""
    flat, stack = [], [expr]
    while stack:
        node = stack.pop()
        if isinstance(node, Concat):
            stack.extend(reversed(node.children))
        else:
            flat.append(node)
    return flat
