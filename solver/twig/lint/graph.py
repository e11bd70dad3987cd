"""A schema as a graph of its productions, along which XPath's axes lead from sets to sets. A set is a bit mask."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, reduce
from operator import or_
from typing import Literal, NamedTuple

from solver.base import deadline
from solver.base.bitsets import mask_of, mask_where, members
from solver.expr.interval import STAR
from solver.schema.automata.derivatives import Derivatives
from solver.schema.automata.patterns import (
    NOT_ALLOWED,
    REPETITIONS,
    TEXT,
    ElementPattern,
    Pattern,
    choice,
    elements_among,
    made,
    of_kind,
    repeated,
)
from solver.schema.automata.values import ValueMatcher, datatypes_in
from solver.schema.lowering.terms import NO_TEXT
from solver.schema.model.aspects import ATTRIBUTES, NAMESPACES, TEXT as TEXTS
from solver.schema.model.name_classes import ANY_NAME, NameClass
from solver.schema.model.schema import Schema
from solver.twig.schema_patterns import patterns_of
from solver.xml.datatypes.datatype import NO_SCOPE
from solver.xml.documents.names import XSI, expanded, local_part, namespace_of

DOCUMENT = 1  # the set of the document node


class NameTest(NamedTuple):
    """None is any namespace, or any local part."""

    kind: Literal["element", "attribute"]
    namespace: str | None = None
    local: str | None = None

    @property
    def name(self) -> str:
        return expanded(self.namespace or "", self.local or "*")

    def takes_one_of(self, names: NameClass, only_listed: bool) -> bool:
        if self.namespace is not None and self.local is not None:
            return names.has(self.name) and (self.name in names.names or not only_listed)
        if not only_listed and (names.is_infinite if self.namespace is None else names.has_most_of(self.namespace)):
            return True
        fitting = (one for one in names.names if self.namespace in (None, namespace_of(one)))
        return any(names.has(one) and self.local in (None, local_part(one)) for one in fitting)


class Productions:
    """Number 0 is the document. An element whose content is not known may have any."""

    def __init__(self, schema: Schema) -> None:
        self.schema, self.is_typed = schema, bool(schema.globals or schema.grammar)
        self.has_namespaces = self.is_typed and schema.checks(NAMESPACES)
        self.is_whole = not (
            schema.globals and schema.globals.unread
        )  # or else a wildcard may stand for a missing file
        patterns, origins = patterns_of(schema)
        anything = ElementPattern(patterns.grammar.start, ANY_NAME, lambda: any_content)
        any_content = repeated(choice([anything, made("attribute", (TEXT,), ANY_NAME), TEXT]), STAR)
        self.anything, self.elements, self.contents = anything, [patterns.document], list[Pattern]()
        self.numbers, self.wild = {patterns.document: 0}, 0  # `wild` are global elements that a wildcard takes
        for number, element in enumerate(self.elements):  # grows as it goes
            deadline.check()
            origin = origins.get(element.term.number)
            is_open = origin and (origin.element.alternatives or origin.element.doubt)
            self.contents.append(any_content if is_open else element.content)
            self.wild |= bool(origin and origin.is_wild) << number
            for child in elements_among(self.contents[-1].leaves):
                if child not in self.numbers and child.content is not NOT_ALLOWED:
                    self.numbers[child] = len(self.elements)
                    self.elements.append(child)

    @cached_property
    def places(self) -> dict[Pattern, int]:
        """For an element the set of itself, and for an attribute that of the elements which can have it."""
        places: dict[Pattern, int] = {one: 1 << number for one, number in self.numbers.items() if number}
        for number, content in enumerate(self.contents):
            for leaf in of_kind(content.leaves, "attribute"):
                places[leaf] = places.get(leaf, 0) | 1 << number
        return places

    @cached_property
    def by_local_part(self) -> dict[str | None, list[Pattern]]:
        """Elements and attributes. Those with a wildcard for a name are under None."""
        found: dict[str | None, list[Pattern]] = {}
        for leaf in self.places:
            for local in [None] if leaf.names.is_infinite else map(local_part, leaf.names.names):
                found.setdefault(local, []).append(leaf)
        return found

    def names_in(self, mask: int) -> list[str]:
        """Of elements, as far as they are listed."""
        classes = (self.elements[number].names for number in members(mask))
        return sorted({name for names in classes for name in names.names if names.has(name)})

    def attributes_of(self, mask: int) -> list[Pattern]:
        return [leaf for leaf, owners in self.places.items() if leaf.kind == "attribute" and owners & mask]

    @cached_property
    def names(self) -> set[str]:
        return set(self.names_in((1 << len(self.elements)) - 1))

    @cached_property
    def _namespaces(self) -> set[str]:
        return set(map(namespace_of, self.names)) - {""}

    def owns(self, name: str) -> bool:
        """Whether the name is in a namespace in which the schema declares elements."""
        return namespace_of(name) in self._namespaces


class Graph:
    """With `is_declared`, it leaves out what only a wildcard allows."""

    def __init__(self, productions: Productions, is_declared: bool) -> None:
        self._productions, self._is_declared = productions, is_declared
        self._values = ValueMatcher(Derivatives())
        # Sets and tests recur all the time in a stylesheet.
        self.children, self.parents = cache(self._children), cache(self._parents)
        self.named, self.having = cache(self._named), cache(self._having)
        kept = self.named(NameTest("element"))
        of_content = cache(lambda content: self._numbered(content.leaves) & kept)
        self._below = [of_content(content) for content in productions.contents]
        self.all = DOCUMENT | self.descendants(DOCUMENT)

    def _numbered(self, leaves: Iterable[Pattern]) -> int:
        numbers = self._productions.numbers
        return mask_of(numbers[leaf] for leaf in leaves if leaf in numbers)

    def _children(self, mask: int) -> int:
        deadline.check()
        return reduce(or_, [self._below[number] for number in members(mask)], 0)

    def _parents(self, mask: int) -> int:
        deadline.check()
        return self.all & mask_where(below & mask for below in self._below)

    def descendants(self, mask: int) -> int:
        found = self.children(mask)
        while (more := found | self.children(found)) != found:
            found = more
        return found

    def ancestors(self, mask: int) -> int:
        found = self.parents(mask)
        while (more := found | self.parents(found)) != found:
            found = more
        return found

    def _named(self, test: NameTest) -> int:
        """The elements that pass the test, or that can have an attribute which does."""
        productions = self._productions
        if test.kind == "attribute" and self._is_anywhere(test):
            return self.named(NameTest("element"))
        leaves = productions.by_local_part
        candidates = [*leaves.get(test.local, ()), *leaves.get(None, ())] if test.local else productions.places
        return reduce(or_, [productions.places[leaf] for leaf in candidates if self._takes(test, leaf)], 0)

    def _is_anywhere(self, attribute: NameTest) -> bool:
        schema = self._productions.schema
        is_an_instruction = attribute.namespace == XSI or attribute == NameTest("attribute")
        return bool(schema.globals and is_an_instruction) or schema.ignores_attribute(attribute.name)

    def _takes(self, test: NameTest, leaf: Pattern) -> bool:
        productions = self._productions
        if leaf.kind != test.kind:
            return False
        if not self._is_declared or not productions.is_typed or leaf is productions.anything:
            return test.takes_one_of(leaf.names, only_listed=False)
        is_wild = isinstance(leaf, ElementPattern) and productions.wild >> productions.numbers.get(leaf, 0) & 1
        return not is_wild and test.takes_one_of(leaf.names, only_listed=True)

    @cached_property
    def with_text(self) -> int:
        """White space is text too, so this lacks only the elements that must be empty."""
        is_free = not self._productions.schema.checks(TEXTS)
        contents = self._productions.contents
        is_empty = ([leaf.datatype for leaf in one.leaves if leaf.kind != "attribute"] == [NO_TEXT] for one in contents)
        return self.all & ~DOCUMENT & ~(0 if is_free else mask_where(is_empty))

    def can_equal(self, owners: int, attribute: NameTest, text: str) -> bool:
        if self._is_anywhere(attribute) or not self._productions.schema.checks(ATTRIBUTES):
            return True
        return any(
            self._values.matches(value, text, NO_SCOPE) or any(one.needs_scope for one in datatypes_in(value))
            for value in self.values_of(owners, attribute)
        )

    def values_of(self, owners: int, attribute: NameTest) -> list[Pattern]:
        return [leaf.parts[0] for leaf in self._productions.attributes_of(owners) if self._takes(attribute, leaf)]

    def _having(self, mask: int, tests: tuple[NameTest, ...]) -> int:
        """Those of the elements that can have such children and attributes all at once."""
        tests = tuple(test for test in tests if test.kind == "element" or not self._is_anywhere(test))
        known: dict[Pattern, set[int]] = {}
        whole, contents = (1 << len(tests)) - 1, self._productions.contents
        return mask_of(number for number in members(mask) if whole in self._met(contents[number], tests, known))

    def _met(self, pattern: Pattern, tests: Sequence[NameTest], known: dict[Pattern, set[int]]) -> set[int]:
        """The sets of tests that the pattern's words pass."""
        if pattern not in known:
            deadline.check()
            if pattern.is_leaf:
                found = {mask_where(self._takes(test, pattern) for test in tests)}
            elif pattern.kind == "choice":
                found = {met for part in pattern.parts for met in self._met(part, tests, known)}
            elif pattern.kind in REPETITIONS:
                found = {reduce(or_, self._met(pattern.parts[0], tests, known))}
            else:
                found = {0}
                for part in pattern.parts:
                    found = {before | met for met in self._met(part, tests, known) for before in found}
            known[pattern] = found
        return known[pattern]
