"""The letters of a content: attributes, children and texts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.schema.automata.patterns import ElementPattern, Leaves
from solver.schema.automata.samples import TextItem


class AttributeItem(NamedTuple):
    """An attribute. It is wild if a wildcard takes it."""

    name: str
    value: TextItem
    is_wild: bool = False


@dataclass(frozen=True, eq=False)
class ChildItem:
    """A child that matches one of our elements."""

    element: ElementPattern
    name: str
    items: "Items | None" = None  # None for its smallest content
    matched: Leaves | None = None  # no other element of the other side takes it; None if that has not been looked at

    @property
    def is_wild(self) -> bool:
        return self.name not in self.element.names.names


Item = AttributeItem | ChildItem | TextItem
Items = tuple[Item, ...]
Children = Mapping[ElementPattern, Sequence[ChildItem]]  # for each of our elements, one with each minimal macro-state
