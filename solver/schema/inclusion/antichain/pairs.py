"""The antichain fixpoint (Bouajjani and others 2008), over pairs of one of our elements and a macro-state.

The macro-state has the elements of the other side that could stand in the same place. For each minimal subset of them
that accepts some tree of our element, the pair keeps such a tree. It starts with a smallest tree and the whole
macro-state, which is an upper bound. When a set shrinks, the pairs that have it as a child are searched again, until
nothing changes.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.base.bitsets import add_to_antichain, among
from solver.schema.automata.patterns import ElementPattern, Pattern, choice, elements_among
from solver.schema.inclusion.antichain.contents import ContentSearch, Outcome
from solver.schema.inclusion.antichain.items import ChildItem, Items
from solver.schema.inclusion.antichain.smallest import Smallest
from solver.schema.model.minterms import fresh_names, listed_names
from solver.schema.model.name_classes import NameClass
from solver.xml.documents.names import shown


@dataclass(eq=False)
class StatePair:
    """One of our elements under one name, with its macro-state and the antichain of trees found for it."""

    ours: ElementPattern
    name: str
    macro_state: tuple[ElementPattern, ...]
    parent: "StatePair | None"  # on a shortest path. The document has none
    trees: dict[int, ChildItem] = field(default_factory=dict)
    children: dict[ElementPattern, list["StatePair"]] | None = None
    parents: dict["StatePair", None] = field(default_factory=dict)

    @property
    def path(self) -> str:
        """A shortest path of names from the root, such as `/book/chapter`."""
        names, pair = [], self
        while pair.parent:
            names.append("*" if pair.is_wild else shown(pair.name))
            pair = pair.parent
        return "/" + "/".join(reversed(names))

    @property
    def theirs(self) -> Pattern:
        """The content that some state of theirs takes."""
        return choice(their_state.content for their_state in self.macro_state)

    @property
    def is_wild(self) -> bool:
        return self.name not in self.ours.names.names

    def tree(self, mask: int, items: Items | None) -> ChildItem:
        return ChildItem(self.ours, self.name, items, frozenset(among(self.macro_state, mask)))


class Searched(NamedTuple):
    """A pair whose content has been searched, with the outcome."""

    pair: StatePair
    outcome: Outcome


class AntichainSearch:
    """`ours` and `theirs` are documents: elements whose content is the start of a schema."""

    def __init__(self, ours: ElementPattern, theirs: ElementPattern, smallest: Smallest) -> None:
        self.smallest, self.derivatives = smallest, smallest.derivatives
        self._contents = ContentSearch(self.smallest, self.derivatives)
        self._pairs: dict[tuple[ElementPattern, str, tuple[ElementPattern, ...]], StatePair] = {}
        self._indexes: dict[tuple[Pattern, ...], _Index] = {}
        self._pending = deque([StatePair(ours, "", (theirs,), None)])

    def __iter__(self) -> Iterator[Searched]:
        while self._pending:
            pair = self._pending.popleft()
            ours, macro_state = (
                self.smallest.alive(pair.ours.content),
                tuple([their_state.content for their_state in pair.macro_state]),
            )
            if not ours.branches:
                continue
            if pair.children is None:
                pair.children = {one: self._pairs_for(one, pair, macro_state) for one in elements_among(ours.leaves)}
            trees = {
                one: [tree for own in pairs for tree in own.trees.values()] for one, pairs in pair.children.items()
            }
            yield Searched(pair, outcome := self._contents.outcome(ours, macro_state, trees))
            changes = [
                add_to_antichain(pair.trees, mask, pair.tree(mask, items)) for mask, items in outcome.antichain.items()
            ]
            if any(changes):
                self._pending += [parent for parent in pair.parents if parent not in self._pending]

    def _pairs_for(self, element: ElementPattern, parent: StatePair, contents: tuple[Pattern, ...]) -> list[StatePair]:
        index = self._indexes.get(contents) or self._indexes.setdefault(contents, _Index(contents))
        pairs = []
        for name in (*listed_names(element.names, index.classes), *fresh_names(element.names, index.classes)):
            key = element, name, index.named(name)
            if (pair := self._pairs.get(key)) is None:
                pair = self._pairs[key] = StatePair(*key, parent)
                everyone = (1 << len(pair.macro_state)) - 1
                pair.trees[everyone] = pair.tree(everyone, None)
                self._pending += [pair] if pair.macro_state else []
            pair.parents[parent] = None
            pairs.append(pair)
        return pairs


class _Index:
    """The elements in some contents, by name."""

    def __init__(self, contents: tuple[Pattern, ...]) -> None:
        elements = elements_among({leaf for content in contents for leaf in content.leaves})
        self.classes: list[NameClass] = [element.names for element in elements]
        self._wild = [element for element in elements if element.names.is_infinite]
        self._by_name: dict[str, list[ElementPattern]] = {}
        for element in elements:
            if not element.names.is_infinite:
                for name in element.names.names:
                    self._by_name.setdefault(name, []).append(element)

    def named(self, name: str) -> tuple[ElementPattern, ...]:
        return (*self._by_name.get(name, ()), *[element for element in self._wild if element.names.has(name)])
