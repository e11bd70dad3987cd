"""Counterexamples are shrunk, then rechecked against both sides as they were written."""

from collections.abc import Callable

from solver.base import deadline
from solver.base.errors import ensure
from solver.decide.membership import accepts
from solver.expr.facts import symbols
from solver.expr.nodes import Expr
from solver.expr.weights import shortest_word
from solver.expr.word import Counts, Word

_SECONDS = 0.25
# Past this size, asking Z3 for a shorter word does not fit in the time allowed.
_MOST_LEAVES = 400


def shrink(left: Expr, right: Expr, word: Counts) -> Counts:
    """A word of `left` only that is as short as a moment's work can make it."""
    floor = _length(shortest_word(left))
    if _length(word) == floor:
        return word
    if left.leaves + right.leaves <= _MOST_LEAVES:
        from solver.decide.arithmetic.refinement import complete_search  # here, so that tuples load no encoding

        word, proved_least = _bisect(complete_search(left, right), word, floor)
        if proved_least:
            return word
    with deadline.time_slice(min(_SECONDS / 2, deadline.remaining() / 4)):
        for symbol in list(word):
            for count in (0, 1, 2, word[symbol] // 1000, word[symbol] // 2):
                smaller = Word({**word, symbol: count})
                if floor <= _length(smaller) < _length(word) and accepts(left, smaller) and not accepts(right, smaller):
                    word = {**word, symbol: count}
    return Word(word)


def shorten(search: Callable[[int], Counts | None], word: Counts) -> Counts:
    """The shortest word that `search`, given a bound on length, finds in a moment."""
    return _bisect(search, word, 0)[0]


def _bisect(search: Callable[[int], Counts | None], word: Counts, floor: int) -> tuple[Counts, bool]:
    reach = 1
    with deadline.time_slice(min(_SECONDS, deadline.remaining() / 4)):
        while floor < _length(word):
            # Short witnesses are the usual case, so the bound gallops up from below.
            bound = min(floor + reach - 1, (floor + _length(word)) // 2)
            if (shorter := search(bound)) is None:
                floor, reach = bound + 1, 8 * reach
            else:
                word = shorter
    return word, floor >= _length(word)


def _length(word: Counts) -> int:
    return sum(word.values())


def in_written_order(word: Counts, expr: Expr) -> Word:
    ordered = Word({symbol: word[symbol] for symbol in symbols(expr) if symbol in word})
    ensure(len(ordered) == len(Word(word)), "a witness has only symbols of its expression")
    return ordered
