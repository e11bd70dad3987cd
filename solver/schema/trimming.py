"""A schema without its useless labels, and the smallest trees of the others.

A label is useless if it has no finite tree or no valid document reaches it. Removing one also removes
every word that needs it, and so its partners in an atom. The paper's procedures are right only after this.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import count

from solver.base import deadline
from solver.documents.tree import Forest, Tree
from solver.expr.facts import restrict, symbols
from solver.expr.nodes import EMPTY, Concat, Expr, Repeat, Symbol, bottom_up, top_down
from solver.expr.weights import Weight, lightest_word
from solver.expr.word import Counts
from solver.schema.model import Schema


def least_sizes(rules: Mapping[str, Expr]) -> dict[Expr, Weight]:
    """The fewest elements in a forest for each node that has one: Dijkstra's algorithm on the rules."""
    users: dict[Expr, list[Expr]] = defaultdict(list)
    for label, rule in rules.items():
        users[rule].append(Symbol(label))
    nodes = bottom_up(*rules.values())
    for node in nodes:
        for child in node.children:
            users[child].append(node)
    waiting = {node: len(node.children) for node in nodes if isinstance(node, Concat)}
    sizes: dict[Expr, Weight] = {}
    tick = count()
    heap: list[tuple[Weight, int, Expr]] = [(0, next(tick), node) for node in nodes if node.nullable]
    while heap:
        deadline.check()
        size, _, node = heapq.heappop(heap)
        if node in sizes:
            continue
        sizes[node] = size
        for user in users[node]:
            if isinstance(user, Concat):
                waiting[user] -= 1
                if not waiting[user]:
                    heapq.heappush(heap, (sum(sizes[part] for part in user.children), next(tick), user))
            else:
                total = size * user.interval.low if isinstance(user, Repeat) else size + isinstance(user, Symbol)
                heapq.heappush(heap, (total, next(tick), user))
    return sizes


class Trimmed:
    """`rules` holds the useful labels only, in the order in which they are reached from `roots`."""

    def __init__(self, schema: Schema, roots: Iterable[str] | None = None) -> None:
        self.schema = schema
        whole = {label: rule for label in schema.labels() if (rule := schema.rule(label))}
        sizes = least_sizes(whole)
        self.finite = {label for label in whole if Symbol(label) in sizes}
        self.roots = [root for root in ([schema.the_root()] if roots is None else roots) if root in self.finite]
        self.rules: dict[str, Expr] = {}
        self.children: dict[str, list[str]] = {}
        queue, seen = list(self.roots), set(self.roots)
        for label in queue:  # grows as it goes
            self.rules[label] = restrict(whole[label], self.finite.__contains__) or EMPTY
            self.children[label] = symbols(self.rules[label])
            queue += [child for child in self.children[label] if child not in seen]
            seen.update(self.children[label])
        self._detours: dict[Expr, dict[Expr, tuple[Weight, Expr]]] = {}

    @cached_property
    def sizes(self) -> Mapping[Expr, Weight]:
        return defaultdict(lambda: math.inf, least_sizes(self.rules))

    @cached_property
    def smallest(self) -> Mapping[str, Tree]:
        trees: dict[str, Tree] = {}
        for label in sorted(self.rules, key=lambda label: self.sizes[Symbol(label)]):
            word = lightest_word(self.rules[label], self.sizes)
            trees[label] = Tree(label, [(trees[child], times) for child, times in word.items()])
        return trees

    def forest(self, word: Counts) -> Forest:
        return [(self.smallest[label], times) for label, times in word.items()]

    def lightest(self, expr: Expr, copies: int = 1) -> Counter[str]:
        """The children in the smallest forest of `copies` words of `expr`, a part of a trimmed rule."""
        word = lightest_word(expr, self.sizes) if copies > 0 else {}
        return Counter({label: times * copies for label, times in word.items()})

    def siblings(self, expr: Expr, label: str) -> Counter[str]:
        """The lightest children that make a word of `expr` together with one `label`."""
        word: Counter[str] = Counter()
        node: Expr = Symbol(label)
        while node is not expr:
            parent = self._ways_down(expr)[node][1]
            if isinstance(parent, Repeat):
                word += self.lightest(node, parent.interval.low - 1)
            elif isinstance(parent, Concat):
                word += self.lightest(parent) - self.lightest(node)
            node = parent
        return word

    def _ways_down(self, expr: Expr) -> dict[Expr, tuple[Weight, Expr]]:
        """For each node, the least size of what must surround it, and the parent that gives it."""
        if expr not in self._detours:
            best: dict[Expr, tuple[Weight, Expr]] = {expr: (0, expr)}
            for node in top_down(expr):
                for child in node.children:
                    around = max(self.sizes[node] - self.sizes[child], 0) if isinstance(node, Concat | Repeat) else 0
                    if child not in best or best[node][0] + around < best[child][0]:
                        best[child] = best[node][0] + around, node
            self._detours[expr] = best
        return self._detours[expr]

    @cached_property
    def _parents(self) -> dict[str, str | None]:
        parents: dict[str, str | None] = {}
        heap: list[tuple[Weight, str, str]] = [(0, root, "") for root in sorted(self.roots)]
        while heap:
            size, label, parent = heapq.heappop(heap)
            if label not in parents:
                parents[label] = parent or None
                ways = self._ways_down(self.rules[label])
                for child in self.children[label]:
                    heapq.heappush(heap, (size + 1 + ways[Symbol(child)][0], child, label))
        return parents

    def under(self, parent: str, tree: Tree) -> Tree:
        """The smallest `parent` that has `tree` as a child."""
        return Tree(parent, [(tree, 1), *self.forest(self.siblings(self.rules[parent], tree.label))])

    def document_with(self, tree: Tree) -> Tree:
        """The smallest document that holds `tree` and is valid everywhere else."""
        while parent := self._parents[tree.label]:
            tree = self.under(parent, tree)
        return tree
