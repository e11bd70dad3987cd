"""Is a word in the language? Every yes carries a derivation that has been replayed."""

from dataclasses import replace

from solver.base import trace
from solver.base.errors import ensure
from solver.base.phrases import listed
from solver.decide.methods.dime import why_no_tuple
from solver.decide.methods.interval.membership import IntervalCheck
from solver.decide.portfolio.method_table import DIME, INTERVAL, STRUCTURE, Method
from solver.decide.portfolio.race import Portfolio
from solver.decide.questions import Membership
from solver.decide.reasons import out_of_range
from solver.decide.result import Result
from solver.dime.membership import find_breach
from solver.dime.recognition import as_dime
from solver.expr.derivation import UseCounts, complete, derive
from solver.expr.facts import count_ranges, flat_parts, independent_groups, is_single_occurrence, symbols
from solver.expr.grammars import NOTHING, terminals
from solver.expr.nodes import EMPTY, Expr, concat
from solver.expr.printer import brief
from solver.expr.word import Counts, Word


def decide_member(expr: Expr, word: Word, forced: Method | None = None) -> Result:
    """Tuples and intervals take linear time and can say why not, so they run outside the portfolio."""
    trace.note(lambda: f"routing: {Membership(expr, word)}")
    if forced in (None, DIME) and (dime := as_dime(expr)):
        trace.note(lambda: "it is a DIME, so dime decides")
        if breach := find_breach(dime, word):
            return Result("no", DIME.name, str(breach))
        return _yes(expr, word, IntervalCheck(expr, word).use_counts(), DIME)
    if forced is DIME:
        raise DIME.refusal(why_no_tuple(expr, "the expression"))
    if forced in (None, INTERVAL) and is_single_occurrence(expr):
        trace.note(lambda: "no symbol repeats, so interval decides")
        check = IntervalCheck(expr, word)
        return _yes(expr, word, check.use_counts(), INTERVAL) if check.accepted else _no_by_intervals(check)
    if forced is INTERVAL:
        raise INTERVAL.refusal("a symbol occurs more than once in the expression")
    return _by_search(expr, word, EMPTY, expr, forced) if forced else _in_groups(expr, word)


def accepts(expr: Expr, word: Counts) -> bool:
    return IntervalCheck(expr, word).accepted if is_single_occurrence(expr) else bool(_in_groups(expr, Word(word)))


def _in_groups(expr: Expr, word: Word) -> Result:
    """Parts that share no symbol are decided apart, so the solver sees only those in which one repeats."""
    if reason := out_of_range(count_ranges(expr), word):
        trace.note(lambda: f"one count decides: {reason}")
        return Result("no", STRUCTURE.name, reason)
    groups = [group for (group,) in independent_groups(flat_parts(expr))]
    easy = concat(group for group in groups if is_single_occurrence(group))
    return _by_search(expr, word, easy, concat(group for group in groups if not is_single_occurrence(group)))


def _by_search(expr: Expr, word: Word, easy: Expr, hard: Expr, forced: Method | None = None) -> Result:
    easy_symbols = set(symbols(easy))
    check = IntervalCheck(easy, {symbol: count for symbol, count in word.items() if symbol in easy_symbols})
    if not check.accepted:
        trace.note(lambda: "interval decides, by the parts in which no symbol repeats")
        return _no_by_intervals(check)
    rest = {symbol: count for symbol, count in word.items() if symbol not in easy_symbols}
    method, solved, _, proof = Portfolio(Membership(hard, rest, forced=bool(forced)), forced).race()
    if solved is None:
        reason = out_of_range(count_ranges(expr), word) or proof() or f"no choices give these counts in {brief(hard)}"
        return Result("no", method.name, reason)
    return _yes(expr, word, complete(expr, {**check.use_counts(), **solved}, word), method)


def _no_by_intervals(check: IntervalCheck) -> Result:
    return Result("no", INTERVAL.name, check.reason())


def _yes(expr: Expr, word: Word, use_counts: UseCounts, method: Method) -> Result:
    derivation = derive(expr, use_counts)
    ensure(derivation.word == word, "the derivation gives the word")
    return Result("yes", method.name, "the word has a derivation", derivation=derivation)


def with_spacing_hint(result: Result, expr: Expr, word: Word) -> Result:
    """For a word that a person typed: `aab` is one symbol, which is seldom what was meant."""
    known = set(terminals(expr))
    if expr is NOTHING or not (foreign := [symbol for symbol in word if symbol not in known]):
        return result
    subject = f"{listed(foreign, 'and')} {'is' if len(foreign) == 1 else 'are'}"
    return replace(result, reason=f"{subject} not in the expression (symbols are separated by spaces)")
