"""The children that an element still needs, given some that it has."""

from collections import Counter
from collections.abc import Callable

from solver.decide.routing.membership import accepts
from solver.decide.routing.overlap import decide_overlap
from solver.expr.facts import symbols
from solver.expr.interval import Interval
from solver.expr.nodes import Expr, Repeat, Symbol, concat
from solver.expr.word import Word


def completion(
    rule: Expr, counts: Counter[str], may_add: Callable[[str], bool] = lambda _: True
) -> Counter[str] | None:
    """What makes the counts a word of the rule; None if nothing does. They are all of the rule's own symbols."""
    if accepts(rule, counts):
        return Counter()
    ranges = {one: Interval(counts[one], None if may_add(one) else counts[one]) for one in symbols(rule)}
    word = decide_overlap(rule, concat(Repeat(Symbol(one), interval) for one, interval in ranges.items())).witness
    return Counter(word) - counts if isinstance(word, Word) else None
