"""Strongly connected components, by two depth-first searches (Kosaraju; Sharir 1981). Nothing here recurses."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

_Node = TypeVar("_Node", bound=Hashable)


def components(successors: Mapping[_Node, Iterable[_Node]], starts: Iterable[_Node]) -> list[list[_Node]]:
    """Of the nodes that can be reached from the starts. Each comes after all that it leads to."""
    seen = set[_Node]()
    finished = [node for start in starts for node in _post_order(successors, start, seen)]
    predecessors = defaultdict[_Node, list[_Node]](list)
    for node in finished:
        for successor in successors[node]:
            predecessors[successor].append(node)
    seen.clear()
    return [found for node in reversed(finished) if (found := _post_order(predecessors, node, seen))][::-1]


def _post_order(successors: Mapping[_Node, Iterable[_Node]], start: _Node, seen: set[_Node]) -> list[_Node]:
    if start in seen:
        return []
    seen.add(start)
    finished, path = [], [(start, iter(successors[start]))]
    while path:
        for successor in path[-1][1]:
            if successor not in seen:
                seen.add(successor)
                path.append((successor, iter(successors[successor])))
                break
        else:
            finished.append(path.pop()[0])
    return finished
