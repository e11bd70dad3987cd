"""With order ignored, what is left of a pattern is an unordered expression, and the expression engine decides."""

from collections.abc import Mapping

from solver.decide.routing.membership import accepts
from solver.expr.interval import STAR
from solver.expr.nodes import Expr, Repeat, Symbol, choice
from solver.expr.normal import normalize
from solver.schema.automata.parikh import ParikhImage
from solver.schema.automata.patterns import NO_LEAVES, TEXT, Leaves, Pattern

# How many children matched each set of elements. Text is there once, as ONLY_TEXT.
Bag = Mapping[Leaves, int]
_MOST_KEPT = 20_000


class Bags:
    """Decides whether a multiset of children fits a pattern in some order."""

    def __init__(self) -> None:
        self._known: dict[tuple[Pattern, frozenset[tuple[Leaves, int]]], bool] = {}

    def fits(self, pattern: Pattern, bag: Bag) -> bool:
        """Whether some order of the children matches."""
        if not (items := frozenset([item for item in bag.items() if item[1]])):
            return pattern.nullable
        if (known := self._known.get((pattern, items))) is None:
            if len(self._known) > _MOST_KEPT:
                self._known.clear()
            known = self._known[pattern, items] = _fits(pattern, dict(items))
        return known


def _fits(pattern: Pattern, bag: Bag) -> bool:
    symbols = {kind: f"c{number}" for number, kind in enumerate(bag)}
    expr = image_over(symbols).of(pattern)
    return expr is not None and accepts(normalize(expr), {symbols[kind]: count for kind, count in bag.items()})


def image_over(symbols: Mapping[Leaves, str]) -> ParikhImage:
    """For children of these kinds alone. A kind is the set of leaves that a child matches."""

    def of_leaf(leaf: Pattern) -> Expr:
        takes = choice(Symbol(symbol) for kind, symbol in symbols.items() if leaf in kind)
        return Repeat(takes, STAR) if leaf is TEXT else takes

    return ParikhImage(of_leaf, NO_LEAVES.union(*symbols))
