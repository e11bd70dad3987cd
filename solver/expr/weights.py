"""The lightest word of a language when each symbol has a weight: one pass, no search."""

import math
from collections import Counter
from collections.abc import Callable, Mapping

from solver.expr.nodes import Choice, Concat, Expr, Repeat, Symbol, fold, top_down

# Whole numbers, or the floats ±inf, which never enter arithmetic: counts may be too large for floats.
Weight = int | float


def least_weights(expr: Expr, weight: Callable[[str], Weight]) -> Mapping[Expr, Weight]:
    """For each node, the least weight of its words: inf if all are banned, -inf if there is no least."""

    def combine(node: Expr, below: list[Weight]) -> Weight:
        if isinstance(node, Symbol):
            return weight(node.name)
        if isinstance(node, Choice):
            return min(below)
        if isinstance(node, Concat):
            return math.inf if math.inf in below else -math.inf if -math.inf in below else sum(below)
        assert isinstance(node, Repeat)
        count = node.interval.high if below[0] < 0 else node.interval.low
        if count is None:
            return -math.inf
        return below[0] if count and isinstance(below[0], float) else count and count * below[0]

    return fold(expr, combine)


def lightest_word(expr: Expr, weights: Mapping[Expr, Weight], plenty: int = 1) -> dict[str, int]:
    """A word of least weight. A repetition that could gain without end is taken `plenty` more times."""
    uses: Counter[Expr] = Counter({expr: 1})
    for node in top_down(expr):
        if not (used := uses[node]):
            continue
        if isinstance(node, Choice):
            uses[min(node.children, key=weights.__getitem__)] += used
        elif isinstance(node, Repeat):
            low, high = node.interval
            count = low if weights[node.body] >= 0 else low + plenty if high is None else high
            uses[node.body] += used * count
        else:
            for part in node.children:
                uses[part] += used
    return {node.name: used for node, used in uses.items() if isinstance(node, Symbol) and used}


def shortest_word(expr: Expr) -> dict[str, int]:
    return lightest_word(expr, least_weights(expr, lambda _: 1))
