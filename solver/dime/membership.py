"""Membership from the characterizing tuple: a word is in the language when it breaks no constraint."""

from typing import Literal, NamedTuple

from solver.base.phrases import listed, times
from solver.dime.form import Cardinality, Dime
from solver.expr.word import Counts


class Breach(NamedTuple):
    """A constraint that a word breaks: from C, N (`foreign` and `count`), P or K."""

    kind: Literal["conflict", "foreign", "count", "required", "dependency"]
    symbols: tuple[str, ...]
    counts: Cardinality | None = None

    def __str__(self) -> str:
        first, last = self.symbols[0], self.symbols[-1]
        if self.counts:
            return f"{first} {allowance(self.counts)}"
        return {
            "conflict": f"{first} and {last} may not occur together",
            "foreign": f"{first} may not occur",
            "required": f"{'one of ' if len(self.symbols) > 1 else ''}{listed(self.symbols)} must occur",
            "dependency": f"{last} may not occur more often than {first}",
        }[self.kind]


def allowance(counts: Cardinality) -> str:
    low, high, or_none = counts
    if high is None:
        amount = f"at least {times(low)}"
    elif or_none and low == 1:
        return f"may occur at most {times(high)}"
    else:
        amount = f"exactly {times(low)}" if low == high else f"{low} to {high} times"
    return f"must occur {amount}" + (" or not at all" if or_none else "")


def find_breach(dime: Dime, word: Counts) -> Breach | None:
    """The first constraint that `word`, whose counts are positive, breaks."""
    taken: dict[int, str] = {}
    for symbol, count in word.items():
        if (place := dime.places.get(symbol)) is None:
            return Breach("foreign", (symbol,))
        if place.clause.type != 1:
            rival = taken.setdefault(id(place.clause), symbol)
            if dime.places[rival].atom is not place.atom:
                return Breach("conflict", (rival, symbol))
        if not place.counts.holds(count):
            return Breach("count", (symbol,), place.counts)
    for more, fewer in dime.dependencies():
        if word.get(more, 0) < word.get(fewer, 0):
            return Breach("dependency", (more, fewer))
    for required in dime.required_sets():
        if not any(symbol in word for symbol in required):
            return Breach("required", tuple(required))
    return None
