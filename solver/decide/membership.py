"""Is a word in the language? Every yes carries a derivation that has been replayed."""

from collections.abc import Callable
from dataclasses import replace

from solver.backends.sat import SatSolver
from solver.backends.smt import SmtSolver
from solver.base.errors import ensure
from solver.base.phrases import listed, times
from solver.decide import methods
from solver.decide.interval_membership import IntervalCheck
from solver.decide.portfolio import SMALL_CIRCUIT, Attempt, race
from solver.decide.result import Result
from solver.dime.form import Dime
from solver.dime.membership import find_breach
from solver.dime.recognition import as_dime
from solver.encodings import bounded, linear
from solver.encodings.circuit import Circuit, CircuitTooLarge, Cnf
from solver.encodings.presburger import Presburger
from solver.encodings.unary import Unary
from solver.expr.derivation import Handed, complete, derive
from solver.expr.facts import count_ranges, flat_parts, independent_groups, is_single_occurrence, symbols
from solver.expr.nodes import Expr, concat
from solver.expr.printer import brief
from solver.expr.word import Counts, Word

# Counts up to here are cheap in unary.
_SMALL_COUNT = 32


def decide_member(expr: Expr, word: Word, method: str = "auto") -> Result:
    methods.check_method(method)
    dime = methods.need_dime(expr, "the expression") if method == "dime" else None
    if method == "interval":
        methods.need_single_occurrence(expr, "the expression")
    if method == "auto":
        dime = as_dime(expr)
    if dime:
        return _by_tuple(expr, dime, word)
    if method == "interval" or (method == "auto" and is_single_occurrence(expr)):
        check = IntervalCheck(expr, word)
        return (
            _yes(expr, word, check.handed(), "interval") if check.accepted else Result("no", "interval", check.reason())
        )
    if method == "auto":
        return _routed(expr, word)
    try:
        handed = (_by_sat(expr, word, Circuit()) if method == "sat" else _by_smt(expr, word))()
    except CircuitTooLarge as error:
        raise methods.refuse("sat", error.message) from None
    if handed is None:
        return Result("no", method, _out_of_range(expr, word) or _no_way(expr))
    return _yes(expr, word, complete(expr, handed, word), method)


def accepts(expr: Expr, word: Counts) -> bool:
    return IntervalCheck(expr, word).accepted if is_single_occurrence(expr) else bool(_routed(expr, Word(word)))


def _by_tuple(expr: Expr, dime: Dime, word: Word) -> Result:
    if breach := find_breach(dime, word):
        return Result("no", "dime", str(breach))
    return _yes(expr, word, IntervalCheck(expr, word).handed(), "dime")


def _routed(expr: Expr, word: Word) -> Result:
    """The parts that share no symbol are decided alone, the single-occurrence ones first."""
    if reason := _out_of_range(expr, word):
        return Result("no", "structure", reason)
    groups = [group for (group,) in independent_groups(flat_parts(expr))]
    easy = concat(group for group in groups if is_single_occurrence(group))
    hard = concat(group for group in groups if not is_single_occurrence(group))
    check = IntervalCheck(easy, _share(word, easy))
    if not check.accepted:
        return Result("no", "interval", check.reason())
    share = _share(word, hard)
    attempts = [Attempt("smt", 1, lambda: _by_smt(hard, share))]
    if max(share.values(), default=0) <= _SMALL_COUNT:
        budget = SMALL_CIRCUIT + 20 * hard.leaves
        attempts.insert(0, Attempt("sat", 16, lambda: _by_sat(hard, share, Circuit(budget))))
    method, handed = race(attempts)
    if handed is None:
        return Result("no", method, _no_way(hard))
    return _yes(expr, word, _merged(expr, word, check.handed(), handed), method)


def _merged(expr: Expr, word: Word, easy: Handed, hard: Handed) -> Handed:
    # Nodes with no symbol may be shared by both, and `complete` fills them in.
    return complete(expr, {node: given for node, given in {**easy, **hard}.items() if node.leaves}, word)


def _share(word: Word, expr: Expr) -> dict[str, int]:
    return {symbol: word[symbol] for symbol in symbols(expr) if symbol in word}


def _by_sat(expr: Expr, word: Counts, circuit: Circuit) -> Callable[[], Handed | None]:
    math, cnf = Unary(circuit), Cnf(circuit)
    holds, uses = bounded.membership(circuit, expr, {s: math.constant(n) for s, n in word.items()})
    sat = SatSolver(cnf.require(holds))

    def solve() -> Handed | None:
        model = sat.solve()
        return None if model is None else uses.read(circuit.evaluate(cnf.true_wires(model)))[0]

    return solve


def _by_smt(expr: Expr, word: Counts) -> Callable[[], Handed | None]:
    uses = Presburger(expr, "e")
    smt = SmtSolver(uses.variables, uses.formulas({s: linear.constant(n) for s, n in word.items()}))
    return lambda: None if (model := smt.solve()) is None else uses.handed(model)


def _no_way(expr: Expr) -> str:
    return f"no choices give these counts in {brief(expr)}"


def _out_of_range(expr: Expr, word: Word) -> str | None:
    ranges = count_ranges(expr)
    for symbol in word:
        if symbol not in ranges:
            return f"{symbol} may not occur"
    for symbol, (low, high) in ranges.items():
        if word.get(symbol, 0) < low:
            return f"{symbol} must occur at least {times(low)}"
        if high is not None and word.get(symbol, 0) > high:
            return f"{symbol} may occur at most {times(high)}"
    return None


def _yes(expr: Expr, word: Word, handed: Handed, method: str) -> Result:
    derivation = derive(expr, handed)
    ensure(derivation.word == word, "the derivation gives the word")
    return Result("yes", method, "the word has a derivation", derivation=derivation)


def with_spacing_hint(result: Result, expr: Expr, word: Word) -> Result:
    """For a word that a person typed: `aab` is one symbol, which is seldom what was meant."""
    known = set(symbols(expr))
    if not (foreign := [symbol for symbol in word if symbol not in known]):
        return result
    subject = f"{listed(foreign, 'and')} {'is' if len(foreign) == 1 else 'are'}"
    return replace(result, reason=f"{subject} not in the expression (symbols are separated by spaces)")
