"""Reasons in the words of the user's expressions."""

from collections.abc import Mapping

from solver.base.phrases import times
from solver.expr.interval import Interval
from solver.expr.word import Counts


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
