"""DTDs as schemas. By default they are read as in the paper: for the counts of children alone."""

from dataclasses import replace
from pathlib import Path
from xml.parsers import expat

from solver.base.errors import InputError
from solver.expr.interval import STAR
from solver.expr.nodes import EMPTY, Expr, Repeat, Symbol, choice
from solver.expr.parser import parse_content_model
from solver.schema.formats.dtd_flaws import Binding, attribute_flaws, model_flaws, notation_flaws, tokens_in
from solver.schema.model.aspects import BEYOND_COUNTS
from solver.schema.model.declarations import Attribute, Element, Place, Text, Type
from solver.schema.model.dtd_facts import DtdFacts, Flaw, Subject
from solver.schema.model.schema import Schema
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.datatypes.datatype import NO_SCOPE, Datatype
from solver.xml.documents.declarations import AttributeDeclaration, ElementDeclaration, watch_declarations
from solver.xml.documents.dtd_files import Supplier, read_dtd
from solver.xml.documents.entities import Entities

# A DTD knows nothing of namespaces, so its names may have colons.
_NAME = BUILT_IN["Name"]
_ATTRIBUTE_TYPES = {
    "CDATA": BUILT_IN["string"],
    "NMTOKEN": BUILT_IN["NMTOKEN"],
    "NMTOKENS": BUILT_IN["NMTOKENS"],
    "ID": replace(_NAME, name="ID", role="ID"),
    "IDREF": (_IDREF := replace(_NAME, name="IDREF", role="IDREF")),
    "IDREFS": replace(BUILT_IN["IDREFS"], item=_IDREF),
    "ENTITY": (_ENTITY := replace(_NAME, name="ENTITY", role="ENTITY")),
    "ENTITIES": replace(BUILT_IN["ENTITIES"], item=_ENTITY),
}


def parse_dtd(text: str, path: Path | None = None) -> Schema:
    """`path` is where the text came from. The files that it refers to are found from there."""
    declared = read_dtd(text, path, Declared)
    if not (schema := declared.schema()).rules:
        raise InputError("the DTD declares no element", source=str(path or "<text>"))
    supplier = Supplier(path, declared.entities.general, declared.entities.external) if path else None
    return replace(schema, dtd=str(path) if path else None, read_entities=supplier, ignore=BEYOND_COUNTS)


class Declared:
    """Gathers what a parser meets, in a DTD's files or in a document's DOCTYPE."""

    def __init__(self, parser: expat.XMLParserType, entities: Entities) -> None:
        self.entities = entities
        self._types: dict[str, Type] = {}
        self._take_anything: list[str] = []
        self._attributes: dict[str, dict[str, Attribute]] = {}
        self._rules: dict[str, Expr] = {}  # many elements share a model
        self._known: dict[tuple[str, str | None], Datatype] = {}
        self._bindings: list[Binding] = []
        self._flaws: list[Flaw] = []
        self._notations: list[tuple[str, Place]] = []
        self._needed_notations: list[tuple[str, Place]] = []
        self._internal: set[Subject] = set()
        watch_declarations(parser, self._element, self._attribute)
        parser.NotationDeclHandler = lambda name, *_: self._notations.append((name, self._place()))
        entities.on_unparsed = lambda notation: self._needed_notations.append((notation, self._place()))

    def schema(self) -> Schema:
        """The schema of all declarations that have been read."""
        anything = Repeat(choice(map(Symbol, self._types)), STAR) if self._take_anything else EMPTY
        types = self._types | {name: replace(self._types[name], rule=anything) for name in self._take_anything}
        elements = {
            name: Element(name, replace(type, attributes=self._attributes.get(name, {})), place=type.place)
            for name, type in types.items()
        }
        rules = {name: type.rule for name, type in types.items()}
        return Schema(None, rules, closed=True, declarations=elements, dtd_facts=self._facts())

    def _facts(self) -> DtdFacts:
        empty = {name for name, type in self._types.items() if type.text is Text.NONE}
        flaws = (
            *self._flaws,
            *attribute_flaws(self._bindings, dict(self._notations), empty),
            *notation_flaws(self._notations, self._needed_notations),
        )
        external = {name: str(where) for name, where in self.entities.external.items()}
        general = tuple((self.entities.general | external).items())
        return DtdFacts(frozenset(self.entities.unparsed), flaws, frozenset(self._internal), general)

    def _note_if_internal(self, subject: Subject) -> None:
        """One that comes out of a parameter entity counts as external."""
        (parser, _), *files = self.entities.open
        if not files and not (self.entities.has_parameters and (parser.GetInputContext() or b"")[:1] == b"%"):
            self._internal.add(subject)

    def _place(self) -> Place:
        parser, source = self.entities.open[-1]
        return Place(source, parser.CurrentLineNumber)

    def _element(self, declaration: ElementDeclaration) -> None:
        name, model = declaration
        if name in self._types:
            raise self.entities.fault(f"a second declaration of {name}")
        try:
            rule = self._rules.get(model) or self._rules.setdefault(model, _rule(model))
            Symbol(name)
        except InputError as error:
            raise self.entities.fault(error.message, type(error)) from None
        text = Text.NONE if model == "EMPTY" else Text.ANY if model == "ANY" or "#PCDATA" in model else Text.BLANK
        self._types[name] = Type(rule, ordered=True, other_attributes=None, text=text, place=self._place())
        if model == "ANY":
            self._take_anything.append(name)
        self._flaws += model_flaws(name, model, self._place())
        self._note_if_internal(Subject(name))

    def _attribute(self, declaration: AttributeDeclaration) -> None:
        element, name, written, default, is_required = declaration
        if name in (attributes := self._attributes.setdefault(element, {})):
            return  # the first declaration binds
        values = self._values(written, default if is_required else None)
        attributes[name] = Attribute(values, is_required and default is None, place := self._place(), default)
        self._bindings.append(Binding(declaration, self._values(written, None), place))
        self._note_if_internal(Subject(element, name))

    def _values(self, written: str, fixed: str | None) -> Datatype:
        return self._known.get(key := (written, fixed)) or self._known.setdefault(key, _values(written, fixed))


def _rule(model: str) -> Expr:
    if model in ("EMPTY", "ANY", "(#PCDATA)", "(#PCDATA)*"):
        return EMPTY
    return parse_content_model(model.replace("#PCDATA|", ""))


def _values(written: str, fixed: str | None) -> Datatype:
    values = _ATTRIBUTE_TYPES.get(written) or _one_of(BUILT_IN["token"], tokens_in(written))
    return values if fixed is None else _one_of(values, [fixed])


def _one_of(base: Datatype, texts: list[str]) -> Datatype:
    return base.only(dict.fromkeys(texts, NO_SCOPE))
