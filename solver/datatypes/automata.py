"""The texts of a datatype as an automaton over characters, and a search for one that another datatype lacks.

Patterns, lengths, white space and choices among strings are exact. Of other facets only the spelling is known, so the
automaton may then accept too much, and `is_exact` is false.
"""

from collections import deque
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from solver.base import deadline
from solver.datatypes import times
from solver.datatypes.datatype import Datatype
from solver.datatypes.matching import Rests, can_end, rests_after
from solver.datatypes.patterns import Characters, Node, literally, parts_of, tree_of
from solver.expr.interval import STAR, Interval

STRINGS = ("anySimpleType", "string", "anyURI")
_NUMBER = r"[\-+]?([0-9]+\.?[0-9]*|\.[0-9]+)"
_EXACT_SPELLINGS = {
    "boolean": "true|false|1|0",
    "decimal": _NUMBER,
    "hexBinary": "([0-9a-fA-F]{2})*",
    **dict.fromkeys(("float", "double"), _NUMBER + r"([eE][\-+]?[0-9]+)?|[\-+]?INF|NaN"),
}
_SPELLINGS = _EXACT_SPELLINGS | {kind: times.as_pattern(kind) for kind in times.LAYOUTS}
_SPELLINGS |= {"duration": r"-?P([0-9]+[YMD])*(T([0-9]*\.?[0-9]*[HMS])+)?", "base64Binary": "[A-Za-z0-9+/= ]*"}
_XML_CHARACTERS = Characters((9, 11, 13, 14, 0x20, 0xD800, 0xE000, 0xFFFE, 0x10000, 0x110000))
_PLAINEST = "a1A0bx-._: \t"
_MOST_STATES = 30_000


class TooManyStates(Exception):
    """The search gave up."""


class _State(NamedTuple):
    rests: tuple[Rests, ...]  # one for each pattern
    length: int
    has_begun: bool = False
    owes_a_space: bool = False  # collapsing keeps it only if more follows


class _Atomic:
    def __init__(self, datatype: Datatype) -> None:
        is_string = datatype.primitive in STRINGS and not datatype.item
        self.trees = [tree_of(pattern.written) for pattern in datatype.patterns]
        self.trees += [tree_of(_SPELLINGS[datatype.primitive])] if datatype.primitive in _SPELLINGS else []
        if is_string and datatype.choices is not None:
            self.trees.append(literally(choice.value.value for choice in datatype.choices))
        self._whitespace, self._length = datatype.whitespace, datatype.length if is_string else STAR
        if datatype.primitive == "hexBinary":
            low, high = datatype.length
            self._length = Interval(2 * low, high and 2 * high)
        others = datatype.bounds, datatype.choices is not None, datatype.total_digits
        has_others = any(others) or datatype.fraction_digits is not None
        self.is_exact = is_string or (datatype.primitive in _EXACT_SPELLINGS and not has_others)
        self.start = _State(tuple(frozenset([(tree,)]) for tree in self.trees), 0)
        self._known: dict[tuple[Rests, int], Rests] = {}

    def after(self, state: _State, point: int) -> _State | None:
        if point <= 0x20 and self._whitespace != "preserve":
            if self._whitespace == "collapse":
                return state._replace(owes_a_space=state.has_begun)
            point = 0x20
        rests, length = state.rests, state.length
        for kept in (0x20, point) if state.owes_a_space else (point,):
            rests, length = tuple([self._after(one, kept) for one in rests]), length + 1
        low, high = self._length
        if not all(rests) or (high is not None and length > high):
            return None
        return _State(rests, min(length, low) if high is None else length, has_begun=True)

    def _after(self, rests: Rests, point: int) -> Rests:
        if (rests, point) not in self._known:
            self._known[rests, point] = rests_after(rests, point)
        return self._known[rests, point]

    def accepts(self, state: _State | None) -> bool:
        return state is not None and state.length >= self._length.low and all(map(can_end, state.rests))


class Texts:
    """A union runs its members side by side."""

    def __init__(self, datatype: Datatype) -> None:
        parts = _leaves(datatype)
        self.members = [_Atomic(part) for part in parts]
        unions = [part for part in datatype.parts if part.members]
        self.is_exact = all(one.is_exact for one in self.members) and not any(map(has_own_facets, unions))
        self.start: tuple[_State | None, ...] = tuple(member.start for member in self.members)

    def after(self, states: tuple[_State | None, ...], point: int) -> tuple[_State | None, ...]:
        return tuple([state and member.after(state, point) for member, state in zip(self.members, states, strict=True)])

    def accepts(self, states: tuple[_State | None, ...]) -> bool:
        return any(map(_Atomic.accepts, self.members, states))


def has_own_facets(union: Datatype) -> bool:
    return bool(union.patterns) or union.choices is not None


def _leaves(datatype: Datatype) -> list[Datatype]:
    return [leaf for member in datatype.members for leaf in _leaves(member)] or [datatype]


def texts_of_only(left: Texts, right: Texts | None = None) -> Iterator[str]:
    """Texts that `left` accepts and `right` does not, shortest first: one for each pair of states."""
    points = _telling_characters([tree for side in (left, right) if side for one in side.members for tree in one.trees])
    queue = deque([("", left.start, right.start if right else ())])
    seen: set[Hashable] = {queue[0][1:]}
    while queue:
        text, ours, theirs = queue.popleft()
        if left.accepts(ours) and not (right and right.accepts(theirs)):
            yield text
        if len(seen) > _MOST_STATES:
            raise TooManyStates
        for point in points:
            deadline.check()
            if any(further := left.after(ours, point)):
                pair = further, right.after(theirs, point) if right else ()
                if pair not in seen:
                    seen.add(pair)
                    queue.append((text + chr(point), *pair))


def _telling_characters(trees: list[Node]) -> list[int]:
    """One from each class of characters that the patterns treat alike, and the plainest where there is a choice."""
    sets, pending = {_XML_CHARACTERS, Characters((0x20, 0x21)), Characters((0, 0x21))}, list(trees)
    while pending:
        if isinstance(node := pending.pop(), Characters):
            sets.add(node)
        else:
            pending += parts_of(node)
    edges = sorted({edge for characters in sets for edge in characters.edges}, key=lambda edge: (edge < 0x21, edge))
    classes: dict[tuple[int, ...], int] = {}
    for point in (*map(ord, _PLAINEST), *edges):
        deadline.check()
        if _XML_CHARACTERS.has(point):
            classes.setdefault(tuple([characters.has(point) for characters in sets]), point)
    return list(classes.values())
