"""Counterexamples are shrunk, then rechecked against both sides as they were written."""

from collections.abc import Callable

from solver.base import deadline
from solver.base.errors import ensure
from solver.decide.routing.membership import accepts
from solver.expr.facts import symbols
from solver.expr.nodes import Expr
from solver.expr.weights import shortest_word
from solver.expr.word import Counts, Word

# Shrinking may take a moment, and as much effort again as the search took, up to a limit.
_MOMENT, _MOST_EFFORT = 0.02, 0.25
# Past this size, asking Z3 for a shorter word does not fit in the time allowed.
_MOST_LEAVES = 400


def shrink(left: Expr, right: Expr, word: Counts, effort_so_far: float) -> Counts:
    """A word of `left` only that is as short as a little work can make it."""
    effort, floor = min(_MOMENT + effort_so_far / 2, _MOST_EFFORT), _length(shortest_word(left))
    if _length(word) == floor:
        return word
    if left.leaves + right.leaves <= _MOST_LEAVES:
        from solver.decide.methods.smt.refinement import complete_search  # here, so that tuples load no encoding

        word, proved_least = _bisect(complete_search(left, right), word, floor, effort)
        if proved_least:
            return word
    with deadline.effort_slice(effort / 2, most_seconds=deadline.remaining() / 4):
        for symbol in list(word):
            for count in dict.fromkeys((0, 1, 2, word[symbol] // 1000, word[symbol] // 2)):
                if count < word[symbol] and _length(smaller := {**word, symbol: count}) >= floor:
                    deadline.check(2e-6 * len(word))
                    word = smaller if accepts(left, smaller) and not accepts(right, smaller) else word
    return Word(word)


def shorten(search: Callable[[int], Counts | None], word: Counts) -> Counts:
    """The shortest word that `search`, given a bound on length, finds in a moment."""
    return _bisect(search, word, 0, 2 * _MOMENT)[0]


def _bisect(search: Callable[[int], Counts | None], word: Counts, floor: int, effort: float) -> tuple[Counts, bool]:
    reach = 1
    with deadline.effort_slice(effort, most_seconds=deadline.remaining() / 4):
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
