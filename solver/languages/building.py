"""Expressions from the structures that other tools have: automata and linear sets."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from solver.base.errors import InputError, LimitError, reading
from solver.base.limits import MAX_DEFINITIONS, headroom
from solver.base.phrases import clipped
from solver.expr.algebra import from_word
from solver.expr.grammars import NOTHING, resolved
from solver.expr.names import spelled
from solver.expr.nodes import EMPTY, Expr, Reference, choice, concat, parts_of, symbol
from solver.expr.parser import parse_word
from solver.expr.word import Counts


class _States:
    """A name for each state: its own if the notation can write that, and otherwise one such as q7."""

    def __init__(self) -> None:
        self._names: dict[Hashable, Reference] = {}
        self._taken: set[str] = set()

    def __getitem__(self, state: Hashable) -> Reference:
        try:
            if state in self._names:
                return self._names[state]
        except TypeError:
            raise InputError(f"a state must be hashable, and {clipped(repr(state))} is not") from None
        if len(self._names) == MAX_DEFINITIONS:
            raise LimitError(f"there are more than {MAX_DEFINITIONS:,} states")
        is_a_name = isinstance(state, str) and state and spelled(state) == state
        name = str(state) if is_a_name else f"q{state if type(state) is int else len(self._names)}"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return self._names.setdefault(state, Reference(name))


@headroom()
def from_automaton(
    edges: Iterable[tuple[Hashable, str | None, Hashable]], start: Hashable, finals: Iterable[Hashable]
) -> Expr:
    """The Parikh image of an automaton. An edge is (state, symbol, state), with None for no symbol."""
    states, branches = _States(), defaultdict[Reference, dict[Expr, None]](dict)
    for place, edge in enumerate(_items("edges", edges)):
        with reading(f"edges[{place}]"):
            source, label, target = _fields(edge, "(state, symbol or None, state)", 3)
            read = [] if label is None else [symbol(label)]
            branches[states[source]][concat([*read, states[target]])] = None
    for place, state in enumerate(_items("finals", finals)):
        with reading(f"finals[{place}]"):
            branches[states[state]][EMPTY] = None
    with reading("start"):
        return resolved({name: choice(own) for name, own in branches.items()}, states[start]).expr


@headroom()
def from_linear_sets(sets: Iterable[tuple[str | Counts, Iterable[str | Counts]]]) -> Expr:
    """Their union. Each is a base word and a list of periods."""
    branches = []
    for place, one in enumerate(_items("sets", sets)):
        with reading(f"sets[{place}]"):
            base, periods = _fields(one, "(base, periods)", 2)
            steps = [word for word in map(parse_word, _items("the periods", periods)) if word]
            branches.append(concat([*parts_of(from_word(parse_word(base))), *(from_word(one).star() for one in steps)]))
    return choice(branches) if branches else NOTHING


def _items(what: str, collection: Any) -> Iterable[Any]:
    """A text or a mapping would be taken apart into something that was not meant."""
    if isinstance(collection, str | Mapping) or not isinstance(collection, Iterable):
        raise InputError(f"{what} must be a list or a set, not {clipped(repr(collection))}")
    return collection


def _fields(item: Any, shape: str, length: int) -> Any:
    if not isinstance(item, tuple | list) or len(item) != length:
        raise InputError(f"expected {shape}, not {clipped(repr(item))}")
    return item
