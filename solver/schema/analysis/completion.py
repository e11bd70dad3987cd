"""The children that an element still needs, given some that it has."""

from collections import Counter

from solver.decide.routing.membership import accepts
from solver.decide.routing.overlap import decide_overlap
from solver.expr.facts import symbols
from solver.expr.interval import Interval
from solver.expr.nodes import Expr, Repeat, Symbol, concat
from solver.expr.word import Word


def completion(rule: Expr, counts: Counter[str]) -> Counter[str] | None:
    """What makes the counts a word of the rule; None if nothing does. They are all of the rule's own symbols."""
    if accepts(rule, counts):
        return Counter()
    at_least = concat(Repeat(Symbol(symbol), Interval(counts[symbol], None)) for symbol in symbols(rule))
    word = decide_overlap(rule, at_least).witness
    return Counter(word) - counts if isinstance(word, Word) else None
