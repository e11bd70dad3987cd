"""Semilinear decomposition: an expression in normal form as a union of simple sets, which may overlap.

Stars come from the engine's linear sets. There are two ways with a bounded repetition: it stays one period where it
can, or the linear sets unfold it. The second lets a star swallow most of its words before any set is made simple.
"""

from functools import partial, reduce

from solver.base import deadline
from solver.base.dovetailing import first_of
from solver.expr.absorption import Absorber
from solver.expr.algebra import power
from solver.expr.facts import is_finite, word_bound
from solver.expr.interval import STAR, Interval
from solver.expr.nodes import Choice, Expr, Repeat, Symbol, as_power, choice, concat, fold, parts_of, rebuild
from solver.semilinear.linear_sets import LinearSets
from solver.semilinear.parikh import Alphabet, Vector, minus, need_vectors
from solver.semilinear.simple.joining import joined
from solver.semilinear.simple.monoids import sums_of
from solver.semilinear.simple.runs import Box
from solver.semilinear.simple.sets import Period, SimpleSet, need_room, simple_set, words_in
from solver.semilinear.simple.sums import sum_of, untangled, with_periods
from solver.semilinear.simple.unions import largest_first, reduced
from solver.semilinear.simple.writing import word_expr

_SMALL_TABLE, _FEW_WORDS = 1 << 22, 50


class _Decomposer:
    """Keeps the sets of each finished node, so it can be cut short and called again."""

    def __init__(self, alphabet: Alphabet, keeps_bounds: bool) -> None:
        self._keeps_bounds = keeps_bounds
        self._alphabet, self._linear = alphabet, LinearSets(alphabet)
        self._nothing = SimpleSet(alphabet.nothing.counts)
        self._of_node: dict[Expr, list[SimpleSet]] = {}
        self._spellings: dict[Expr, Expr] = {}

    def of(self, node: Expr) -> list[SimpleSet]:
        if node not in self._of_node:
            deadline.check()
            self._of_node[node] = joined(self._decomposed(node))
        return self._of_node[node]

    def _decomposed(self, node: Expr) -> list[SimpleSet]:
        if isinstance(node, Symbol):
            return [SimpleSet(unit.counts)] if (unit := self._alphabet.unit(node.name)) else []
        if isinstance(node, Choice):
            return reduced([piece for branch in node.children for piece in self.of(branch)])
        if not self._keeps_bounds and not is_finite(node):
            return self._from_linear_sets(node)
        if isinstance(node, Repeat) and node.interval.high is not None:
            return self._repeated(node, node.interval.low, node.interval.high)
        stars, bounded = [], []
        for part in parts_of(node):
            body, (low, high) = as_power(part)
            stars += [Repeat(body, STAR)] if high is None else []
            bounded.append(power(body, Interval(low, low)) if high is None else part)
        return self._product(
            [self._from_linear_sets(concat(stars)), *[self.of(part) for part in bounded if part.leaves]]
        )

    def _product(self, factors: list[list[SimpleSet]]) -> list[SimpleSet]:
        """The factors that are one set each are added all at once."""
        single = [sets[0] for sets in factors if len(sets) == 1]
        base = reduce(SimpleSet.shifted, [piece.base for piece in single], self._nothing)
        product = with_periods([base], [period for piece in single for period in piece.periods])
        for sets in factors:
            if len(sets) != 1:
                product = joined(sum_of(*sorted([product, sets], key=_variety, reverse=True)))
        return product

    def _from_linear_sets(self, expr: Expr) -> list[SimpleSet]:
        bases: dict[frozenset[Vector], list[Vector]] = {}
        for base, periods in self._linear.of(fold(expr, self._spelt_out)[expr]):
            bases.setdefault(frozenset(periods), []).append(base.counts)
        return reduced(piece for periods, own in bases.items() for piece in sums_of(own, periods))

    def _spelt_out(self, node: Expr, below: list[Expr]) -> Expr:
        """Linear sets find the words of a bounded repetition round by round, and a table is much faster."""
        if (
            not isinstance(node, Repeat)
            or not is_finite(node)
            or not node.body.children
            or word_bound(node) < _FEW_WORDS
        ):
            return rebuild(node, below)
        if node not in self._spellings:
            words = [word for piece in self.of(node) for word in words_in(piece)]
            need_room(len(words))
            axes = [Symbol(name) for name in self._alphabet.symbols]
            self._spellings[node] = choice(word_expr(word, axes) for word in words) if words else node
        return self._spellings[node]

    def _repeated(self, node: Repeat, low: int, high: int) -> list[SimpleSet]:
        body = self.of(node.body)
        if len(body) == 2 and not (body[0].periods or body[1].periods):
            body = [simple_set(body[0].base, [Period(minus(body[1].base, body[0].base), 1)])]
        none = [] if low else [self._nothing]
        if len(body) == 1 and all(period.most is None for period in body[0].periods):
            base, periods = body[0].power(low or 1)
            return reduced([*none, *untangled(simple_set(base, [*periods, Period(body[0].base, high - (low or 1))]))])
        if len(body) == 1 and (low == high or node.body.nullable):
            return [body[0].power(high)]
        if high > 1 and is_finite(node) and (box := Box(self._alphabet, node)).size <= _SMALL_TABLE:
            return largest_first(box.words(node))
        if len(body) == 1:
            need_room(high - low)
            return reduced([*none, *map(body[0].power, range(low or 1, high + 1))])
        sums = [self._nothing]
        for copies in range(high):
            sums = joined(sum_of(sums, body if copies < low else [self._nothing, *body]))
        return sums


def _variety(sets: list[SimpleSet]) -> int:
    """What it costs to add these sets to others."""
    return sum(map(len, {piece.periods for piece in sets}))


class Decomposition:
    """Both ways take turns, since either can be far faster. It can be cut short and called again."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._decomposers = [_Decomposer(alphabet, keeps_bounds) for keeps_bounds in (True, False)]
        self._alphabet, self._known = alphabet, dict[Expr, list[SimpleSet]]()

    def of(self, expr: Expr) -> list[SimpleSet]:
        """Simple sets whose union is the language. For an infinite one, several ways take turns."""
        if expr not in self._known:
            need_vectors(len(self._alphabet.symbols), expr)
            lean = min(expr, Absorber().lean(expr), key=lambda form: form.leaves)
            decomposers = self._decomposers[:1] if is_finite(lean) else self._decomposers
            self._known[expr] = first_of(*[partial(decomposer.of, lean) for decomposer in decomposers])
        return self._known[expr]
