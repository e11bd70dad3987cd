"""The method `sat`: when it applies, and which search it runs."""

from solver.decide.propositional import searches
from solver.decide.questions import Containment, Membership, NotApplicable, Overlap, Plan
from solver.encodings.circuit import Circuit
from solver.expr.derivation import Handed
from solver.expr.facts import is_finite
from solver.expr.nodes import Expr
from solver.expr.word import Counts

# Counts up to here are cheap in unary.
_SMALL_COUNT = 32
# A circuit past this size suggests that arithmetic is the better tool.
_SMALL_CIRCUIT, _GATES_A_LEAF = 60_000, 20


def small_circuit(*exprs: Expr) -> Circuit:
    return Circuit(_SMALL_CIRCUIT + _GATES_A_LEAF * sum(expr.leaves for expr in exprs))


def _circuit(forced: bool, *exprs: Expr) -> Circuit:
    return Circuit() if forced else small_circuit(*exprs)


def plan_member(question: Membership) -> list[Plan[Handed]]:
    expr, word = question.expr, question.word
    if not question.forced and max(word.values(), default=0) > _SMALL_COUNT:
        raise NotApplicable("the counts are large")
    return [Plan(lambda: searches.derivation(expr, word, _circuit(question.forced, expr)), cost=0.005, share=16)]


def plan_subset(question: Containment) -> list[Plan[Counts]]:
    left, right = question.left, question.right
    if not is_finite(left):
        raise NotApplicable("the side that must be contained has unbounded counts")
    if question.single_occurrence_right and not question.forced:
        raise NotApplicable("`interval` makes the same call")
    search = searches.one_sat_call if question.single_occurrence_right else searches.sat_refinement
    return [Plan(lambda: search(left, right, _circuit(question.forced, left, right)), cost=0.005, share=25)]


def plan_overlap(question: Overlap) -> list[Plan[Counts]]:
    finite, other = sorted((question.left, question.right), key=is_finite, reverse=True)
    if not is_finite(finite):
        raise NotApplicable("both sides have unbounded counts")
    return [
        Plan(lambda: searches.sat_overlap(finite, other, _circuit(question.forced, finite, other)), 0.005, share=16)
    ]
