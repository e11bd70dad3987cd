"""The smallest content of each pattern, and with it the elements that can never be completed."""

import math

from solver.base import deadline
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.schema.automata.derivatives import Derivatives
from solver.schema.automata.patterns import ElementPattern, Pattern, elements_among
from solver.schema.automata.samples import SampleTexts
from solver.schema.instances.general.trees import AttributeItem, ChildItem, Item, too_large
from solver.schema.model.minterms import fresh_names, listed_names

Items = tuple[Item, ...]


class Smallest:
    """Sizes count elements and attributes."""

    def __init__(self, start: Pattern, derivatives: Derivatives) -> None:
        self._derivatives, self.texts = derivatives, SampleTexts(derivatives)
        self.doubts: dict[str, None] = {}  # where a leaf was left out for want of a sample
        self._items: dict[Pattern, Items] = {}
        self._of_element: dict[Pattern, float] = {}
        self._sizes: dict[Pattern, float] = {}
        self.elements = _reachable(start)
        self._settle(self.elements)

    def _settle(self, elements: list[ElementPattern]) -> None:
        has_changed = True
        while has_changed:
            has_changed, self._sizes = False, {}
            for element in reversed(elements):
                if (size := _plus(1, self.size(element.content))) < self._of_element.get(element, math.inf):
                    self._of_element[element], has_changed = size, True
        for element in elements:
            if any(
                not isinstance(leaf, ElementPattern) and self.size(leaf) == math.inf for leaf in element.content.leaves
            ):
                self.doubts[f"no text was found for a datatype in {element.names.label} ({element.term.place})"] = None

    def size(self, pattern: Pattern) -> float:
        """The size of the pattern's smallest content. It is infinite if the pattern has none."""
        if isinstance(pattern, ElementPattern):
            return self._of_element.get(pattern, math.inf)
        if pattern not in self._sizes:
            deadline.check()
            self._sizes[pattern] = self._size(pattern)
        return self._sizes[pattern]

    def _size(self, pattern: Pattern) -> float:
        if pattern.nullable:
            return 0
        if pattern.is_leaf:
            is_attribute = pattern.kind == "attribute"
            return int(is_attribute) if self.texts.first(pattern.parts[0] if is_attribute else pattern) else math.inf
        sizes = [self.size(part) for part in pattern.parts]
        return min(sizes, default=math.inf) if pattern.kind in ("choice", "notAllowed") else _plus(*sizes)

    def is_alive(self, pattern: Pattern) -> bool:
        return self.size(pattern) < math.inf

    def alive(self, pattern: Pattern) -> Pattern:
        """Without the leaves that nothing can match."""
        return self._derivatives.without(pattern, frozenset([one for one in pattern.leaves if not self.is_alive(one)]))

    def items(self, pattern: Pattern) -> Items:
        """The attributes, texts and children of the pattern's smallest content."""
        if pattern not in self._items:
            if self.size(pattern) > MAX_WITNESS_ELEMENTS:
                raise too_large()
            self._items[pattern] = () if pattern.nullable else self._made(pattern)
        return self._items[pattern]

    def _made(self, pattern: Pattern) -> Items:
        if pattern.kind == "choice":
            return self.items(min(pattern.parts, key=self.size))
        if not pattern.is_leaf:
            return tuple([item for part in pattern.parts for item in self.items(part)])
        names = pattern.names
        name = next(iter([*listed_names(names, ()), *fresh_names(names, ())]), "")
        if isinstance(pattern, ElementPattern):
            return (ChildItem(name, self.items(pattern.content), names.is_infinite),)
        value = self.texts.first(pattern.parts[0] if pattern.kind == "attribute" else pattern)
        assert value
        return (AttributeItem(name, value, names.is_infinite) if pattern.kind == "attribute" else value,)

    def around(self, pattern: Pattern, leaf: Pattern, child: Item) -> Items:
        """Small content in which that child or attribute matches that leaf. The pattern is alive, and has the leaf."""
        if pattern is leaf:
            return (child,)
        having = [part for part in pattern.parts if leaf in part.leaves]
        own = min(having, key=self.size)
        if pattern.kind == "choice":
            return self.around(own, leaf, child)
        position = pattern.parts.index(own)
        pieces = [
            self.around(own, leaf, child) if at == position else self.items(part)
            for at, part in enumerate(pattern.parts)
        ]
        return tuple([item for piece in pieces for item in piece])


def _plus(*sizes: float) -> float:
    """Past the limit, sizes need not be told apart. A float could not hold them."""
    return math.inf if math.inf in sizes else min(sum(sizes), 2 * MAX_WITNESS_ELEMENTS)


def _reachable(start: Pattern) -> list[ElementPattern]:
    found, seen = elements_among(start.leaves), set(start.leaves)
    for element in found:
        found += elements_among(element.content.leaves - seen)
        seen |= element.content.leaves
    return found
