"""Schemas: for each label, the expression that its children must match, and what else is declared of it.

A label is a kind of element. In `.dims` and in a DTD it is the element's name. In an XSD it is a declaration or a
wildcard, so one name can have several labels, each with its own type.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from solver.base.errors import InputError
from solver.base.phrases import listed
from solver.documents.dtd_files import Supplier
from solver.documents.names import SEPARATOR, from_braces, in_braces, local_part, shown
from solver.expr.facts import symbols
from solver.expr.names import valid_prefix
from solver.expr.nodes import EMPTY, Expr
from solver.schema.model.declarations import Element, Globals, Text, Type, Wildcard
from solver.schema.model.sequences import order_matters

ORDER, ATTRIBUTES, TEXT, NAMESPACES, CONSTRAINTS = "order", "attributes", "text", "namespaces", "constraints"
# What the paper's reading of a DTD leaves out.
BEYOND_COUNTS = frozenset({ORDER, ATTRIBUTES, TEXT})
_IGNORABLE = (ORDER, ATTRIBUTES, TEXT, NAMESPACES)


@dataclass(frozen=True, repr=False)
class Schema:
    """`str` gives the schema in `.dims` notation."""

    root: str | None  # None for a DTD, which names no root, and for an XSD, whose roots are its global elements
    rules: Mapping[str, Expr] = field(hash=False)
    closed: bool = False  # as in a DTD: a label with no rule cannot occur, where it would have no children
    dtd: str | None = field(default=None, compare=False)  # the file, whose entities documents may use
    declarations: Mapping[str, Element | Wildcard] = field(default_factory=dict, hash=False)
    globals: Globals | None = field(default=None, hash=False)  # of an XSD
    ignore: frozenset[str] = frozenset()  # what it is read without
    roots: tuple[str, ...] = ()  # in place of `root`, where several are named
    read_entities: Supplier | None = field(default=None, compare=False)  # those of `dtd`, if they are at hand

    @cached_property
    def supplier(self) -> Supplier | None:
        if self.read_entities and str(self.read_entities.path) == self.dtd:
            return self.read_entities
        return Supplier.read(Path(self.dtd)) if self.dtd else None

    def rule(self, label: str) -> Expr | None:
        return self.rules.get(label, None if self.closed else EMPTY)

    def declaration(self, label: str) -> Element | Wildcard | None:
        if label in self.declarations or (rule := self.rule(label)) is None:
            return self.declarations.get(label)
        return Element(label, Type(rule))

    def name_of(self, label: str) -> str:
        element = self.declarations.get(label)
        return element.name if isinstance(element, Element) else label

    def labels(self) -> list[str]:
        """Every label that is mentioned."""
        return list(dict.fromkeys([*self.named_roots, *self.rules, *symbols(*self.rules.values())]))

    @property
    def named_roots(self) -> list[str]:
        return list(self.roots) if self.root is None else [self.root]

    def with_roots(self, labels: Iterable[str]) -> "Schema":
        roots = tuple(dict.fromkeys(labels))
        return replace(self, root=roots[0], roots=()) if len(roots) == 1 else replace(self, root=None, roots=roots)

    def with_root(self, root: str | None) -> "Schema":
        if root is None:
            return self
        if self.globals:
            return replace(self, root=self._global_label(root, self.globals))
        if root not in (self.rules if self.closed else self.labels()):
            raise InputError(f"the root {root} is not an element of the schema", source=self.dtd)
        return self.with_roots([root])

    def _global_label(self, root: str, globals: Globals) -> str:
        found = [name for name in globals.labels if name == from_braces(root)]
        found = found or [name for name in globals.labels if "}" not in root and local_part(name) == local_part(root)]
        if not found:
            raise InputError(f"the root {root} is not a global element of the schema")
        if len(found) > 1:
            raise InputError(f"the root {root} is unclear: write {listed(map(in_braces, found))}")
        return globals.labels[found[0]]

    def natural_roots(self) -> list[str]:
        """The root; or else the global elements, or those that no other contains."""
        if self.named_roots:
            return self.named_roots
        if self.globals:
            return list(self.globals.labels.values())
        contained = {child for label, rule in self.rules.items() for child in symbols(rule) if child != label}
        return [label for label in self.rules if label not in contained]

    @property
    def has_clear_roots(self) -> bool:
        return bool(self.named_roots or self.globals) or len(self.natural_roots()) == 1

    def possible_roots(self) -> list[str]:
        """A DTD with no clear root may have any element as its root."""
        return self.natural_roots() if self.has_clear_roots else list(self.rules)

    def the_root(self) -> str:
        if len(roots := self.natural_roots()) != 1:
            why = f"no other element contains {listed(roots)}" if roots else "every element is contained in another"
            raise InputError(f"the root is unclear, since {why}: name it with --root", source=self.dtd)
        return roots[0]

    def read(self, strict: bool = False, ignore: Iterable[str] | str = ()) -> "Schema":
        """`strict` takes back what a DTD leaves out by default, and `ignore` leaves out more."""
        wanted = frozenset(map(_checked, [ignore] if isinstance(ignore, str) else ignore))
        ignored = wanted if strict else wanted | self.ignore
        return self if ignored == self.ignore else replace(self, ignore=ignored)

    def checks(self, aspect: str) -> bool:
        return aspect not in self.ignore

    @property
    def counts_only(self) -> bool:
        """Whether, as it is read, it is a schema of the paper's."""
        return not self.globals and (not self.declarations or self.ignore >= BEYOND_COUNTS)

    def ignores_attribute(self, name: str) -> bool:
        if not self.ignore:
            return False
        return not self.ignore.isdisjoint([ATTRIBUTES, f"@{name}", f"@{local_part(name)}", f"@{shown(name)}"])

    @cached_property
    def types(self) -> list[Type]:
        declared = (element.type for element in self.declarations.values() if isinstance(element, Element))
        named = self.globals.types.values() if self.globals else ()
        return list({id(one): one for one in (*declared, *(one for one in named if one.place))}.values())

    @cached_property
    def has_keys(self) -> bool:
        return any(isinstance(element, Element) and element.keys for element in self.declarations.values())

    @cached_property
    def roles(self) -> set[str]:
        """Those of all its datatypes."""
        values = [found for one in self.types for found in (one.text, *(a.values for a in one.attributes.values()))]
        return {role for datatype in values if not isinstance(datatype, Text) for role in datatype.roles}

    def ignored(self) -> list[str]:
        """What the schema says and this reading of it does not check."""
        used = self._used
        single = [what for what in sorted(self.ignore) if what[0] == "@" and self._declares_attribute(what)]
        aspects = [aspect for aspect in _IGNORABLE if aspect in used and aspect in self.ignore]
        return aspects + ([] if ATTRIBUTES in aspects else single) + [CONSTRAINTS] * (CONSTRAINTS in used)

    def caveats(self, *others: "Schema") -> dict[str, object]:
        """The details of a "yes". `.dims` files say nothing that could be left out, so their results have none."""
        ignored = [*dict.fromkeys(what for schema in (self, *others) for what in schema.ignored())]
        return {"ignored": ignored} if ignored or any(schema.declarations for schema in (self, *others)) else {}

    def _declares_attribute(self, option: str) -> bool:
        alone = replace(self, ignore=frozenset([option]))
        closed = any(one.other_attributes is None for one in self.types)
        return closed or any(alone.ignores_attribute(name) for one in self.types for name in one.attributes)

    @cached_property
    def _used(self) -> set[str]:
        types = self.types
        elements = [element for element in self.declarations.values() if isinstance(element, Element)]
        names = [*map(self.name_of, self.labels()), *(name for one in types for name in one.attributes)]
        uses = {
            ORDER: any(order_matters(one.rule) for one in types if one.ordered),
            ATTRIBUTES: any(one.attributes or one.other_attributes != Wildcard("skip") for one in types),
            TEXT: any(one.text is not Text.ANY for one in types) or any(element.is_fixed for element in elements),
            NAMESPACES: bool(self.globals) or any(SEPARATOR in name or ":" in name for name in names),
            CONSTRAINTS: any([*self.roles, self.has_keys, *(one.assertions for one in types)]),
        }
        return {aspect for aspect, is_used in uses.items() if is_used}

    def __str__(self) -> str:
        from solver.schema.formats.dims import write_schema

        return write_schema(self)

    def __repr__(self) -> str:
        if self.closed:
            source = "an XSD" if self.globals else self.dtd or "a DTD"
            return f"<Schema from {source}: {len(self.rules)} rules, root {self.root}>"
        return f"parse_schema({str(self)!r})"


def _checked(what: object) -> str:
    is_attribute = isinstance(what, str) and what[:1] == "@" and 0 < valid_prefix(what[1:]) == len(what) - 1
    if not is_attribute and what not in _IGNORABLE:
        raise InputError(f"cannot ignore {what!r}: use {listed([*_IGNORABLE, '@ and the name of an attribute'])}")
    return str(what)
