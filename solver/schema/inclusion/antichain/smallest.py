"""The smallest content of a pattern, or of what is left of one. The sizes of elements come from the Parikh view."""

import math

from solver.base import deadline
from solver.base.errors import OutOfReach
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.expr.nodes import Symbol
from solver.schema.analysis.trimming import Trimmed
from solver.schema.automata.derivatives import Derivatives
from solver.schema.automata.parikh_view import ParikhView
from solver.schema.automata.patterns import ElementPattern, Pattern
from solver.schema.inclusion.antichain.items import AttributeItem, ChildItem, Items
from solver.schema.model.minterms import fresh_names, listed_names

_TOO_LARGE = 2 * MAX_WITNESS_ELEMENTS  # past the limit, sizes need not be told apart. A float could not hold them


class Smallest:
    """Sizes count elements and attributes."""

    def __init__(self, view: ParikhView, trimmed: Trimmed) -> None:
        self._view, self._trimmed = view, trimmed
        self.derivatives, self.texts = Derivatives(), view.texts
        self._items: dict[Pattern, Items] = {}
        self._sizes: dict[Pattern, float] = {}

    def size(self, pattern: Pattern) -> float:
        """The size of the pattern's smallest content. It is infinite if the pattern has none."""
        if pattern not in self._sizes:
            deadline.check()
            size = self._size(pattern)
            self._sizes[pattern] = size if size == math.inf else min(size, _TOO_LARGE)
        return self._sizes[pattern]

    def _size(self, pattern: Pattern) -> float:
        if pattern.nullable:
            return 0
        if isinstance(pattern, ElementPattern):
            labels = self._view.labels_of(pattern)
            return self._trimmed.sizes[Symbol(labels[0])] if labels else math.inf
        if pattern.is_leaf:
            return int(pattern.kind == "attribute") if self._view.has_a_value(pattern) else math.inf
        sizes = [self.size(part) for part in pattern.parts]
        if pattern.kind in ("choice", "notAllowed"):
            return min(sizes, default=math.inf)
        return sum(sizes) * min(pattern.interval.low, _TOO_LARGE)

    def alive(self, pattern: Pattern) -> Pattern:
        """Without the leaves that nothing can match."""
        dead = frozenset([leaf for leaf in pattern.leaves if self.size(leaf) == math.inf])
        return self.derivatives.without(pattern, dead)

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
            return tuple([item for part in pattern.parts for item in self.items(part)]) * pattern.interval.low
        names = pattern.names
        name = next(iter([*listed_names(names, ()), *fresh_names(names, ())]), "")
        if isinstance(pattern, ElementPattern):
            return (ChildItem(pattern, name),)
        value = self.texts.first(pattern.parts[0] if pattern.kind == "attribute" else pattern)
        assert value
        return (AttributeItem(name, value, names.is_infinite) if pattern.kind == "attribute" else value,)


def too_large() -> OutOfReach:
    return OutOfReach(f"a document that shows it would have more than {MAX_WITNESS_ELEMENTS:,} elements")
