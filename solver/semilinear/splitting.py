"""How to split a linear set of the left side that no single set of the right side holds.

Each split is exact, given the right side. It also says which kind it is, so that a proof can follow it.
"""

from collections.abc import Iterable
from functools import cache, cached_property
from itertools import takewhile
from typing import NamedTuple

from solver.backends.lattices import integer_solutions, is_tractable
from solver.base import deadline, prices
from solver.base.errors import GaveUp
from solver.base.limits import MAX_LATTICE_VARIABLES, MAX_LINEAR_SETS
from solver.semilinear.linear_sets import LinearSet, LinearSets, Union, too_many
from solver.semilinear.monoids import QUICK_LOOK, Monoid, Recipe, axes_of
from solver.semilinear.parikh import Vector, fits, plus, scaled

LARGEST_MULTIPLE = 64
MOST_GOALS = 40 * MAX_LINEAR_SETS
_MOST_BLIND_SPLITS = 12


class CoveringGoal(NamedTuple):
    """A linear set of the left side that is still to be covered by the right side."""

    length: int  # first, so that short bases are tried first
    base: Vector
    periods: tuple[Vector, ...]
    blind_splits: int = 0

    def moved(self, step: Vector, periods: tuple[Vector, ...]) -> "CoveringGoal":
        return CoveringGoal(self.length + sum(step), plus(self.base, step), periods, self.blind_splits)

    def without(self, period: Vector) -> tuple[Vector, ...]:
        return tuple([other for other in self.periods if other != period])

    def unfolded(self, period: Vector) -> list["CoveringGoal"]:
        """p* is the empty word or p || p*."""
        return [self._replace(periods=self.without(period)), self.moved(period, self.periods)]

    def below(self, recipe: Recipe) -> list["CoveringGoal"]:
        """Its words that use some period less often than the recipe does."""
        if sum(recipe.values()) > MOST_GOALS:
            raise too_many()
        return [self.moved(scaled(p, copies), self.without(p)) for p, most in recipe.items() for copies in range(most)]


class CoveringSet(NamedTuple):
    """A linear set of the right side that has a goal's base, and so may come to cover all of it."""

    monoid: Monoid
    lacks: list[Vector]  # of a goal's periods


class Unfold(NamedTuple):
    """A split by whether a period is used at all."""

    period: Vector


class Bundle(NamedTuple):
    """A split by the number of copies of a period, modulo `multiple`."""

    period: Vector
    multiple: int


class Trade(NamedTuple):
    """Two equal sums. What is taken may have periods that the whole right side allows."""

    given: Recipe
    taken: Recipe


class Split(NamedTuple):
    """The smaller goals whose union is a goal, and the first step that led to them."""

    parts: list[CoveringGoal]
    first_move: Unfold | Bundle | Trade


class LinearSetSplitter:
    """It holds the right side."""

    def __init__(self, sets: LinearSets, right: Iterable[LinearSet]) -> None:
        self._sets, self.union = sets, Union()
        self._least_multiple = cache(_least_multiple)
        for base, periods in right:
            sets.extend(self.union, base.counts, sets.monoid(periods))

    @cached_property
    def _shared_periods(self) -> list[Vector]:
        """The whole right side is closed under adding any of these."""
        candidates = min((monoid.generators for monoid in self.union), key=len, default=frozenset())
        return [period for period in sorted(candidates) if all(monoid.surely_has(period) for monoid in self.union)]

    def is_done(self, goal: CoveringGoal) -> bool:
        return self._sets.covers(self.union, goal.base, self._sets.monoid(goal.periods))

    def covering_sets(self, goal: CoveringGoal) -> list[CoveringSet]:
        """The right side's sets that have the base, with the best first."""
        axes = axes_of(goal.base)
        near = (cosets for cosets in self.union.values() if not (axes & ~cosets.axes))
        monoids = [cosets.monoid for cosets in near if cosets.has(goal.base)]
        deadline.check(prices.PERIOD_TEST * len(monoids) * len(goal.periods))
        covering_sets = [
            CoveringSet(monoid, [period for period in goal.periods if period not in monoid]) for monoid in monoids
        ]
        return sorted(covering_sets, key=lambda covering_set: len(covering_set.lacks))

    def split(self, goal: CoveringGoal, covering_sets: list[CoveringSet]) -> Split:
        """The best covering set lacks some period."""
        return (
            self._by_shared_period(goal)
            or self._by_residues(goal, covering_sets)
            or self._toward_a_better_covering_set(goal, covering_sets[0])
            or self._by_relation(goal)
            or _blindly(goal, covering_sets[0])
        )

    def _by_shared_period(self, goal: CoveringGoal) -> Split | None:
        """Any other word of the goal is one of these, plus copies of a period that the right side always allows."""
        if allowed := [period for period in goal.periods if period in self._shared_periods]:
            fewer = goal._replace(periods=tuple(period for period in goal.periods if period not in allowed))
            return Split([fewer], Trade({allowed[0]: 1}, {allowed[0]: 1}))
        own = self._sets.monoid(goal.periods)
        recipes = ((own.recipe(period, 4 * QUICK_LOOK), period) for period in self._shared_periods)
        trades = [Trade(recipe, {period: 1}) for recipe, period in recipes if recipe]
        best = min(trades, key=lambda trade: sum(trade.given.values()), default=None)
        return best and Split(goal.below(best.given), best)

    def _toward_a_better_covering_set(self, goal: CoveringGoal, best: CoveringSet) -> Split | None:
        """A period can go if all words that use it are covered. Failing that, using it may at least help."""
        further = {period: goal.moved(period, goal.periods) for period in best.lacks}
        unfinished = {period: part for period, part in further.items() if not self.is_done(part)}
        if finished := [period for period in further if period not in unfinished]:
            fewer = goal._replace(periods=tuple(period for period in goal.periods if period not in finished))
            return Split([fewer], Unfold(finished[0]))
        for period, part in unfinished.items():
            covering_sets = self.covering_sets(part)
            if not covering_sets or len(covering_sets[0].lacks) < len(best.lacks):
                return Split(goal.unfolded(period), Unfold(period))
        return None

    def _by_residues(self, goal: CoveringGoal, covering_sets: list[CoveringSet]) -> Split | None:
        """p* is p[0,k-1] || (p^k)*. It is used if some covering set has such a multiple of every period."""
        for monoid, lacks in covering_sets:
            multiples = list(takewhile(bool, (self._least_multiple(period, monoid) for period in lacks)))
            if len(multiples) == len(lacks):
                multiple, period = max(zip(multiples, lacks, strict=True))
                periods = tuple(sorted({*goal.without(period), scaled(period, multiple)}))
                return Split(
                    [goal.moved(scaled(period, copies), periods) for copies in range(multiple)],
                    Bundle(period, multiple),
                )
        return None

    def _by_relation(self, goal: CoveringGoal) -> Split | None:
        """If two sums of periods are equal, one can be traded for the other until too little of it is left.

        The other may have shared periods too, since the right side allows them.
        """
        periods = [*goal.periods, *self._shared_periods]
        if not 2 < len(periods) <= MAX_LATTICE_VARIABLES:
            return None
        deadline.check(prices.RELATIONS + prices.RELATION_ENTRY * len(periods) * len(goal.base))
        equations = [[*column, 0] for column in dict.fromkeys(zip(*periods, strict=True)) if any(column)]
        weights = [1] * len(periods)
        solutions = integer_solutions(equations, weights) if is_tractable(equations, weights) else None
        for relation in solutions.basis if solutions else ():
            sides = [{p: sign * n for p, n in zip(periods, relation, strict=True) if sign * n > 0} for sign in (1, -1)]
            trades = [
                trade for trade in (Trade(*sides), Trade(*sides[::-1])) if trade.given.keys() <= set(goal.periods)
            ]
            if splits := [Split(goal.below(trade.given), trade) for trade in trades]:
                return min(splits, key=lambda split: sum(not self.is_done(part) for part in split.parts))
        return None


def _blindly(goal: CoveringGoal, best: CoveringSet) -> Split:
    if goal.blind_splits == _MOST_BLIND_SPLITS:
        raise GaveUp("the linear sets of the two sides do not line up")
    return Split(goal._replace(blind_splits=goal.blind_splits + 1).unfolded(best.lacks[0]), Unfold(best.lacks[0]))


def _least_multiple(period: Vector, monoid: Monoid) -> int:
    """0 if no small multiple of the period is in the monoid."""
    largest = scaled(period, LARGEST_MULTIPLE)
    deadline.check(prices.GENERATOR_TEST * len(monoid.generators))
    usable = [vector for vector in monoid.generators if fits(vector, largest)]
    if not usable or any(count and not any(column) for count, *column in zip(period, *usable, strict=True)):
        return 0
    return next((k for k in range(2, LARGEST_MULTIPLE + 1) if monoid.surely_has(scaled(period, k))), 0)
