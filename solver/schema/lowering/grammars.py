"""An XSD, a DTD or a `.dims` schema as a tree grammar, the form that RELAX NG has.

The grammar cannot say all that an XSD can. So it errs on the safe side: on our side it has at least the schema's
documents, and on theirs at most. Where even that fails, as with a key on their side, the element has a *gap*, and a
comparison that meets a gap cannot say yes.
"""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from solver.base import deadline
from solver.expr.facts import symbols
from solver.expr.interval import STAR
from solver.expr.nodes import Choice, Expr, Repeat, Symbol, fold
from solver.schema.analysis.unfolding import Variant, Variants
from solver.schema.lowering.terms import NOWHERE, Terms
from solver.schema.lowering.values import ValueLowering
from solver.schema.model.aspects import CONSTRAINTS, ORDER
from solver.schema.model.children import SKIPPED, Children, Names
from solver.schema.model.declarations import Attribute, Element, Wildcard
from solver.schema.model.grammar import Grammar, GrammarTerm
from solver.schema.model.id_types import ID
from solver.schema.model.name_classes import NO_NAME, NameClass, names_of
from solver.schema.model.schema import Schema
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.xml.datatypes.datatype import Datatype
from solver.xml.documents.names import shown


class Lowered(NamedTuple):
    """The grammar, with what else is known of each of its elements, by the element's number."""

    grammar: Grammar
    origins: dict[int, Variant]
    gaps: dict[int, list[str]]
    id_types: dict[int, dict[str, str]]  # by the names of its attributes


def lowered(schema: Schema, other: Schema, is_ours: bool) -> Lowered:
    """For a comparison with `other`. What both ignore stays in the grammar, for its patterns to take out."""
    return _Lowering(schema, other, is_ours).result()


def lowered_alone(schema: Schema) -> Lowered:
    """At least the schema's documents, each in one order. An element that a wildcard takes has a number of its own."""
    rooted = schema if schema.globals else schema.with_roots(schema.possible_roots())
    return _Lowering(rooted, Schema(None, {}, ignore=frozenset([ORDER])), is_ours=True, marks_wildcards=True).result()


class _Lowering:
    def __init__(self, schema: Schema, other: Schema, is_ours: bool, marks_wildcards: bool = False) -> None:
        self._schema, self._is_ours, self._marks_wildcards = schema, is_ours, marks_wildcards
        self._names, self._variants = Names(schema), Variants(schema)
        self._values = ValueLowering(self._names, other, is_ours)
        # If order is nothing to them, one order of ours stands for all.
        self._needs_no_bags = is_ours and not other.checks(ORDER)
        self._elements: dict[tuple[str, Variant, NameClass], GrammarTerm] = {}
        self._pending: list[tuple[GrammarTerm, Variant]] = []
        self._children_terms: dict[object, GrammarTerm] = {}

    def result(self) -> Lowered:
        schema, contents = self._schema, dict[int, GrammarTerm]()
        roots = schema.named_roots or [label for labels in self._names.globals.values() for label in labels]
        start = Terms(NOWHERE, "").joined("choice", [one for label in roots for one in self._declared(label)])
        governing: dict[int, GoverningType] = {}
        for term, (element, type, is_nil, _) in self._pending:  # grows as it goes
            deadline.check()
            own = governing[term.number] = GoverningType(self._names, element, type, type.rule, is_nil, False)
            contents[term.number] = self._content(
                own, Terms(type.place or term.place, type.designator or term.designator)
            )
        origins = {term.number: variant for term, variant in self._pending}
        gaps = {number: [*self._gaps(own)] for number, own in governing.items()}
        return Lowered(Grammar(start, contents, False, {}, None), origins, gaps, self._id_types(governing))

    def _id_types(self, governing: dict[int, GoverningType]) -> dict[int, dict[str, str]]:
        """Our references count only if each leads to an ID that is listed here."""
        constraints = self._schema.constraints
        if not constraints.are_checked or (self._is_ours and self._schema.traits.may_repeat_ids):
            return {}
        has_other_ids = any(ID in self._other_roles(own) for own in governing.values()) or constraints.have_gaps
        has_references = constraints.checks_references and not (self._is_ours and has_other_ids)
        kept = (ID, "IDREF", "IDREFS") if has_references else (ID,)
        return {
            number: {name: type for name, one in self._values.checked(own).items() if (type := _id_type(one)) in kept}
            for number, own in governing.items()
        }

    def _other_roles(self, governing: GoverningType) -> set[str]:
        """The roles of its values for which RELAX NG has no ID-type."""
        attributes = self._values.checked(governing).values()
        roles = {role for attribute in attributes if not _id_type(attribute) for role in attribute.values.roles}
        return roles | governing.text.roles if isinstance(governing.text, Datatype) else roles

    def _gaps(self, governing: GoverningType) -> Iterator[str]:
        element, name = governing.element, governing.name
        if element.doubt:
            yield element.doubt
        if element.alternatives:
            yield f"{name} uses xs:alternative, which only validation follows"
        if self._is_ours:
            yield from self._values.gaps_in_names(governing)
            return
        if not self._schema.checks(CONSTRAINTS):
            return
        datatypes = [governing.text, *(attribute.values for attribute in self._values.checked(governing).values())]
        dropped = [f"the {key.kind} {shown(key.name)}" for key in governing.keys]
        dropped += [f"a value of type {role}" for role in sorted(self._other_roles(governing))]
        if governing.assertions or any(isinstance(one, Datatype) and one.all_assertions for one in datatypes):
            dropped.append("an assertion")
        for what in dropped:
            yield f"{what} in {name} is not compared across formats; --ignore {CONSTRAINTS} looks past that"

    def _declared(self, label: str, designator: str = "", is_wild: bool = False) -> list[GrammarTerm]:
        if not isinstance(element := self._schema.declaration(label), Element):
            return []
        names = names_of([self._values.name(element.name)])
        mark = "/" if self._schema.globals else ""
        return self._element(element, names, designator or mark + shown(element.name), is_wild)

    def _element(self, element: Element, names: NameClass, designator: str, is_wild: bool = False) -> list[GrammarTerm]:
        """One for each value of xsi:type and xsi:nil that makes a difference."""
        terms = []
        for plain in self._variants.of(element) if names != NO_NAME else ():
            variant = plain._replace(is_wild=is_wild)
            # Without the attribute, it is not known which variant a document means.
            if self._is_ours or self._values.sees_instructions(variant):
                if (key := (designator, variant, names)) not in self._elements:
                    number, place = len(self._pending) + 1, element.place or NOWHERE
                    self._elements[key] = GrammarTerm("element", place, designator, names=names, number=number)
                    self._pending.append((self._elements[key], variant))
                terms.append(self._elements[key])
        return terms

    def _content(self, governing: GoverningType, terms: Terms) -> GrammarTerm:
        key = id(governing.type), governing.children.rule, governing.children.open_content, terms
        if key not in self._children_terms:
            self._children_terms[key] = self._children(governing, terms)
        content = self._values.with_text(self._children_terms[key], governing, terms)
        return terms.joined("group", [*self._values.attributes(governing, terms), content])

    def _children(self, governing: GoverningType, terms: Terms) -> GrammarTerm:
        children, is_ordered = governing.children, bool(governing.order) or self._needs_no_bags

        def step(node: Expr, below: list[GrammarTerm]) -> GrammarTerm:
            if isinstance(node, Symbol):
                return terms.joined("choice", self._taking(node.name, governing))
            if isinstance(node, Repeat):
                return terms.repeated(below[0], node.interval, "repeat" if is_ordered else "bag")
            return terms.joined(
                "choice" if isinstance(node, Choice) else "group" if is_ordered else "interleave", below
            )

        whole = fold(children.rule, step)[children.rule]
        if (opening := children.open_content) is None:
            return whole
        others = terms.repeated(terms.joined("choice", self._taking(opening.label, governing, is_open=True)), STAR)
        is_after = opening.only_after and self._schema.checks(ORDER)
        return terms.joined("group" if is_after else "interleave", [whole, others])

    def _taking(self, label: str, governing: GoverningType, is_open: bool = False) -> list[GrammarTerm]:
        """The elements that a label of the rule takes."""
        if not isinstance(wildcard := self._schema.declarations.get(label), Wildcard):
            site = governing.type.sites.get(self._schema.name_of(label))
            return self._declared(label, site.designator if site else "")
        names = self._values.names_in(wildcard)
        if not self._is_ours:
            names = names.without(self._preferred(governing.children, wildcard, is_open))
        if wildcard.process == "skip":
            return self._skipped(names)
        terms = [
            term
            for name, labels in self._names.globals.items()
            for label in (labels if names.has(name) else ())
            for term in self._declared(label, is_wild=self._marks_wildcards)
        ]
        undeclared = names.without(names_of(self._names.globals))
        terms += self._skipped(undeclared.intersection(self._values.unread))
        if wildcard.process == "lax":
            anything = self._names.undeclared("*", needs_a_type=False)
            terms += self._element(anything, undeclared.without(self._values.unread), "*")
        return terms

    def _skipped(self, names: NameClass) -> list[GrammarTerm]:
        return self._element(Element("*", SKIPPED, is_declared=False), names, "*")

    def _preferred(self, children: Children, wildcard: Wildcard, is_open: bool) -> NameClass:
        """The names for which a wildcard may have to yield to another particle. Only in XSD 1.0 does it never."""
        globals = self._schema.globals
        assert globals
        is_plain = globals.version == "1.0" and (globals.is_version_stated or wildcard.process == "skip")
        if is_plain and not self._names.by_local_part:
            return NO_NAME
        others = (children.wildcards[label] for label in symbols(children.rule) if label in children.wildcards)
        return reduce(
            NameClass.union, map(self._values.names_in, others if is_open else ()), names_of(children.declared)
        )


def _id_type(attribute: Attribute) -> str:
    """Empty unless it is an ID or a reference as RELAX NG has them: the whole value, with no default."""
    values = attribute.values
    role = "IDREFS" if values.item and values.item.role == "IDREF" else values.role
    return role if role and role != "ENTITY" and attribute.default is None else ""
