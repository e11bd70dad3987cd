"""The Parikh image of an expression as a semilinear set (Parikh 1966; Ginsburg and Spanier 1964).

That is a union of linear sets, each a base word plus any sum of its periods.

Concatenation distributes over the union, the star of a union is the concatenation of the stars, and (b || P*)* is the
empty word or b || (P | b)*. After each step, periods and whole sets that the others generate are dropped.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from solver.base import deadline, prices
from solver.base.errors import GaveUp
from solver.base.limits import MAX_LINEAR_SETS
from solver.expr.nodes import Choice, Concat, Expr, Repeat, Symbol, bottom_up
from solver.semilinear.monoids import QUICK_LOOK, Cosets, Monoid, axes_of, thinned
from solver.semilinear.parikh import Alphabet, ParikhVector, Vector

Periods = Mapping[Vector, ParikhVector]
Union = dict[Monoid, Cosets]  # linear sets with no decisions, by their periods
# Testing each period against the others takes quadratic time.
_MOST_PERIODS_TO_THIN = 150
_MOST_MONOIDS = 20_000


class LinearSet(NamedTuple):
    """The decisions of a period are right only together with those of the base."""

    base: ParikhVector
    periods: Periods


def too_many() -> GaveUp:
    return GaveUp(f"it needs more than {MAX_LINEAR_SETS:,} linear sets")


class LinearSets:
    """Keeps the sets of each finished node, so it can be cut short and called again."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self._a_vector = (
            prices.VECTOR + prices.VECTOR_AXIS * len(alphabet.symbols) + prices.VECTOR_DECISIONS * alphabet.traced
        )
        self._only_empty = [LinearSet(alphabet.nothing, {})]
        self._of_node: dict[Expr, list[LinearSet]] = {}
        self._monoids: dict[frozenset[Vector], Monoid] = {}
        self._inclusions: dict[tuple[Monoid, Monoid], bool] = {}

    def of(self, expr: Expr) -> list[LinearSet]:
        """The linear sets of an expression, worked out from its leaves up. It can be resumed."""
        if expr not in self._of_node:
            for node in bottom_up(expr):
                if node not in self._of_node:
                    deadline.check(prices.STEP + self._a_vector * len(node.children))
                    self._of_node[node] = self._combined(node, [self._of_node[child] for child in node.children])
        return self._of_node[expr]

    def monoid(self, periods: Iterable[Vector]) -> Monoid:
        """One object for each monoid that has been met, with as few generators as a quick look finds."""
        if (key := frozenset(periods)) not in self._monoids:
            if len(self._monoids) > _MOST_MONOIDS:
                raise too_many()
            deadline.charge(2 * self._a_vector * len(key))
            kept = key if len(key) > _MOST_PERIODS_TO_THIN else thinned(key)
            self._monoids[key] = self._monoids.setdefault(kept, Monoid(kept))
        return self._monoids[key]

    def includes(self, larger: Monoid, smaller: Monoid) -> bool:
        """False may be a miss."""
        if smaller.generators <= larger.generators:
            return True
        if (larger, smaller) not in self._inclusions:
            if len(self._inclusions) > 50 * _MOST_MONOIDS:
                self._inclusions.clear()
            self._inclusions[larger, smaller] = all(map(larger.surely_has, smaller.generators - larger.generators))
        return self._inclusions[larger, smaller]

    def _combined(self, node: Expr, below: list[list[LinearSet]]) -> list[LinearSet]:
        alphabet = self.alphabet
        if isinstance(node, Symbol):
            return [LinearSet(parikh_vector, {})] if (parikh_vector := alphabet.unit(node.name)) else []
        if isinstance(node, Concat):
            return self._product(below)
        if alphabet.traced:
            below = [_shifted(sets, alphabet.deciding(node, index)) for index, sets in enumerate(below)]
        if isinstance(node, Choice):
            return self._reduced([one for sets in below for one in sets])
        assert isinstance(node, Repeat)
        low, high = 0 if node.nullable else node.interval.low, node.interval.high
        if (low, high) == (0, 1):
            return self._reduced([*self._only_empty, *below[0], *self._stars_among(below[0])])
        rest = self._star(below[0]) if high is None else self._power([*self._only_empty, *below[0]], high - low)
        return self._product([self._power(below[0], low), rest])

    def _stars_among(self, sets: list[LinearSet]) -> list[LinearSet]:
        """The normal form writes P* | Q* as (P+ | Q+)?, which takes a set for each period. This undoes that."""
        bases: dict[frozenset[Vector], set[Vector]] = {}
        if not self.alphabet.traced:
            for base, periods in sets:
                bases.setdefault(frozenset(periods), set()).add(base.counts)
        whole = [sorted(periods) for periods, starts in bases.items() if periods and periods <= starts]
        return [
            LinearSet(self.alphabet.nothing, {vector: ParikhVector(vector, {}) for vector in periods})
            for periods in whole
        ]

    def _product(self, factors: list[list[LinearSet]]) -> list[LinearSet]:
        single = [sets[0] for sets in factors if len(sets) == 1]
        periods = {vector: parikh_vector for one in single for vector, parikh_vector in one.periods.items()}
        sums = self._reduced([LinearSet(self.alphabet.total([one.base for one in single]), periods)])
        # Periods swallow bases, so the factors that bring most of them go first.
        for sets in sorted((sets for sets in factors if len(sets) != 1), key=_fewest_periods, reverse=True):
            sums = self._reduced(self._sums(sums, sets))
        return sums

    def _power(self, sets: list[LinearSet], count: int) -> list[LinearSet]:
        if count < 2 or not sets:
            return sets if count else self._only_empty
        if len(sets) == 1:
            return [LinearSet(sets[0].base.times(count), sets[0].periods)]
        if count > MAX_LINEAR_SETS:
            raise too_many()
        sums = sets
        for _ in range(count - 1):
            sums = self._product([sums, sets])
        return sums

    def _star(self, sets: list[LinearSet]) -> list[LinearSet]:
        free: dict[Vector, ParikhVector] = {}  # periods that need no base
        for base, periods in sets:
            if not any(base.counts):
                free |= {vector: parikh_vector.plus(base) for vector, parikh_vector in periods.items()}
            else:
                free[base.counts] = base
        whole = self.monoid(free)
        by_periods: dict[Monoid, list[LinearSet]] = {}
        for one in sets:
            if one.periods and not self.includes(whole, own := self.monoid(one.periods)):
                by_periods.setdefault(own, []).append(one)
        # Each other set adds its periods once its base has been used. Further uses of the base are free.
        sums = self._reduced([LinearSet(self.alphabet.nothing, free)])
        for own, group in sorted(by_periods.items(), key=lambda item: -len(item[0].generators)):
            entries = self._reduced([_sum(sums[0], one) for one in group])
            # A sum that has these periods already gains nothing, since it has the bases too.
            lacking = [one for one in sums if not self.includes(self.monoid(one.periods), own)]
            sums = self._reduced(sums + self._sums(lacking, entries))
        return sums

    def _sums(self, ones: list[LinearSet], others: list[LinearSet]) -> list[LinearSet]:
        if len(ones) * len(others) > 10 * MAX_LINEAR_SETS:
            raise too_many()
        deadline.charge(self._a_vector * len(ones) * len(others))
        return [_sum(one, other) for one in ones for other in others]

    def _reduced(self, sets: list[LinearSet]) -> list[LinearSet]:
        kept: list[LinearSet] = []
        covered = Union()
        for base, periods in sorted(sets, key=lambda one: (sum(one.base.counts), -len(one.periods))):
            own = self.monoid(periods)
            if self.covers(covered, base.counts, own, QUICK_LOOK):
                continue
            self.extend(covered, base.counts, own)
            kept.append(
                LinearSet(
                    base,
                    {vector: parikh_vector for vector, parikh_vector in periods.items() if vector in own.generators},
                )
            )
            if len(kept) > MAX_LINEAR_SETS:
                raise too_many()
        return kept

    def extend(self, union: Union, base: Vector, monoid: Monoid) -> None:
        """Adds a linear set to a union, which is kept by monoid."""
        if monoid not in union:
            union[monoid] = Cosets(monoid, len(base))
        union[monoid].add(base)

    def covers(self, union: Union, base: Vector, own: Monoid, most_tries: float = math.inf) -> bool:
        """Whether one set of the union is seen to hold all of base || own."""
        deadline.check(2 * self._a_vector + prices.UNION_SCAN * (len(union) + len(own.generators)))
        axes = axes_of(base)
        near = (cosets for monoid, cosets in union.items() if not (own.axes & ~monoid.axes or axes & ~cosets.axes))
        return any(self.includes(cosets.monoid, own) and cosets.has(base, most_tries) for cosets in near)


def _fewest_periods(sets: list[LinearSet]) -> int:
    return min((len(periods) for _, periods in sets), default=0)


def _shifted(sets: list[LinearSet], parikh_vector: ParikhVector) -> list[LinearSet]:
    return [LinearSet(base.plus(parikh_vector), periods) for base, periods in sets]


def _sum(one: LinearSet, other: LinearSet) -> LinearSet:
    periods = {**one.periods, **other.periods} if one.periods and other.periods else one.periods or other.periods
    return LinearSet(one.base.plus(other.base), periods)
