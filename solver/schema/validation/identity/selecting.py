"""Several selectors or fields at once, as an automaton over the names on the way down. It is built as it is used."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.schema.model.children import Names
from solver.schema.model.keys import Key, KeyPath, Selection, passes
from solver.schema.validation.single_type.attributes import Given, typed_attributes
from solver.schema.validation.single_type.automaton import Automaton
from solver.schema.validation.single_type.governing_types import GoverningType

_MOST_EDGES = 1_000  # under a wildcard, names have no end


class _Item(NamedTuple):
    selection: int
    key_path: KeyPath
    done: int  # of its steps


class SelectorState:
    """What the selections make of one element. They are given by their index."""

    __slots__ = ("_items", "_known", "_names", "attributes", "edges", "elements", "goes_on", "selects")

    def __init__(self, items: frozenset[_Item], names: Names, known: dict[frozenset[_Item], "SelectorState"]) -> None:
        self._items, self._names, self._known = items, names, known
        ended = [item for item in items if item.done == len(item.key_path.steps)]
        self.elements = sorted({item.selection for item in ended if not item.key_path.attribute})
        self.attributes = sorted({(item.selection, test) for item in ended if (test := item.key_path.attribute)})
        self.selects = bool(ended)
        self.goes_on = len(ended) < len(items) or any(item.key_path.is_deep and not item.done for item in items)
        self.edges: dict[str, SelectorState] = {}

    @classmethod
    def of(cls, selections: Sequence[Selection], names: Names) -> "SelectorState":
        """The start state for some selectors or fields."""
        key_paths = (
            (index, key_path) for index, selection in enumerate(selections) for key_path in selection.key_paths
        )
        items = (
            _Item(index, key_path.by_local_parts() if names.by_local_part else key_path, 0)
            for index, key_path in key_paths
        )
        return cls(frozenset(items), names, {})

    def below(self, name: str) -> "SelectorState":
        """The state at a child with this name."""
        key = self._names.key(name)
        staying = (item for item in self._items if item.key_path.is_deep and not item.done)
        able = (item for item in self._items if item.done < len(item.key_path.steps))
        moved = (item._replace(done=item.done + 1) for item in able if passes(key, item.key_path.steps[item.done]))
        items = frozenset([*staying, *moved])
        selector_state = self._known.get(items) or self._known.setdefault(
            items, SelectorState(items, self._names, self._known)
        )
        if len(self.edges) < _MOST_EDGES:
            self.edges[name] = selector_state
        return selector_state


def start_of_selectors(automaton: Automaton, governing: GoverningType) -> SelectorState:
    """At an element that has keys."""
    return _start(automaton, governing, [key.selector for key in governing.keys])


def start_of_fields(automaton: Automaton, key: Key) -> SelectorState:
    """At an element that the key's selector has picked."""
    return _start(automaton, id(key), key.fields)


def _start(automaton: Automaton, owner: object, selections: Sequence[Selection]) -> SelectorState:
    if owner not in automaton.reaches:
        automaton.reaches[owner] = SelectorState.of(selections, automaton.names)
    start: SelectorState = automaton.reaches[owner]
    return start


class Field(NamedTuple):
    """An attribute that gives a field its value."""

    number: int
    given: Given


def attribute_fields(
    automaton: Automaton, selector_state: SelectorState, governing: GoverningType, written: Sequence[str]
) -> list[Field]:
    """Of a tag whose attributes have these names."""
    if not selector_state.attributes:
        return []
    key = selector_state, *written
    if (found := governing.by_attributes.get(key)) is None:
        names = automaton.names
        typed = [given for given in typed_attributes(names, governing.type, written) if not given.is_skipped]
        tests = selector_state.attributes
        pairs = ((field, one) for field, test in tests for one in typed if passes(names.key(one.name), test))
        found = [Field(field, one) for field, one in dict.fromkeys(pairs)]
        if automaton.reserve(1 + 2 * len(written)):
            governing.by_attributes[key] = found
    fields: list[Field] = found
    return fields
