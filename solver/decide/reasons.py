"""Reasons in the words of the user's expressions."""

from collections.abc import Collection, Mapping

from solver.base.phrases import listed, times
from solver.expr.grammars import terminals
from solver.expr.interval import STAR, Interval
from solver.expr.nodes import Expr
from solver.expr.printer import brief
from solver.expr.word import Counts, Word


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


def no_derivation(grammar: Expr, word: Counts) -> str:
    anything = dict.fromkeys(terminals(grammar), STAR)
    return out_of_range(anything, word) or f"no choices give these counts in {brief(grammar)}"


def meets_the_dime(alphabet: Collection[str]) -> str:
    """`alphabet` is the right side's."""
    if not alphabet:
        return "both sides have only the empty word"
    if len(alphabet) == 1:
        return f"the right side allows each count of {next(iter(alphabet))} that the left side has"
    asked = "how often each occurs, and which exclude or need each other"
    return f"the left side keeps to all that the right side asks of {listed(alphabet, 'and')}: {asked}"


def within_bounds(right: Expr) -> str:
    return f"no symbol repeats in {brief(right)}, so it only bounds counts, and no word of the left side breaks a bound"


def all_are_on_the_right(words: int) -> str:
    return f"{'the one word' if words == 1 else f'each of the {words:,} words'} of the left side is on the right"


def more_of(symbol: str, threshold: int, period: int) -> str:
    """Of words that have more than `threshold` of the symbol."""
    start = "at any point" if threshold < 0 else f"from {Word({symbol: threshold + 1})} on"
    return f"{period} more of {symbol} {start}"


def of_one_group(reason: str, alphabet: Collection[str]) -> str:
    others = "the other symbols are independent of these, and fit too"
    return f"as for {listed(alphabet, 'and')}, {reason}; {others}" if alphabet else reason
