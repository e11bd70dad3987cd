"""The four questions where a side is not plain: it is a grammar, or the empty language.

Z3 works on the rules as they were written. For containment it takes turns with the whole portfolio, which works on
the sides without their recursion. Either way, a witness is rechecked against the rules.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from solver.backends.smt import SmtSolver
from solver.base import deadline, trace
from solver.base.dovetailing import turns
from solver.base.errors import OutOfReach, ensure
from solver.decide import reasons
from solver.decide.methods.smt.plans import common_word, what_was_shown
from solver.decide.methods.smt.refinement import OneCall, Refinement, complete_search
from solver.decide.methods.smt.shortening import shorten
from solver.decide.portfolio.method_table import SMT, STRUCTURE, Method
from solver.decide.portfolio.turns import Finished
from solver.decide.result import Result
from solver.decide.routing import containment, membership, overlap
from solver.encodings.grammar_flow import GrammarFlow
from solver.encodings.linear import constant
from solver.expr.elimination import without_recursion
from solver.expr.grammars import NOTHING, Grammar, terminals
from solver.expr.nodes import Expr
from solver.expr.word import Counts, Word

_FIRST_TURN, _GROWTH = 0.05, 2
_EFFORT_TO_SHORTEN = 0.1


def decide_member(expr: Expr, word: Word, forced: Method | None = None) -> Result:
    """For any expression."""
    if expr is NOTHING:
        return Result("no", STRUCTURE.name, "no word is allowed")
    if not isinstance(expr, Grammar):
        return membership.decide_member(expr, word, forced)
    if forced in (None, SMT):
        return _by_its_rules(expr, word)
    if not (result := membership.decide_member(without_recursion(expr), word, forced)):
        return result
    ensure(recheck := _by_its_rules(expr, word), "the rules derive the word")
    return replace(result, derivation=recheck.derivation)


def _by_its_rules(grammar: Grammar, word: Word) -> Result:
    trace.note(lambda: "the definitions are recursive, so smt decides")
    flow = GrammarFlow(grammar, "e")
    formulas = flow.formulas({symbol: constant(count) for symbol, count in word.items()})
    if (model := SmtSolver(flow.variables, formulas).solve()) is None:
        return Result("no", SMT.name, reasons.no_derivation(grammar, word))
    derivation = flow.derivation(model)
    ensure(derivation.word == word, "the derivation gives the word")
    return Result("yes", SMT.name, "the word has a derivation", derivation=derivation)


def decide_overlap(left: Expr, right: Expr, forced: Method | None = None) -> Result:
    if NOTHING in (left, right):
        return Result("no", STRUCTURE.name, f"the {'left' if left is NOTHING else 'right'} side is empty")
    if forced in (None, SMT):
        if (word := (search := common_word(left, right))()) is None:
            return Result("no", SMT.name, "no word is in both languages")
        result = Result("yes", SMT.name, "both languages have this word", _shortened(search, word, left))
    else:
        result = overlap.decide_overlap(without_recursion(left), without_recursion(right), forced)
    if isinstance(witness := result.witness, Word):
        ensure(decide_member(left, witness) and decide_member(right, witness), "the witness is a word of both sides")
    return result


def decide_subset(left: Expr, right: Expr, forced: Method | None = None) -> Result:
    return containment.subset_result(next(_side_by_side([_Containment(left, right)], forced)).value)


def decide_equiv(left: Expr, right: Expr, forced: Method | None = None) -> Result:
    return containment.equiv_result(_side_by_side([_Containment(left, right), _Containment(right, left)], forced))


def _side_by_side(goals: list["_Containment"], forced: Method | None) -> Iterator[Finished[Result]]:
    """The result of each as it is reached."""
    ways = [_Way(position, way) for position, goal in enumerate(goals) for way in goal.ways(forced)]
    for way, effort in turns(ways, _FIRST_TURN, _GROWTH):
        result = None
        try:
            with deadline.effort_slice(effort if len(ways) > 1 else math.inf):
                result = way.decide() if way in ways else None
        except OutOfReach:
            if forced:
                raise
            ways.remove(way)
        if result is not None:
            ways[:] = [other for other in ways if other.position != way.position]
            yield Finished(way.position, goals[way.position].rechecked(result))


class _Way(NamedTuple):
    position: int  # of its goal
    decide: Callable[[], Result]


class _Containment:
    """Each way can be cut short and called again."""

    def __init__(self, left: Expr, right: Expr) -> None:
        self._left, self._right = left, right

    def ways(self, forced: Method | None) -> list[Callable[[], Result]]:
        if self._left in (NOTHING, self._right):
            reason = "the left side is empty" if self._left is NOTHING else "the sides are written alike"
            return [partial(Result, "yes", STRUCTURE.name, reason)]
        if forced is SMT or self._right is NOTHING:
            return [self._by_the_rules]
        by_the_portfolio = partial(self._without_recursion, forced)
        return [by_the_portfolio] if forced else [self._by_the_rules, by_the_portfolio]

    def rechecked(self, result: Result) -> Result:
        if not isinstance(word := result.witness, Word):
            return result
        word = _shortened(self._search, word, self._left)
        rejection = decide_member(self._right, word)
        ensure(decide_member(self._left, word) and not rejection, "the witness is on the left only")
        return Result("no", result.method, rejection.reason, word)

    @cached_property
    def _search(self) -> Refinement | OneCall:
        return complete_search(self._left, self._right)

    @cached_property
    def _plain_sides(self) -> tuple[Expr, Expr]:
        return without_recursion(self._left), without_recursion(self._right)

    def _by_the_rules(self) -> Result:
        if (word := self._search()) is None:
            return Result("yes", SMT.name, what_was_shown(self._right, self._search))
        return Result("no", SMT.name, witness=Word(word))

    def _without_recursion(self, forced: Method | None) -> Result:
        return containment.decide_subset(*self._plain_sides, forced)


def _shortened(search: Refinement | OneCall, word: Counts, expr: Expr) -> Word:
    shorter = shorten(search, word, effort=_EFFORT_TO_SHORTEN).word
    return Word({symbol: shorter.get(symbol, 0) for symbol in terminals(expr)})
