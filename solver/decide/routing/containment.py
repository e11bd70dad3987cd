"""Is every word of one expression a word of another? The routing, cheapest method first."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from solver.base import trace
from solver.base.errors import ensure
from solver.base.limits import collector_paused
from solver.base.phrases import counted
from solver.decide import reasons
from solver.decide.methods.dime import as_dimes
from solver.decide.portfolio.method_table import DIME, STRUCTURE, Method, costliest
from solver.decide.portfolio.race import Portfolio, Verdict
from solver.decide.portfolio.turns import PAUSE, Finished, Pause, Task, finish, in_turns
from solver.decide.questions import Containment, ShortestWord, Workspace
from solver.decide.result import Result
from solver.decide.routing.groups import Group, split
from solver.decide.routing.membership import accepts, decide_member
from solver.decide.routing.workspace import ProblemWorkspace
from solver.decide.witness import in_written_order, shrink
from solver.dime.containment import counterexample
from solver.dime.membership import find_breach
from solver.expr.facts import symbols
from solver.expr.nodes import EMPTY, Expr, concat
from solver.expr.printer import brief
from solver.expr.weights import shortest_word
from solver.expr.word import Counts, Word


def decide_subset(left: Expr, right: Expr, forced: Method | None = None) -> Result:
    return subset_result(finish(_task(left, right, ProblemWorkspace(), forced, has_company=False)))


def decide_equiv(left: Expr, right: Expr, forced: Method | None = None) -> Result:
    """Both containments take turns, so that a quick "no" does not wait for a slow "yes"."""
    return equiv_result(side_by_side([(left, right), (right, left)], forced))


def subset_result(result: Result) -> Result:
    return result if result else replace(result, reason=f"{result.reason} on the right")


def equiv_result(directions: Iterator[Finished[Result]]) -> Result:
    used = []
    for is_backward, result in directions:
        if not result:
            has, lacks = ("right", "left") if is_backward else ("left", "right")
            reason = f"only the {has} side has this word: {result.reason} on the {lacks}"
            return replace(result, reason=reason, details={"side": has})
        used.append(result.method)
    return Result("yes", costliest(used).name, "each side is a subset of the other")


def side_by_side(problems: Sequence[tuple[Expr, Expr]], forced: Method | None = None) -> Iterator[Finished[Result]]:
    """The result of each containment as it is reached, so that a hard one holds up no other."""
    workspace = ProblemWorkspace()
    tasks = [_task(left, right, workspace, forced, has_company=True) for left, right in problems]
    return (step for step in in_turns(tasks) if isinstance(step, Finished))


def _task(left: Expr, right: Expr, workspace: Workspace, forced: Method | None, has_company: bool) -> Task[Result]:
    """A forced method that does not apply is refused here, before any task has run."""
    if forced is None:
        return _routed(left, right, workspace)
    question = Containment.as_written(left, right, workspace, forced=True)
    portfolio = Portfolio(question, forced)
    return _routed(left, right, workspace) if forced is DIME else _forced(question, portfolio, has_company)


def _routed(left: Expr, right: Expr, workspace: Workspace) -> Task[Result]:
    trace.note(lambda: f"routing: whether {brief(left)} is within {brief(right)}")
    if (result := _by_tuples(left, right)) is not None:
        trace.note(lambda: "both sides are DIMEs, so dime decides")
        return result
    yield PAUSE
    groups = split(left, right, workspace)
    trace.note(lambda: f"not both sides are DIMEs; they fall into {counted(len(groups), 'independent group')}")
    proved: dict[str, Callable[[], str]] = {}  # for each method that took part, what it showed first
    for step in in_turns(map(_verdict_on, groups)):
        if isinstance(step, Pause):
            yield PAUSE
        elif step.value.found is None:
            reason = partial(_reason_for, groups[step.position], step.value, is_alone=len(groups) == 1)
            proved.setdefault(step.value.method.name, reason)
        else:
            broken = groups.pop(step.position)
            return _refuted(left, right, broken.question, step.value, concat(g.question.left for g in groups))
    method = costliest(proved).name
    return Result("yes", method, proved[method]() if proved else reasons.meets_the_dime([]))


def _verdict_on(group: Group) -> Task[Verdict[Counts]]:
    question = group.question
    if group.lost_twins:
        trace.note(lambda: "interchangeable symbols are taken as one")
    if dimes := group.dimes:
        trace.note(lambda: f"a group has DIMEs on both sides, whose tuples decide: {question}")
        return Verdict(STRUCTURE if group.lost_twins else DIME, dimes.word_of_left_only(), proof=dimes.proof)
    if question.normal_left is question.normal_right:
        trace.note(lambda: f"a group has one normal form on both sides: {question}")
        return Verdict(STRUCTURE, None, proof=lambda: f"both sides can be rewritten as {brief(question.normal_left)}")
    yield PAUSE
    return (yield from Portfolio(question).task())


def _reason_for(group: Group, verdict: Verdict[Counts], is_alone: bool) -> str:
    reason = verdict.proof()
    if group.lost_twins:
        reason += ", with interchangeable symbols taken as one"
    return reason if is_alone else reasons.of_one_group(reason, symbols(group.question.left, group.question.right))


def _forced(question: Containment, portfolio: Portfolio[Counts], has_company: bool) -> Task[Result]:
    verdict = (yield from portfolio.task()) if has_company else portfolio.race()
    if verdict.found is None:
        return Result("yes", verdict.method.name, verdict.proof())
    return _refuted(question.left, question.right, question, verdict, EMPTY)


@collector_paused()
def _by_tuples(left: Expr, right: Expr) -> Result | None:
    if not (dimes := as_dimes(left, right)):
        return None
    if (found := counterexample(*dimes)) is None:
        return Result("yes", DIME.name, dimes.proof())
    word = found.word
    ensure(not find_breach(dimes.left, word) and find_breach(dimes.right, word), "the witness is on the left only")
    return Result("no", DIME.name, str(found.breach), Word(word))


def _refuted(left: Expr, right: Expr, broken: Containment, verdict: Verdict[Counts], rest_of_left: Expr) -> Result:
    """A witness for one group, with any word of the other groups, is one for the whole."""
    word = verdict.found
    assert word is not None
    if verdict.method is not DIME and not isinstance(word, ShortestWord):
        trace.note(lambda: "shrinking the witness")
        word = shrink(broken, word, verdict.effort)
    whole = in_written_order({**shortest_word(rest_of_left), **word}, left)
    trace.note(lambda: "rechecking the witness on both sides")
    with trace.indented():
        rejection = decide_member(right, whole)
        ensure(accepts(left, whole) and rejection.answer == "no", "the witness is on the left only")
    return Result("no", verdict.method.name, rejection.reason, whole)
