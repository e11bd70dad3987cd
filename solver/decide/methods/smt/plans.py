"""The method `smt`: Z3 on the Presburger encoding. It applies to everything, and it always ends."""

from functools import partial

from solver.backends.smt import SmtSolver
from solver.base import prices
from solver.base.errors import NotApplicable
from solver.base.phrases import counted
from solver.decide import reasons
from solver.decide.methods.smt.refinement import OneCall, Refinement, complete_search
from solver.decide.questions import Containment, Membership, Overlap, Plan, Planners, Search
from solver.encodings import linear
from solver.encodings.grammar_flow import by_uses
from solver.encodings.presburger import Presburger
from solver.expr.absorption import Absorber
from solver.expr.derivation import UseCounts
from solver.expr.nodes import Expr, bottom_up
from solver.expr.word import Counts


def cost_of_z3(*exprs: Expr) -> float:
    return prices.Z3_PLAN + prices.Z3_PLAN_NODE * sum(len(bottom_up(expr)) for expr in exprs)


def plan_member(question: Membership) -> list[Plan[UseCounts]]:
    return [Plan(partial(_derivation, question.expr, question.word), cost_of_z3(question.expr), share=2)]


def plan_subset(question: Containment) -> list[Plan[Counts]]:
    if question.forced:
        start = partial(complete_search, question.left, question.right)
        return [Plan(start, cost_of_z3(question.left, question.right), proof=partial(what_was_shown, question.right))]
    if question.single_occurrence_right:
        raise NotApplicable("`interval` makes the same call")
    left, right = question.normal_left, question.normal_right
    return [
        Plan(
            partial(lean_refinement, left, right),
            2 * cost_of_z3(left, right),
            share=2,
            proof=partial(what_was_shown, right),
        )
    ]


def what_was_shown(right: Expr, search: Refinement | OneCall) -> str:
    if isinstance(search, OneCall):
        return reasons.within_bounds(right)
    regions = counted(len(search.regions), "set")
    return f"the words of the left side fall into {regions}, given by bounds and remainders of counts, all on the right"


def plan_overlap(question: Overlap) -> list[Plan[Counts]]:
    return [Plan(partial(common_word, question.left, question.right), cost_of_z3(question.left, question.right))]


def _derivation(expr: Expr, word: Counts) -> Search[UseCounts]:
    uses = Presburger(expr, "e")
    smt = SmtSolver(uses.variables, uses.formulas({s: linear.constant(n) for s, n in word.items()}))
    return lambda: None if (model := smt.solve()) is None else uses.use_counts(model)


def lean_refinement(left: Expr, right: Expr) -> Refinement:
    """The refinement loop for a containment, after absorption has simplified both sides."""
    absorber = Absorber()
    right = absorber.lean(right)
    return Refinement(absorber.lean(left, absorber.free(right)), right)


def common_word(left: Expr, right: Expr) -> OneCall:
    """Both sides are existential, so one call decides."""
    return OneCall(left, partial(by_uses, right))


SMT_PLANNERS = Planners(member=plan_member, subset=plan_subset, overlap=plan_overlap)
