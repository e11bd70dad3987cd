"""Trees of labels for samples. Whatever is not asked for is as small as it can be."""

from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache

from solver.base import deadline
from solver.expr.facts import symbols
from solver.expr.interval import at_most
from solver.expr.nodes import Choice, Expr, Repeat, Symbol
from solver.schema.analysis.trimming import Trimmed
from solver.schema.instances.generator import MADE_UP
from solver.schema.instances.sampling.parts import Part, Parts
from solver.xml.documents.tree import Tree

_MOST_IN_FULL = 5_000  # elements
_Queues = dict[str, deque[Tree]]  # the children that wait for a place, by their labels. None is empty


class SampleSkeletons:
    """Makes trees that have given parts."""

    def __init__(self, trimmed: Trimmed, parts: Parts) -> None:
        self._trimmed, self._parts = trimmed, parts
        self._labels_in = cache(lambda node: frozenset(symbols(node)))
        self._lightest = cache(lambda node, copies=1: trimmed.forest(trimmed.lightest(node, copies)))

    def covering(self, parts: Sequence[Part]) -> list[Tree]:
        """Trees that together have these parts. From the leaves up, each element is copied until all have a place."""
        details, waiting = _by_label(parts), dict[str | None, _Queues]()
        for label, parent in reversed(self._parts.parents.items()):
            if label in details or label in waiting:
                queues = waiting.pop(label, {})
                copies = deque([self._element(label, details.get(label, []), queues)])
                while queues:
                    copies.append(self._element(label, [], queues))
                waiting.setdefault(parent, {})[label] = copies
        return [tree for trees in reversed(waiting.get(None, {}).values()) for tree in trees]

    def full(self, root: str, parts: Sequence[Part]) -> Tree:
        """With these parts wherever they fit. If that is too much, each element is full in one place only."""
        details = {root: [], **_by_label(parts)}
        return (
            self._full(root, details, is_once=False)
            or self._full(root, details, is_once=True)
            or self._trimmed.smallest[root]
        )

    def _full(self, root: str, details: dict[str, list[str]], is_once: bool) -> Tree | None:
        def children(label: str) -> list[str]:
            asked = (child for child in self._trimmed.children[label] if child in details)
            return [child for child in asked if not is_once or self._parts.parents[child] == label]

        trees, stack, seen = dict[str, Tree](), [(root, iter(children(root)))], {root}
        while stack:
            label, unvisited = stack[-1]
            if child := next((one for one in unvisited if one not in seen), None):
                seen.add(child)
                stack.append((child, iter(children(child))))
                continue
            # A child with no tree yet is an ancestor. That is where recursion stops.
            queues = {one: deque([trees.get(one) or self._trimmed.smallest[one]]) for one in children(label)}
            trees[label] = self._element(stack.pop()[0], details[label], queues)
            if not is_once and trees[label].size > _MOST_IN_FULL:
                return None
        return trees[root]

    def _element(self, label: str, details: list[str], queues: _Queues) -> Tree:
        """It takes from the queues what it has room for."""
        is_reserved, smallest = self._trimmed.unfolded.is_reserved, self._trimmed.smallest
        queues |= {detail: deque([smallest[detail]]) for detail in details if is_reserved(detail)}
        attributes = {detail: MADE_UP for detail in details if not is_reserved(detail)}
        return Tree(label, self._placed(self._trimmed.rules[label], queues), attributes=attributes)

    def _placed(self, node: Expr, queues: _Queues) -> Iterator[tuple[Tree, int]]:
        deadline.check()
        if queues.keys().isdisjoint(self._labels_in(node)):
            yield from self._lightest(node)
        elif isinstance(node, Symbol):
            yield queues[node.name].popleft(), 1
            if not queues[node.name]:
                del queues[node.name]
        elif isinstance(node, Choice):
            sizes = [sum(queues[one][0].size for one in queues.keys() & self._labels_in(own)) for own in node.children]
            yield from self._placed(node.children[sizes.index(max(sizes))], queues)
        elif isinstance(node, Repeat):
            copies, labels = 0, self._labels_in(node)
            while at_most(copies + 1, node.interval.high) and not queues.keys().isdisjoint(labels):
                yield from self._placed(node.body, queues)
                copies += 1
            yield from self._lightest(node.body, node.interval.low - copies)
        else:
            for part in node.children:
                yield from self._placed(part, queues)


def _by_label(parts: Sequence[Part]) -> dict[str, list[str]]:
    details: dict[str, list[str]] = {}
    for label, detail in parts:
        details.setdefault(label, []).extend([detail] if detail else [])
    return details
