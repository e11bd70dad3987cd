"""The evaluation of Core XPath over sets of nodes, in linear time (Gottlob, Koch and Pichler 2002).

A path is followed forwards from the root. A predicate is followed backwards, from all nodes at which it could end.
"""

from collections.abc import Sequence

from solver.base import deadline
from solver.base.errors import warn
from solver.twig.core_xpath.nodes import Nodes
from solver.twig.paths import Axis, Condition, LocationStep, Operation, PathQuery

_NodeSet = set[int]


def selected_nodes(query: PathQuery, nodes: Nodes) -> set[int]:
    return _Evaluation(nodes, nodes.texts).selected(query)


def count_selected(query: PathQuery, nodes: Nodes) -> int:
    """With a warning if XPath, which compares all the text inside an element, would select other nodes."""
    selected = selected_nodes(query, nodes)
    if nodes.texts != nodes.whole_texts and selected != _Evaluation(nodes, nodes.whole_texts).selected(query):
        warn(f"{nodes.source}: = compares the own text of an element, trimmed; XPath would differ here")
    return len(selected)


class _Evaluation:
    def __init__(self, nodes: Nodes, texts: Sequence[str | None]) -> None:
        self._nodes, self._texts, self._parents = nodes, texts, nodes.parents
        self._all = range(len(nodes.parents))

    def selected(self, query: PathQuery) -> _NodeSet:
        found: _NodeSet = set()
        for path in query.paths:
            reached = {0}
            for step in path.steps:
                if step.is_deep:
                    reached |= self._without_attributes(self._descendants(reached))
                reached = self._passing(step, self._along(step.axis, reached))
            found |= reached
        return found

    def _holding(self, condition: Condition) -> _NodeSet:
        if isinstance(condition, Operation):
            first, *rest = [self._holding(operand) for operand in condition.operands]
            if condition.operator == "not":
                return set(self._all) - first
            return first.union(*rest) if condition.operator == "or" else first.intersection(*rest)
        reached = {node for node in self._all if condition.text in (None, self._texts[node])}
        for step in reversed(condition.steps):
            reached = self._against(step.axis, self._passing(step, reached))
            if step.is_deep:
                reached |= self._along("ancestor", self._without_attributes(reached))
        return reached

    def _passing(self, step: LocationStep, reached: _NodeSet) -> _NodeSet:
        deadline.check()
        kinds, keys, key = self._nodes.kinds, self._nodes.keys, self._nodes.vocabulary.key(step)
        passing = {node for node in reached if step.kind in (None, kinds[node]) and key in (None, keys[node])}
        for predicate in step.predicates:
            passing = passing and passing & self._holding(predicate)
        return passing

    def _along(self, axis: Axis, start: _NodeSet) -> _NodeSet:
        parents = self._parents
        if axis == "self":
            return start
        if axis == "child":
            return {node for node in self._all if parents[node] in start}
        reached = latest = {parents[node] for node in start if node}
        while axis == "ancestor" and (latest := {parents[node] for node in latest if node} - reached):
            reached |= latest
        return reached

    def _against(self, axis: Axis, end: _NodeSet) -> _NodeSet:
        """The nodes from which the axis leads to one of these."""
        if axis == "ancestor":
            return self._descendants(end)
        return end if axis == "self" else self._along("parent" if axis == "child" else "child", end)

    def _descendants(self, start: _NodeSet) -> _NodeSet:
        below: _NodeSet = set()
        for node, parent in enumerate(self._parents):  # a parent comes before its children
            if parent in start or parent in below:
                below.add(node)
        return below

    def _without_attributes(self, nodes: _NodeSet) -> _NodeSet:
        return {node for node in nodes if self._nodes.kinds[node] != "attribute"}
