"""The method `interval` for comparisons: a single-occurrence right side makes them one solver call."""

from functools import partial

from solver.decide.arithmetic.refinement import OneCall, complete_search
from solver.decide.propositional import plans as propositional
from solver.decide.propositional.searches import one_sat_call
from solver.decide.questions import Containment, NotApplicable, Overlap, Plan
from solver.encodings.terms import by_intervals
from solver.expr.facts import is_finite, is_single_occurrence
from solver.expr.word import Counts


def plan_subset(question: Containment) -> list[Plan[Counts]]:
    if (right := question.single_occurrence_right) is None:
        raise NotApplicable("a symbol occurs more than once in the side that must contain the other")
    left = question.left
    plans: list[Plan[Counts]] = [Plan(partial(complete_search, question.normal_left, right), cost=0.03, share=2)]
    if is_finite(left):
        plans.append(Plan(lambda: one_sat_call(left, right, propositional.small_circuit(left, right)), 0.005, share=25))
    return plans


def plan_overlap(question: Overlap) -> list[Plan[Counts]]:
    if not is_single_occurrence(question.right):
        raise NotApplicable("a symbol occurs more than once in the right side")
    if not question.forced:
        raise NotApplicable("nothing is negated in an overlap, so `smt` does as well")
    return [Plan(partial(OneCall, question.left, partial(by_intervals, question.right, member=True)), cost=0.03)]
