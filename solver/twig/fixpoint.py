"""Emptiness of the product of a schema with the bottom-up tree automata of two queries, as a least fixpoint.

It finds a valid document that satisfies one query and not the other, and is exact for every schema (Neven and
Schwentick 2006). The automata are never built: their states are types, of which only an antichain is kept.

The types that each label can have are a least fixpoint over the rules: a choice is a union, a
concatenation joins pairwise, and a repetition joins up to its bound. Round k finds the trees of height
k. No tree is kept on the way; the witness is traced back through the rounds afterwards.
"""

from collections.abc import Hashable, Iterator, Mapping
from itertools import accumulate
from typing import Generic, Protocol, TypeVar

from solver.expr.nodes import Choice, Expr, Repeat, Symbol, bottom_up
from solver.schema.analysis.graphs import existential_graph
from solver.schema.analysis.trimming import Trimmed
from solver.twig.antichains import NOTHING, Antichains, Types
from solver.xml.documents.tree import Skeleton, Tree, grow

_Goal = tuple[str, int]  # a label, and a type that its tree must be as good as
_NONE: Types = frozenset()


class _Shown(Protocol):
    @property
    def text(self) -> str: ...

    @property
    def marked(self) -> bool: ...


_Look = TypeVar("_Look", bound=_Shown)


class Automaton(Protocol[_Look]):
    """A tree is wanted whose type is as good as `goal`. A better forest never gives a worse type."""

    goal: int
    width: int
    chains: Antichains

    def looks(self, label: str) -> list[_Look]:
        """The choices that a node with this label has."""

    def relevant(self, label: str) -> int:
        """The bits of a child's type that matter under this label."""

    def type_of(self, label: str, look: _Look, forest: int) -> int | None:
        """None if there is no such node."""


class TypeFixpoint(Generic[_Look]):
    """The best types of each label, computed for trees of growing height until nothing changes."""

    def __init__(self, trimmed: Trimmed, elements: Automaton[_Look]) -> None:
        self._trimmed, self._elements = trimmed, elements
        self._chains = elements.chains
        self._nodes = {label: bottom_up(rule) for label, rule in trimmed.rules.items()}
        self._types: dict[str, Types] = dict.fromkeys(trimmed.rules, _NONE)
        self._history: dict[str, list[tuple[int, Types]]] = {label: [] for label in trimmed.rules}
        self._narrowed: dict[tuple[Types, int], Types] = {}

    def witness(self) -> Tree | None:
        """A valid tree that satisfies the left query and not the right, or None if there is none."""
        parents, goal = existential_graph(self._trimmed).parents, self._elements.goal
        pending, height = dict.fromkeys(self._trimmed.rules), 0
        while pending:
            height += 1
            found = {label: self._label_types(label) for label in pending}
            changed = {label: types for label, types in found.items() if types != self._types[label]}
            self._types |= changed
            for label, types in changed.items():
                self._history[label].append((height, types))
            for root in self._trimmed.roots:
                if self._has(self._types[root], goal):
                    return grow((root, goal), self._trace)
            pending = {parent: None for label in changed for parent in parents[label]}
        return None

    def _has(self, types: Types, goal: int) -> bool:
        return any(self._chains.as_good(kind, goal) for kind in types)

    def _label_types(self, label: str) -> Types:
        forests = self._node_types(label, self._types)[self._trimmed.rules[label]]
        kinds = {self._elements.type_of(label, look, f) for look in self._elements.looks(label) for f in forests}
        return self._chains.best(part for kind in kinds if kind is not None for part in self._chains.frontiers(kind))

    def _node_types(self, label: str, children: Mapping[str, Types]) -> dict[Expr, Types]:
        chains, relevant = self._chains, self._elements.relevant(label)
        types: dict[Expr, Types] = {}
        for node in self._nodes[label]:
            if isinstance(node, Symbol):
                key = children[node.name], relevant
                if key not in self._narrowed:
                    self._narrowed[key] = chains.best(kind & relevant for kind in key[0])
                types[node] = self._narrowed[key]
            elif isinstance(node, Choice):
                types[node] = chains.best(_NONE.union(*[types[branch] for branch in node.children]))
            elif isinstance(node, Repeat):
                some = chains.powers(types[node.body], node.interval.high)[-1]
                types[node] = some if node.interval.low else chains.best(some | NOTHING)
            else:
                types[node] = self._prefixes(node, types)[-1]
        return types

    def _prefixes(self, node: Expr, types: Mapping[Expr, Types]) -> list[Types]:
        return list(accumulate((types[part] for part in node.children), self._chains.join, initial=NOTHING))

    def _trace(self, wanted: _Goal) -> Skeleton:
        label, goal = wanted
        height = self._height(label, goal)
        earlier = {
            child: next((types for since, types in reversed(self._history[child]) if since < height), _NONE)
            for child in self._trimmed.children[label]
        }
        types, rule = self._node_types(label, earlier), self._trimmed.rules[label]
        look, forest = next(self._ways(label, goal, types[rule]))
        children: dict[Hashable, int] = {}
        for child, count in self._forest(rule, forest, types):
            children[child] = children.get(child, 0) + count
        return Skeleton(label, list(children.items()), look.text, look.marked)

    def _height(self, label: str, goal: int) -> int:
        return next(height for height, types in self._history[label] if self._has(types, goal))

    def _ways(self, label: str, goal: int, forests: Types) -> Iterator[tuple[_Look, int]]:
        """A look and a goal for the forest, loosened bit by bit so that the witness has only what it needs."""
        for look in self._elements.looks(label):

            def works(forest: int, look: _Look = look) -> bool:
                kind = self._elements.type_of(label, look, forest)
                return kind is not None and self._chains.as_good(kind, goal)

            for forest in filter(works, sorted(forests)):
                for bit in (1 << index for index in range(self._elements.width)):
                    looser = forest & ~bit if bit & self._chains.left_bits else forest | bit
                    forest = looser if looser != forest and works(looser) else forest
                yield look, forest

    def _forest(self, node: Expr, goal: int, types: Mapping[Expr, Types]) -> list[tuple[_Goal, int]]:
        needs = goal & self._chains.left_bits
        if node.nullable and not needs:
            return []
        if isinstance(node, Symbol):
            return [((node.name, goal), 1)]
        if isinstance(node, Choice):
            able = (branch for branch in node.children if self._has(types[branch], goal))
            return self._forest(min(able, key=self._trimmed.sizes.__getitem__), goal, types)
        if not isinstance(node, Repeat):
            shares = self._shares(goal, self._prefixes(node, types)[:-1], [types[part] for part in node.children])
            return [
                c for part, share in zip(node.children, shares, strict=True) for c in self._forest(part, share, types)
            ]
        body = types[node.body]
        before = [NOTHING, *self._chains.powers(body, node.interval.high)[:-1]]
        shares = [share for share in self._shares(goal, before, [body] * len(before)) if share & needs]
        spare = max(node.interval.low - len(shares), 0)
        padding = (
            [(child, count * spare) for child, count in self._forest(node.body, goal ^ needs, types)] if spare else []
        )
        return [child for share in shares for child in self._forest(node.body, share, types)] + padding

    def _shares(self, goal: int, before: list[Types], parts: list[Types]) -> list[int]:
        """Split a goal among parts, given the types of all that comes before each."""
        needs, shares = goal & self._chains.left_bits, []
        allowed = goal ^ needs
        for earlier, own in zip(reversed(before), reversed(parts), strict=True):
            options = [kind & needs for kind in sorted(own) if self._chains.as_good(kind, allowed)]
            share = next(s for s in (0, *options) if self._has(earlier, needs & ~s | allowed))
            shares.append(share | allowed)
            needs &= ~share
        return shares[::-1]
