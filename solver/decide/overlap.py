"""Do two expressions have a word in common? Both sides are existential, so one solver call decides."""

from functools import partial

from solver.base.errors import ensure
from solver.decide import methods
from solver.decide.arithmetic.refinement import OneCall
from solver.decide.membership import accepts
from solver.decide.portfolio import Attempt, race, small_circuit
from solver.decide.propositional import searches
from solver.decide.result import Result
from solver.decide.witness import in_written_order, shorten
from solver.dime.overlap import TooManyBacktracks, common_word
from solver.dime.recognition import as_dime
from solver.encodings.circuit import Circuit
from solver.encodings.presburger import by_uses
from solver.encodings.terms import by_intervals
from solver.expr.facts import is_finite
from solver.expr.nodes import Expr
from solver.expr.normal import normalize
from solver.expr.twins import without_twins
from solver.expr.word import Counts

_MOST_BACKTRACKS = 10_000


def decide_overlap(left: Expr, right: Expr, method: str = "auto") -> Result:
    methods.check_method(method)
    method, word = _routed(left, right) if method == "auto" else (method, _forced(left, right, method))
    if word is None:
        return Result("no", method, "no word is in both languages")
    if method == "smt":
        word = shorten(_on_smt(left, right), word)
    witness = in_written_order(word, left)
    ensure(accepts(left, witness) and accepts(right, witness), "the witness is a word of both sides")
    return Result("yes", method, "both languages have this word", witness)


def _routed(left: Expr, right: Expr) -> tuple[str, Counts | None]:
    first, second = (as_dime(side) or as_dime(normalize(side)) for side in (left, right))
    if first and second:
        try:
            return "dime", common_word(first, second, _MOST_BACKTRACKS)
        except TooManyBacktracks:
            pass
    if left.nullable and right.nullable:
        return "structure", {}
    left, right = without_twins([left, right])
    attempts: list[Attempt[Counts | None]] = [Attempt("smt", 1, partial(_on_smt, left, right))]
    if is_finite(left) or is_finite(right):
        attempts.insert(0, Attempt("sat", 16, partial(_on_sat, left, right, small_circuit(left, right))))
    return race(attempts)


def _forced(left: Expr, right: Expr, method: str) -> Counts | None:
    if method == "dime":
        return common_word(methods.need_dime(left, "the left side"), methods.need_dime(right, "the right side"))
    if method == "smt":
        return _on_smt(left, right)()
    if method == "interval":
        methods.need_single_occurrence(right, "the right side")
        return OneCall(left, partial(by_intervals, right, member=True))()
    if not is_finite(left) and not is_finite(right):
        raise methods.refuse("sat", "both sides have unbounded counts")
    with methods.forcing_sat():
        return _on_sat(left, right, Circuit())()


def _on_sat(left: Expr, right: Expr, circuit: Circuit) -> searches.Search:
    return searches.sat_overlap(*((left, right) if is_finite(left) else (right, left)), circuit)


def _on_smt(left: Expr, right: Expr) -> OneCall:
    return OneCall(left, partial(by_uses, right))
