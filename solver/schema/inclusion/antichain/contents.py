"""The minimal macro-states for the contents of one of our patterns, and the contents that their side refuses.

The search takes derivatives on both sides: first by the attributes, one name at a time, then by a value or the
children. Where it can, it takes independent blocks apart. Where all of their patterns fail, that is reported and the
search goes on as if they had not, so that one break hides no other.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from solver.base import deadline
from solver.base.bitsets import add_to_antichain, among, mask_where
from solver.schema.automata.derivatives import Derivatives, Where
from solver.schema.automata.patterns import (
    EMPTY,
    NO_LEAVES,
    NOT_ALLOWED,
    ONLY_TEXT,
    TEXT,
    VALUES,
    Leaves,
    Pattern,
    choice,
    elements_among,
    made,
    of_kind,
)
from solver.schema.automata.samples import TextItem
from solver.schema.inclusion.antichain.blocks import Block, BlockSplitter
from solver.schema.inclusion.antichain.counts import (
    CountComparison,
    has_a_bag,
    has_counts,
    is_order_free,
    without_counts,
)
from solver.schema.inclusion.antichain.items import AttributeItem, Children, Item, Items
from solver.schema.inclusion.antichain.smallest import Smallest
from solver.schema.inclusion.antichain.values import Takers, ValueComparer
from solver.schema.model.minterms import fresh_names, listed_names
from solver.schema.model.name_classes import names_of
from solver.xml.documents.names import shown

_MOST_STATES, _MOST_LOST = 4_000, 400
_MOST_STATES_OF_BAGS, _MOST_STATES_FOR_CAUSES = 400, 200  # the states of a bag can grow without end


@dataclass
class Outcome:
    """An antichain of macro-states with a content for each, and the contents that the other side refuses."""

    antichain: dict[int, Items] = field(default_factory=dict)  # no set is empty
    lost: list[Items] = field(default_factory=list)
    doubts: dict[str, None] = field(default_factory=dict)

    def add(self, mask: int, items: Items) -> None:
        """Records a content with the set of their states that accept it. The empty set is a break."""
        if mask:
            add_to_antichain(self.antichain, mask, items)
        elif len(self.lost) < _MOST_LOST:
            self.lost.append(items)
        else:
            self.doubts["its content breaks in more ways than were looked at"] = None

    def take(self, inner: "Outcome", before: Items, as_own: Callable[[int], int]) -> None:
        for mask, items in [*inner.antichain.items(), *[(0, items) for items in inner.lost]]:
            self.add(as_own(mask), before + items)
        self.doubts |= inner.doubts


class _State(NamedTuple):
    ours: Pattern
    macro_state: tuple[Pattern, ...]
    items: Items = ()  # that lead here

    @property
    def is_lost(self) -> bool:
        return all(their_state is NOT_ALLOWED for their_state in self.macro_state)


class ContentSearch:
    """Runs our pattern and those of a macro-state side by side, by derivatives."""

    def __init__(self, smallest: Smallest, derivatives: Derivatives) -> None:
        self.smallest, self.derivatives = smallest, derivatives
        self.values = ValueComparer(smallest.texts, derivatives)
        self.splitter = BlockSplitter()
        self._known: dict[Hashable, Outcome] = {}

    def outcome(self, ours: Pattern, macro_state: tuple[Pattern, ...], children: Children) -> Outcome:
        """The outcome for one content model, given the trees that are known for its children so far."""
        key = ours, macro_state, *[tuple(children[element]) for element in elements_among(ours.leaves)]
        if key not in self._known:
            self._known[key] = _Search(self, children).run(_State(ours, macro_state))
        return self._known[key]

    def with_counts(self, ours: Pattern, macro_state: tuple[Pattern, ...], children: Children) -> Outcome:
        """For children alone, under a repeat or a bag. Derivatives name the causes best, but may never end."""

        def searched(pattern: Pattern, most_states: int) -> Outcome:
            return _Search(self, children, most_states).run(_State(pattern, macro_state))

        if all(map(is_order_free, macro_state)):
            antichain = CountComparison(ours, macro_state, children).antichain()
            if 0 not in antichain:
                return Outcome(antichain)
            found = searched(ours, _MOST_STATES_FOR_CAUSES)
            found.lost = found.lost or [antichain[0]]
            # With one child and one pattern of theirs, the id of any break has all that they allow.
            return replace(found, doubts={}) if len(ours.leaves) == len(macro_state) == 1 else found
        most_states = _MOST_STATES_OF_BAGS if any(map(has_a_bag, (ours, *macro_state))) else _MOST_STATES
        found = searched(ours, most_states)
        if found.lost or not found.doubts:
            return found
        wider = searched(without_counts(ours), most_states)
        if not (wider.lost or wider.doubts):
            return wider
        if 0 in (antichain := CountComparison(ours, macro_state, children).antichain()):
            found.add(0, antichain[0])
        return found


class _Search:
    """With `most_states`, it follows repeats and bags itself, that far."""

    def __init__(self, shared: ContentSearch, children: Children, most_states: int | None = None) -> None:
        self._shared, self._children, self._most_states = shared, children, most_states
        self._derivatives, self._smallest = shared.derivatives, shared.smallest.items
        self._found = Outcome()

    def run(self, start: _State) -> Outcome:
        pending, seen = deque([start]), {start[:2]}
        while pending:
            deadline.check()
            if len(seen) > (self._most_states or _MOST_STATES):
                self._found.doubts["its content can be in too many states to be compared"] = None
                break
            for state in self._next(pending.popleft()):
                if state.ours is NOT_ALLOWED:
                    continue
                if state.is_lost:
                    self._lose(state)
                elif state[:2] not in seen:
                    seen.add(state[:2])
                    pending.append(state)
        return self._found

    def _lose(self, state: _State) -> None:
        if state.ours is not NOT_ALLOWED:
            self._found.add(0, state.items + self._smallest(state.ours))

    def _next(self, state: _State) -> Iterator[_State]:
        ours, macro_state, items = state
        kinds = {leaf.kind for leaf in ours.leaves}
        theirs = NO_LEAVES.union(*[their_state.leaves for their_state in macro_state])
        if "element" not in kinds and all(their_state in (ours, NOT_ALLOWED) for their_state in macro_state):
            self._found.add(
                mask_where(their_state is ours for their_state in macro_state), items + self._smallest(ours)
            )
        elif ours.kind == "choice" and kinds != {"data"}:  # a code list is compared as a whole
            yield from (_State(branch, macro_state, items) for branch in ours.parts)
        elif self._took_apart(state):
            return
        elif "attribute" in kinds or of_kind(theirs, "attribute"):
            yield from self._by_an_attribute(state, of_kind(theirs, "attribute"))
        elif not kinds.isdisjoint(VALUES) or of_kind(theirs, *VALUES):
            yield from self._by_a_value(state)
        elif self._most_states is None and any(map(has_counts, (ours, *macro_state))):
            self._found.take(self._shared.with_counts(ours, macro_state, self._children), items, lambda mask: mask)
        else:
            yield from self._by_a_child(state)

    def _moved(self, state: _State, leaf: Pattern, taking: Leaves, item: Item) -> _State:
        where, after = Where.ANYWHERE if leaf.kind == "attribute" else Where.FIRST, self._derivatives.after
        ours, items = after(state.ours, leaf.leaves, where), (*state.items, item)
        moved = _State(ours, tuple([after(their_state, taking, where) for their_state in state.macro_state]), items)
        if not moved.is_lost:
            return moved
        self._lose(moved)
        later = moved._replace(
            macro_state=tuple([after(their_state, taking, Where.LATER) for their_state in state.macro_state])
        )
        return moved._replace(macro_state=state.macro_state) if later.is_lost else later

    def _done_with(self, state: _State, change: Callable[[Pattern, Pattern], Pattern]) -> _State:
        """`change` puts something in the place of attributes that do not come any more."""
        done = self._changed(state, lambda pattern: change(pattern, NOT_ALLOWED))
        if not done.is_lost:
            return done
        self._lose(done)
        return done._replace(macro_state=tuple([change(their_state, EMPTY) for their_state in state.macro_state]))

    def _changed(self, state: _State, change: Callable[[Pattern], Pattern]) -> _State:
        return _State(
            change(state.ours), tuple([change(their_state) for their_state in state.macro_state]), state.items
        )

    def _took_apart(self, state: _State) -> bool:
        flat = list(dict.fromkeys(branch for their_state in state.macro_state for branch in their_state.branches))
        if not flat or (blocks := self._shared.splitter.blocks(state.ours, flat)) is None:
            return False
        owned = [mask_where(branch in their_state.branches for branch in flat) for their_state in state.macro_state]
        self._found.take(self._together(blocks), state.items, lambda mask: mask_where(mask & own for own in owned))
        return True

    def _together(self, blocks: list[Block]) -> Outcome:
        everyone, fillers = (1 << len(blocks[0].macro_state)) - 1, [self._smallest(block.ours) for block in blocks]
        whole = Outcome({everyone: ()})
        for position, block in enumerate(blocks):
            own = self._shared.outcome(block.ours, block.macro_state, self._children)
            whole.doubts |= own.doubts
            sofar, whole.antichain = whole.antichain, {}
            for items in own.lost:
                whole.add(0, sum(fillers[:position], ()) + items + sum(fillers[position + 1 :], ()))
            for mask, items in sofar.items():
                for own_mask, more in own.antichain.items() or [(everyone, fillers[position])]:
                    rest = () if mask & own_mask else sum(fillers[position + 1 :], ())
                    whole.add(mask & own_mask, items + more + rest)
            whole.antichain = whole.antichain or {everyone: sum(fillers[: position + 1], ())}
        return whole

    def _by_an_attribute(self, state: _State, theirs: list[Pattern]) -> Iterator[_State]:
        own = of_kind(state.ours.leaves, "attribute")
        classes = [leaf.names for leaf in (*own, *theirs)]
        if names := next(filter(None, (listed_names(leaf.names, classes) for leaf in own)), None):
            for moved in [state, *self._with_an_attribute(state, names[0], own, theirs)]:
                yield self._done_with(moved, partial(self._settled, names[0]))
            return
        # A wildcard takes any number of further attributes, so a fresh name is never settled.
        for name in dict.fromkeys(name for leaf in own for name in fresh_names(leaf.names, classes)):
            yield from self._with_an_attribute(state, name, own, theirs)
        yield self._done_with(
            state,
            lambda pattern, replacement: self._derivatives.without_kinds(pattern, "attribute", replacement=replacement),
        )

    def _settled(self, name: str, pattern: Pattern, replacement: Pattern) -> Pattern:
        """That attribute does not come any more."""
        for leaf in [leaf for leaf in of_kind(pattern.leaves, "attribute") if leaf.names.has(name)]:
            others = leaf.names.without(names_of([name]))
            narrower = made("attribute", leaf.parts, others) if others.names or others.is_infinite else replacement
            pattern = self._derivatives.without(pattern, leaf.leaves, narrower)
        return pattern

    def _with_an_attribute(
        self, state: _State, name: str, own: list[Pattern], theirs: list[Pattern]
    ) -> Iterator[_State]:
        macro_state = [leaf for leaf in theirs if leaf.names.has(name)]
        for leaf in [leaf for leaf in own if leaf.names.has(name)]:
            attribute = partial(AttributeItem, name, is_wild=name not in leaf.names.names)
            if not macro_state:
                yield self._moved(
                    state, leaf, NO_LEAVES, attribute(self._shared.smallest.texts.first(leaf.parts[0]) or TextItem(""))
                )
                continue
            takers = self._takers(
                leaf.parts[0], tuple([their_state.parts[0] for their_state in macro_state]), f"@{shown(name)}"
            )
            for mask, value in takers.antichain.items():
                yield self._moved(state, leaf, frozenset(among(macro_state, mask)), attribute(value))
            for value in takers.lost:
                self._lose(moved := self._moved(state, leaf, frozenset(macro_state), attribute(value)))
                yield moved

    def _takers(self, ours: Pattern, macro_state: tuple[Pattern, ...], holder: str) -> Takers:
        if not (takers := self._shared.values.takers(ours, macro_state)).is_sure:
            self._found.doubts[f"whether all values of {holder} are still allowed could not be settled"] = None
        return takers

    def _by_a_value(self, state: _State) -> Iterator[_State]:
        without_kinds = self._derivatives.without_kinds
        alone = self._changed(state, lambda pattern: without_kinds(pattern, "element"))
        takers = self._takers(alone.ours, alone.macro_state, "its text")
        for mask, value in [*takers.antichain.items(), *[(0, value) for value in takers.lost]]:
            self._found.add(mask, (*state.items, value))
        if elements_among(state.ours.leaves):
            # Content with no child has been dealt with, so their states may now take it all.
            ours, macro_state, items = self._changed(state, lambda pattern: without_kinds(pattern, *VALUES))
            yield _State(ours, tuple([choice([their_state, TEXT]) for their_state in macro_state]), items)

    def _by_a_child(self, state: _State) -> Iterator[_State]:
        if state.ours.nullable:
            self._found.add(mask_where(their_state.nullable for their_state in state.macro_state), state.items)
        if TEXT in state.ours.firsts:
            yield self._moved(state, TEXT, ONLY_TEXT, TextItem("text"))
        for element in elements_among(state.ours.firsts):
            for child in self._children[element]:
                yield self._moved(state, element, child.matched or NO_LEAVES, child)
