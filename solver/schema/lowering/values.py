"""The names, attributes and text of an element that is lowered to a tree grammar."""

from collections.abc import Iterator
from dataclasses import replace

from solver.expr.interval import ONCE, OPTIONAL, STAR
from solver.schema.analysis.unfolding import Variant
from solver.schema.lowering.terms import NO_TEXT, Terms
from solver.schema.model.aspects import ATTRIBUTES, NAMESPACES, leaves_out_attribute
from solver.schema.model.children import SKIPPED, Names
from solver.schema.model.declarations import Attribute, Text, Type, Wildcard
from solver.schema.model.grammar import GrammarTerm, terms_below
from solver.schema.model.name_classes import ANY_NAME, NO_NAME, NameClass, names_of
from solver.schema.model.schema import Schema
from solver.schema.validation.single_type.attributes import ALWAYS_ALLOWED, XSI_NIL, XSI_TYPE
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.datatypes.datatype import NO_SCOPE, Datatype
from solver.xml.documents.names import XML, expanded, from_braces, local_part, namespace_of

_ANY_TEXT = BUILT_IN["string"]


class ValueLowering:
    """What one side alone ignores can be anything there. What both ignore is left for the patterns to take out."""

    def __init__(self, names: Names, other: Schema, is_ours: bool) -> None:
        self._names, self._schema, self._is_ours = names, names.schema, is_ours
        self._ignored_alone = self._schema.ignore - other.ignore
        self._has_names_without_colons = is_ours and other.grammar is not None
        # The xsi attributes are XSD's own affair. They are left out of the comparison, unless RELAX NG names them.
        terms = terms_below(other.grammar.contents.values()) if other.grammar and not is_ours else ()
        named = {names.key(name) for term in terms if term.kind == "attribute" for name in term.names.names}
        self._compared_instructions = {
            one for one in ALWAYS_ALLOWED if is_ours or other.globals or names.key(one) in named
        }
        globals = self._schema.globals
        has_unread = globals and not names.by_local_part
        self.unread = NameClass(namespaces=frozenset(globals.unread)) if globals and has_unread else NO_NAME

    def name(self, name: str) -> str:
        """As the grammar has it. Of a DTD's prefixes, only xml: is known to have a namespace."""
        if name.startswith("xml:") and not self._names.by_local_part:
            return expanded(XML, local_part(name))
        return self._names.key(name)

    def names_in(self, wildcard: Wildcard) -> NameClass:
        if not self._names.by_local_part:
            return wildcard.names
        takes_some = wildcard.negated or wildcard.namespaces
        return ANY_NAME.without(names_of(map(local_part, wildcard.excluded))) if takes_some else NO_NAME

    def gaps_in_names(self, governing: GoverningType) -> Iterator[str]:
        """A DTD's names are as they are written, so their namespaces are up to the document."""
        if self._schema.globals or self._names.by_local_part:
            return
        attributes = (name for name in governing.type.attributes if not self._schema.ignores_attribute(name))
        for name in (governing.element.name, *attributes):
            if name == "xmlns" or (":" in name and not name.startswith("xml:")):
                yield f"{name} may put a name in any namespace; --ignore {NAMESPACES} looks past that"

    def sees_instructions(self, variant: Variant) -> bool:
        needed = {XSI_TYPE: variant.names_its_type, XSI_NIL: variant.is_nil}
        return not any(is_needed and self._schema.ignores_attribute(name) for name, is_needed in needed.items())

    def checked(self, governing: GoverningType) -> dict[str, Attribute]:
        """Its attributes that are not ignored, by their names in the grammar."""
        declared = self._declared(governing.type).items()
        return {self.name(name): one for name, one in declared if not self._schema.ignores_attribute(name)}

    def with_text(self, children: GrammarTerm, governing: GoverningType, terms: Terms) -> GrammarTerm:
        text, element = governing.text, governing.element
        if text is Text.BLANK:
            return children
        if text is Text.ANY:
            return terms.joined("interleave", [children, terms.joined("text")])
        if text is Text.NONE:
            return terms.data(NO_TEXT)
        has_a_default = element.default is not None and text.has(element.default, dict(element.scope))
        return terms.joined("choice", map(terms.data, [self._values(text), *([NO_TEXT] if has_a_default else [])]))

    def attributes(self, governing: GoverningType, terms: Terms) -> Iterator[GrammarTerm]:
        type = governing.type
        if ATTRIBUTES in self._ignored_alone:
            yield terms.repeated(terms.attribute(ANY_NAME, _ANY_TEXT), STAR)
            return
        free = {from_braces(what[1:]): Attribute(_ANY_TEXT) for what in self._ignored_alone if what[0] == "@"}
        declared = {name: one for name, one in self._declared(type).items() if self._is_lowered(name, one)}
        attributes = {self.name(name): one for name, one in (declared | self._instructions(governing) | free).items()}
        for name, attribute in attributes.items():
            own = Terms(attribute.place or terms.place, terms.designator)
            values = _ANY_TEXT if leaves_out_attribute(self._ignored_alone, name) else self._values(attribute.values)
            is_required = attribute.required and not self._schema.ignores_attribute(name)
            yield own.repeated(own.attribute(names_of([name]), values), ONCE if is_required else OPTIONAL)
        if wildcard := type.other_attributes:
            instructions = self._compared_instructions if self._schema.globals and type is not SKIPPED else ()
            others = self.names_in(wildcard).without(names_of(map(self.name, [*attributes, *instructions])))
            others = others.intersection(self.unread) if wildcard.process == "strict" else others
            yield terms.repeated(terms.attribute(others, _ANY_TEXT), STAR)

    def _is_lowered(self, name: str, attribute: Attribute) -> bool:
        """With namespaces ignored, their declarations are no attributes. One that they require can never be met."""
        is_a_declaration = self._names.by_local_part and name.partition(":")[0] == "xmlns"
        return not is_a_declaration or (attribute.required and not self._is_ours)

    def _declared(self, type: Type) -> dict[str, Attribute]:
        """Its own, and the global ones that its wildcard looks up."""
        wildcard, globals = type.other_attributes, self._schema.globals
        if not (wildcard and globals) or wildcard.process == "skip":
            return dict(type.attributes)
        own = set(map(self._names.key, type.attributes))
        found = {
            name: replace(attribute, required=False, default=None)
            for name, attribute in globals.attributes.items()
            if self._names.matches(wildcard, name) and self._names.key(name) not in own and name not in ALWAYS_ALLOWED
        }
        return found | dict(type.attributes)

    def _instructions(self, governing: GoverningType) -> dict[str, Attribute]:
        """The xsi attributes that are compared."""
        element, type = governing.element, governing.type
        if not self._schema.globals or type is SKIPPED:
            return {}
        hints = () if self._is_ours else self._compared_instructions - {XSI_TYPE, XSI_NIL}
        found = {name: ALWAYS_ALLOWED[name] for name in sorted(hints)}
        if type.key != element.type.key:
            namespace = namespace_of(type.key)
            written = ("type:" if namespace else "") + local_part(type.key)
            found[XSI_TYPE] = Attribute(BUILT_IN["QName"].only({written: {"type": namespace}}), required=True)
        if element.nillable and element.is_declared:
            value = BUILT_IN["boolean"].only({"true" if governing.is_nil else "false": NO_SCOPE})
            found[XSI_NIL] = Attribute(value, required=governing.is_nil)
        return found

    def _values(self, values: Datatype) -> Datatype:
        values, globals = self._schema.constraints.values(values), self._schema.globals
        if globals:
            return values.in_version_1_0 if self._is_ours and globals.version == "1.0" else values
        # Namespaces in XML forbids a colon in the IDs of a DTD too, and RELAX NG knows no other documents.
        is_narrowed = self._has_names_without_colons and values.roles and values.choices is None
        return BUILT_IN[values.name] if is_narrowed else values
