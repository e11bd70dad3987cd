"""Facts about a language that one pass over its expression gives exactly."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping
from itertools import chain
from math import comb, prod

from solver.base import deadline, prices
from solver.base.memo import memoized
from solver.base.union_find import UnionFind
from solver.expr.interval import NEVER, Interval, add, greatest
from solver.expr.nodes import (
    EMPTY,
    Choice,
    Concat,
    Expr,
    Repeat,
    Symbol,
    as_power,
    bottom_up,
    choice,
    concat,
    fold,
    is_large,
    rebuild,
)

MANY_WORDS = 10**9


def symbols(*exprs: Expr) -> list[str]:
    """The symbols that are written in the expressions, in order of first occurrence."""
    if len(exprs) == 1:
        return list(_symbols(exprs[0]))
    return [node.name for node in bottom_up(*exprs) if isinstance(node, Symbol)]


@memoized(is_large)
def _symbols(expr: Expr) -> list[str]:
    return [node.name for node in bottom_up(expr) if isinstance(node, Symbol)]


def edge_count(*exprs: Expr) -> int:
    """The size of their graphs, in which a shared part counts once. A pass over them takes this many steps."""
    return sum(len(node.children) for expr in exprs for node in bottom_up(expr))


@memoized(is_large)
def is_single_occurrence(expr: Expr) -> bool:
    """Whether no symbol is written twice."""
    if not expr.is_plain:
        return False
    seen, stack = set(), [expr]
    while stack:
        if (node := stack.pop()) in seen:
            return False
        if node.leaves:
            seen.add(node)
            stack += node.children
    return True


@memoized(is_large)
def is_finite(expr: Expr) -> bool:
    """Whether the language is finite. A star of something that gives no symbol does not count."""

    def unbounded(node: Expr) -> bool:
        return isinstance(node, Repeat) and node.interval.high is None

    if not any(map(unbounded, nodes := bottom_up(expr))):
        return True
    has_unused = any(not node.leaves or as_power(node)[1] == NEVER for node in nodes)
    return has_unused and not any(map(unbounded, bottom_up(without_unused(expr))))


@memoized(is_large)
def count_ranges(expr: Expr) -> Mapping[str, Interval]:
    """The least and greatest count of each symbol that can occur."""
    ranges = fold(expr, _ranges)[expr]
    intervals = {bounds: Interval(*bounds) for bounds in set(ranges.values())}
    return {symbol: intervals[bounds] for symbol, bounds in ranges.items()}


@memoized(is_large)
def largest_bound(expr: Expr) -> int:
    """The largest number that is written in `expr`."""
    return max([node.interval.high or node.interval.low for node in bottom_up(expr) if isinstance(node, Repeat)] or [1])


@memoized(is_large)
def word_bound(expr: Expr) -> int:
    """A bound on the number of words, if that is below MANY_WORDS."""

    def count(node: Expr, below: list[int]) -> int:
        if not isinstance(node, Repeat):
            return min(sum(below) if isinstance(node, Choice) else prod(below), MANY_WORDS)
        (kinds,), (low, high) = below, node.interval
        if high is None or (kinds > 1 and (high > 100 or kinds == MANY_WORDS)):
            return MANY_WORDS
        # The multisets of low to high words of the body.
        return min(comb(high + kinds, kinds) - (comb(low - 1 + kinds, kinds) if low else 0), MANY_WORDS)

    return fold(expr, count)[expr]


# The ends of an Interval, which takes too long to build for each symbol at each node.
_Ranges = dict[str, tuple[int, int | None]]


def _ranges(node: Expr, below: list[_Ranges]) -> _Ranges:
    if isinstance(node, Symbol):
        return {node.name: (1, 1)}
    if not isinstance(node, Repeat):
        return _totals(below) if isinstance(node, Concat) else _hulls(below)
    fewest, most = node.interval
    if most == 0:
        return {}
    return {symbol: (fewest * low, most and high and most * high) for symbol, (low, high) in below[0].items()}


def _totals(parts: list[_Ranges]) -> _Ranges:
    totals: _Ranges = {}
    for part in parts:
        for symbol, bounds in part.items():
            known = totals.get(symbol)
            totals[symbol] = (known[0] + bounds[0], add(known[1], bounds[1])) if known else bounds
    return totals


def _hulls(branches: list[_Ranges]) -> _Ranges:
    hulls: _Ranges = {}
    for branch in branches:
        for symbol, (_, high) in branch.items():
            hulls[symbol] = (0, greatest(hulls[symbol][1], high) if symbol in hulls else high)
    for symbol in set(branches[0]).intersection(*branches[1:]):
        hulls[symbol] = min(branch[symbol][0] for branch in branches), hulls[symbol][1]
    return hulls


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
    tied, touched = UnionFind[Expr](), set[Expr]()
    owner: dict[Expr, Expr] = {}  # the first part that reached each node

    for part in chain.from_iterable(parts):
        stack, met = [part], set()
        while stack:
            if (node := stack.pop()) in owner:
                met.add(owner[node])
            elif node.leaves:
                owner[node] = part
                stack += node.children
        for other in met:
            tied.merge(part, into=other)
        touched.update([part, *met] if met else ())
    deadline.check(prices.STEP * len(touched))
    groups: dict[Expr, list[list[Expr]]] = defaultdict(lambda: [[] for _ in parts])
    for position, side in enumerate(parts):
        for part in side:
            groups[tied.find(part)][position].append(part)
    return [[concat(side) for side in group] for group in groups.values()]


def flat_parts(expr: Expr) -> list[Expr]:
    """The parts of a concatenation, through any brackets. A large one that stands there again is not opened again."""
    flat, stack, opened = [], [expr], set[Expr]()
    while stack:
        node = stack.pop()
        if not isinstance(node, Concat) or (node in opened and is_large(node)):
            flat.append(node)
        elif node.leaves or node not in opened:
            opened.add(node)
            stack.extend(reversed(node.children))
    return flat
