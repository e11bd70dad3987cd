"""Is every word of one expression a word of another? The routing, cheapest method first."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solver.base.errors import ensure
from solver.base.limits import collector_paused
from solver.decide import boolean, methods
from solver.decide.membership import accepts, decide_member
from solver.decide.portfolio import Attempt, race, rounds, small_circuit
from solver.decide.refinement import Refinement, complete_search
from solver.decide.result import Result
from solver.decide.search import WitnessSearch
from solver.decide.structure import StructuralProof
from solver.decide.witness import in_written_order, shrink
from solver.dime.containment import counterexample
from solver.dime.form import Dime
from solver.dime.membership import find_breach
from solver.dime.recognition import as_dime
from solver.encodings.circuit import Circuit
from solver.expr.absorption import Absorber
from solver.expr.facts import flat_parts, independent_groups, is_finite, is_single_occurrence
from solver.expr.nodes import Expr, concat
from solver.expr.normal import normalize
from solver.expr.twins import without_twins
from solver.expr.weights import shortest_word
from solver.expr.word import Counts, Word

_Outcome = tuple[str, Counts | None]
_PROOFS = {
    "dime": "the left side entails every constraint of the right side's tuple",
    "structure": "each part of the left side lies within a part of the right",
    "interval": "no word of the left side falls outside the intervals of the right",
    "sat": "for every choice on the left, there are choices on the right that give the same word",
    "smt": "regions of the right side cover the left",
}


class _Pair(NamedTuple):
    """Both forms are kept: the normal one suits algebra, the written one suits SAT."""

    left: Expr
    right: Expr
    normal_left: Expr
    normal_right: Expr
    by_tuples: str = "dime"  # the method to report if tuples decide: more than they took part if twins went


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
    pairs = _split(left, right) if method == "auto" else [_Pair(left, right, left, right)]
    running = deque((pair, _outcomes(pair, method)) for pair in pairs)
    used = []
    while running:
        for _ in range(len(running)):
            pair, outcomes = running.popleft()
            if (outcome := next(outcomes)) is None:
                running.append((pair, outcomes))
            elif outcome[1] is None:
                used.append(outcome[0])
            else:
                yield _refuted(left, right, pair, [other for other in pairs if other is not pair], *outcome)
                return
        yield None
    yield _yes(methods.costliest(used))


def _as_dimes(left: Expr, right: Expr) -> tuple[Dime, Dime] | None:
    return (first, second) if (second := as_dime(right)) and (first := as_dime(left)) else None


@collector_paused()
def _by_tuples(left: Expr, right: Expr) -> Result | None:
    if not (dimes := _as_dimes(left, right)):
        return None
    if (found := counterexample(*dimes)) is None:
        return _yes("dime")
    word, breach = found
    ensure(not find_breach(dimes[0], word) and find_breach(dimes[1], word), "the witness is a word of the left only")
    return Result("no", "dime", str(breach), Word(word))


def _split(left: Expr, right: Expr) -> list[_Pair]:
    """Languages over disjoint alphabets multiply, and none is empty, so containment holds group by group."""
    pairs = []
    for group in independent_groups(flat_parts(left), flat_parts(right)):
        normal, label = [normalize(side) for side in group], "dime"
        if not _as_dimes(*normal) and (fewer := without_twins(group)) != group:
            group, normal, label = fewer, [normalize(side) for side in fewer], "structure"
        finer = [normal] if _as_dimes(*normal) else independent_groups(*map(flat_parts, normal))
        forms = [(group, normal)] if len(finer) == 1 else zip(finer, finer, strict=True)
        pairs += [_Pair(written[0], written[1], tidy[0], tidy[1], label) for written, tidy in forms]
    return pairs


def _outcomes(pair: _Pair, method: str) -> Iterator[_Outcome | None]:
    if method != "auto":
        yield _forced(pair.left, pair.right, method)
    elif dimes := _as_dimes(pair.normal_left, pair.normal_right) or _as_dimes(pair.left, pair.right):
        found = counterexample(*dimes)
        yield pair.by_tuples, found and found[0]
    elif pair.normal_left is pair.normal_right:
        yield "structure", None
    else:
        yield None
        yield from rounds(_attempts(pair))


def _forced(left: Expr, right: Expr, method: str) -> _Outcome:
    single = is_single_occurrence(right)
    if method == "sat":
        with methods.forcing_sat():
            return method, (boolean.one_sat_call if single else boolean.sat_refinement)(left, right, Circuit())()
    if method == "smt":
        return method, complete_search(left, right)()
    return race(_complete_attempts(_Pair(left, right, left, right)))


def _attempts(pair: _Pair) -> list[Attempt[Counts | None]]:
    left, right = pair.normal_left, pair.normal_right
    *boolean_attempts, arithmetic = _complete_attempts(pair)
    return [
        *boolean_attempts,
        Attempt("structure", 2, partial(StructuralProof, pair.left, pair.right)),
        Attempt("search", 1, partial(WitnessSearch, left, right)),
        arithmetic,
    ]


def _complete_attempts(pair: _Pair) -> list[Attempt[Counts | None]]:
    left, right = pair.left, pair.right
    if not is_single_occurrence(right) and is_single_occurrence(pair.normal_right):
        right = pair.normal_right
    if is_single_occurrence(right):
        names, on_sat = ("interval", "interval"), boolean.one_sat_call
        arithmetic: Callable[[], boolean.Search] = partial(complete_search, pair.normal_left, right)
    else:
        names, on_sat = ("sat", "smt"), boolean.sat_refinement
        arithmetic = partial(lean_refinement, pair.normal_left, pair.normal_right)
    attempts: list[Attempt[Counts | None]] = [Attempt(names[1], 2, arithmetic)]
    if is_finite(left):
        attempts.insert(0, Attempt(names[0], 25, lambda: on_sat(left, right, small_circuit(left, right))))
    return attempts


def lean_refinement(left: Expr, right: Expr) -> Refinement:
    absorber = Absorber()
    right = absorber.lean(right)
    return Refinement(absorber.lean(left, absorber.free(right)), right)


def _refuted(left: Expr, right: Expr, pair: _Pair, others: list[_Pair], method: str, word: Counts | None) -> Result:
    assert word is not None
    if method != "dime":
        word = shrink(pair.normal_left, pair.normal_right, word)
    whole = in_written_order({**shortest_word(concat(other.left for other in others)), **word}, left)
    rejection = decide_member(right, whole)
    ensure(accepts(left, whole) and rejection.answer == "no", "the witness is a word of the left only")
    return Result("no", method, rejection.reason, whole)


def _yes(method: str) -> Result:
    return Result("yes", method, _PROOFS[method])
