"""Is a word in the language? Every yes carries a derivation that has been replayed."""

from collections.abc import Mapping
from dataclasses import replace

from solver.base.errors import ensure
from solver.base.phrases import listed, times
from solver.decide import methods
from solver.decide.interval_membership import IntervalCheck
from solver.decide.result import Result
from solver.dime.membership import find_breach
from solver.dime.recognition import as_dime
from solver.expr.derivation import Handed, complete, derive
from solver.expr.facts import count_ranges, flat_parts, independent_groups, is_single_occurrence, symbols
from solver.expr.interval import Interval
from solver.expr.nodes import EMPTY, Expr, concat
from solver.expr.printer import brief
from solver.expr.word import Counts, Word


def decide_member(expr: Expr, word: Word, method: str = "auto") -> Result:
    methods.check_method(method)
    if method in ("sat", "smt"):
        return _by_solver(expr, word, EMPTY, expr, method)
    if method == "interval":
        methods.need_single_occurrence(expr, "the expression")
    elif dime := methods.need_dime(expr, "the expression") if method == "dime" else as_dime(expr):
        if breach := find_breach(dime, word):
            return Result("no", "dime", str(breach))
        return _yes(expr, word, IntervalCheck(expr, word).handed(), "dime")
    if not is_single_occurrence(expr):
        return _in_groups(expr, word)
    check = IntervalCheck(expr, word)
    return _yes(expr, word, check.handed(), "interval") if check.accepted else Result("no", "interval", check.reason())


def accepts(expr: Expr, word: Counts) -> bool:
    return IntervalCheck(expr, word).accepted if is_single_occurrence(expr) else bool(_in_groups(expr, Word(word)))


def _in_groups(expr: Expr, word: Word) -> Result:
    """Parts that share no symbol are decided apart, so the solver sees only those in which one repeats."""
    if reason := out_of_range(count_ranges(expr), word):
        return Result("no", "structure", reason)
    groups = [group for (group,) in independent_groups(flat_parts(expr))]
    easy = concat(group for group in groups if is_single_occurrence(group))
    return _by_solver(expr, word, easy, concat(group for group in groups if not is_single_occurrence(group)), "auto")


def _by_solver(expr: Expr, word: Word, easy: Expr, hard: Expr, method: str) -> Result:
    from solver.decide.derivations import solve  # here, so that a DIME question loads no encoding

    easy_symbols = set(symbols(easy))
    check = IntervalCheck(easy, {symbol: count for symbol, count in word.items() if symbol in easy_symbols})
    if not check.accepted:
        return Result("no", "interval", check.reason())
    method, solved = solve(hard, {symbol: n for symbol, n in word.items() if symbol not in easy_symbols}, method)
    if solved is None:
        return Result(
            "no", method, out_of_range(count_ranges(expr), word) or f"no choices give these counts in {brief(hard)}"
        )
    # Nodes with no symbol may be shared by both, and `complete` fills them in.
    handed = {node: given for node, given in {**check.handed(), **solved}.items() if node.leaves}
    return _yes(expr, word, complete(expr, handed, word), method)


def out_of_range(ranges: Mapping[str, Interval], word: Counts) -> str | None:
    """Why one count alone rules the word out, if it does."""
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
