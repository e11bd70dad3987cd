"""The steps that have been shown so far, and the file that is made of those that a claim needs."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from solver.base import deadline, prices
from solver.expr.interval import Interval
from solver.expr.names import spelled
from ure_check.budget import Budget, OverBudget, Rejected
from ure_check.rules import WITHIN, Goal, Piece, pieces
from ure_check.terms import ONCE, Count, Term, Terms

Rule = Callable[..., list[Goal]]
Solve = Callable[[Goal], bool]
_LONGEST_INLINE = 40


class EngineBudget(Budget):
    """The checker's work counts as the engine's effort, and ends at its deadline."""

    def spend(self, steps: int = 1) -> None:
        deadline.check(steps * prices.CHECKER_STEP)


class ProofStep(NamedTuple):
    """A goal, the rule that is applied to it, and the premises that the rule leaves."""

    goal: Goal
    rule: Rule
    arguments: tuple[Any, ...]
    premises: list[Goal]


class ProofLog:
    """Each goal that has been proved, with its step."""

    def __init__(self) -> None:
        self.terms = Terms(EngineBudget())
        self._steps: dict[Goal, ProofStep] = {}

    def has(self, goal: Goal) -> bool:
        return goal in self._steps or goal.is_trivial

    def step(self, goal: Goal, rule: Rule, *arguments: Any) -> ProofStep | None:
        """None if the rule does not apply, or leads nowhere."""
        try:
            premises = rule(self.terms, goal, *arguments)
        except (Rejected, OverBudget):
            return None
        return None if goal in premises else ProofStep(goal, rule, arguments, premises)

    def in_pieces(self, goal: Goal, some: list[Piece], stock: Term | None = None) -> ProofStep | None:
        return self.step(goal, pieces, some, stock or self.terms.empty)

    def complete(self, step: ProofStep | None, solve: Solve) -> bool:
        """Records the step if `solve` proves all of its premises."""
        if step is None:
            return False
        for premise in step.premises:
            if not (self.has(premise) or solve(premise)):
                return False
        self._steps.setdefault(step.goal, step)
        return True

    def apply(self, solve: Solve, goal: Goal, rule: Rule, *arguments: Any) -> bool:
        return self.complete(self.step(goal, rule, *arguments), solve)

    def via(self, solve: Solve, goal: Goal, middle: Term) -> bool:
        """The left side is within `middle`, and that within the right side."""
        if middle in (goal.left, goal.right):
            return self.has(goal) or solve(goal)
        return self.complete(self.in_pieces(goal, [Piece(goal.left, middle, *ONCE)]), solve)

    def written(self, goals: Iterable[Goal]) -> dict[str, Any]:
        """A step was entered after its premises, so their order is that of the file."""
        needed, pending = set[Goal](), list(goals)
        while pending:
            if (goal := pending.pop()) not in needed and not goal.is_trivial:
                needed.add(goal)
                pending += self._steps[goal].premises
        table = _TermTable()
        steps = [table.entry(step) for goal, step in self._steps.items() if goal in needed]
        return {"terms": table.texts, "steps": steps}


def within(left: Term, right: Term) -> Goal:
    return Goal(left, WITHIN, right)


class _TermTable:
    def __init__(self) -> None:
        self.texts: list[str] = []
        self._places: dict[Term, int] = {}
        self._known: dict[Term, str] = {}

    def entry(self, step: ProofStep) -> dict[str, Any]:
        left, relation, right = step.goal
        sides = {"left": self._place(left), "is": relation, "right": self._place(right)}
        return sides | {"by": step.rule.__name__, "with": self._as_json(step.arguments)}

    def _as_json(self, value: Any) -> Any:
        if isinstance(value, str | int):
            return value
        if isinstance(value, Mapping):
            return {key: self._as_json(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._as_json(item) for item in value]
        return self._place(value) if isinstance(value, Term) else value

    def _place(self, term: Term) -> int:
        if term not in self._places:
            text = self._text(term)
            self._places[term] = len(self.texts)
            self.texts.append(text)
        return self._places[term]

    def _text(self, term: Term) -> str:
        if term not in self._known:
            deadline.check()
            if term.is_choice:
                self._known[term] = " | ".join([self._part(branch, is_tight=False) for branch in term.branches])
            else:
                self._known[term] = (
                    (term.name and spelled(term.name))
                    or " || ".join([self._factor(*one) for one in term.factors.items()])
                    or "()"
                )
        return self._known[term]

    def _factor(self, base: Term, count: Count) -> str:
        sign = "" if count == ONCE else f"^{count.low}" if count.low == count.high else str(Interval(*count))
        return self._part(base, is_tight=True) + sign

    def _part(self, term: Term, is_tight: bool) -> str:
        """A long one is written once, and then referred to."""
        if len(text := self._text(term)) > _LONGEST_INLINE and not term.name:
            return f"#{self._place(term)}"
        return f"({text})" if is_tight and not term.name else text
