"""The method `linear`: spread both sides into linear sets, and cover each of the left side's with the right side's.

A goal b || P* is done when one set of the right side has b and all of P. Otherwise it is split, exactly, in one of
the ways below. Every base is a word of the left side, so one that the right side lacks is a witness. The splitting
need not end, and the method then gives way.
"""

import heapq
from functools import cached_property, partial
from itertools import takewhile
from typing import NamedTuple

from solver.backends.lattices import integer_solutions
from solver.base import deadline, prices
from solver.base.limits import MAX_LATTICE_VARIABLES, MAX_LINEAR_SETS
from solver.base.phrases import clipped, listed
from solver.decide.methods.linear.linear_sets import LinearSets, Union, too_many
from solver.decide.methods.linear.monoids import QUICK_LOOK, Monoid, Recipe, axes_of
from solver.decide.methods.shared.moves import Space, Vector, fits, minus, need_vectors, plus, scaled
from solver.decide.methods.shared.sides import cost_of_routes, space_of
from solver.decide.questions import Containment, GaveUp, Membership, NotApplicable, Plan, Planners
from solver.expr.derivation import Handed
from solver.expr.facts import is_finite, largest_bound, symbols
from solver.expr.word import Counts, Word

_LARGEST_MULTIPLE = 64
_MOST_GOALS = 40 * MAX_LINEAR_SETS
_MOST_BLIND_SPLITS = 12


def plan_member(question: Membership) -> list[Plan[Handed]]:
    _need_a_star(question, is_finite(question.expr))
    return [Plan(partial(_Derivation, question, space_of(question)), 3 * cost_of_routes(question), share=0.5)]


def plan_subset(question: Containment) -> list[Plan[Counts]]:
    _need_a_star(question, is_finite(question.right))
    need_vectors(len(symbols(question.left)), question.left, question.right)
    # Large counts make many sets or many classes, and a finite left side makes a goal of each word.
    largest = max(largest_bound(question.left), largest_bound(question.right))
    suits = not is_finite(question.left) and largest <= _LARGEST_MULTIPLE
    return [
        Plan(
            partial(_Covering, question), 2 * cost_of_routes(question), share=4 if suits else 0.3, proof=_Covering.proof
        )
    ]


def _need_a_star(question: Membership | Containment, finite: bool) -> None:
    if finite and not question.forced:
        raise NotApplicable("with no star, `listing` does the same faster")


class _Derivation:
    def __init__(self, question: Membership, space: Space) -> None:
        self._expr, self._space, self._word = question.expr, space, space.vector(question.word)
        self._sets = LinearSets(space)

    def __call__(self) -> Handed | None:
        for base, periods in self._sets.of(self._expr):
            deadline.check()
            if fits(base.counts, self._word):
                recipe = self._sets.monoid(periods).recipe(minus(self._word, base.counts))
                if recipe is not None:
                    return self._space.total([base, *(periods[p].times(n) for p, n in recipe.items())]).handed()
        return None


class _Goal(NamedTuple):
    length: int  # first, so that short bases are tried first
    base: Vector
    periods: tuple[Vector, ...]
    blind_splits: int = 0

    def moved(self, step: Vector, periods: tuple[Vector, ...]) -> "_Goal":
        return _Goal(self.length + sum(step), plus(self.base, step), periods, self.blind_splits)

    def without(self, period: Vector) -> tuple[Vector, ...]:
        return tuple([other for other in self.periods if other != period])

    def unfolded(self, period: Vector) -> list["_Goal"]:
        """p* is the empty word or p || p*."""
        return [self._replace(periods=self.without(period)), self.moved(period, self.periods)]

    def below(self, recipe: Recipe) -> list["_Goal"]:
        """Its words that use some period less often than the recipe does."""
        if sum(recipe.values()) > _MOST_GOALS:
            raise too_many()
        return [self.moved(scaled(p, copies), self.without(p)) for p, most in recipe.items() for copies in range(most)]


class _Home(NamedTuple):
    monoid: Monoid
    lacks: list[Vector]  # of a goal's periods


class _Covering:
    def __init__(self, question: Containment) -> None:
        self._left, self._right = question.normal_sides
        alphabet = tuple(sorted(symbols(self._left)))
        # Shared, since the two directions of an equivalence spread the same expressions.
        self._sets = question.workspace.shared((LinearSets, alphabet), lambda: LinearSets(Space(alphabet)))

    @cached_property
    def _union(self) -> Union:
        """The right side."""
        union = Union()
        for base, periods in self._sets.of(self._right):
            self._sets.extend(union, base.counts, self._sets.monoid(periods))
        return union

    @cached_property
    def _shared_periods(self) -> list[Vector]:
        """The whole right side is closed under adding any of these."""
        candidates = min((monoid.generators for monoid in self._union), key=len, default=frozenset())
        return [period for period in sorted(candidates) if all(monoid.surely_has(period) for monoid in self._union)]

    @cached_property
    def _goals(self) -> list[_Goal]:
        sets = self._sets.of(self._left)
        return sorted(_Goal(sum(base.counts), base.counts, tuple(sorted(periods))) for base, periods in sets)

    def __call__(self) -> Counts | None:
        while self._goals:
            goal, parts = self._goals[0], list[_Goal]()
            if not self._is_done(goal):
                if not (homes := self._homes(goal)):
                    return self._sets.space.word(goal.base)
                parts = self._split(goal, homes)
            heapq.heappop(self._goals)
            for part in parts:
                heapq.heappush(self._goals, part)
            if len(self._goals) > _MOST_GOALS:
                raise too_many()
        return None

    def proof(self) -> str:
        sets = self._sets.of(self._left)
        base, periods = max(sets, key=lambda one: len(one.periods))
        first, *steps = (clipped(str(Word(self._sets.space.word(vector)))) for vector in (base.counts, *periods))
        family = f"{first} plus any number of {listed(steps, 'and', most=4)}" if steps else first
        if len(sets) == 1:
            return f"the left side is {family}, and the right side has all of that"
        return f"the left side is made of {len(sets)} sets such as {family}, and the right side has all of each"

    def _is_done(self, goal: _Goal) -> bool:
        return self._sets.covers(self._union, goal.base, self._sets.monoid(goal.periods))

    def _homes(self, goal: _Goal) -> list[_Home]:
        """The right side's sets that have the base, with the best first."""
        axes = axes_of(goal.base)
        near = (cosets for cosets in self._union.values() if not (axes & ~cosets.axes))
        monoids = [cosets.monoid for cosets in near if cosets.has(goal.base)]
        deadline.check(prices.PERIOD_TEST * len(monoids) * len(goal.periods))
        homes = [_Home(monoid, [period for period in goal.periods if period not in monoid]) for monoid in monoids]
        return sorted(homes, key=lambda home: len(home.lacks))

    def _split(self, goal: _Goal, homes: list[_Home]) -> list[_Goal]:
        best = homes[0]
        if not best.lacks:
            return []
        return (
            self._by_shared_period(goal)
            or _by_residues(goal, homes)
            or self._toward_a_better_home(goal, best)
            or self._by_relation(goal)
            or _blindly(goal, best)
        )

    def _by_shared_period(self, goal: _Goal) -> list[_Goal]:
        """Any other word of the goal is one of these, plus copies of a period that the right side always allows."""
        if always_allowed := [period for period in goal.periods if period in self._shared_periods]:
            return [goal._replace(periods=tuple(period for period in goal.periods if period not in always_allowed))]
        own = self._sets.monoid(goal.periods)
        recipes = [recipe for period in self._shared_periods if (recipe := own.recipe(period, 4 * QUICK_LOOK))]
        return goal.below(min(recipes, key=lambda recipe: sum(recipe.values()))) if recipes else []

    def _toward_a_better_home(self, goal: _Goal, best: _Home) -> list[_Goal]:
        """A period can go if all words that use it are covered. Failing that, using it may at least help."""
        further = {period: goal.moved(period, goal.periods) for period in best.lacks}
        unfinished = {period: part for period, part in further.items() if not self._is_done(part)}
        if len(unfinished) < len(further):
            return [goal._replace(periods=tuple(p for p in goal.periods if p in unfinished or p not in further))]
        for period, part in unfinished.items():
            homes = self._homes(part)
            if not homes or len(homes[0].lacks) < len(best.lacks):
                return goal.unfolded(period)
        return []

    def _by_relation(self, goal: _Goal) -> list[_Goal]:
        """If two sums of periods are equal, one can be traded for the other until too little of it is left.

        The other may have shared periods too, since the right side allows them.
        """
        periods = [*goal.periods, *self._shared_periods]
        if not 2 < len(periods) <= MAX_LATTICE_VARIABLES:
            return []
        deadline.check(prices.RELATIONS + prices.RELATION_ENTRY * len(periods) * len(goal.base))
        equations = [[*column, 0] for column in dict.fromkeys(zip(*periods, strict=True)) if any(column)]
        solutions = integer_solutions(equations, [1] * len(periods))
        for relation in solutions.basis if solutions else ():
            sides = [{p: sign * n for p, n in zip(periods, relation, strict=True) if sign * n > 0} for sign in (1, -1)]
            if splits := [goal.below(side) for side in sides if side.keys() <= set(goal.periods)]:
                return min(splits, key=lambda parts: sum(not self._is_done(part) for part in parts))
        return []


def _by_residues(goal: _Goal, homes: list[_Home]) -> list[_Goal]:
    """p* is p[0,k-1] || (p^k)*. It is used if some home has such a multiple of every period."""
    for monoid, lacks in homes:
        multiples = list(takewhile(bool, (_least_multiple(period, monoid) for period in lacks)))
        if len(multiples) == len(lacks):
            multiple, period = max(zip(multiples, lacks, strict=True))
            periods = tuple(sorted({*goal.without(period), scaled(period, multiple)}))
            return [goal.moved(scaled(period, copies), periods) for copies in range(multiple)]
    return []


def _blindly(goal: _Goal, best: _Home) -> list[_Goal]:
    if goal.blind_splits == _MOST_BLIND_SPLITS:
        raise GaveUp("the linear sets of the two sides do not line up")
    return goal._replace(blind_splits=goal.blind_splits + 1).unfolded(best.lacks[0])


def _least_multiple(period: Vector, monoid: Monoid) -> int:
    """0 if no small multiple of the period is in the monoid."""
    largest = scaled(period, _LARGEST_MULTIPLE)
    deadline.check(prices.GENERATOR_TEST * len(monoid.generators))
    usable = [vector for vector in monoid.generators if fits(vector, largest)]
    if not usable or any(count and not any(column) for count, *column in zip(period, *usable, strict=True)):
        return 0
    return next((k for k in range(2, _LARGEST_MULTIPLE + 1) if monoid.surely_has(scaled(period, k))), 0)


LINEAR_PLANNERS = Planners(member=plan_member, subset=plan_subset)
