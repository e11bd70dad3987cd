"""The lazily built automaton behind validation. A state is a label with the counts of its children so far.

Counts are capped where larger ones no longer matter, so few states serve most documents. The cache is
bounded: past it, and for large counts, an element gets a private state with real counters.
"""

from functools import lru_cache
from typing import Any, NamedTuple

from solver.expr.facts import restrict
from solver.expr.nodes import EMPTY, Symbol
from solver.schema.model import Schema
from solver.schema.trimming import least_sizes
from solver.schema.validation.content import Content, content_of

# A plain dict, for the speed of its look-ups. A child's name maps to an edge. COMPLETE is a key once tuples
# have shown that the element may close; any other verdict is kept under VERDICT.
State = dict[Any, Any]
# This element's next state, the child's first state, and whether later siblings may conflict with the child.
Edge = tuple[State, State, bool]
COMPLETE, TALLY, VERDICT = 0, 1, 2

_LARGEST_SHARED_COUNT = 40
_CACHE_ENTRIES = 200_000
_ENTRIES_A_STATE = 8


class Tally(NamedTuple):
    content: Content
    counts: dict[str, int]
    first: dict[int, str]  # the first child seen of each exclusive clause
    shared: bool


class Automaton:
    """Without `finds_dimes`, each rule is taken as it is written."""

    def __init__(self, schema: Schema, finds_dimes: bool = True) -> None:
        self._finds_dimes = finds_dimes
        self.schema = schema
        rules = {label: rule for label in schema.labels() if (rule := schema.rule(label))}
        self._finite = {node.name for node in least_sizes(rules) if isinstance(node, Symbol)}
        self._starts: dict[str, State] = {}
        self._states: dict[object, State] = {}
        self._room = _CACHE_ENTRIES

    def start(self, label: str) -> State | None:
        """None if no valid element has this label."""
        if label not in self._starts and label in self._finite:
            rule = restrict(self.schema.rule(label) or EMPTY, self._finite.__contains__) or EMPTY
            state = {TALLY: Tally(content_of(label, rule, self._finds_dimes), {}, {}, shared=True)}
            self._starts[label] = self._states[label, frozenset(), frozenset()] = state
        return self._starts.get(label)

    def after(self, state: State, child: str, clause: int | None) -> State:
        """The state after one more `child`, which is allowed."""
        content, counts, first, shared = state[TALLY]
        count, cap = counts.get(child, 0) + 1, content.cap(child)
        if cap is not None and count > cap:
            return state
        if shared:
            counts, first = dict(counts), dict(first)
        counts[child] = count
        if clause is not None:
            first.setdefault(clause, child)
        if not shared:
            return state
        key = content.label, frozenset(counts.items()), frozenset(first.values())
        if key not in self._states:
            if count > _LARGEST_SHARED_COUNT or not self.reserve(_ENTRIES_A_STATE + 2 * len(counts)):
                return {TALLY: Tally(content, counts, first, shared=False)}
            self._states[key] = {TALLY: Tally(content, counts, first, shared=True)}
        return self._states[key]

    def reserve(self, entries: int) -> bool:
        self._room -= entries
        return self._room > 0


@lru_cache(maxsize=4)
def automaton_of(schema: Schema) -> Automaton:
    """Shared among documents and threads: whoever adds a state or an edge adds an equivalent one."""
    return Automaton(schema)
