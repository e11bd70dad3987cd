"""The words of one expression that another has, or lacks, by cutting simple sets."""

from functools import cached_property

from solver.base.dovetailing import first_of
from solver.expr.facts import is_finite, symbols
from solver.expr.nodes import Expr
from solver.semilinear.parikh import Alphabet
from solver.semilinear.simple.decomposition import Decomposition
from solver.semilinear.simple.growing import grown
from solver.semilinear.simple.joining import joined
from solver.semilinear.simple.runs import Box
from solver.semilinear.simple.sets import SimpleSet
from solver.semilinear.simple.unions import Union, largest_first, reduced
from solver.semilinear.simple.writing import written

_FEW_LEAVES, _EFFORT_TO_GROW = 6, 0.2


def readably(sets: list[SimpleSet], alphabet: Alphabet) -> Expr | None:
    """Their union, with the sets grown first if that makes it shorter."""
    plain = written(sets, alphabet)
    if plain is None or plain.leaves <= _FEW_LEAVES or len(sets) == 1:
        return plain
    fewer = written(grown(joined(sets), _EFFORT_TO_GROW), alphabet)
    return fewer if fewer and len(fewer.short()) < len(plain.short()) else plain


class Cutting:
    """Both sides are in normal form. A call can be cut short, and the next keeps the sets that were made."""

    def __init__(self, left: Expr, right: Expr, in_right: bool) -> None:
        self._left, self._right, self._in_right = left, right, in_right
        self._alphabet = Alphabet(symbols(left))
        self._decomposer = Decomposition(self._alphabet)

    def __call__(self) -> Expr | None:
        return readably(self._sets, self._alphabet)

    @cached_property
    def _sets(self) -> list[SimpleSet]:
        ways = [self._by_cuts]
        if is_finite(self._left):
            ways.append(self._in_the_left_box)
        elif is_finite(self._right):
            ways.append(self._in_the_right_box)
        return first_of(*ways)

    def _by_cuts(self) -> list[SimpleSet]:
        return self._cut_by(self._decomposer.of(self._right))

    def _cut_by(self, sets: list[SimpleSet]) -> list[SimpleSet]:
        right = Union(largest_first(sets))
        cut = right.inside if self._in_right else right.outside
        return reduced(part for piece in self._decomposer.of(self._left) for part in cut(piece))

    def _in_the_left_box(self) -> list[SimpleSet]:
        return largest_first(Box(self._alphabet, self._left).words(self._left, self._right, self._in_right))

    def _in_the_right_box(self) -> list[SimpleSet]:
        common = largest_first(Box(self._alphabet, self._right).words(self._left, self._right))
        return common if self._in_right else self._cut_by(joined(common))
