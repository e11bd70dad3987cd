"""The lazily built automaton behind validation. A state is a governing type with the children so far.

With order ignored that is their counts, capped where larger ones no longer matter. In order, it is a position in the
rule. Either way few states serve most documents. The cache is bounded: past it, and for large counts, an element gets
a private state with real counters.
"""

from functools import lru_cache
from typing import Any, NamedTuple

from solver.expr.facts import restrict
from solver.expr.nodes import EMPTY, Symbol
from solver.schema.analysis.trimming import least_sizes
from solver.schema.model.children import Names
from solver.schema.model.declarations import Element, Type
from solver.schema.model.partial_derivatives import Position, can_end, largest_count
from solver.schema.model.schema import Schema
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.schema.validation.single_type.values import NO_ACCEPTOR, KnownValues
from solver.xml.datatypes.datatype import Datatype

# A plain dict, for the speed of its look-ups. A child's name maps to an edge, and the numbers below to the rest.
State = dict[Any, Any]
# This element's next state, the child's first state, and whether later siblings may conflict with the child.
Edge = tuple[State, State, bool]
COMPLETE = 0  # a key once the element is known to be able to close
PROGRESS = 1  # a CountState or a DerivativeState; None if the element is not checked
VERDICT = 2  # on closing, if that is not COMPLETE
GOVERNING = 3
TEXTS = 4  # texts that are known to be allowed here; None if all are
NEEDS_TEXT = 5  # a key if having no text is a fault
STARTS = 6  # in a first state: the state to go on with, for each list of attributes that is known to be valid
ACCEPTOR = 7  # for a text that is not among TEXTS

_LARGEST_SHARED_COUNT, _MOST_SHARED_CHILDREN = 40, 100
_CACHE_ENTRIES = 200_000
_ENTRIES_A_STATE, _ENTRIES_A_KIND = 12, 40
_NEVER_KNOWN: dict[str, None] = {}  # for texts of which each has to be seen, as IDs have


class CountState(NamedTuple):
    """The children so far where order does not matter: a count for each label."""

    counts: dict[str, int]
    first: dict[int, str]  # the first child seen of each exclusive clause
    shared: bool


class DerivativeState(NamedTuple):
    """The children so far where order matters: what is left of the content model."""

    position: Position
    shared: bool
    children: int = 0  # on the first way to it


class Automaton:
    """Without `finds_dimes`, each rule is taken as it is written."""

    def __init__(self, schema: Schema, finds_dimes: bool = True) -> None:
        self._finds_dimes = finds_dimes
        self.schema, self.names, self.values = schema, Names(schema), KnownValues(is_for_a_dtd=not schema.globals)
        # xsi:nil and xsi:type can give an element of an XSD other children than its rule's, so those are not trimmed.
        rules = {} if schema.globals else {label: rule for label in schema.labels() if (rule := schema.rule(label))}
        self._finite = {node.name for node in least_sizes(rules) if isinstance(node, Symbol)}
        self._states: dict[object, State] = {}
        self._room = _CACHE_ENTRIES
        self.reaches: dict[object, Any] = {}  # the automata of selectors and of fields
        self.idle_oracles: list[Any] = []  # of the compiled pass
        # Whether an element has to know something of its ancestors that their states do not tell.
        self.looks_at_every_tag = schema.traits.hands_down_attributes or schema.traits.has_ids_in_text

    def can_be_valid(self, element: Element) -> bool:
        return bool(self.schema.globals) or element.name in self._finite

    def start(self, element: Element, type: Type | None = None, is_nil: bool = False) -> State:
        """`type` is the one that xsi:type names."""
        type = type or element.type
        key = element, type.key, is_nil
        if (state := self._states.get(key)) is None:
            rule = type.rule if self.schema.globals else restrict(type.rule, self._finite.__contains__) or EMPTY
            governing = GoverningType(self.names, element, type, rule, is_nil, self._finds_dimes)
            shared = self.reserve(_ENTRIES_A_KIND) or element.place is not None or not self.schema.globals
            state = self._new(
                governing,
                DerivativeState(governing.order.start, shared) if governing.order else CountState({}, {}, shared),
            )
            state[STARTS] = self.values.new_table() if shared else {}
            if shared:
                self._states[key] = self._states[_key_of(governing, state[PROGRESS])] = state
        return state

    def _new(self, governing: GoverningType, progress: CountState | DerivativeState) -> State:
        state: State = {GOVERNING: governing, PROGRESS: progress, TEXTS: self.values.texts_of(governing.text)}
        state[ACCEPTOR] = self.values.acceptor_of(governing.text)
        if governing.has_linked_text:
            state[TEXTS], state[ACCEPTOR] = _NEVER_KNOWN, NO_ACCEPTOR
        if isinstance(progress, DerivativeState) and can_end(progress.position):
            state[COMPLETE] = True
        if isinstance(governing.text, Datatype):
            state[NEEDS_TEXT] = True
        return state

    def after(self, state: State, symbol: str, clause: int | None) -> State:
        """The state after one more child, which is allowed."""
        governing, (counts, first, shared) = state[GOVERNING], state[PROGRESS]
        count, cap = counts.get(symbol, 0) + 1, governing.content.cap(symbol)
        if cap is not None and count > cap:
            return state
        if shared:
            counts, first = dict(counts), dict(first)
        counts[symbol] = count
        if clause is not None:
            first.setdefault(clause, symbol)
        if not shared:
            return state
        return self._shared(governing, CountState(counts, first, count <= _LARGEST_SHARED_COUNT), 2 * len(counts))

    def at(self, governing: GoverningType, position: Position, children: int) -> State:
        """Under a large count each child leads to a new position. Most elements meet only the first few."""
        shared = children <= _MOST_SHARED_CHILDREN or largest_count(position) <= _LARGEST_SHARED_COUNT
        derivative_state = DerivativeState(position, shared, children)
        return self._shared(governing, derivative_state, sum(map(len, position)))

    def _shared(self, governing: GoverningType, progress: CountState | DerivativeState, size: int) -> State:
        key = _key_of(governing, progress)
        if state := self._states.get(key):
            return state
        if not progress.shared or not self.reserve(_ENTRIES_A_STATE + size):
            return self._new(governing, progress._replace(shared=False))
        return self._states.setdefault(key, self._new(governing, progress))

    def reserve(self, entries: int) -> bool:
        self._room -= entries
        return self._room > 0


def _key_of(governing: GoverningType, progress: CountState | DerivativeState) -> object:
    if isinstance(progress, DerivativeState):
        return governing, progress.position
    return governing, frozenset(progress.counts.items()), frozenset(progress.first.values())


def automaton_of(schema: Schema) -> Automaton:
    """Shared among documents and threads: whoever adds a state or an edge adds an equivalent one."""
    return _of_this_object(id(schema), schema)


@lru_cache(maxsize=4)
def _of_this_object(_: int, schema: Schema) -> Automaton:
    """To compare a large schema with an equal one takes far longer than to validate a small document."""
    return _of_an_equal_schema(schema)


_of_an_equal_schema = lru_cache(maxsize=4)(Automaton)
