"""Prove containment by matching the parts of one side to the parts of the other.

Every operator is monotone, so containment of matched parts proves containment of the whole. A match
that fails proves nothing. Goals that no rule settles go to the complete procedure, on a budget that
grows from pass to pass. Stars on the right are never used up, so they stay with every subgoal.
"""

from collections.abc import Callable, Iterator

from solver.base import deadline
from solver.decide.matching import Matching
from solver.decide.portfolio import GaveUp
from solver.decide.refinement import complete_search
from solver.decide.silhouette import Silhouettes
from solver.expr.absorption import Absorber
from solver.expr.algebra import from_powers, power, powers_of, product
from solver.expr.facts import symbols
from solver.expr.interval import STAR, Interval
from solver.expr.nodes import EMPTY, Choice, Expr, Repeat, bottom_up, branches_of, parts_of
from solver.expr.normal import iterate
from solver.expr.word import Counts

_Goal = tuple[Expr, Expr]
_FIRST_BUDGET = 0.03
_MOST_NESTED_GOALS = 400
_MOST_PAIRS = 2_500


class StructuralProof:
    """Takes normal forms. A call returns once containment is proved."""

    def __init__(self, left: Expr, right: Expr) -> None:
        self._goal = left, right
        self._absorber = Absorber()
        self._silhouettes = Silhouettes(symbols(left, right))
        self._subterms: dict[Expr, frozenset[Expr]] = {}
        self._settled: dict[_Goal, bool] = {}  # False only means that it is not worth another try
        self._failed: set[_Goal] = set()  # in this pass
        self._active: set[_Goal] = set()
        self._searches: dict[_Goal, Callable[[], Counts | None]] = {}
        self._budget = 0.0
        self._starved = True

    def __call__(self) -> None:
        while not self._proves(*self._goal):
            if not self._starved:
                raise GaveUp
            self._budget, self._starved = 3 * self._budget or _FIRST_BUDGET, False
            self._failed.clear()

    def _proves(self, left: Expr, right: Expr) -> bool:
        deadline.check()
        if left is right or left is EMPTY or not self._silhouettes.may_contain(right, left):
            return left is right or (left is EMPTY and right.nullable)
        right = self._absorber.lean(right)
        goal = self._absorber.lean(left, self._absorber.free(right)), right
        untried = goal not in self._settled and goal not in self._failed and goal not in self._active
        if untried and len(self._active) < _MOST_NESTED_GOALS:
            self._active.add(goal)
            try:
                self._attempt(goal)
            finally:
                self._active.discard(goal)
        return self._settled.get(goal, False)

    def _attempt(self, goal: _Goal) -> None:
        left, right = goal
        if left is EMPTY or left is right:
            self._settled[goal] = left is right or right.nullable
        elif isinstance(left, Choice):
            if all(self._proves(branch, right) for branch in left.children):
                self._settled[goal] = True
        elif any(self._rules(left, right)):
            self._settled[goal] = True
        elif self._budget and len(self._active) > 1:
            self._solve(goal)
        if goal not in self._settled:
            self._failed.add(goal)

    def _solve(self, goal: _Goal) -> None:
        if goal not in self._searches:
            self._searches[goal] = complete_search(*goal)
        with deadline.time_slice(self._budget):
            self._settled[goal] = self._searches[goal]() is None
            del self._searches[goal]
            return
        self._starved = True

    def _rules(self, left: Expr, right: Expr) -> Iterator[bool]:
        slots = powers_of([right])
        stars = product(iterate(base, STAR) for base, interval in slots.items() if interval.high is None)
        trimmed = self._without_absorbed(left, stars)
        if trimmed is not left:
            yield self._proves(trimmed, right)
            return
        yield from self._by_matching(left, right, stars)
        yield from self._by_choosing(left, right, stars)
        yield self._by_cases(left, right)

    def _without_absorbed(self, left: Expr, stars: Expr) -> Expr:
        """Optional copies that the stars supply can go, and nothing is lost."""
        powers = powers_of([left])
        for base, (low, high) in powers.items():
            if stars is not EMPTY and low != high and self._proves(base, stars):
                powers[base] = Interval(low, low)
        return from_powers(powers)

    def _by_matching(self, left: Expr, right: Expr, stars: Expr) -> Iterator[bool]:
        matching = Matching(left, right)
        matching.cancel_equals()
        rest = matching.rest()
        if rest != (left, right):
            yield self._proves(*rest)
        if len(parts_of(left)) * len(parts_of(right)) <= _MOST_PAIRS:
            matching = Matching(left, right)
            matching.match(lambda part, slot: self._proves(part, product([slot, stars])), self._likeness)
            unmatched, room = matching.rest()
            yield self._proves(unmatched, room)
            kept = [part for part in parts_of(unmatched) if not self._proves(part, stars)]
            yield self._proves(product(kept), room)

    def _by_choosing(self, left: Expr, right: Expr, stars: Expr) -> Iterator[bool]:
        """Commit a part of the right side to one use, and that to one branch."""
        slots = powers_of([right])
        needed = [base for base, interval in slots.items() if interval.low and not base.nullable]
        for base in needed if len(needed) == 1 else () if needed else slots:
            if base.children and slots[base].holds(1):
                others = from_powers({other: interval for other, interval in slots.items() if other is not base})
                for branch in sorted(branches_of(base), key=lambda branch: -self._likeness(left, branch)):
                    yield self._proves(left, product([branch, others, stars]))

    def _by_cases(self, left: Expr, right: Expr) -> bool:
        """Split the largest choice or option of the left side, which is exact."""
        parts = parts_of(left)
        splittable = [p for p in parts if isinstance(p, Choice) or (isinstance(p, Repeat) and not p.interval.low)]
        shared = self._parts_within(right)
        part = max(splittable, key=lambda part: (part not in shared, part.leaves), default=None)
        if part is None:
            return False
        cases = part.children
        if isinstance(part, Repeat):
            if part.body.nullable:
                return False
            cases = (EMPTY, power(part.body, Interval(1, part.interval.high)))
        rest = [other for other in parts if other is not part]
        return all(self._proves(product([*rest, case]), right) for case in cases)

    def _likeness(self, one: Expr, other: Expr) -> float:
        ours, theirs = self._parts_within(one), self._parts_within(other)
        return len(ours & theirs) / len(ours | theirs)

    def _parts_within(self, node: Expr) -> frozenset[Expr]:
        if node not in self._subterms:
            self._subterms[node] = frozenset(bottom_up(node))
        return self._subterms[node]
