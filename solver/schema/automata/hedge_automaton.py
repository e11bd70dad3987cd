"""A hedge automaton (Brüggemann-Klein, Murata and Wood 2001): a tree automaton for unranked trees.

It is made deterministic by a lazy subset construction, only as far as documents need it. Transitions on text are
guarded by datatypes.

A *state* has the element patterns that an open element may still match, each with what is left of its content. When the
element ends, the set of those that it did match moves its parent on. Each transition is kept in a table of its state.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import compress
from typing import Generic, NamedTuple, TypeVar

from solver.schema.automata.derivatives import Derivatives, Where
from solver.schema.automata.grammar_patterns import Patterns
from solver.schema.automata.patterns import (
    EMPTY,
    NO_LEAVES,
    NOT_ALLOWED,
    ONLY_TEXT,
    TEXT,
    VALUES,
    ElementPattern,
    Leaves,
    Pattern,
    choice,
    elements_among,
    made,
    of_kind,
    one_or_more,
)
from solver.schema.automata.values import ValueMatcher, datatypes_in, takes_any_text
from solver.schema.model.grammar import Grammar
from solver.schema.model.name_classes import ANY_NAME
from solver.schema.model.schema import Schema
from solver.xml.datatypes.primitives import Scope

_T = TypeVar("_T")
_MOST_MOVES = 20_000  # then all tables are emptied. A move can hold a pattern of some kilobytes
_MOST_TEXTS, _LONGEST_TEXT = 100_000, 60


class Candidate(NamedTuple):
    """An element of the schema that the open element may still match, with what is left of its content."""

    element: ElementPattern
    rest: Pattern


class GuardedTransition(Generic[_T]):
    """A move that depends on a text: by which of some patterns match it. It leads to None if none does."""

    __slots__ = ("always", "by_outcome", "by_text", "move", "needs_scope", "patterns")

    def __init__(self, patterns: list[Pattern], move: Callable[[list[bool]], _T | None]) -> None:
        self.patterns, self.move = patterns, move
        self.always = move([True] * len(patterns)) if all(map(takes_any_text, patterns)) else None
        self.needs_scope = any(datatype.needs_scope for pattern in patterns for datatype in datatypes_in(pattern))
        self.by_text: dict[str, _T] = {}
        self.by_outcome: dict[tuple[bool, ...], _T | None] = {}


class State:
    """The candidates of an open element, with the transitions that have been built from it so far."""

    __slots__ = ("after", "after_text", "attributes", "candidates", "children", "closed", "matched", "value")

    def __init__(self, candidates: tuple[Candidate, ...]) -> None:
        self.candidates = candidates
        self.children: dict[str, State] = {}  # by name, a child's first state
        self.attributes: dict[str, GuardedTransition[State]] = {}
        self.after: dict[Leaves, State] = {}  # by what a child matched
        self.closed: State | None = None  # at the end of the start tag
        self.after_text: State | None = None
        self.matched: Leaves = frozenset([element for element, rest in candidates if rest.nullable])
        self.value: GuardedTransition[Leaves] | None = (
            None  # if the element may have a value, and then only just after its tag
        )

    @property
    def firsts(self) -> Leaves:
        return NO_LEAVES.union(*[rest.firsts for _, rest in self.candidates])

    @property
    def leaves(self) -> Leaves:
        return NO_LEAVES.union(*[rest.leaves for _, rest in self.candidates])

    def forget(self) -> None:
        for table in (self.children, self.attributes, self.after):
            table.clear()
        self.closed = self.after_text = None
        if self.value:
            self.value.by_text.clear()


class HedgeAutomaton:
    """Each method makes one move, and keeps it. None is a fault of the document."""

    def __init__(self, patterns: Patterns) -> None:
        self.patterns, self.derivatives = patterns, Derivatives()
        self.values = ValueMatcher(self.derivatives)
        self._states: dict[tuple[Candidate, ...], State] = {}
        self._moves = self._texts = 0
        self.document = State((Candidate(patterns.document, patterns.start),))
        self.anything = ElementPattern(patterns.grammar.start, ANY_NAME, self._any_content)

    def _any_content(self) -> Pattern:
        return choice([EMPTY, one_or_more(choice([made("attribute", (TEXT,), ANY_NAME), TEXT, self.anything]))])

    def state(self, candidates: Iterable[Candidate]) -> State | None:
        """The one state for the candidates that are still alive, or None if none is."""
        if not (alive := tuple([one for one in candidates if one.rest is not NOT_ALLOWED])):
            return None
        self._moves += 1
        if self._moves > _MOST_MOVES or self._texts > _MOST_TEXTS:
            self._forget()
        return self._states.get(alive) or self._states.setdefault(alive, State(alive))

    def _forget(self) -> None:
        states, self._states, self._moves, self._texts = self._states, {}, 0, 0
        for state in [self.document, *states.values()]:
            state.forget()

    def changed(self, state: State, change: Callable[[Pattern], Pattern]) -> State | None:
        return self.state(Candidate(element, change(rest)) for element, rest in state.candidates)

    def opening(self, leaves: Iterable[Pattern], name: str) -> State | None:
        own = self.patterns.name(name)
        return self.state(Candidate(one, one.content) for one in elements_among(leaves) if one.names.has(own))

    def child(self, state: State, name: str, in_any_order: bool = False) -> State | None:
        """The state in which a child with this name begins, or None if it may not stand here."""
        if opened := self.opening(state.leaves if in_any_order else state.firsts, name):
            state.children[name] = opened
        return opened

    def attribute_leaves(self, state: State, name: str) -> list[Pattern]:
        own = self.patterns.name(name)
        return [leaf for leaf in of_kind(state.leaves, "attribute") if leaf.names.has(own)]

    def attribute(self, state: State, name: str) -> GuardedTransition[State] | None:
        """The transition for an attribute, which its value then decides. None if it is not allowed."""
        if self.patterns.skips(name):
            self._moves += 1
            transition = GuardedTransition([], lambda _: self.state(state.candidates))
        elif leaves := self.attribute_leaves(state, name):
            values = [leaf.parts[0] for leaf in leaves]
            transition = GuardedTransition(
                values, lambda outcome: self.moved(state, compress(leaves, outcome), Where.ANYWHERE)
            )
        else:
            return None
        state.attributes[name] = transition
        return transition

    def follow(self, transition: GuardedTransition[_T], text: str, scope: Scope) -> _T | None:
        """Where a guarded transition leads for this text, or None if the text is not valid."""
        matches = self.values.matches
        outcome = tuple([matches(pattern, text, scope) for pattern in transition.patterns])
        if (found := transition.by_outcome.get(outcome)) is None:
            found = transition.by_outcome[outcome] = transition.move(list(outcome))
        if found and len(text) <= _LONGEST_TEXT and not transition.needs_scope:
            transition.by_text[text] = found
            self._texts += 1
            if self._texts > _MOST_TEXTS:
                self._forget()
        return found

    def close(self, state: State) -> State | None:
        """The state at the end of the start tag, or None if a required attribute is missing."""
        closed = state.closed = self.changed(state, lambda rest: self.derivatives.without_kinds(rest, "attribute"))
        if closed and not closed.value and of_kind(closed.firsts, *VALUES):
            elements, rests = zip(*closed.candidates, strict=True)
            closed.value = GuardedTransition(
                list(rests), lambda outcome: frozenset(compress(elements, outcome)) or None
            )
        return closed

    def moved(self, state: State, leaves: Iterable[Pattern], where: Where = Where.FIRST) -> State | None:
        taken = frozenset(leaves)
        return self.changed(state, lambda rest: self.derivatives.after(rest, taken, where))

    def after_child(self, state: State, matched: Leaves) -> State | None:
        """The parent's state after a child that has matched these elements of the schema."""
        if moved := self.moved(state, matched):
            state.after[matched] = moved
        return moved

    def after_text(self, state: State) -> State | None:
        state.after_text = self.moved(state, ONLY_TEXT)
        return state.after_text


def hedge_automaton_of(schema: Schema) -> HedgeAutomaton:
    assert schema.grammar
    return _hedge_automaton(schema.grammar, schema.ignore, schema.root)


@lru_cache(maxsize=4)
def _hedge_automaton(grammar: Grammar, ignore: frozenset[str], root: str | None) -> HedgeAutomaton:
    return HedgeAutomaton(Patterns(grammar, ignore, root))
