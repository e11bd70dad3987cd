"""A deterministic automaton over the bytes of UTF-8 that accepts only valid texts of a datatype.

It is a lazy subset construction on `TextAutomaton`, with one transition for each class of characters that the patterns
treat alike. Beyond ASCII it has transitions only if they treat all those characters alike, as a length does.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from solver.xml.datatypes.automata import TextAutomaton, character_sets
from solver.xml.datatypes.datatype import Datatype
from solver.xml.datatypes.matching import needs_unicode
from solver.xml.datatypes.patterns import END, Characters

_BEYOND_ASCII = 0x80
_FIRST_BYTES, _FURTHER_BYTES = bytes(range(0xC0, 0x100)), bytes(range(0x80, 0xC0))  # of such a character


class Transitions(NamedTuple):
    """One for each of some bytes."""

    source: int
    characters: bytes
    target: int
    accepts: bool  # the target


class ByteAutomaton:
    """No transition leads to `start`. Further states take their numbers from `numbers`, up to `end`."""

    def __init__(self, datatype: Datatype, start: int, numbers: Iterator[int], end: int) -> None:
        self._texts = TextAutomaton(datatype, takes_less=True, is_ascii=True)
        self._start, self._fresh_numbers, self._end = start, numbers, end
        self._states: dict[int, Any] = {start: self._texts.start}
        self._numbers: dict[Hashable, int] = {}
        self._targets: dict[tuple[int, bytes], int | None] = {}
        sets = character_sets(self._texts.trees)
        self._classes = _classes_in_ascii(sets)
        has_categories = any(needs_unicode(one.written) for part in datatype.parts for one in part.patterns)
        if not has_categories and not any(_BEYOND_ASCII < edge < END for one in sets for edge in one.edges):
            self._classes[_BEYOND_ASCII] = _FIRST_BYTES

    def new_transitions(self, text: str) -> list[Transitions]:
        """Those along the text that no earlier text has led to."""
        found: list[Transitions] = []
        if _BEYOND_ASCII not in self._classes and not text.isascii():
            return found
        source: int | None = self._start if self._start < self._end else None
        for point in map(ord, text):
            if source is None or (characters := self._classes.get(min(point, _BEYOND_ASCII))) is None:
                break
            if (source, characters) not in self._targets:
                target = self._targets[source, characters] = self._number_after(source, point)
                found += [] if target is None else self._transitions(source, characters, target)
            source = self._targets[source, characters]
        return found

    def _number_after(self, source: int, point: int) -> int | None:
        if not any(states := self._texts.after(self._states[source], point)):
            return None
        if states not in self._numbers:
            if (number := next(self._fresh_numbers)) >= self._end:
                return None
            self._numbers[states], self._states[number] = number, states
        return self._numbers[states]

    def _transitions(self, source: int, characters: bytes, target: int) -> list[Transitions]:
        accepts = self._texts.accepts(self._states[target])
        transitions = [Transitions(source, characters, target, accepts)]
        if characters is _FIRST_BYTES:
            transitions.append(Transitions(target, _FURTHER_BYTES, target, accepts))
        return transitions


def _classes_in_ascii(sets: set[Characters]) -> dict[int, bytes]:
    """For each point, all that are in the same sets. The space is always a class of its own."""
    alike = defaultdict[tuple[bool, ...], bytes](bytes)
    for point in (*b"\t\n\r", *range(0x20, _BEYOND_ASCII)):
        alike[tuple([characters.has(point) for characters in sets])] += bytes([point])
    return {point: characters for characters in alike.values() for point in characters}
