"""Exact answers, from Z3, to the small questions that a structural proof asks. None means "not in this pass"."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from solver.base import deadline
from solver.decide.arithmetic.refinement import OneCall, complete_search
from solver.decide.search import tester
from solver.decide.structural.sweeping import abstracted
from solver.decide.witness import shorten
from solver.encodings.presburger import by_uses
from solver.expr.facts import is_single_occurrence, symbols
from solver.expr.interval import PLUS, Interval
from solver.expr.nodes import Expr, Repeat, Symbol, bottom_up, concat
from solver.expr.word import Counts

_FIRST_SIZE, _FIRST_SECONDS = 16, 0.04


class Goal(NamedTuple):
    """That `left` is within `right`."""

    left: Expr
    right: Expr


class Subgoals:
    """Each pass admits larger goals and gives each more time. The first admits none."""

    def __init__(self) -> None:
        self._size, self._seconds = 0, 0.0
        self._starved = True
        self._searches: dict[Goal, Callable[[], Counts | None]] = {}
        self._verdicts: dict[Goal, bool] = {}
        self._testers: dict[Expr, tuple[set[str], Callable[[Counts], bool]]] = {}
        self._periods: dict[tuple[Expr, Expr], int | None] = {}

    def next_pass(self) -> bool:
        """False if the last pass was denied nothing, so that another would go the same way."""
        starved, self._starved = self._starved, False
        self._size = self._size * 3 // 2 or _FIRST_SIZE
        self._seconds = self._seconds * 1.5 or _FIRST_SECONDS
        return starved

    def solve(self, left: Expr, right: Expr) -> bool | None:
        if not self._size:
            return None
        return self._contains(*abstracted(left, right)) or self._contains(left, right)

    def _contains(self, left: Expr, right: Expr) -> bool | None:
        goal = Goal(left, right)
        if goal not in self._verdicts and len(bottom_up(left, right)) <= self._size:
            if goal not in self._searches:
                self._searches[goal] = complete_search(left, right)
            with deadline.effort_slice(self._seconds):
                self._verdicts[goal] = self._searches[goal]() is None
                del self._searches[goal]
        self._starved |= goal not in self._verdicts
        return self._verdicts.get(goal)

    def accepts(self, expr: Expr, word: Counts) -> bool | None:
        if not self._size and not is_single_occurrence(expr):
            return None
        if expr not in self._testers:
            self._testers[expr] = set(symbols(expr)), tester(expr, symbols(expr))
        alphabet, accepts = self._testers[expr]
        return alphabet.issuperset(word) and accepts(word)

    def period(self, word: Counts, stars: Expr) -> int | None:
        """A small k for which k copies of `word` are a word of `stars`."""
        unit = concat(Repeat(Symbol(symbol), Interval(count, count)) for symbol, count in word.items())
        if self._size and (unit, stars) not in self._periods:
            multiples = OneCall(Repeat(unit, PLUS), partial(by_uses, stars))
            found = multiples()
            length = sum(shorten(multiples, found).values()) if found else 0
            self._periods[unit, stars] = length // sum(word.values()) or None
        return self._periods.get((unit, stars))
