"""The words of any expression by length: from a list if they are few, and else from a table of bits if one fits."""

import re
from collections import Counter
from contextlib import suppress
from itertools import islice, product

from solver.base import deadline
from solver.decide.methods.shared.bits import Bits, size_of
from solver.decide.methods.shared.moves import Space, need_vectors
from solver.decide.methods.shared.routes import route_of
from solver.decide.methods.shared.walks import Walk
from solver.decide.questions import GaveUp, NotApplicable
from solver.expr.facts import count_ranges
from solver.expr.nodes import Expr
from solver.languages.listing import in_order
from solver.languages.series import Series, polynomial

_FEW_WORDS = 2_000
_RUN = re.compile("1+")


def by_length(expr: Expr, longest: int) -> Series:
    words = in_order(expr, longest)
    lengths = Counter(key.length for key in islice(words, _FEW_WORDS))
    if lengths.total() == _FEW_WORDS:
        with suppress(GaveUp, NotApplicable):
            return from_a_table(expr, longest)
        lengths.update(key.length for key in words)
    return polynomial(lengths)


def from_a_table(expr: Expr, longest: int) -> Series:
    """Along one axis, a run of words from length m to n - 1 is (x^m - x^n) / (1 - x)."""
    highs = {
        symbol: longest if high is None else min(high, longest) for symbol, (_, high) in count_ranges(expr).items()
    }
    need_vectors(len(highs), expr)
    space = Space(sorted(highs, key=highs.__getitem__, reverse=True))
    box = space.vector(highs)
    table = Walk(Bits(box), route_of(expr, space))()
    bits, width = format(table, "b")[::-1], size_of(box[:1])
    ends = Counter[int]()
    rows = product(*(range(high + 1) for high in reversed(box[1:])))
    for start, others in zip(range(0, len(bits), width), rows, strict=False):
        deadline.check()
        shift = sum(others) - start
        for run in _RUN.finditer(bits, start, start + width):
            deadline.check()
            ends[run.start() + shift] += 1
            ends[run.end() + shift] -= 1
    return Series({length: number for length, number in ends.items() if length <= longest}, Counter([1]))
