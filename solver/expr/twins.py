"""Symbols that are interchangeable: they occur only as branches, and of the very same choices.

Swapping one occurrence of a twin for another never changes whether a word is a member. So any word has
a stand-in that uses just one symbol of each class, and the other twins can go. Real DTDs have hundreds.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from solver.expr.facts import avoiding
from solver.expr.nodes import Choice, Expr, Symbol, bottom_up


def without_twins(exprs: Sequence[Expr], keep: int = 1) -> list[Expr]:
    """The expressions restricted to `keep` symbols of each class that they all share."""
    parents: dict[Symbol, set[Expr]] = defaultdict(set)
    alone = set(exprs)
    for node in bottom_up(*exprs):
        if not isinstance(node, Choice):
            alone.update(node.children)
            continue
        for branch in node.children:
            if isinstance(branch, Symbol):
                parents[branch].add(node)
    seen: Counter[frozenset[Expr]] = Counter()
    spare = set()
    for symbol, choices in parents.items():
        if symbol not in alone:
            seen[key := frozenset(choices)] += 1
            if seen[key] > keep:
                spare.add(symbol.name)
    return [avoiding(expr, spare) or expr for expr in exprs] if spare else list(exprs)
