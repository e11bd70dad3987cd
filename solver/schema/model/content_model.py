"""A type's children in order, by name: which label takes the next one."""

from typing import NamedTuple

from solver.expr.nodes import Expr
from solver.schema.model.children import Children, Names
from solver.schema.model.partial_derivatives import PartialDerivatives, Position, can_end, still_to_come
from solver.schema.model.schema import Schema

_ENDED: Position = ((),)


class Transition(NamedTuple):
    """Where a child leads in a content model."""

    position: Position
    labels: list[str]  # that take the child


class ContentModel:
    """The automaton for a type's children in order, built on demand from partial derivatives."""

    def __init__(self, children: Children) -> None:
        self.children = children
        self._sequences = PartialDerivatives(children.rule)
        self.start = self._sequences.start

    @classmethod
    def of_labels(cls, rule: Expr) -> "ContentModel":
        """For a rule on its own, in which each label is a name."""
        return cls(Children(Names(Schema(None, {})), rule))

    def after(self, position: Position, name: str) -> Transition | None:
        """A declaration comes before a wildcard, and that before open content."""
        children = self.children
        for labels in children.declarations_for(name), (wildcards := children.wildcards_for(name)):
            if further := self._sequences.after(position, labels):
                able = labels if len(labels) == 1 else self._sequences.next_labels(position)
                return Transition(further, [label for label in labels if label in able])
        if (opening := children.open_content) and opening.label in wildcards:
            if not opening.only_after:
                return Transition(position, [opening.label])
            if can_end(position):
                return Transition(_ENDED, [opening.label])
        return None

    def can_end(self, position: Position) -> bool:
        return can_end(position)

    def next_labels(self, position: Position) -> list[str]:
        """The labels that may come next, that of open content included."""
        opening = self.children.open_content
        is_open = opening and (not opening.only_after or can_end(position))
        return self._sequences.next_labels(position) + ([opening.label] if opening and is_open else [])

    def symbol_for(self, name: str) -> str | None:
        """Under which `counts_to_come` counts such a child."""
        return self.children.symbol_for(name)

    def counts_to_come(self, position: Position) -> Expr:
        return self.children.counted(still_to_come(position))
