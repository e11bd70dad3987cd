"""An XSD with its wildcards and xsi attributes spelt out, so that every label is one name with one type.

That is the form in which trimming, graphs and queries know a schema. A wildcard becomes a choice among names: the
declared ones, those that the caller asks for, and a fresh one in each namespace that can make a difference. xsi:nil
gives an element another label, and so does each named complex type that derives from its own, unless that is anyType.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import OutOfReach
from solver.expr.facts import symbols
from solver.expr.nodes import EMPTY, Expr, Symbol, choice
from solver.schema.model.aspects import NAMESPACES, ORDER, TEXT
from solver.schema.model.children import ANY_TYPE, NOTHING, Children, Names, new_label, renamed, wildcard_minterms
from solver.schema.model.declarations import Element, Type, Wildcard
from solver.schema.model.minterms import fresh
from solver.schema.model.schema import Schema
from solver.xml.documents.names import expanded, local_part


class Variant(NamedTuple):
    """What a label of the unfolded schema stands for: a declaration, under one type and one value of xsi:nil."""

    element: Element
    type: Type  # the element's own, or one that xsi:type names
    is_nil: bool = False
    is_wild: bool = False  # whether a wildcard took it

    @property
    def names_its_type(self) -> bool:
        return self.type.key != self.element.type.key


class Variants:
    """The types and the values of xsi:nil that the elements of one schema can have."""

    def __init__(self, schema: Schema) -> None:
        self._derived: dict[str, list[Type]] = {}
        for type in schema.globals.types.values() if schema.globals else ():
            if type.is_complex and type.place:
                for ancestor in type.ancestors:
                    self._derived.setdefault(ancestor.key, []).append(type)

    def of(self, element: Element) -> list[Variant]:
        if element.abstract:
            return []
        derived = [] if element.type.key == ANY_TYPE else self._derived.get(element.type.key, [])
        types = [one for one in (element.type, *filter(element.admits, derived)) if not one.abstract]
        can_be_nil = element.nillable and element.is_declared and not element.is_fixed
        return [Variant(element, type, is_nil) for type in types for is_nil in (False, True)[: 1 + can_be_nil]]


class Unfolded:
    """`names` are expanded names to tell apart. `locals` are local parts to tell apart in any namespace.

    Each of `types` gets a label of its own too, for an undeclared element that names it with xsi:type.
    """

    whole: "Unfolded"  # where attributes and texts have labels too, the view that has them in its rules

    def __init__(
        self, schema: Schema, names: Iterable[str] = (), locals: Iterable[str] = (), types: Iterable[Type] = ()
    ) -> None:
        self.source, self._names = schema, Names(schema)
        self.whole = self
        # Documents are made for this, whatever the source ignores, so that other tools accept them too.
        self.reading = schema.read(strict=True, ignore=schema.ignore & {ORDER, NAMESPACES})
        self.variants: dict[str, Variant] = {}
        self.roots: list[str] = []  # of an XSD
        self.type_labels: dict[str, str] = {}  # by the keys of `types`
        if schema.globals is None:
            self.schema = schema
            return
        self._distinguished = _minterms(schema, [*names], [*locals])
        self._variants = Variants(schema)
        self._taken = Counter([*schema.declarations, NOTHING])
        self._own_labels = {element: label for label, element in schema.declarations.items()}
        self._labels: dict[tuple[Element, bool], list[str]] = {}
        self._pending: list[str] = []
        self._rules: dict[object, Expr] = {}
        elements = (schema.declarations[label] for label in schema.natural_roots())
        self.roots = [label for one in elements if isinstance(one, Element) for label in self._labels_of(one)]
        anything = replace(schema.globals.types[ANY_TYPE], abstract=True)
        bearer = Element(
            fresh("value", map(local_part, self._distinguished)), anything, nillable=True, is_declared=False
        )
        self.type_labels = {type.key: self._new_label(Variant(bearer, type)) for type in types if not type.abstract}
        rules = {label: self._rule_of(self.variants[label]) for label in self._pending}  # grows as it goes
        self._declarations = {label: variant.element for label, variant in self.variants.items()}
        self.schema = replace(schema, root=None, rules=rules, declarations=self._declarations)

    @cached_property
    def met(self) -> set[str]:
        """The source's labels that a root leads to."""
        if self.source.globals is None:
            return set(self.source.rules)
        return {self._own_labels[element] for element, _ in self._labels if element in self._own_labels}

    @property
    def possible_roots(self) -> list[str]:
        return self.source.possible_roots() if self.schema is self.source else self.roots

    def is_reserved(self, label: str) -> bool:
        """Whether the label stands for an attribute or a text."""
        return False

    @cached_property
    def weightless(self) -> frozenset[str]:
        """The labels that add nothing to the size of a tree."""
        return frozenset()

    def refuse_alternatives(self) -> None:
        """They give an element other children than its label's."""
        for element, *_ in self.variants.values():
            if element.alternatives:
                raise OutOfReach(f"{local_part(element.name)} uses xs:alternative, which only validation follows")

    def variant(self, label: str) -> Variant:
        """What the label stands for. A label that was not unfolded is its declaration with its own type."""
        if label not in self.variants:
            element = self.source.declaration(label)
            assert isinstance(element, Element)
            self.variants[label] = Variant(element, element.type)
        return self.variants[label]

    def retyped(self, label: str, type: Type) -> str:
        """A new label for the same element with this xsi:type. No rule has it."""
        variant = self.variants[label]._replace(type=type)
        new = self._new_label(variant)
        self._declarations[new] = variant.element
        return new

    def renamed(self, label: str, name: str) -> str:
        """A new label for what a wildcard takes under another name. No rule has it."""
        variant = self.variant(label)
        self.variants[new := f"{label} {name}"] = variant._replace(element=replace(variant.element, name=name))
        return new

    def _labels_of(self, element: Element, is_wild: bool = False) -> list[str]:
        if (element, is_wild) not in self._labels:
            variants = (variant._replace(is_wild=is_wild) for variant in self._variants.of(element))
            self._labels[element, is_wild] = [*map(self._new_label, variants)]
        return self._labels[element, is_wild]

    def _new_label(self, variant: Variant) -> str:
        element, type, is_nil, is_wild = variant
        stem = self._own_labels.get(element) or local_part(element.name)
        if variant.names_its_type or is_nil or is_wild:
            marks = [local_part(type.key)] if variant.names_its_type else []
            if is_nil:
                marks.append("nil")
            if is_wild:
                marks.append("wild")
            stem = new_label(".".join([stem, *marks]), self._taken)
        self.variants[stem] = variant
        self._pending.append(stem)
        return stem

    def _rule_of(self, variant: Variant) -> Expr:
        deadline.check()
        if variant.is_nil or (variant.element.is_fixed and self.source.checks(TEXT)):
            return EMPTY
        type = variant.type
        if (key := (type.rule, type.open_content)) not in self._rules:
            children = Children(self._names, *key)
            whole = children.with_open_content(type.rule)
            options = {label: self._options(children, label) for label in symbols(whole)}
            substitution = {label: choice(map(Symbol, found or [NOTHING])) for label, found in options.items()}
            self._rules[key] = renamed(whole, substitution)
        return self._rules[key]

    def _options(self, children: Children, label: str) -> list[str]:
        found = self.source.declarations.get(label)
        if not isinstance(found, Wildcard):
            return self._labels_of(found) if found else []
        options, beside = [], [self.source.name_of(own[0]) for own in children.declared.values()]
        for name in self._names.one_for_each_key([*self._distinguished, *beside], found):
            if self._names.matches(found, name):
                element = self._names.governing([label], name)
                options += self._labels_of(element, is_wild=True) if element else []
        return options


def _minterms(schema: Schema, names: list[str], locals: list[str]) -> list[str]:
    assert schema.globals
    wildcards = [found for found in schema.declarations.values() if isinstance(found, Wildcard)]
    declared = {local_part(schema.name_of(label)) for label in schema.rules}
    unread = [expanded(namespace, fresh("other", declared)) for namespace in schema.globals.unread]
    return wildcard_minterms(wildcards, [*schema.globals.labels, *names, *unread], locals, avoiding=declared)
