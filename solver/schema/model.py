"""Schemas: a root label, and for each label the expression that its children must match."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from solver.base.errors import InputError
from solver.base.phrases import listed
from solver.expr.facts import symbols
from solver.expr.nodes import EMPTY, Expr


@dataclass(frozen=True, repr=False)
class Schema:
    """`str` gives the schema in `.dims` notation."""

    root: str | None  # None for a DTD, which names no root
    rules: Mapping[str, Expr] = field(hash=False)
    closed: bool = False  # as in a DTD: a label with no rule cannot occur, where it would have no children
    dtd: str | None = field(default=None, compare=False)  # the file, whose entities documents may use

    def rule(self, label: str) -> Expr | None:
        return self.rules.get(label, None if self.closed else EMPTY)

    def labels(self) -> list[str]:
        """Every label that is mentioned."""
        return list(dict.fromkeys([*filter(None, [self.root]), *self.rules, *symbols(*self.rules.values())]))

    def with_root(self, root: str | None) -> "Schema":
        if root is not None and root not in (self.rules if self.closed else self.labels()):
            raise InputError(f"the root {root} is not an element of the schema", source=self.dtd)
        return self if root is None else replace(self, root=root)

    def natural_roots(self) -> list[str]:
        """The root, or else the elements that no other contains."""
        if self.root is not None:
            return [self.root]
        contained = {child for label, rule in self.rules.items() for child in symbols(rule) if child != label}
        return [label for label in self.rules if label not in contained]

    def the_root(self) -> str:
        if len(roots := self.natural_roots()) != 1:
            why = f"no other element contains {listed(roots)}" if roots else "every element is contained in another"
            raise InputError(f"the root is unclear, since {why}: name it with --root", source=self.dtd)
        return roots[0]

    def __str__(self) -> str:
        from solver.schema.formats.dims import write_schema

        return write_schema(self)

    def __repr__(self) -> str:
        if self.closed:
            return f"<Schema from {self.dtd or 'a DTD'}: {len(self.rules)} rules, root {self.root}>"
        return f"parse_schema({str(self)!r})"
