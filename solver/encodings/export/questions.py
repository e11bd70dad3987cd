"""What is to be encoded, what a model of it means, and what a benchmark's file says of itself."""

from typing import NamedTuple

from solver.base.errors import CircuitTooLarge
from solver.expr.elimination import without_recursion
from solver.expr.facts import count_ranges, symbols
from solver.expr.grammars import NOTHING
from solver.expr.interval import least
from solver.expr.names import spelled
from solver.expr.nodes import Expr
from solver.expr.word import Word

MEANINGS = {
    "member": "the word is in the language",
    "subset": "the left side is not a subset of the right; a model gives a word of the left side only",
    "equiv": "the sides differ; a model gives a word of one side only",
    "overlap": "the sides overlap; a model gives a word of both",
}


class MemberQuestion(NamedTuple):
    """Is the word in the language?"""

    expr: Expr
    word: Word

    @property
    def kind(self) -> str:
        return "member"

    def without_recursion(self) -> "MemberQuestion":
        return self._replace(expr=without_recursion(self.expr))


class PairQuestion(NamedTuple):
    """A question about two languages."""

    kind: str  # subset, equiv or overlap
    left: Expr
    right: Expr

    def without_recursion(self) -> "PairQuestion":
        return PairQuestion(self.kind, without_recursion(self.left), without_recursion(self.right))


Question = MemberQuestion | PairQuestion


class Header(NamedTuple):
    """The facts about a file of a benchmark suite."""

    source: str
    category: str  # random or crafted
    expected: str  # the problem's answer: yes, no or unknown
    status: str  # the formula's: sat, unsat or unknown


def in_a_comment(symbol: str) -> str:
    """With no bracket, since the checks of a submission search all of its text for commands."""
    return spelled(symbol).replace("(", "\\u0028")


def common_box(left: Expr, right: Expr) -> dict[str, int]:
    """The most that a word of both sides can have of each symbol."""
    if NOTHING in (left, right):
        return {}
    ours, theirs = count_ranges(left), count_ranges(right)
    box = {}
    for symbol in symbols(left):
        if symbol in ours and symbol in theirs:
            if (most := least(ours[symbol].high, theirs[symbol].high)) is None:
                raise CircuitTooLarge(f"{symbol} has no upper bound on either side, so only smt2 is exact")
            box[symbol] = most
    return box
