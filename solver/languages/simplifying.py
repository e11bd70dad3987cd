"""A shorter way to write a language, by a greedy search in which every step is proved."""

from collections.abc import Iterator

from solver.base import deadline, prices
from solver.decide.routing.classification import equivalent_dime
from solver.decide.routing.containment import decide_equiv
from solver.dime.recognition import as_dime
from solver.expr.nodes import Expr, bottom_up, fold, rebuild
from solver.expr.normal import normalize
from solver.expr.smaller import smaller_than

_EFFORT_FOR_A_PART, _EFFORT_FOR_A_PROOF, _EFFORT_FOR_THE_SEARCH = 0.2, 0.5, 4.0


def simplest(expr: Expr) -> Expr:
    best = expr
    with deadline.time_slice(0.8 * deadline.remaining()):
        if _rank(normal := normalize(expr)) < _rank(best) and _is_proved(expr, normal):
            best = normal
        with deadline.effort_slice(_EFFORT_FOR_THE_SEARCH):
            dime = equivalent_dime(expr)
            if dime and _rank(found := dime.to_expr()) < _rank(best) and decide_equiv(expr, found):
                best = found
        with deadline.effort_slice(_EFFORT_FOR_THE_SEARCH):
            while better := next(_improvements(best), None):
                best = better
    return best


def _rank(expr: Expr) -> tuple[int, bool]:
    """Shorter is better, and then a DIME."""
    return len(str(expr)), as_dime(expr) is None


def _is_proved(one: Expr, other: Expr) -> bool:
    with deadline.effort_slice(_EFFORT_FOR_A_PROOF):
        return bool(decide_equiv(one, other))
    return False


def _improvements(expr: Expr) -> Iterator[Expr]:
    rank = _rank(expr)
    for candidate in _candidates(expr):
        deadline.check(prices.STEP * (candidate.leaves + 1))
        if _rank(candidate) < rank and _is_proved(expr, candidate):
            yield candidate


def _candidates(expr: Expr) -> Iterator[Expr]:
    for part in bottom_up(expr):
        for form in _other_forms(part) if part.children else ():
            yield _replaced(expr, part, form)
    yield from smaller_than(expr)


def _other_forms(part: Expr) -> list[Expr]:
    forms = [normalize(part)]
    with deadline.effort_slice(_EFFORT_FOR_A_PART):
        forms += [dime.to_expr()] if (dime := equivalent_dime(part)) else []
    return [form for form in forms if form is not part]


def _replaced(expr: Expr, old: Expr, new: Expr) -> Expr:
    return fold(expr, lambda node, below: new if node is old else rebuild(node, below))[expr]
