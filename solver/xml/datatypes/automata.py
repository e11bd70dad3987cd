"""The texts of a datatype as an automaton over characters, and a search for one that another datatype lacks.

Where `is_exact` is false, an automaton accepts too much, or with `takes_less` too little. Assertions are not looked at.
"""

from collections import deque
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from solver.base import deadline
from solver.expr.interval import STAR
from solver.xml.datatypes.datatype import Datatype
from solver.xml.datatypes.matching import Rests, can_end, rests_after
from solver.xml.datatypes.patterns import Characters, Node, literally, parts_of, tree_of
from solver.xml.datatypes.spellings import Spelling, spelling_of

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
    def __init__(self, spelling: Spelling, whitespace: str) -> None:
        self.trees, self._length, self.is_exact = spelling
        self._whitespace = whitespace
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


class _Listing(NamedTuple):
    whole: _State
    item: "_States | None"  # None between two items
    items: int


class _List:
    def __init__(self, datatype: Datatype, item: Datatype, takes_less: bool, is_ascii: bool) -> None:
        self._whole, self._item = _own_facets(datatype, takes_less), TextAutomaton(item, takes_less, is_ascii)
        self._length = datatype.length
        self.trees = self._whole.trees + self._item.trees
        self.is_exact = self._whole.is_exact and self._item.is_exact
        self.start = _Listing(self._whole.start, None, 0)

    def after(self, state: _Listing, point: int) -> _Listing | None:
        if (whole := self._whole.after(state.whole, point)) is None:
            return None
        if point <= 0x20:
            return _Listing(whole, None, state.items) if self._is_between_items(state) else None
        item, items = self._item.after(state.item or self._item.start, point), state.items + (state.item is None)
        low, high = self._length
        if not any(item) or (high is not None and items > high):
            return None
        return _Listing(whole, item, min(items, low) if high is None else items)

    def _is_between_items(self, state: _Listing) -> bool:
        return state.item is None or self._item.accepts(state.item)

    def accepts(self, state: _Listing | None) -> bool:
        is_whole = state is not None and self._whole.accepts(state.whole) and self._is_between_items(state)
        return state is not None and is_whole and state.items >= self._length.low


def _own_facets(datatype: Datatype, takes_less: bool) -> _Atomic:
    """The patterns and choices of a list. One value has many spellings, of which only the written one is known."""
    trees = [tree_of(pattern.written) for pattern in datatype.patterns]
    if datatype.choices is not None and takes_less:
        trees.append(literally(datatype.normalized(one.text) for one in datatype.choices if not datatype.needs_scope))
    return _Atomic(Spelling(trees, STAR, is_exact=datatype.choices is None), "collapse")


_States = tuple[Any, ...]  # one for each member; None once that has refused


class TextAutomaton:
    """A union runs its members side by side. With `is_ascii` it is right only for texts in ASCII, as for `tree_of`."""

    def __init__(self, datatype: Datatype, takes_less: bool = False, is_ascii: bool = False) -> None:
        self._members = [_automaton(leaf, takes_less, is_ascii) for leaf in _leaves(datatype, takes_less)]
        self.trees: list[Node] = [tree for member in self._members for tree in member.trees]
        has_facets = any(has_own_facets(part) for part in datatype.parts if part.members)
        self.is_exact: bool = all(one.is_exact for one in self._members) and not has_facets
        self.start: _States = tuple(member.start for member in self._members)

    def after(self, states: _States, point: int) -> _States:
        """The states after one more character: one for each member of a union."""
        return tuple(
            [state and member.after(state, point) for member, state in zip(self._members, states, strict=True)]
        )

    def accepts(self, states: _States) -> bool:
        return any(member.accepts(state) for member, state in zip(self._members, states, strict=True))


def _automaton(datatype: Datatype, takes_less: bool, is_ascii: bool) -> _Atomic | _List:
    if datatype.item:
        return _List(datatype, datatype.item, takes_less, is_ascii)
    return _Atomic(spelling_of(datatype, takes_less, is_ascii), datatype.whitespace)


def has_own_facets(union: Datatype) -> bool:
    return bool(union.patterns) or union.choices is not None


def _leaves(datatype: Datatype, takes_less: bool) -> list[Datatype]:
    if not datatype.members:
        return [datatype]
    if takes_less and has_own_facets(datatype):
        return []
    return [leaf for member in datatype.members for leaf in _leaves(member, takes_less)]


def texts_of_only(left: TextAutomaton, right: TextAutomaton | None = None) -> Iterator[str]:
    """Texts that `left` accepts and `right` does not, shortest first: one for each pair of states."""
    points = _minterms(left.trees + (right.trees if right else []))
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


def character_sets(trees: list[Node]) -> set[Characters]:
    """All that an automaton with these patterns asks of a character, white space included."""
    sets, pending = {Characters((0x20, 0x21)), Characters((0, 0x21))}, list(trees)
    while pending:
        if isinstance(node := pending.pop(), Characters):
            sets.add(node)
        else:
            pending += parts_of(node)
    return sets


def _minterms(trees: list[Node]) -> list[int]:
    """One from each class of characters that the patterns treat alike, and the plainest where there is a choice."""
    sets = {_XML_CHARACTERS, *character_sets(trees)}
    edges = sorted({edge for characters in sets for edge in characters.edges}, key=lambda edge: (edge < 0x21, edge))
    classes: dict[tuple[int, ...], int] = {}
    for point in (*map(ord, _PLAINEST), *edges):
        deadline.check()
        if _XML_CHARACTERS.has(point):
            classes.setdefault(tuple([characters.has(point) for characters in sets]), point)
    return list(classes.values())
