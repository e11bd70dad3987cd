"""Prove containment by matching the parts of one side to the parts of the other.

Every operator is monotone, so containment of matched parts proves containment of the whole. A match
that fails proves nothing. Stars on the right are never used up, so they stay with every subgoal. Goals
that no rule settles go to the complete procedure: none in the first pass, then ever larger ones.
"""

from collections.abc import Iterator

from solver.base import deadline
from solver.decide.questions import Containment, GaveUp, Plan
from solver.decide.structural.matching import Matching
from solver.decide.structural.silhouette import Silhouettes
from solver.decide.structural.simulation import is_simulated
from solver.decide.structural.subgoals import Goal, Subgoals
from solver.decide.structural.sweeping import Sweep
from solver.expr.absorption import Absorber
from solver.expr.algebra import as_word, from_powers, power, powers_of, product
from solver.expr.facts import symbols
from solver.expr.interval import STAR, Interval
from solver.expr.nodes import EMPTY, Choice, Expr, Repeat, bottom_up, branches_of, parts_of
from solver.expr.normal import iterate, normalize
from solver.expr.word import Counts

_MOST_NESTED_GOALS = 400
_MOST_PAIRS = 2_500
_MOST_CASES = 1_000
_FIRST_PASS_SECONDS = 0.1


def plan_subset(question: Containment) -> list[Plan[Counts]]:
    return [Plan(lambda: StructuralProof(question.left, question.right), cost=0.01, share=2)]


class StructuralProof:
    """A call returns once containment is proved. It can be cut short and called again."""

    def __init__(self, left: Expr, right: Expr) -> None:
        self._goal = normalize(left), normalize(right)
        self._written = left, right
        self._sweep: Sweep | None = Sweep(left, right)
        self._absorber = Absorber()
        self._silhouettes = Silhouettes(symbols(left, right))
        self._subgoals = Subgoals()
        self._subterms: dict[Expr, frozenset[Expr]] = {}
        self._settled: dict[Goal, bool] = {}
        self._failed: set[Goal] = set()  # in this pass
        self._active: set[Goal] = set()
        self._tried_unswept = False

    def __call__(self) -> None:
        if not self._tried_unswept:
            with deadline.time_slice(_FIRST_PASS_SECONDS):
                if is_simulated(*self._written):
                    return
            with deadline.time_slice(_FIRST_PASS_SECONDS):
                if self._proves(*self._goal):
                    return
            self._tried_unswept = True
        if self._sweep:
            left, right = self._sweep()
            self._goal, self._sweep = (normalize(left), normalize(right)), None
        while not self._proves(*self._goal):
            if not self._subgoals.next_pass():
                raise GaveUp("it found no proof")
            self._failed.clear()

    def _proves(self, left: Expr, right: Expr) -> bool:
        deadline.check()
        if left is right or left is EMPTY or not self._silhouettes.may_contain(right, left):
            return left is right or (left is EMPTY and right.nullable)
        absorber = self._absorber
        if (useful := absorber.within(right, absorber.alphabet(left))) is None:
            return False
        right = absorber.lean(useful)
        goal = absorber.lean(left, absorber.free(right)), right
        untried = goal not in self._settled and goal not in self._failed and goal not in self._active
        if untried and len(self._active) < _MOST_NESTED_GOALS:
            self._active.add(goal)
            try:
                verdict = self._attempt(*goal)
            finally:
                self._active.discard(goal)
            if verdict is None:
                self._failed.add(goal)
            else:
                self._settled[goal] = verdict
        return self._settled.get(goal, False)

    def _attempt(self, left: Expr, right: Expr) -> bool | None:
        if left is EMPTY or left is right:
            return left is right or right.nullable
        if isinstance(left, Choice):
            return all(self._proves(branch, right) for branch in left.children) or None
        if (word := as_word(left)) is not None and (verdict := self._subgoals.accepts(right, word)) is not None:
            return verdict
        return any(self._rules(left, right)) or self._subgoals.solve(left, right)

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
        """Optional copies that the stars supply, one at a time or k at a time, can go. Nothing is lost."""
        powers = powers_of([left])
        for base, (low, high) in powers.items():
            if stars is EMPTY or low == high:
                continue
            if self._proves(base, stars):
                powers[base] = Interval(low, low)
            elif high is None and (word := as_word(base)) and (period := self._subgoals.period(word, stars)):
                powers[base] = Interval(low, low + period - 1)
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
            if base.children and slots[base].holds(1) and slots[base] != STAR:
                others = from_powers({other: interval for other, interval in slots.items() if other is not base})
                for branch in sorted(branches_of(base), key=lambda branch: -self._likeness(left, branch)):
                    yield self._proves(left, product([branch, others, stars]))

    def _by_cases(self, left: Expr, right: Expr) -> bool:
        """Split the largest choice or option of the left side, which is exact."""
        parts, shared = parts_of(left), self._parts_within(right)
        splittable = [part for part in parts if _cases(part)]
        part = max(splittable, key=lambda part: (part not in shared, part.leaves), default=None)
        rest = [other for other in parts if other is not part]
        return part is not None and all(self._proves(product([*rest, case]), right) for case in _cases(part))

    def _likeness(self, one: Expr, other: Expr) -> float:
        ours, theirs = self._parts_within(one), self._parts_within(other)
        return len(ours & theirs) / len(ours | theirs)

    def _parts_within(self, node: Expr) -> frozenset[Expr]:
        if node not in self._subterms:
            self._subterms[node] = frozenset(bottom_up(node))
        return self._subterms[node]


def _cases(part: Expr) -> tuple[Expr, ...]:
    if not isinstance(part, Repeat):
        return part.children
    low, high = part.interval
    if part.body.leaves > 1 and as_word(part.body) and high is not None and 0 < high - low <= _MOST_CASES:
        middle = (low + high) // 2
        return power(part.body, Interval(low, middle)), power(part.body, Interval(middle + 1, high))
    return () if low or part.body.nullable else (EMPTY, power(part.body, Interval(1, high)))
