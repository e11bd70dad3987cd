"""Two schemas of any formats as the patterns that one direction of a comparison reads."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from solver.schema.analysis.unfolding import Variant
from solver.schema.automata.grammar_patterns import Patterns
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.automata.parikh_view import ParikhView
from solver.schema.automata.patterns import ElementPattern
from solver.schema.inclusion.roots import with_its_roots
from solver.schema.lowering.grammars import lowered
from solver.schema.model.aspects import CONSTRAINTS, IMPORTS, NAMESPACES, ORDER
from solver.schema.model.grammar import IdTypes
from solver.schema.model.schema import Schema
from solver.xml.documents.names import local_part


class GrammarSide:
    """One schema in a comparison with `other`. Our documents are asked about, and theirs must include them."""

    def __init__(self, schema: Schema, other: Schema, is_ours: bool) -> None:
        self._other, self._is_ours = other, is_ours
        self._origins: dict[int, Variant] = {}
        self._id_types: dict[int, dict[str, str]] = {}
        self.gaps: dict[int, list[str]] = {}  # by the number of an element
        if schema.grammar:
            self.schema, self.patterns = schema, hedge_automaton_of(schema).patterns
            # If order is nothing to them, one order of ours stands for all.
            if not schema.checks(ORDER) and (other.checks(ORDER) or not is_ours):
                self.patterns = Patterns(schema.grammar, schema.ignore, schema.root, as_bags=True)
            return
        self.schema = with_its_roots(schema, other) if is_ours else schema
        grammar, self._origins, self.gaps, self._id_types = lowered(self.schema, other, is_ours)
        self.patterns = Patterns(grammar, (schema.ignore & other.ignore) - {NAMESPACES}, None)

    def id_types_at(self, element: ElementPattern, name: str) -> Mapping[str, str]:
        """For the attributes of that element under that name."""
        return self._id_types.get(element.term.number) or self.patterns.id_types.get(name, {})

    @cached_property
    def id_types(self) -> IdTypes:
        """By the names of elements. Of a lowered schema, those that some element of the name has."""
        found = {name: dict(own) for name, own in self.patterns.id_types.items()}
        for number, own in self._id_types.items():
            name = self._origins[number].element.name
            found.setdefault(name if self.schema.checks(NAMESPACES) else local_part(name), {}).update(own)
        return {name: own for name, own in found.items() if own}

    def view(self) -> ParikhView:
        view = ParikhView(replace(self.schema, grammar=self.patterns.grammar), self.patterns, origins=self._origins)
        view.reading = self.schema
        return view

    def doubts(self) -> Iterator[str]:
        """What stands in the way of a yes, whichever elements the comparison meets."""
        schema = self.schema
        for missing in schema.globals.unread.values() if schema.globals and schema.checks(IMPORTS) else ():
            yield f"a missing file was not compared ({missing.cause}); --ignore {IMPORTS} goes on without it"
        if not self._is_ours:
            return
        yield from (gap for gaps in self.gaps.values() for gap in gaps)
        if schema.globals and not self.patterns.start.leaves:
            yield "an XSD has no element that can be a root, so nothing was compared"
        # Lowering lets in whatever one side alone ignores, unless that is a namespace.
        alone = schema.ignore - self._other.ignore - {ORDER, CONSTRAINTS, IMPORTS}
        for aspect in sorted(alone if schema.grammar else alone & {NAMESPACES}):
            yield f"only one side is read without {aspect}, which was not compared"
