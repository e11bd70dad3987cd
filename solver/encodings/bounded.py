"""The use-count encoding of `presburger.py` as a circuit, for bounded counts.

A bound on each symbol bounds how often a node can give a non-empty word, so even a star needs only
finitely many thresholds. Uses that give the empty word are not counted.

Circuits are built when their literal is asked for. That can be cut short, and asking again goes on from there.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping
from functools import cached_property, partial
from typing import NamedTuple

from solver.base.errors import CircuitTooLarge
from solver.encodings.circuit import Circuit
from solver.encodings.intervals import Intervals
from solver.encodings.numbers import CircuitArithmetic, Number
from solver.encodings.unary import Unary
from solver.expr.derivation import UseCounts
from solver.expr.facts import count_ranges, is_finite
from solver.expr.interval import least, multiply
from solver.expr.nodes import Choice, Concat, Expr, Repeat, Symbol, fold, top_down

Encoding = type[CircuitArithmetic]


class Leaf(NamedTuple):
    """Each of its uses gives `low` to `high` of one symbol."""

    uses: Number
    low: int
    high: int | None


class Uses:
    """How often each node of `expr` is used, when no symbol occurs more often than `most` says.

    With `most` None the language is finite, and every use of a symbol is counted.
    """

    def __init__(self, math: CircuitArithmetic, expr: Expr, most: Mapping[str, int] | None) -> None:
        self.math = math
        self.expr = expr
        self.leaves: dict[str, list[Leaf]] = defaultdict(list)
        self._caps = None if most is None else fold(expr, partial(_cap, most))
        self._handed: dict[Expr, list[Number]] = {}
        self._forced: dict[Expr, list[int]] = {}
        self._incoming: dict[Expr, list[Number]] = defaultdict(list, {expr: [self.math.constant(1)]})
        self._agenda = [node for node in reversed(top_down(expr)) if node.leaves]

    def build(self) -> None:
        """Encodes the nodes that are still on the agenda. It can be resumed after the end of a turn."""
        while self._agenda:
            self.math.settle()
            if self._agenda[-1] in self._incoming:
                self._visit(self._agenda[-1])
            self._incoming.pop(self._agenda.pop(), None)
        self.math.settle()

    def _visit(self, node: Expr) -> None:
        self.math.circuit.spend(1)
        uses = self.math.total(self._incoming[node])
        if isinstance(node, Symbol):
            self.leaves[node.name].append(Leaf(uses, 1, 1))
        elif isinstance(node, Repeat) and isinstance(node.body, Symbol) and self._caps is not None:
            self.leaves[node.body.name].append(Leaf(uses, *node.interval))
        else:
            for child, number in zip(node.children, self._hand_down(node, uses), strict=True):
                if number.high:
                    self._incoming[child].append(number)

    def _at_most(self, node: Expr, bound: int | None) -> int:
        """A bound on the uses of `node` that give a non-empty word."""
        return least(bound, self._caps[node] if self._caps else None) or 0

    def _hand_down(self, node: Expr, uses: Number) -> list[Number]:
        if isinstance(node, Concat):
            return [uses] * len(node.children)
        if factors := self._factors(node):
            self._forced[node] = factors
            return [self.math.scaled(uses, factor) for factor in factors]
        given = [self._repeat(node, uses)] if isinstance(node, Repeat) else self._split(node, uses)
        self._handed[node] = given
        return given

    def _factors(self, node: Expr) -> list[int] | None:
        """What each child gets for one use of `node`, if there is nothing to decide."""
        if isinstance(node, Repeat):
            return [node.interval.low] if node.interval.slack == 0 and not node.nullable else None
        able = [int(branch.nullable or self._at_most(branch, 1)) for branch in node.children]
        return able if sum(able) == 1 else None

    def _split(self, node: Expr, uses: Number) -> list[Number]:
        math = self.math
        if uses.high == 1 and len(node.children) == 2:
            first = math.circuit.fresh()
            return [math.bit(math.circuit.all([uses.at_least(1), side])) for side in (first, -first)]
        shares = [math.fresh(self._at_most(branch, uses.high)) for branch in node.children]
        taken = math.total(shares)
        math.require_at_most(taken, uses)
        if not node.nullable:
            math.require_at_most(uses, taken)
        return shares

    def _repeat(self, node: Repeat, uses: Number) -> Number:
        math = self.math
        low, high = 0 if node.nullable else node.interval.low, node.interval.high
        most = self._at_most(node.body, multiply(uses.high, high))
        if most == uses.high == 1 and not low:
            return math.bit(math.circuit.all([uses.at_least(1), math.circuit.fresh()]))
        count = math.fresh(most)
        math.require_at_most(math.scaled(uses, low), count)
        math.require_at_most(count, math.scaled(uses, most if high is None else high))
        return count

    def read(self, true: Container[int]) -> tuple[UseCounts, Counter[Expr]]:
        """The decisions, and the uses of each node, under the true literals of a model."""
        uses: Counter[Expr] = Counter({self.expr: 1})
        use_counts: dict[Expr, list[int]] = {}
        for node in top_down(self.expr):
            if not uses.get(node) or not node.children:
                continue
            if node in self._handed:
                given = [number.value(true) for number in self._handed[node]]
            elif node in self._forced:
                given = [uses[node] * factor for factor in self._forced[node]]
            else:
                given = [uses[node] * isinstance(node, Concat)] * len(node.children)
            use_counts[node] = given
            for child, count in zip(node.children, given, strict=True):
                uses[child] += count
        return use_counts, uses


def _cap(most: Mapping[str, int], node: Expr, below: list[int]) -> int:
    if isinstance(node, Symbol):
        return most.get(node.name, 0)
    if isinstance(node, Choice) or node.nullable:
        return sum(below)
    if isinstance(node, Repeat):
        return below[0] // node.interval.low
    return min([cap for part, cap in zip(node.children, below, strict=True) if not part.nullable])


class AnyWord:
    """A word of a finite language: `counts` range over the language as long as `valid` holds."""

    def __init__(self, circuit: Circuit, expr: Expr, encoding: Encoding = Unary) -> None:
        if not is_finite(expr):
            unbounded = next(symbol for symbol, interval in count_ranges(expr).items() if interval.high is None)
            raise CircuitTooLarge(f"{unbounded} has no upper bound on the left, so no CNF is exact")
        self._uses = Uses(encoding(circuit), expr, None)

    @cached_property
    def counts(self) -> dict[str, Number]:
        """The number of occurrences of each symbol."""
        self._uses.build()
        total = self._uses.math.total
        return {symbol: total([leaf.uses for leaf in leaves]) for symbol, leaves in self._uses.leaves.items()}

    @cached_property
    def valid(self) -> int:
        self._uses.build()
        return self._uses.math.circuit.all(self._uses.math.constraints)

    def read(self, true: Container[int]) -> dict[str, int]:
        _, uses = self._uses.read(true)
        return {node.name: count for node, count in uses.items() if isinstance(node, Symbol) and count}


class Member:
    """`holds` is a literal that some setting of the new inputs makes true exactly when the counts are a word."""

    def __init__(self, circuit: Circuit, expr: Expr, counts: Mapping[str, Number], encoding: Encoding = Unary) -> None:
        self.uses = Uses(encoding(circuit), expr, {symbol: count.high for symbol, count in counts.items()})
        self._counts = counts
        self._has_symbols = False

    @cached_property
    def holds(self) -> int:
        """The literal that says that the use counts derive the word."""
        math = self.uses.math
        self.uses.build()
        if not self._has_symbols:
            for symbol in {**self._counts, **self.uses.leaves}:
                self._require_count_of(symbol)
            self._has_symbols = True
        math.settle()
        return math.circuit.all(math.constraints)

    def _require_count_of(self, symbol: str) -> None:
        math = self.uses.math
        count, leaves = self._counts.get(symbol, math.constant(0)), self.uses.leaves.get(symbol, [])
        low = high = math.total([math.scaled(leaf.uses, leaf.low) for leaf in leaves])
        if any(leaf.low != leaf.high for leaf in leaves):
            high = math.total([math.scaled(leaf.uses, leaf.high) for leaf in leaves if leaf.high is not None])

        def in_range() -> list[int]:
            openers = [leaf.uses.at_least(1) for leaf in leaves if leaf.high is None]
            return [math.at_most(low, count), math.circuit.any([*openers, math.at_most(count, high)])]

        math.require(in_range)


class IntervalMember:
    """For a single-occurrence expression, `holds` is a function of the counts alone."""

    def __init__(self, circuit: Circuit, expr: Expr, counts: Mapping[str, Number], encoding: Encoding = Unary) -> None:
        self._math = encoding(circuit)
        for smaller, larger, _ in Intervals(expr, counts, self._math).conditions:
            self._math.require_at_most(smaller, larger)

    @cached_property
    def holds(self) -> int:
        self._math.settle()
        return self._math.circuit.all(self._math.constraints)
