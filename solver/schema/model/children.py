"""From the name of a child to the labels that can take it, and to the declaration that then governs it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from solver.expr.facts import symbols
from solver.expr.interval import STAR
from solver.expr.names import valid_prefix
from solver.expr.nodes import Concat, Expr, Repeat, Symbol, choice, fold, rebuild
from solver.schema.model.aspects import IMPORTS, NAMESPACES
from solver.schema.model.declarations import Attribute, Element, OpenContent, Type, Wildcard
from solver.schema.model.minterms import minterms
from solver.schema.model.schema import Schema
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.documents.names import XSD, expanded, local_part, namespace_of, shown

# Labels that every XSD has. NOTHING has no declaration, so it stands for a choice with no branch.
LAX, SKIP, NOTHING = "any.lax", "any.skip", "no.element"
ANY_TYPE = expanded(XSD, "anyType")
_ANY_VALUE = Attribute(BUILT_IN["anySimpleType"])
SKIPPED = Type(Repeat(Symbol(SKIP), STAR))


class Names:
    """How a schema matches names: whole, or by their local part."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.by_local_part = not schema.checks(NAMESPACES)

    def key(self, name: str) -> str:
        return local_part(name) if self.by_local_part else name

    def matches(self, wildcard: Wildcard, name: str) -> bool:
        """Whether a wildcard takes a name. With namespaces ignored, it does so if it could in some namespace."""
        if self.by_local_part:
            is_excluded = local_part(name) in map(local_part, wildcard.excluded)
            return (wildcard.negated or bool(wildcard.namespaces)) and not is_excluded
        return wildcard.names.has(name)

    def one_for_each_key(self, names: Iterable[str], wildcard: Wildcard | None) -> list[str]:
        """Of those that count as one, a name that the wildcard takes with its namespace, as a witness should have."""
        by_key: dict[str, str] = {}
        for name in names:
            known = by_key.setdefault(self.key(name), name)
            if wildcard and wildcard.names.has(name) and not wildcard.names.has(known):
                by_key[self.key(name)] = name
        return list(by_key.values())

    def index(self, labels: Iterable[str]) -> dict[str, list[str]]:
        """The labels of elements, by the keys of their names."""
        found = defaultdict(list)
        for label in labels:
            if not isinstance(self.schema.declarations.get(label), Wildcard):
                found[self.key(self.schema.name_of(label))].append(label)
        return dict(found)

    @cached_property
    def globals(self) -> dict[str, list[str]]:
        return self.index(self.schema.globals.labels.values() if self.schema.globals else self.schema.labels())

    @cached_property
    def _global_attributes(self) -> dict[str, Attribute]:
        declared = self.schema.globals.attributes if self.schema.globals else {}
        return {self.key(name): attribute for name, attribute in declared.items()}

    def attribute(self, type: Type, name: str) -> Attribute | None:
        """What the type allows of that attribute, by a declaration or through its wildcard."""
        namesakes = (found for own, found in type.attributes.items() if local_part(own) == local_part(name))
        if declared := type.attributes.get(name) or (next(namesakes, None) if self.by_local_part else None):
            return declared
        if (wildcard := type.other_attributes) is None or not self.matches(wildcard, name):
            return None
        if wildcard.process == "skip" or self.lacks_attribute(type, name):
            return _ANY_VALUE
        return self._global_attributes.get(self.key(name)) or (_ANY_VALUE if wildcard.process == "lax" else None)

    def governing(self, labels: list[str], name: str) -> Element | None:
        """The declaration of a child that any of these labels takes. They are all elements, or all wildcards."""
        found = [self._governing(label, name) for label in labels]
        if (first := found[0]) is None or len(found) == 1:
            return first
        if all(other and _are_equivalent(first, other) for other in found):
            return first
        return replace(first, doubt=f"{local_part(name)} has several declarations here that differ")

    def _governing(self, label: str, name: str) -> Element | None:
        if not isinstance(wildcard := self.schema.declaration(label), Wildcard):
            return wildcard
        if wildcard.process == "skip":
            return Element(name, SKIPPED, nillable=True, is_declared=False)
        if declared := self.globals.get(self.key(name)):
            return self.governing(declared, name)
        return self.undeclared(name, needs_a_type=wildcard.process == "strict")

    def undeclared(self, name: str, needs_a_type: bool) -> Element:
        """With no declaration, only xsi:type can satisfy a strict wildcard, or make a root."""
        assert self.schema.globals
        if self.is_unread(name):
            return Element(name, SKIPPED, nillable=True, doubt=self.doubt_about(name), is_declared=False)
        anything = self.schema.globals.types[ANY_TYPE]
        return Element(
            name, replace(anything, abstract=True) if needs_a_type else anything, nillable=True, is_declared=False
        )

    def is_unread(self, name: str) -> bool:
        """Whether a file that is not at hand might declare it."""
        return self.schema.globals is not None and namespace_of(name) in self.schema.globals.unread

    def doubt_about(self, name: str) -> str | None:
        """For a name that nothing declares."""
        if not (self.schema.globals and self.is_unread(name) and self.schema.checks(IMPORTS)):
            return None
        cause = self.schema.globals.unread[namespace_of(name)].cause
        return f"{shown(name)} may be declared in a missing file ({cause}); --ignore imports goes on without it"

    def lacks_attribute(self, type: Type, name: str) -> bool:
        """Whether the type's wildcard would look for its declaration in a file that is not at hand."""
        wildcard = type.other_attributes
        is_sought = wildcard is not None and wildcard.process != "skip" and self.matches(wildcard, name)
        is_declared = name in type.attributes or self.key(name) in self._global_attributes
        return is_sought and not is_declared and self.is_unread(name)


def _are_equivalent(one: Element, other: Element) -> bool:
    """A default matters only to an element with no text, and then only if the type has no empty value."""
    same_default = (one.default is None) == (other.default is None) and not (one.is_fixed or other.is_fixed)
    return one == replace(other, name=one.name, default=one.default if same_default else other.default)


class Children:
    """The children that one rule can have, with order ignored.

    They are counted as symbols, one for each set of labels that take the same names. So a child that has a declaration
    here takes its type from that, though it may count for a wildcard.
    """

    def __init__(self, names: Names, rule: Expr, open_content: OpenContent | None = None) -> None:
        self.names, self.rule, self.open_content = names, rule, open_content

    @cached_property
    def _labels(self) -> list[str]:
        return symbols(self.with_open_content(self.rule))

    @cached_property
    def declared(self) -> dict[str, list[str]]:
        return self.names.index(self._labels)

    @cached_property
    def wildcards(self) -> dict[str, Wildcard]:
        declarations = ((label, self.names.schema.declarations.get(label)) for label in self._labels)
        return {label: found for label, found in declarations if isinstance(found, Wildcard)}

    @cached_property
    def has_a_head(self) -> bool:
        """Whether some child is a global element. An abstract one leaves no label, so NOTHING counts too."""
        heads = {NOTHING}.union(*self.names.globals.values())
        return not heads.isdisjoint(self._labels)

    def with_open_content(self, expr: Expr) -> Expr:
        return Concat((expr, Repeat(Symbol(self.open_content.label), STAR))) if self.open_content else expr

    def declarations_for(self, name: str) -> list[str]:
        return self.declared.get(self.names.key(name), [])

    def wildcards_for(self, name: str) -> list[str]:
        return [label for label, wildcard in self.wildcards.items() if self.names.matches(wildcard, name)]

    def governing(self, name: str) -> Element | None:
        labels = self.declarations_for(name) or self.wildcards_for(name)
        return self.names.governing(labels, name) if labels else None

    def is_competed_for(self, name: str) -> bool:
        """Whether it matters which label takes such a child. In XSD 1.1 it does, since a wildcard has to yield."""
        if len(takers := self.takers(name)) < 2:
            return False
        globals = self.names.schema.globals
        yields = globals is not None and globals.version == "1.1" and bool(self.wildcards_for(name))
        return yields or len({self.names.governing([label], name) for label in takers}) > 1

    @cached_property
    def has_competing_particles(self) -> bool:
        return any(map(self.is_competed_for, self._minterms))

    def symbol_for(self, name: str) -> str | None:
        return self._symbols.get(self.takers(name))

    def takers(self, name: str) -> tuple[str, ...]:
        return (*self.declarations_for(name), *self.wildcards_for(name))

    @cached_property
    def _symbols(self) -> dict[tuple[str, ...], str]:
        """They appear in messages, so each is the child's name where that is unique."""
        found: dict[tuple[str, ...], str] = {}
        locals_ = Counter(map(local_part, self.declared))
        for name in self._minterms:
            if (takers := self.takers(name)) and takers not in found:
                is_unique = self.declarations_for(name) and locals_[local := local_part(name)] == 1
                plain = local if is_unique and self.names.schema.globals and local != "ε" else ":".join(takers)
                found[takers] = plain if is_unique or plain not in locals_ else f"{plain}:"
        return found

    @cached_property
    def _minterms(self) -> list[str]:
        """At least one from each set of names that the labels treat alike. The declared names come first."""
        declared = [self.names.schema.name_of(labels[0]) for labels in self.declared.values()]
        return [*declared, *wildcard_minterms(self.wildcards.values(), declared)] if self.wildcards else declared

    def counted(self, expr: Expr) -> Expr:
        """An expression over this rule's labels, rewritten over the symbols and with the open content."""
        return renamed(self.with_open_content(expr), self._symbols_of_labels)

    @cached_property
    def _symbols_of_labels(self) -> dict[str, Expr]:
        found = defaultdict(list)
        for takers, symbol in self._symbols.items():
            for label in takers:
                found[label].append(Symbol(symbol))
        return {label: choice(options) for label, options in found.items() if options != [Symbol(label)]}


def wildcard_minterms(
    wildcards: Iterable[Wildcard], known: Iterable[str], locals: Sequence[str] = (), avoiding: Iterable[str] = ()
) -> list[str]:
    """With namespaces ignored, even an excluded name that a wildcard would not have had makes a difference."""
    wildcards = list(wildcards)
    excluded = sorted({name for wildcard in wildcards for name in wildcard.excluded})
    return minterms([wildcard.names for wildcard in wildcards], [*known, *excluded], locals, avoiding)


def new_label(name: str, taken: Counter[str]) -> str:
    """The name itself the first time, and then numbered. It is added to `taken`."""
    if valid_prefix(name) != len(name) or name == "ε":
        name = "element"
    label = name
    while label in taken:
        taken[name] += 1
        label = f"{name}.{taken[name]}"
    taken[label] = 1
    return label


def renamed(expr: Expr, substitution: Mapping[str, Expr]) -> Expr:
    """The expression with some of its symbols replaced by expressions."""

    def step(node: Expr, below: list[Expr]) -> Expr:
        return substitution.get(node.name, node) if isinstance(node, Symbol) else rebuild(node, below)

    return fold(expr, step)[expr] if substitution else expr
