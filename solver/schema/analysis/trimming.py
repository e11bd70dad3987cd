"""Trimming a tree grammar: a schema without its useless labels, and the smallest trees of the others.

The sizes come from Knuth's generalization of Dijkstra's algorithm to grammars (Knuth 1977).

A label is useless if it has no finite tree or no valid document reaches it. Removing one also removes
every word that needs it, and so its partners in an atom. The paper's procedures are right only after this.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping
from functools import cached_property
from itertools import count

from solver.base import deadline
from solver.expr.facts import restrict, symbols
from solver.expr.nodes import EMPTY, Concat, Expr, Repeat, Symbol, bottom_up, top_down
from solver.expr.weights import Weight, lightest_word
from solver.expr.word import Counts
from solver.schema.analysis.unfolding import Unfolded
from solver.schema.model.aspects import NAMESPACES
from solver.schema.model.declarations import Type
from solver.schema.model.schema import Schema
from solver.xml.documents.names import local_part
from solver.xml.documents.tree import Forest, Tree


def least_sizes(rules: Mapping[str, Expr], weightless: Container[str] = ()) -> dict[Expr, Weight]:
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
                own = isinstance(user, Symbol) and user.name not in weightless
                total = size * user.interval.low if isinstance(user, Repeat) else size + own
                heapq.heappush(heap, (total, next(tick), user))
    return sizes


class Trimmed:
    """`rules` holds the useful labels only, in the order in which they are reached from `roots`."""

    def __init__(self, source: Schema | Unfolded, roots: Iterable[str] | None = None) -> None:
        self.unfolded = source if isinstance(source, Unfolded) else Unfolded(source)
        self.schema = schema = self.unfolded.schema
        whole = {label: rule for label in schema.labels() if (rule := schema.rule(label))}
        sizes = least_sizes(whole)
        self.finite = {label for label in whole if Symbol(label) in sizes}
        roots = self.unfolded.possible_roots if roots is None else roots
        self.roots = [root for root in roots if root in self.finite]
        self.rules: dict[str, Expr] = {}
        self.children: dict[str, list[str]] = {}
        trimmed: dict[Expr, tuple[Expr, list[str]]] = {}  # many labels share a rule
        queue, seen = list(self.roots), set(self.roots)
        for label in queue:  # grows as it goes
            if (rule := whole[label]) not in trimmed:
                kept = restrict(rule, self.finite.__contains__) or EMPTY
                trimmed[rule] = kept, symbols(kept)
                queue += [child for child in trimmed[rule][1] if child not in seen]
                seen.update(trimmed[rule][1])
            self.rules[label], self.children[label] = trimmed[rule]
        self._detours: dict[Expr, dict[Expr, tuple[Weight, Expr]]] = {}
        self._counted_as: dict[str, str] = {}

    def retyped(self, label: str, type: Type) -> str:
        """A label for its element with one of the unfolded `types`. It can stand wherever `label` can.

        Each string could have each type that derives from strings, so such labels are made only on demand.
        """
        return self._stand_in(self.unfolded.retyped(label, type), label, self.unfolded.type_labels[type.key])

    def renamed(self, label: str, name: str) -> str:
        """A label for its element or attribute under that name. It can stand wherever `label` can."""
        if self.unfolded.variant(label).element.name == name:
            return label
        return self._stand_in(self.unfolded.renamed(label, name), label, label)

    def _stand_in(self, new: str, label: str, model: str) -> str:
        """`new` counts as `label`, and has the children of `model`."""
        self.smallest[new] = Tree(new, self.smallest[model].children)
        self.rules[new], self.children[new], self._counted_as[new] = self.rules[model], self.children[model], label
        return new

    def counted_as(self, label: str) -> str:
        """The label that its parent's rule has for it."""
        return self._counted_as.get(label, label)

    def step_name(self, label: str) -> str:
        """What a query's step has to say to match the label."""
        is_local = self.schema.globals or not self.schema.checks(NAMESPACES)
        return local_part(self.schema.name_of(label)) if is_local else label

    @cached_property
    def sizes(self) -> Mapping[Expr, Weight]:
        return defaultdict(lambda: math.inf, least_sizes(self.rules, self.unfolded.weightless))

    @cached_property
    def smallest(self) -> dict[str, Tree]:
        """For each label, a valid tree with the fewest elements."""
        trees: dict[str, Tree] = {}
        words = {rule: lightest_word(rule, self.sizes) for rule in set(self.rules.values())}
        for label in sorted(self.rules, key=lambda label: self.sizes[Symbol(label)]):
            word = words[self.rules[label]]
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
        node: Expr = Symbol(self.counted_as(label))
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

    def detour(self, parent: str, child: str) -> Weight:
        """The fewest elements that a `parent` must have beside such a child."""
        return self._ways_down(self.rules[parent])[Symbol(self.counted_as(child))][0]

    def under(self, parent: str, tree: Tree) -> Tree:
        """The smallest `parent` that has `tree` as a child."""
        return Tree(parent, [(tree, 1), *self.forest(self.siblings(self.rules[parent], tree.label))])
