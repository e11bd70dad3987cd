"""Abstract values of XPath: sets of productions in place of sets of nodes, and the steps between them."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from solver.twig.lint.graph import DOCUMENT, Graph, NameTest
from solver.twig.lint.provenance import Origins

KindTest = Literal["node", "text", "comment", "document"]  # a processing instruction counts as a comment
_SIBLINGS = ("following-sibling", "preceding-sibling")


class NodeSet(NamedTuple):
    """The other nodes are known only by their parents."""

    elements: int = 0  # and the document
    parents_of_others: int = 0  # of attributes, texts and comments

    def __bool__(self) -> bool:
        return bool(self.elements or self.parents_of_others)

    def union(self, other: "NodeSet") -> "NodeSet":
        return NodeSet(self.elements | other.elements, self.parents_of_others | other.parents_of_others)


_NO_NODES = NodeSet()


@dataclass(frozen=True)
class Value:
    """What an expression can give in a valid document. With no nodes, and not open, it is empty or false."""

    nodes: NodeSet = _NO_NODES
    declared: NodeSet = _NO_NODES  # those that need no wildcard
    is_open: bool = False  # it can be anything
    origins: Origins = frozenset()
    attribute: NameTest | None = None  # if all its nodes are such attributes
    top: NodeSet = _NO_NODES  # after `//`, where that began
    required: tuple[NameTest, ...] = ()  # each of its nodes has such children and attributes

    @property
    def is_dead(self) -> bool:
        return not (self.is_open or self.nodes)

    def opened(self) -> "Value":
        return Value(is_open=True, origins=self.origins)

    def emptied(self) -> "Value":
        return Value(origins=self.origins)


ANYTHING = Value(is_open=True)
ROOT = Value(NodeSet(DOCUMENT), NodeSet(DOCUMENT))


def union_of(values: list[Value]) -> Value:
    if len(values) == 1:
        return values[0]
    whole = Value(origins=frozenset().union(*[value.origins for value in values]))
    if any(value.is_open for value in values):
        return whole.opened()
    for value in values:
        whole = replace(whole, nodes=whole.nodes.union(value.nodes), declared=whole.declared.union(value.declared))
    return whole


def along(graph: Graph, start: NodeSet, axis: str) -> NodeSet:
    """For any axis but those of attributes and namespaces. Order is not looked at."""
    elements, others = start
    if axis == "self":
        return start
    if axis.endswith("-or-self"):
        return start.union(along(graph, start, axis.removesuffix("-or-self")))
    if axis == "child":
        return NodeSet(graph.children(elements), elements)
    if axis == "descendant":
        return NodeSet(below := graph.descendants(elements), elements | below)
    parents = graph.parents(elements) | others
    if axis in ("parent", "ancestor"):
        return NodeSet(parents | (graph.ancestors(parents) if axis == "ancestor" else 0))
    if axis in _SIBLINGS:
        return along(graph, NodeSet(parents), "child")
    return NodeSet(graph.all & ~DOCUMENT, graph.all) if start else start


def after_step(graph: Graph, start: NodeSet, axis: str, test: NameTest | KindTest) -> NodeSet:
    if axis == "attribute":
        attribute = test if isinstance(test, NameTest) else NameTest("attribute")
        return NodeSet(0, start.elements & graph.named(attribute))
    elements, others = reached = along(graph, start, axis)
    if isinstance(test, NameTest):
        return NodeSet(elements & graph.named(test)) if test.kind == "element" else NodeSet(0, others)
    if test == "document":
        return NodeSet(elements & DOCUMENT)
    return reached if test == "node" else NodeSet(0, others & graph.with_text if test == "text" else others)
