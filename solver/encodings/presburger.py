"""The Parikh image of an expression as an existential Presburger formula, linear in its size.

This is the flow encoding of Verma, Seidl and Schwentick (2005). A plain expression has no cycle, so it needs none of
their constraints for connectedness. `grammar_flow.py` adds those.

Each node has the number n of times that it is used, 1 at the root. A concatenation hands n to every
part, a choice splits it, and E[l,u] hands down some m with l*n <= m <= u*n. A shared node adds up
what its parents hand it, which is exact because n words of E and n' more are n+n' words of E.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.base import deadline, prices
from solver.encodings.linear import (
    BOOLEAN_PREFIX,
    Linear,
    Model,
    constant,
    disjunction,
    total,
    variable,
)
from solver.expr.derivation import UseCounts
from solver.expr.interval import add, multiply
from solver.expr.nodes import Choice, Expr, Reference, Repeat, Symbol, top_down

_ZERO = constant(0)
_LONGEST_SHARED_TERM = 3


@dataclass
class Range:
    """A count lies in [low, high]. It may exceed `high` as soon as one of `openers` is positive."""

    low: list[Linear] = field(default_factory=list)
    high: list[Linear] = field(default_factory=list)
    openers: list[Linear] = field(default_factory=list)

    def add(self, uses: Linear, low: int, high: int | None) -> None:
        """Takes in `uses` copies of something that gives between `low` and `high` of the symbol."""
        self.low.append(uses.times(low))
        self.high.append(uses.times(low if high is None else high))
        if high is None:
            self.openers.append(uses)

    def formulas(self, count: Linear) -> Iterator[str]:
        """SMT-LIB formulas which say that the count is in the range."""
        low, high = total(self.low), total(self.high)
        if low == high and not self.openers:
            yield f"(= {count} {low})"
            return
        yield f"(<= {low} {count})"
        if not any(opener.constant for opener in self.openers):
            yield disjunction([f"(<= {count} {high})", *(f"(<= 1 {opener})" for opener in self.openers)])


class Flow(NamedTuple):
    """Through one expression: what each node hands to its children, and the uses of each reference."""

    handed: dict[Expr, list[Linear]]
    references: dict[Reference, Linear]

    def use_counts(self, model: Model) -> UseCounts:
        return {node: [term.value(model) for term in terms] for node, terms in self.handed.items()}


class Presburger:
    """The constraints under which some counts are a word of `expr`. `tag` keeps variable names apart."""

    _HAS_RANGES = True  # a repeated symbol gets no variable, and only widens the range of its count

    def __init__(self, expr: Expr, tag: str) -> None:
        self.variables: list[str] = []
        self.equations: list[Linear] = []  # each is 0
        self.repetitions: list[tuple[Linear, Range]] = []
        self._tag = tag
        self._symbols: dict[str, Range] = defaultdict(Range)
        self._encode(expr)

    def _encode(self, expr: Expr) -> None:
        self._root = self._flow(expr, constant(1), most_uses=1)

    def _flow(self, expr: Expr, root_uses: Linear, most_uses: int | None) -> Flow:
        flow = Flow({}, {})
        incoming: dict[Expr, list[Linear]] = defaultdict(list, {expr: [root_uses]})
        most: dict[Expr, int | None] = defaultdict(int, {expr: most_uses})
        for node in top_down(expr):
            deadline.check(prices.STEP + prices.FLOW_EDGE * len(node.children))
            if most[node] == 0 or not node.leaves:
                continue
            uses = total(incoming.pop(node))
            if isinstance(node, Symbol):
                self._symbols[node.name].add(uses, 1, 1)
            elif isinstance(node, Reference):
                flow.references[node] = uses
            elif isinstance(node, Repeat) and isinstance(node.body, Symbol) and self._HAS_RANGES:
                self._symbols[node.body.name].add(uses, *node.interval)
            else:
                limit = multiply(most[node], node.interval.high) if isinstance(node, Repeat) else most[node]
                given = flow.handed[node] = self._hand_down(node, self._named(uses), limit == 1)
                for child, term in zip(node.children, given, strict=True):
                    incoming[child].append(term)
                    most[child] = add(most[child], limit)
        return flow

    def _hand_down(self, node: Expr, uses: Linear, at_most_once: bool) -> list[Linear]:
        if isinstance(node, Choice):
            shares = [self._fresh(at_most_once) for _ in node.children]
            self.equations.append(total(shares).plus(uses, -1))
            return shares
        if not isinstance(node, Repeat):
            return [uses] * len(node.children)
        if node.interval.slack == 0:
            return [uses.times(node.interval.low)]
        count, allowed = self._fresh(at_most_once), Range()
        allowed.add(uses, *node.interval)
        self.repetitions.append((count, allowed))
        return [count]

    def _named(self, term: Linear) -> Linear:
        if len(term.coefficients) <= _LONGEST_SHARED_TERM:
            return term
        name = self._fresh(boolean=False)
        self.equations.append(term.plus(name, -1))
        return name

    def _fresh(self, boolean: bool) -> Linear:
        self.variables.append(f"{BOOLEAN_PREFIX if boolean else 'n'}{self._tag}{len(self.variables)}")
        return variable(self.variables[-1])

    def ranges(self, counts: Mapping[str, Linear]) -> Iterator[tuple[Linear, Range]]:
        """Every count with the range that it must lie in. A symbol that `counts` lacks is absent."""
        yield from self.repetitions
        for symbol in {**counts, **self._symbols}:
            yield counts.get(symbol, _ZERO), self._symbols.get(symbol, Range())

    def formulas(self, counts: Mapping[str, Linear]) -> Iterator[str]:
        """SMT-LIB formulas which together say that the variables derive a word with these counts."""
        yield from (f"(<= 0 {name})" for name in self.variables if not name.startswith(BOOLEAN_PREFIX))
        yield from (f"(= {equation} 0)" for equation in self.equations)
        for count, allowed in self.ranges(counts):
            deadline.check()
            yield from allowed.formulas(count)

    def use_counts(self, model: Model) -> UseCounts:
        return self._root.use_counts(model)

    def connections(self, model: Model) -> list[Linear]:
        """Terms that are not negative in the model, and under which any solution of the rest is a derivation."""
        return []


class WordVariables:
    """One variable for the count of each symbol. Its name never holds the symbol's, so any symbol is safe."""

    def __init__(self, symbols: Iterable[str]) -> None:
        self.names = {symbol: f"w{index}" for index, symbol in enumerate(symbols)}
        self.counts = {symbol: variable(name) for symbol, name in self.names.items()}

    def read(self, model: Model) -> dict[str, int]:
        return {symbol: model[name] for symbol, name in self.names.items() if model.get(name)}

    def fixed_to(self, word: Mapping[str, int]) -> list[str]:
        return [f"(= {name} {word.get(symbol, 0)})" for symbol, name in self.names.items()]
