"""The parts of a schema that samples should show, on a breadth-first spanning forest of its labels."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.base import deadline
from solver.expr.facts import symbols
from solver.expr.nodes import EMPTY, Symbol
from solver.schema.analysis.trimming import Trimmed
from solver.schema.model.children import NOTHING
from solver.xml.documents.names import shown
from solver.xml.documents.tree import Tree


class Part(NamedTuple):
    """An element, or one of its optional attributes. Under RELAX NG, `detail` can also be a reserved label."""

    label: str
    detail: str = ""


class Parts:
    """What a wildcard takes is no part. Nor is an xsi:type, unless it shows a type or an element for the first time."""

    def __init__(self, trimmed: Trimmed, roots: list[str]) -> None:
        self._trimmed, self._view = trimmed, trimmed.unfolded
        self.parents: dict[str, str | None] = {}  # each comes before its children
        self.retyped: set[str] = set()  # the labels that are there for their xsi:type alone
        self._types: set[str] = set()
        self._elements: set[int] = set()
        for root in self._widest_first([root for root in roots if self._is_wanted(root)]):
            self._span(root)
        self.all = [part for label in self.parents for part in self._parts_of(label)]

    def _is_wanted(self, label: str) -> bool:
        variant = self._view.variant(label)
        return not (self._view.is_reserved(label) or variant.is_wild or variant.is_nil)

    def _widest_first(self, roots: list[str]) -> list[str]:
        """By how many labels they lead to. One that an earlier root leads to cannot be wider than that."""
        widths: dict[str, int] = {}
        met: set[str] = set()
        for root in roots:
            labels, seen = [root] * (root not in met), {root}
            for label in labels:  # grows as it goes
                deadline.check()
                new = [child for child in self._trimmed.children[label] if child not in seen and self._is_wanted(child)]
                labels += new
                seen.update(new)
            widths[root] = len(labels)
            met |= seen
        return sorted(roots, key=lambda root: (self._view.variant(root).names_its_type, -widths[root]))

    def _span(self, root: str) -> None:
        plain, retyped = deque[tuple[str, str | None]]([(root, None)]), deque[tuple[str, str | None]]()
        while plain or retyped:
            deadline.check()
            label, parent = (plain or retyped).popleft()
            variant = self._view.variant(label)
            is_known = variant.names_its_type and id(variant.element) in self._elements
            if label in self.parents or (is_known and variant.type.key in self._types):
                continue
            self.parents[label] = parent
            self.retyped |= {label} if is_known else set()
            self._types.add(variant.type.key)
            self._elements.add(id(variant.element))
            for child in self._trimmed.children[label]:
                if child not in self.parents and self._is_wanted(child):
                    (retyped if self._view.variant(child).names_its_type else plain).append((child, label))

    def _parts_of(self, label: str) -> Iterator[Part]:
        yield Part(label)
        attributes = self._view.variant(label).type.attributes
        yield from (Part(label, name) for name, attribute in attributes.items() if not attribute.required)
        by_name: dict[str, str] = {}  # one text, and one attribute of each name
        for child in filter(self._view.is_reserved, self._trimmed.children[label]):
            if not (variant := self._view.variant(child)).is_wild:
                by_name.setdefault(variant.element.name, child)
        yield from (Part(label, child) for child in by_name.values())

    def shown_by(self, tree: Tree) -> set[Part]:
        """The parts that a tree of labels has, and maybe more."""
        found, trees, seen = set(), [tree], {tree}
        for one in trees:  # grows as it goes
            details = ["", *one.attributes, *(child.label for child, _ in one.children)]
            found |= {Part(one.label, detail) for detail in details}
            trees += (new := [child for child, _ in one.children if child not in seen])
            seen.update(new)
        return found

    def paths(self, parts: Iterable[Part]) -> list[str]:
        """For people. Elements that can never be completed are among them, whatever the parts are."""
        found = [self._path(label) + (self._step(detail) if detail else "") for label, detail in parts]
        for label in self.parents:
            for child in filter(self._is_dead, symbols(self._view.schema.rules.get(label, EMPTY))):
                name = self._view.variant(child).element.name
                step = self._step(child) if self._view.is_reserved(child) else f"/{shown(name)}"
                found.append(self._path(label) + step)
        return list(dict.fromkeys(found))

    def _is_dead(self, label: str) -> bool:
        """An element whose content is `notAllowed` is meant to be absent, as an abstract one is."""
        if label in self._trimmed.finite or (rule := self._view.schema.rules.get(label)) is None:
            return False
        return not self._view.variant(label).is_wild and (self._view.is_reserved(label) or rule is not Symbol(NOTHING))

    def _path(self, label: str | None) -> str:
        steps = []
        while label:
            steps.append(f"/{shown(self._view.variant(label).element.name)}")
            label = self.parents[label]
        return "".join(reversed(steps))

    def _step(self, detail: str) -> str:
        if not self._view.is_reserved(detail):
            return f"/@{shown(detail)}"
        name = self._view.variant(detail).element.name
        return f"/@{shown(name)}" if name else "/text()"
