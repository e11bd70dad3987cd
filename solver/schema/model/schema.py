"""The public face of a schema. Its fields and methods are released; the work is done by the files beside this one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from solver.base.errors import InputError
from solver.expr.nodes import Expr
from solver.schema.model.aspects import (
    BEYOND_COUNTS,
    CONSTRAINTS,
    IGNORABLE,
    IMPORTS,
    Ignore,
    as_aspects,
    leaves_out_attribute,
)
from solver.schema.model.caveats import unchecked
from solver.schema.model.constraints import Constraints
from solver.schema.model.contents import Contents
from solver.schema.model.declarations import Element, Globals, Traits, Type, Wildcard
from solver.schema.model.dtd_facts import DtdFacts, Flaw
from solver.schema.model.grammar import NOT_FOR_RELAX_NG, Grammar
from solver.schema.model.id_types import id_check
from solver.schema.model.origin import Origin
from solver.schema.model.printer import show_rules
from solver.schema.model.roots import Roots
from solver.xml.documents.dtd_files import Supplier


@dataclass(frozen=True, repr=False)
class Schema:
    """`str` gives the schema in `.dims` notation."""

    root: str | None  # None for a DTD, which names no root, and for an XSD, whose roots are its global elements
    rules: Mapping[str, Expr] = field(hash=False)
    closed: bool = False
    dtd: str | None = field(default=None, compare=False)  # the file, whose entities documents may use
    declarations: Mapping[str, Element | Wildcard] = field(default_factory=dict, hash=False)
    globals: Globals | None = field(default=None, hash=False)
    ignore: frozenset[str] = frozenset()  # what it is read without
    roots: tuple[str, ...] = ()  # in place of `root`, where several are named
    read_entities: Supplier | None = field(default=None, compare=False)  # those of `dtd`, if they are at hand
    dtd_facts: DtdFacts = field(default=DtdFacts(), hash=False)
    origin: Origin = field(default=Origin(), compare=False)
    grammar: Grammar | None = None  # for RELAX NG, in place of the rules

    # What it declares: contents.py

    @cached_property
    def contents(self) -> Contents:
        return Contents(self.rules, self.named_roots, self.closed, self.declarations, self.globals)

    def rule(self, label: str) -> Expr | None:
        return self.contents.rule(label)

    def declaration(self, label: str) -> Element | Wildcard | None:
        return self.contents.declaration(label)

    def name_of(self, label: str) -> str:
        return self.contents.name_of(label)

    def labels(self) -> list[str]:
        return self.contents.labels()

    @property
    def types(self) -> list[Type]:
        return self.contents.types

    @property
    def has_keys(self) -> bool:
        return self.contents.has_keys

    @property
    def roles(self) -> set[str]:
        return self.contents.roles

    @property
    def traits(self) -> Traits:
        return self.globals.traits if self.globals else Traits()

    @cached_property
    def supplier(self) -> Supplier | None:
        """What gives a document the entities of this DTD. None for any other format."""
        if self.read_entities and str(self.read_entities.path) == self.dtd:
            return self.read_entities
        return Supplier.read(Path(self.dtd)) if self.dtd else None

    # Its roots: roots.py

    @property
    def _roots(self) -> Roots:
        return Roots(self.contents, self.dtd)

    @property
    def named_roots(self) -> list[str]:
        return list(self.roots) if self.root is None else [self.root]

    def with_roots(self, labels: Iterable[str]) -> "Schema":
        roots = tuple(dict.fromkeys(labels))
        return replace(self, root=roots[0], roots=()) if len(roots) == 1 else replace(self, root=None, roots=roots)

    def with_root(self, root: str | None) -> "Schema":
        """The schema with only this root. With None it is unchanged."""
        if root is None:
            return self
        return self.with_roots([root if self.grammar else self._roots.label_of(root)])

    def natural_roots(self) -> list[str]:
        return self._roots.natural()

    @property
    def has_clear_roots(self) -> bool:
        return self._roots.are_clear()

    def possible_roots(self) -> list[str]:
        return self._roots.possible()

    def the_root(self) -> str:
        return self._roots.only()

    # How it is read: aspects.py, constraints.py and caveats.py

    def read(self, strict: bool = False, ignore: Ignore = ()) -> "Schema":
        """`strict` takes back what a DTD leaves out by default, and `ignore` leaves out more."""
        ignored = as_aspects(ignore) | (self.ignore & {IMPORTS} if strict else self.ignore)
        return self if ignored == self.ignore else replace(self, ignore=ignored)

    def checks(self, aspect: str) -> bool:
        return aspect not in self.ignore

    @property
    def counts_only(self) -> bool:
        """Whether, as it is read, it is a schema of the paper's."""
        return not self.globals and not self.grammar and (not self.declarations or self.ignore >= BEYOND_COUNTS)

    def ignores_attribute(self, name: str) -> bool:
        return leaves_out_attribute(self.ignore, name)

    @property
    def flaws(self) -> list[Flaw]:
        """The faults in a DTD's own declarations that count as it is read. With one, no document is valid."""

        def is_ignored(what: str) -> bool:
            return self.ignores_attribute(what[1:]) if what[0] == "@" else what in self.ignore

        return [flaw for flaw in self.dtd_facts.flaws if not any(map(is_ignored, flaw.aspects))]

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(self.contents, self.ignore)

    @cached_property
    def _unchecked(self) -> list[str]:
        if self.grammar:
            asked = [aspect for aspect in IGNORABLE if aspect in self.ignore - {CONSTRAINTS, IMPORTS}]
            attributes = sorted(self.ignore.difference(IGNORABLE))
            checks_all = id_check(self.grammar, self.ignore).is_whole and not self.grammar.has_unchecked_rules
            return [*asked, *attributes] if checks_all else [*asked, *attributes, CONSTRAINTS]
        return unchecked(self.contents, self.ignore)

    def ignored(self) -> list[str]:
        """What the schema says and this reading of it does not check."""
        return list(self._unchecked)

    def caveats(self, *others: "Schema") -> dict[str, object]:
        """The details of a "yes". `.dims` files say nothing that could be left out, so their results have none."""
        ignored = [*dict.fromkeys(what for schema in (self, *others) for what in schema.ignored())]
        return (
            {"ignored": ignored}
            if ignored or any(schema.declarations or schema.grammar for schema in (self, *others))
            else {}
        )

    def caveats_of_structure(self, *others: "Schema") -> dict[str, object]:
        """For a "yes" about all documents, which reasons about no constraint and no missing file."""
        first, *more = (schema.read(ignore=[CONSTRAINTS, IMPORTS]) for schema in (self, *others))
        return first.caveats(*more)

    def __str__(self) -> str:
        if self.grammar:
            raise InputError(NOT_FOR_RELAX_NG)
        return show_rules(self.contents, self.possible_roots())

    def __repr__(self) -> str:
        if self.grammar:
            return f"<Schema from RELAX NG: {len(self.grammar.contents)} elements>"
        if self.closed:
            source = "an XSD" if self.globals else self.dtd or "a DTD"
            return f"<Schema from {source}: {len(self.rules)} rules, root {self.root}>"
        return f"parse_schema({str(self)!r})"
