"""Simplification by free symbols.

A symbol is free in a language if adding it to any word gives a word again. Beside the star of free
symbols F, an expression E may be replaced by any E' with E' within E within E' || F*: what E' lacks,
the stars supply. Deep parts often vanish this way.
"""

from functools import cache

from solver.base import deadline
from solver.expr.algebra import power, product, union
from solver.expr.interval import NEVER, STAR, Interval
from solver.expr.nodes import EMPTY, Choice, Concat, Expr, Repeat, Symbol, branches_of
from solver.expr.normal import iterate, renormalized

Symbols = frozenset[str]
NONE: Symbols = frozenset()


class Absorber:
    """Remembers what it has computed. It is right on any expression, and finds most in a normal one."""

    def __init__(self) -> None:
        self._alphabets: dict[Expr, Symbols] = {}
        self._singles: dict[Expr, Symbols] = {}
        self._free: dict[Expr, Symbols] = {}
        self._within: dict[tuple[Expr, Symbols], Expr | None] = {}
        self._lean: dict[tuple[Expr, Symbols], Expr] = {}

    def alphabet(self, node: Expr) -> Symbols:
        """The symbols that occur in a node."""
        if node not in self._alphabets:
            below = [self.alphabet(child) for child in node.children]
            self._alphabets[node] = frozenset([node.name]) if isinstance(node, Symbol) else NONE.union(*below)
        return self._alphabets[node]

    def singles(self, node: Expr) -> Symbols:
        """The symbols that are words by themselves."""
        if node not in self._singles:
            sources = node.children
            if isinstance(node, Concat) and not node.nullable:
                needed = tuple(part for part in node.children if not part.nullable)
                sources = needed if len(needed) == 1 else ()
            elif isinstance(node, Repeat) and (node.interval.low > 1 or node.interval == NEVER):
                sources = ()
            below = [self.singles(source) for source in sources]
            self._singles[node] = frozenset([node.name]) if isinstance(node, Symbol) else NONE.union(*below)
        return self._singles[node]

    def free(self, node: Expr) -> Symbols:
        """Some symbols that are free in `node`."""
        if node not in self._free:
            below = [self.free(child) for child in node.children]
            if isinstance(node, Repeat):
                always_used = node.interval.low or (node.body.nullable and node.interval != NEVER)
                inherited = below[0] if always_used else NONE
                self._free[node] = inherited | (self.singles(node.body) if node.interval.high is None else NONE)
            else:
                self._free[node] = Symbols.intersection(*below) if isinstance(node, Choice) else NONE.union(*below)
        return self._free[node]

    def within(self, node: Expr, allowed: Symbols) -> Expr | None:
        """The words of `node` over the allowed symbols; None if there are none."""
        allowed &= self.alphabet(node)
        if len(allowed) == len(self.alphabet(node)):
            return node
        if (node, allowed) not in self._within:
            alive = [kept for child in node.children if (kept := self.within(child, allowed))]
            if not alive or (isinstance(node, Concat) and len(alive) < len(node.children)):
                self._within[node, allowed] = EMPTY if node.nullable else None
            else:
                self._within[node, allowed] = renormalized(node, alive)
        return self._within[node, allowed]

    def lean(self, node: Expr, ambient: Symbols = NONE) -> Expr:
        """A smaller E' for `node`, beside the stars of `ambient`. With none, it has the same language."""
        ambient &= self.alphabet(node)
        if (node, ambient) not in self._lean:
            deadline.check()
            own = self.free(node) - ambient
            stars = [power(Symbol(symbol), STAR) for symbol in own]
            self._lean[node, ambient] = product([self._stripped(node, ambient | own), *stars])
        return self._lean[node, ambient]

    def _stripped(self, node: Expr, ambient: Symbols) -> Expr:
        absorbed = self.alphabet(node) <= ambient
        if absorbed and node.nullable:
            return EMPTY
        if isinstance(node, Concat):
            return product([self.lean(part, ambient) for part in node.children])
        if isinstance(node, Choice):
            return self._choice(node, ambient, node.nullable)
        if isinstance(node, Repeat):
            low = node.interval.low
            body = self.lean(node.body, ambient) if low else self._choice(node.body, ambient, optional=True)
            return iterate(body, Interval(low, low) if absorbed else node.interval)
        return node

    def _choice(self, node: Expr, ambient: Symbols, optional: bool) -> Expr:
        """Drop each branch that the empty word, or a one-symbol branch, gives with the stars' help."""
        branches = [self.lean(branch, ambient) for branch in branches_of(node)]
        if optional:
            return union([EMPTY, *(branch for branch in branches if not self.alphabet(branch) <= ambient)])
        lone = {branch for branch in branches if isinstance(branch, Symbol)}
        return union([b for b in branches if not (self.alphabet(b) <= ambient and self._needs_one_of(b, lone))])

    def _needs_one_of(self, node: Expr, lone: set[Symbol]) -> bool:
        @cache
        def needs(part: Expr) -> bool:
            if part.nullable or isinstance(part, Symbol):
                return part in lone
            return (all if isinstance(part, Choice) else any)([needs(child) for child in part.children])

        return bool(node.children) and needs(node)
