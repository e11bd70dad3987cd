"""Exact answers, from the other methods, to a structural proof's small questions. None means "not in this pass"."""

from collections.abc import Callable
from functools import partial

from solver.base import deadline
from solver.decide.methods.search import tester
from solver.decide.methods.smt.refinement import OneCall
from solver.decide.methods.smt.shortening import shorten
from solver.decide.methods.structure.goals import StructuralGoal
from solver.decide.questions import Search, Workspace
from solver.encodings.grammar_flow import by_uses
from solver.expr.abstraction import abstracted
from solver.expr.algebra import from_word
from solver.expr.facts import is_single_occurrence, symbols, word_bound
from solver.expr.interval import PLUS
from solver.expr.nodes import Expr, Repeat, bottom_up
from solver.expr.word import Counts

_FIRST_SIZE, _FIRST_EFFORT = 16, 0.04
_FEW_WORDS = 20_000


class Subgoals:
    """Each pass admits larger goals and gives each more time. The first admits none."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._size, self._effort = 0, 0.0
        self._starved = True
        self._searches: dict[StructuralGoal, Search[Counts]] = {}
        self._verdicts: dict[StructuralGoal, bool] = {}
        self._testers: dict[Expr, tuple[set[str], Callable[[Counts], bool]]] = {}
        self._periods: dict[tuple[Expr, Expr], int | None] = {}

    def next_pass(self) -> bool:
        """False if the last pass was denied nothing, so that another would go the same way."""
        starved, self._starved = self._starved, False
        self._size = self._size * 3 // 2 or _FIRST_SIZE
        self._effort = self._effort * 1.5 or _FIRST_EFFORT
        return starved

    def solve(self, left: Expr, right: Expr) -> bool | None:
        """Whether the containment holds. It is tried first with the shared parts replaced by symbols."""
        if not self._size:
            return None
        law = abstracted(left, right)
        return self._contains(StructuralGoal(law.one, law.other)) or self._contains(StructuralGoal(left, right))

    def solve_if_few_words(self, left: Expr, right: Expr) -> bool | None:
        """Listing a few words is quicker than the rules, whatever the size of the goal, and it can say no."""
        if self._size and word_bound(left) <= _FEW_WORDS:
            return self._contains(StructuralGoal(left, right), any_size=True)
        return None

    def _contains(self, goal: StructuralGoal, any_size: bool = False) -> bool | None:
        if goal not in self._verdicts and (any_size or len(bottom_up(*goal)) <= self._size):
            if goal not in self._searches:
                self._searches[goal] = goal.counterexample_search(self._workspace)
            with deadline.effort_slice(self._effort):
                self._verdicts[goal] = self._searches[goal]() is None
                del self._searches[goal]
        self._starved |= goal not in self._verdicts
        return self._verdicts.get(goal)

    def accepts(self, expr: Expr, word: Counts) -> bool | None:
        """Whether the word is a member of the expression."""
        if not self._size and not is_single_occurrence(expr):
            return None
        if expr not in self._testers:
            self._testers[expr] = set(symbols(expr)), tester(expr, symbols(expr), self._workspace)
        alphabet, accepts = self._testers[expr]
        return alphabet.issuperset(word) and accepts(word)

    def period(self, word: Counts, stars: Expr) -> int | None:
        """A small k for which k copies of `word` are a word of `stars`."""
        unit = from_word(word)
        if self._size and (unit, stars) not in self._periods:
            multiples = OneCall(Repeat(unit, PLUS), partial(by_uses, stars))
            found = multiples()
            length = sum(shorten(multiples, found).word.values()) if found else 0
            self._periods[unit, stars] = length // sum(word.values()) or None
        return self._periods.get((unit, stars))
