"""A pattern as an automaton over the children of one element, so that an order can be found for them."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from solver.expr.nodes import Expr
from solver.schema.automata.bags import image_over
from solver.schema.automata.derivatives import Derivatives
from solver.schema.automata.patterns import NOT_ALLOWED, ONLY_TEXT, TEXT, Leaves, Pattern


class _Position(NamedTuple):
    rest: Pattern
    placed: int  # children so far, while there is text to come


class _Step(NamedTuple):
    position: _Position


class PatternOrder:
    """A child is given as the leaves that it matches. `texts` are the positions before which there is text."""

    def __init__(
        self, derivatives: Derivatives, pattern: Pattern, kinds: Sequence[Leaves], texts: Collection[int] = ()
    ) -> None:
        symbols = {kind: f"c{number}" for number, kind in enumerate(dict.fromkeys(kinds))}
        self.names = [symbols[kind] for kind in kinds]
        self._kinds, self._image = {symbol: kind for kind, symbol in symbols.items()}, image_over(symbols)
        self._derivatives, self._texts, self._last_text = derivatives, texts, max(texts, default=-1)
        self.start = self._at(pattern, 0)

    def _at(self, rest: Pattern, placed: int) -> _Position:
        rest = self._derivatives.after(rest, ONLY_TEXT) if placed in self._texts else rest
        is_stuck = placed < self._last_text and TEXT not in rest.leaves
        return _Position(NOT_ALLOWED if is_stuck else rest, min(placed, self._last_text + 1))

    def after(self, position: _Position, name: str) -> _Step | None:
        further = self._at(self._derivatives.after(position.rest, self._kinds[name]), position.placed + 1)
        return None if self._image.of(further.rest) is None else _Step(further)

    def can_end(self, position: _Position) -> bool:
        return position.rest.nullable

    def symbol_for(self, name: str) -> str:
        return name

    def counts_to_come(self, position: _Position) -> Expr:
        image = self._image.of(position.rest)
        assert image is not None
        return image


def after_all(derivatives: Derivatives, pattern: Pattern, kinds: Iterable[Leaves]) -> Pattern:
    """The derivative by several children in turn."""
    for kind in kinds:
        if (pattern := derivatives.after(pattern, kind)) is NOT_ALLOWED:
            break
    return pattern


def finisher(derivatives: Derivatives, kinds: Sequence[Leaves]) -> Callable[[Pattern, int], bool]:
    """Whether a pattern takes the children from a position on. Ways that meet are followed once."""
    known: dict[tuple[Pattern, int], bool] = {}

    def can_finish(pattern: Pattern, position: int) -> bool:
        way = []
        while (pattern, position) not in known and position < len(kinds) and pattern is not NOT_ALLOWED:
            way.append((pattern, position))
            pattern, position = derivatives.after(pattern, kinds[position]), position + 1
        known.update(dict.fromkeys(way, verdict := known.get((pattern, position), pattern.nullable)))
        return verdict

    return can_finish
