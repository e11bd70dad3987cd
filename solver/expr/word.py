"""Unordered words: multisets of symbols."""

import operator
from collections.abc import Iterator, Mapping

from solver.base.errors import InputError
from solver.base.limits import headroom
from solver.expr.names import check_symbol, spelled

Counts = Mapping[str, int]


class Word(Mapping[str, int]):
    """An immutable mapping from symbols to positive counts. It equals a dict of the same counts."""

    __slots__ = ("_counts",)

    def __init__(self, counts: Counts | None = None) -> None:
        checked = {symbol: _check(symbol, count) for symbol, count in (counts or {}).items()}
        self._counts = {symbol: count for symbol, count in checked.items() if count}

    def __getitem__(self, symbol: str) -> int:
        return self._counts[symbol]

    def __iter__(self) -> Iterator[str]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __hash__(self) -> int:
        return hash(frozenset(self._counts.items()))

    def __reduce__(self) -> tuple[type["Word"], tuple[Counts]]:
        return Word, (self._counts,)

    @headroom()
    def __str__(self) -> str:
        return " ".join(spelled(s) if n == 1 else f"{spelled(s)}^{n}" for s, n in self._counts.items()) or "()"

    @headroom()
    def __repr__(self) -> str:
        return f"Word({self._counts!r})"


def _check(symbol: str, count: int) -> int:
    check_symbol(symbol)
    if isinstance(count, bool) or not hasattr(count, "__index__") or count < 0:
        raise InputError(f"the count of {symbol} must be a whole number, 0 or more, not {count!r}")
    return operator.index(count)
