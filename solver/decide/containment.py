"""Is every word of one expression a word of another? The routing, cheapest method first."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.base.errors import ensure
from solver.base.limits import collector_paused
from solver.decide import methods
from solver.decide.groups import Group, as_dimes, outcomes_of, split
from solver.decide.membership import accepts, decide_member
from solver.decide.result import Result
from solver.decide.witness import in_written_order, shrink
from solver.dime.containment import counterexample
from solver.dime.membership import find_breach
from solver.expr.facts import is_finite
from solver.expr.nodes import Expr, concat
from solver.expr.weights import shortest_word
from solver.expr.word import Counts, Word

_PROOFS = {
    "dime": "the left side entails every constraint of the right side's tuple",
    "structure": "each part of the left side lies within a part of the right",
    "interval": "no word of the left side falls outside the intervals of the right",
    "sat": "for every choice on the left, there are choices on the right that give the same word",
    "smt": "regions of the right side cover the left",
}


def decide_subset(left: Expr, right: Expr, method: str = "auto") -> Result:
    ((_, result),) = side_by_side([(left, right)], method)
    return result if result else replace(result, reason=f"{result.reason} on the right")


def decide_equiv(left: Expr, right: Expr, method: str = "auto") -> Result:
    used = []
    for index, result in side_by_side([(left, right), (right, left)], method):
        if not result:
            has, lacks = ("right", "left") if index else ("left", "right")
            reason = f"only the {has} side has this word: {result.reason} on the {lacks}"
            return replace(result, reason=reason, details={"side": has})
        used.append(result.method or method)
    return Result("yes", methods.costliest(used), "each side is a subset of the other")


def side_by_side(problems: Sequence[tuple[Expr, Expr]], method: str = "auto") -> Iterator[tuple[int, Result]]:
    """The result of each containment as it is reached, so that a hard one holds up no other."""
    methods.check_method(method)
    for left, right in problems:
        _check_applies(left, right, method)
    running = deque(enumerate(_steps(left, right, method) for left, right in problems))
    while running:
        index, steps = running.popleft()
        if (result := next(steps)) is None:
            running.append((index, steps))
        else:
            yield index, result


def _check_applies(left: Expr, right: Expr, method: str) -> None:
    if method == "interval":
        methods.need_single_occurrence(right, "the side that must contain the other")
    elif method == "sat" and not is_finite(left):
        raise methods.refuse("sat", "the side that must be contained has unbounded counts")
    elif method == "dime":
        methods.need_dime(left, "the left side")
        methods.need_dime(right, "the right side")


def _steps(left: Expr, right: Expr, method: str) -> Iterator[Result | None]:
    """None whenever it is another problem's turn, then the result."""
    if method in ("auto", "dime") and (result := _by_tuples(left, right)) is not None:
        yield result
        return
    yield None
    groups = split(left, right) if method == "auto" else [Group(left, right, left, right)]
    running = deque((group, outcomes_of(group, method)) for group in groups)
    used = []
    while running:
        for _ in range(len(running)):
            group, outcomes = running.popleft()
            if (outcome := next(outcomes)) is None:
                running.append((group, outcomes))
            elif outcome[1] is None:
                used.append(outcome[0])
            else:
                yield _refuted(left, right, group, [other for other in groups if other is not group], *outcome)
                return
        yield None
    yield _yes(methods.costliest(used))


@collector_paused()
def _by_tuples(left: Expr, right: Expr) -> Result | None:
    if not (dimes := as_dimes(left, right)):
        return None
    if (found := counterexample(*dimes)) is None:
        return _yes("dime")
    word, breach = found
    ensure(not find_breach(dimes[0], word) and find_breach(dimes[1], word), "the witness is a word of the left only")
    return Result("no", "dime", str(breach), Word(word))


def _refuted(left: Expr, right: Expr, group: Group, others: list[Group], method: str, word: Counts | None) -> Result:
    assert word is not None
    if method != "dime":
        word = shrink(group.normal_left, group.normal_right, word)
    whole = in_written_order({**shortest_word(concat(other.left for other in others)), **word}, left)
    rejection = decide_member(right, whole)
    ensure(accepts(left, whole) and rejection.answer == "no", "the witness is a word of the left only")
    return Result("no", method, rejection.reason, whole)


def _yes(method: str) -> Result:
    return Result("yes", method, _PROOFS[method])
