"""The Parikh image of a pattern (Parikh 1966): its words with their order forgotten, as an unordered expression."""

from collections.abc import Callable

from solver.base import deadline
from solver.expr import nodes
from solver.expr.interval import OPTIONAL, PLUS, STAR
from solver.expr.nodes import Expr, Repeat
from solver.schema.automata.patterns import REPETITIONS, Leaves, Pattern


class ParikhImage:
    """`of_leaf` says what stands for a leaf. Leaves that are not `present` match nothing. None has no word.

    Parts keep their order. So a word of the image, read in the order of the image, matches the pattern too.
    """

    def __init__(self, of_leaf: Callable[[Pattern], Expr | None], present: Leaves | None = None) -> None:
        self._of_leaf, self._present = of_leaf, present
        self._known: dict[Pattern, Expr | None] = {}

    def of(self, pattern: Pattern) -> Expr | None:
        if pattern not in self._known:
            deadline.check()
            self._known[pattern] = self._made(pattern)
        return self._known[pattern]

    def _made(self, pattern: Pattern) -> Expr | None:
        if self._present is not None and self._present.isdisjoint(pattern.leaves):
            return nodes.EMPTY if pattern.nullable else None
        if pattern.is_leaf:
            return self._of_leaf(pattern)
        images = [self.of(part) for part in pattern.parts]
        kept = [image for image in images if image is not None and image is not nodes.EMPTY]
        if pattern.kind in ("choice", "notAllowed"):
            return _choice(list(dict.fromkeys(kept)), may_be_empty=nodes.EMPTY in images)
        if None in images:
            return None
        if pattern.kind in REPETITIONS and kept:
            return Repeat(kept[0], pattern.interval)
        return nodes.concat(kept)


def _choice(branches: list[Expr], may_be_empty: bool) -> Expr | None:
    if not branches:
        return nodes.EMPTY if may_be_empty else None
    if not may_be_empty:
        return nodes.choice(branches)
    body, interval = nodes.as_power(whole := nodes.choice(branches))
    return Repeat(body, STAR) if interval == PLUS else Repeat(whole, OPTIONAL)
