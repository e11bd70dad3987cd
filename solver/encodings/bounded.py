"""The use-count encoding of `presburger.py` as a circuit, for bounded counts.

A bound on each symbol bounds how often a node can give a non-empty word, so even a star needs only
finitely many thresholds. Uses that give the empty word are not counted.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping

from solver.base.errors import CircuitTooLarge
from solver.encodings.circuit import Circuit
from solver.encodings.intervals import Intervals
from solver.encodings.unary import Number, Unary
from solver.expr.derivation import Handed
from solver.expr.facts import count_ranges
from solver.expr.interval import least, multiply
from solver.expr.nodes import Choice, Concat, Expr, Repeat, Symbol, fold, top_down


class Uses:
    """How often each node of `expr` is used, when no symbol occurs more often than `most` says."""

    def __init__(self, circuit: Circuit, expr: Expr, most: Mapping[str, int], count_leaves: bool) -> None:
        self.math = Unary(circuit)
        self.expr = expr
        self.leaves: dict[str, list[tuple[Number, int, int | None]]] = defaultdict(list)
        self._caps = fold(expr, lambda node, below: _cap(node, below, most))
        self._handed: dict[Expr, list[Number]] = {}
        incoming: dict[Expr, list[Number]] = defaultdict(list, {expr: [self.math.constant(1)]})
        for node in top_down(expr):
            circuit.spend(1)
            if node not in incoming or not node.leaves:
                continue
            uses = self.math.total(incoming.pop(node))
            if isinstance(node, Symbol):
                self.leaves[node.name].append((uses, 1, 1))
            elif isinstance(node, Repeat) and isinstance(node.body, Symbol) and not count_leaves:
                self.leaves[node.body.name].append((uses, *node.interval))
            else:
                for child, number in zip(node.children, self._hand_down(node, uses), strict=True):
                    incoming[child].append(number)

    def _hand_down(self, node: Expr, uses: Number) -> list[Number]:
        if isinstance(node, Concat):
            return [uses] * len(node.children)
        given = [self._repeat(node, uses)] if isinstance(node, Repeat) else self._split(node, uses)
        self._handed[node] = given
        return given

    def _split(self, node: Expr, uses: Number) -> list[Number]:
        math = self.math
        if uses.high == 1 and len(node.children) == 2:
            first = math.circuit.fresh()
            return [math.bit(math.circuit.all([uses.at_least(1), side])) for side in (first, -first)]
        shares = [math.fresh(min(uses.high, self._caps[branch])) for branch in node.children]
        taken = math.total(shares)
        math.constraints.append(math.at_most(taken, uses))
        if not node.nullable:
            math.constraints.append(math.at_most(uses, taken))
        return shares

    def _repeat(self, node: Repeat, uses: Number) -> Number:
        math = self.math
        low, high = 0 if node.nullable else node.interval.low, node.interval.high
        if low == high:
            return math.scaled(uses, low)
        most = least(multiply(uses.high, high), self._caps[node.body]) or 0
        if most == uses.high == 1 and not low:
            return math.bit(math.circuit.all([uses.at_least(1), math.circuit.fresh()]))
        count = math.fresh(most)
        math.constraints.append(math.at_most(math.scaled(uses, low), count))
        math.constraints.append(math.at_most(count, math.scaled(uses, most if high is None else high)))
        return count

    def read(self, true: Container[int]) -> tuple[Handed, Counter[Expr]]:
        """The decisions, and the uses of each node, under the true literals of a model."""
        uses: Counter[Expr] = Counter({self.expr: 1})
        handed: dict[Expr, list[int]] = {}
        for node in top_down(self.expr):
            if node not in self._handed:
                given = [uses[node] * isinstance(node, Concat)] * len(node.children)
            elif isinstance(node, Repeat) and node.interval.slack == 0 and not node.nullable:
                given = [uses[node] * node.interval.low]
            else:
                given = [sum(n.at_least(k) in true for k in range(1, n.high + 1)) for n in self._handed[node]]
            handed[node] = given
            for child, count in zip(node.children, given, strict=True):
                uses[child] += count
        return handed, uses


def _cap(node: Expr, below: list[int], most: Mapping[str, int]) -> int:
    if isinstance(node, Symbol):
        return most.get(node.name, 0)
    if isinstance(node, Choice) or node.nullable:
        return sum(below)
    if isinstance(node, Repeat):
        return below[0] // node.interval.low
    return min(cap for part, cap in zip(node.children, below, strict=True) if not part.nullable)


class AnyWord:
    """A word of a finite language: `counts` range over the language as long as `valid` holds."""

    def __init__(self, circuit: Circuit, expr: Expr) -> None:
        ranges = count_ranges(expr)
        if unbounded := [symbol for symbol, interval in ranges.items() if interval.high is None]:
            raise CircuitTooLarge(f"{unbounded[0]} has no upper bound on the left, so no CNF is exact")
        self._uses = Uses(circuit, expr, {s: r.high or 0 for s, r in ranges.items()}, count_leaves=True)
        math = self._uses.math
        self.counts = {s: math.total([leaf[0] for leaf in leaves]) for s, leaves in self._uses.leaves.items()}
        self.valid = circuit.all(math.constraints)

    def read(self, true: Container[int]) -> dict[str, int]:
        _, uses = self._uses.read(true)
        return {node.name: count for node, count in uses.items() if isinstance(node, Symbol) and count}


def membership(circuit: Circuit, expr: Expr, counts: Mapping[str, Number]) -> tuple[int, Uses]:
    """A literal that some setting of the new inputs makes true exactly when the counts are a word."""
    uses = Uses(circuit, expr, {symbol: count.high for symbol, count in counts.items()}, count_leaves=False)
    math = uses.math
    for symbol in {**counts, **uses.leaves}:
        count, leaves = counts.get(symbol, math.constant(0)), uses.leaves.get(symbol, [])
        low = math.total([math.scaled(n, low) for n, low, _ in leaves])
        high = math.total([math.scaled(n, high) for n, _, high in leaves if high is not None])
        if all(leaf[1] == leaf[2] for leaf in leaves):
            high = low
        openers = [n.at_least(1) for n, _, high in leaves if high is None]
        math.constraints += [math.at_most(low, count), circuit.any([*openers, math.at_most(count, high)])]
    return circuit.all(math.constraints), uses


def interval_membership(circuit: Circuit, expr: Expr, counts: Mapping[str, Number]) -> int:
    """For a single-occurrence expression: a literal that is a function of the counts alone."""
    math = Unary(circuit)
    conditions = Intervals(expr, counts, math).conditions
    return circuit.all([math.at_most(smaller, larger) for smaller, larger, _ in conditions])
