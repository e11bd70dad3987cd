"""Membership in a finitely generated monoid of vectors (an affine semigroup), by depth-first search.

A monoid that is asked often gets a table of its short vectors, which answers for those at once.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import compress
from operator import mul
from typing import NamedTuple

from solver.base import deadline, prices
from solver.semilinear.evaluation.bitsets import Bits, size_of
from solver.semilinear.parikh import Vector, copies_in, fits, minus, scaled

Recipe = dict[Vector, int]  # how many of each generator
QUICK_LOOK = 50  # tries
_MOST_REMEMBERED = 20_000
_TABLE_BITS, _SHORTEST_SIDE = 1 << 18, 6
_FEW_GENERATORS = 12
_TRIES_A_GENERATOR = 10  # a table takes about as long as so many tries


def axes_of(counts: Iterable[int]) -> int:
    """A mask with a byte for each axis, which is 1 where the count is not 0."""
    return int.from_bytes(bytes(map(bool, counts)), "little")


class _Goal(NamedTuple):
    rest: Vector
    usable: tuple[Vector, ...]


class _Try(NamedTuple):
    generator: Vector
    copies: int
    goal: _Goal


class _Table:
    """The vectors of a monoid within a cube."""

    def __init__(self, generators: Iterable[Vector], dimension: int, side: int) -> None:
        bits, words = Bits((side - 1,) * dimension), 1
        for generator in sorted(generators, key=sum):
            words = bits.closed_under(words, generator)
        self.side, self._strides = side, [side**axis for axis in range(dimension)]
        self._bytes = words.to_bytes(side**dimension // 8 + 1, "little")

    def has(self, vector: Vector) -> bool:
        deadline.charge(prices.COSET_BASE)
        byte, bit = divmod(sum(map(mul, vector, self._strides)), 8)
        return bool(self._bytes[byte] >> bit & 1)


class Monoid:
    """A finitely generated monoid of vectors: all sums of its generators."""

    def __init__(self, generators: Iterable[Vector]) -> None:
        self.generators = frozenset(generators)
        self._longest_first = tuple(sorted(self.generators, key=lambda vector: (-sum(vector), vector)))
        self.axes = axes_of(map(any, zip(*self.generators, strict=True)))
        self._recipes: dict[Vector, Recipe | None] = {}
        self._tries = 0
        self._table: _Table | None = None

    def __contains__(self, vector: Vector) -> bool:
        return self.has(vector)

    def surely_has(self, vector: Vector) -> bool:
        """For simplifications, which may miss a sum but must not take long."""
        return self.has(vector, QUICK_LOOK)

    def has(self, vector: Vector, most_tries: float = math.inf) -> bool:
        if self._table is None and self._tries > _TRIES_A_GENERATOR * (len(self.generators) + 5):
            side = int(_TABLE_BITS ** (1 / len(vector)))
            self._table = _Table(self.generators, len(vector), side) if side >= _SHORTEST_SIDE else None
        if self._table and 0 <= min(vector) <= max(vector) < self._table.side:
            return self._table.has(vector)
        return self.recipe(vector, most_tries) is not None

    def recipe(self, vector: Vector, most_tries: float = math.inf) -> Recipe | None:
        """How many copies of each generator add up to the vector, or None if no way was found."""
        if vector in self.generators or not any(vector):
            return {vector: 1} if any(vector) else {}
        if vector in self._recipes:
            return self._recipes[vector]
        tries, chosen, failed = 0, list[_Try](), set[_Goal]()
        options = [_tries(_Goal(vector, self._longest_first))]
        while options and (not chosen or any(chosen[-1].goal.rest)):
            tries += 1
            self._tries += 1
            if tries > most_tries:
                return None
            if (next_try := next(options[-1], None)) is None:
                options.pop()
                if chosen:
                    _make_room(failed)
                    failed.add(chosen.pop().goal)
            elif next_try.goal not in failed:
                chosen.append(next_try)
                options.append(_tries(next_try.goal))
            deadline.check(prices.RECIPE_TRY)
        _make_room(self._recipes)
        self._recipes[vector] = {step.generator: step.copies for step in chosen if step.copies} if options else None
        return self._recipes[vector]


def thinned(generators: frozenset[Vector]) -> frozenset[Vector]:
    """Without those that are seen to be sums of others."""
    kept: list[Vector] = []
    shortest_first = sorted(generators, key=lambda vector: (sum(vector), vector))
    if len(generators) > _FEW_GENERATORS and size_of(box := tuple(map(max, *generators))) <= _TABLE_BITS:
        bits, sums = Bits(box), 1
        for vector in shortest_first:
            if not bits.has(sums, vector):
                kept.append(vector)
                sums = bits.closed_under(sums, vector)
        return frozenset(kept)
    for vector in shortest_first:
        deadline.charge(prices.PERIOD_TEST * len(kept))
        parts = [other for other in kept if fits(other, vector)]
        if not parts or not Monoid(parts).surely_has(vector):
            kept.append(vector)
    return frozenset(kept)


class Cosets:
    """The union of base || monoid over some bases."""

    def __init__(self, monoid: Monoid, dimension: int) -> None:
        self.monoid, self.axes = monoid, monoid.axes
        # A word and its base agree wherever the monoid has nothing, which rules out most bases unseen.
        self._fixed = [not ((monoid.axes >> (8 * axis)) & 1) for axis in range(dimension)]
        self._bases: dict[Vector, list[Vector]] = {}

    def add(self, base: Vector) -> None:
        self.axes |= axes_of(base)
        self._bases.setdefault(tuple(compress(base, self._fixed)), []).append(base)

    def has(self, word: Vector, most_tries: float = math.inf) -> bool:
        return self.base_for(word, most_tries) is not None

    def base_for(self, word: Vector, most_tries: float = math.inf) -> Vector | None:
        """A base from which the monoid leads to the word, or None if none was found."""
        bases = self._bases.get(tuple(compress(word, self._fixed)), ())
        deadline.charge(prices.COSET_LOOKUP + prices.COSET_BASE * len(bases))
        fitting = (base for base in bases if fits(base, word))
        return next((base for base in fitting if self.monoid.has(minus(word, base), most_tries)), None)


def _make_room(memory: set[_Goal] | dict[Vector, Recipe | None]) -> None:
    if len(memory) >= _MOST_REMEMBERED:
        memory.clear()


def _tries(goal: _Goal) -> Iterator[_Try]:
    """Take the symbol that the fewest generators supply, and settle how often the first of them is used."""
    rest = goal.rest
    a_generator = prices.RECIPE_GENERATOR + prices.RECIPE_GENERATOR_AXIS * len(rest)
    deadline.charge(prices.RECIPE_GOAL + len(goal.usable) * a_generator)
    if not (usable := [vector for vector in goal.usable if fits(vector, rest)]):
        return
    columns = list(zip(*usable, strict=True))
    needed = [axis for axis, count in enumerate(rest) if count]
    if any(rest[axis] % (math.gcd(*columns[axis]) or rest[axis] + 1) for axis in needed):
        return
    axis = max(needed, key=lambda axis: columns[axis].count(0))
    generator = usable.pop(next(index for index, count in enumerate(columns[axis]) if count))
    is_last_supplier = columns[axis].count(0) == len(usable)
    most, others = copies_in(generator, rest), tuple(usable)
    for copies in [most] if is_last_supplier else range(most, -1, -1):
        yield _Try(generator, copies, _Goal(minus(rest, scaled(generator, copies)), others))
