"""Embeddings of a query in a dependency graph, which is never unfolded (paper, section 7.2)."""

from collections.abc import Callable, Collection

from solver.base import deadline
from solver.schema.analysis.graphs import Graph
from solver.twig.query import DOCUMENT, Query, Step


class Embedding:
    """Where each step, with all below it, fits. `allows` judges a step's own conditions other than its label."""

    def __init__(self, query: Query, graph: Graph, allows: Callable[[Step], bool]) -> None:
        self.query, self.graph = query, graph
        count = len(query.steps)
        self.at: list[dict[str, None]] = [{} for _ in range(count)]
        # The labels from which the edge into a step can be met, each with the child to go to.
        self.via: list[dict[str, str]] = [{} for _ in range(count)]
        for index in reversed(range(count)):
            deadline.check()
            step, below = query.steps[index], [self.via[child] for child in query.children[index]]
            labels = graph.named.get(step.label, []) if step.label else min(below, key=len, default=graph.children)
            if allows(step):
                self.at[index] = {a: None for a in labels if all(a in via for via in below)}
            self.via[index] = graph.above(self.at[index], step.descendant)

    def meets(self, index: int, label: str) -> bool:
        """Whether a child with this label can meet the edge into a step."""
        return label in self.at[index] or (self.query.steps[index].descendant and label in self.via[index])

    def positions(self, roots: Collection[str]) -> list[set[str]]:
        """The labels that each step has in some embedding of the whole query."""
        found: list[set[str]] = []
        for index, step in enumerate(self.query.steps):
            deadline.check()
            if step.parent == DOCUMENT:
                reached: Collection[str] = self.graph.children if step.descendant else roots
            else:
                reached = self.graph.below(found[step.parent], step.descendant)
            found.append({label for label in reached if label in self.at[index]})
        return found


def possible(query: Query, existential: Graph) -> Embedding:
    """Whatever fits in a valid document fits here."""
    return Embedding(query, existential, lambda step: step.text_is_possible)


def certain(query: Query, universal: Graph) -> Embedding:
    """Whatever fits here fits in every valid document. Text is free, so no test on it is certain."""
    return Embedding(query, universal, lambda step: not step.texts)
