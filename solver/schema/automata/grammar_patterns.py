"""The patterns of a schema as it is read: without what is ignored, and with the root that was asked for."""

from functools import partial

from solver.base import deadline
from solver.base.errors import InputError, OutOfReach
from solver.base.phrases import listed
from solver.schema.automata.patterns import (
    EMPTY,
    NOT_ALLOWED,
    TEXT,
    ElementPattern,
    Pattern,
    choice,
    elements_among,
    made,
    rebuilt,
)
from solver.schema.model.aspects import ATTRIBUTES, NAMESPACES, TEXT as TEXTS, leaves_out_attribute
from solver.schema.model.grammar import Grammar, GrammarTerm, Kind
from solver.schema.model.id_types import id_check
from solver.schema.model.name_classes import ANY_NAME, NameClass, names_of
from solver.xml.documents.names import from_braces, local_part, namespace_of

_CONSTANTS = {"empty": EMPTY, "notAllowed": NOT_ALLOWED, "text": TEXT}
_UNORDERED: dict[Kind, Kind] = {"group": "interleave", "oneOrMore": "bag"}


class Patterns:
    """What is ignored is taken out of a document, which is then valid if it could be put back in some way.

    Order stays in the patterns, for the validator to forget it. `as_bags` takes it out of them.
    """

    def __init__(self, grammar: Grammar, ignore: frozenset[str], root: str | None, as_bags: bool = False) -> None:
        if grammar.unknown_type:
            raise OutOfReach(grammar.unknown_type)
        self.grammar, self.ignore, self._as_bags = grammar, ignore, as_bags
        self.id_types = id_check(grammar, ignore).types
        self._known: dict[tuple[GrammarTerm, bool], Pattern] = {}
        self.start = self._of(grammar.start) if root is None else self._only(root)
        self.document = ElementPattern(grammar.start, ANY_NAME, lambda: self.start)

    def name(self, name: str) -> str:
        """As a document's name is compared."""
        return local_part(name) if NAMESPACES in self.ignore else name

    def skips(self, attribute: str) -> bool:
        return leaves_out_attribute(self.ignore, attribute)

    def _only(self, root: str) -> Pattern:
        roots, wanted = elements_among(self._of(self.grammar.start).leaves), from_braces(root)
        kept = []
        for one in roots:
            known = {self.name(wanted), *(name for name in one.names.names if local_part(name) == wanted)}
            if names := [name for name in known if one.names.has(name)]:
                kept.append(ElementPattern(one.term, names_of(names), partial(self._content, one.term)))
        if not kept:
            words = dict.fromkeys(word for one in roots for word in one.names.words("element"))
            raise InputError(f"{root} cannot be the root: the schema starts with {listed(words) or 'nothing'}")
        return choice(kept)

    def _content(self, element: GrammarTerm) -> Pattern:
        return self._of(self.grammar.contents[element.number])

    def _of(self, term: GrammarTerm, is_value: bool = False) -> Pattern:
        if (term, is_value) not in self._known:
            deadline.check()
            self._known.setdefault((term, is_value), self._made(term, is_value))
        return self._known[term, is_value]

    def _made(self, term: GrammarTerm, is_value: bool) -> Pattern:
        if term.kind in ("text", "data", "list") and not is_value and TEXTS in self.ignore:
            return EMPTY
        if term.kind in _CONSTANTS:
            return _CONSTANTS[term.kind]
        if term.kind == "element":
            return ElementPattern(term, self._names(term.names), partial(self._content, term))
        parts = [self._of(part, is_value or term.kind in ("attribute", "data", "list")) for part in term.parts]
        if term.kind == "attribute":
            return self._attribute(term.names, parts[0])
        if term.kind in ("data", "list"):
            return made(term.kind, tuple(parts), datatype=term.datatype)
        kind = _UNORDERED.get(term.kind, term.kind) if self._as_bags and not is_value else term.kind
        return rebuilt(kind, parts, term.interval)

    def _attribute(self, names: NameClass, value: Pattern) -> Pattern:
        if ATTRIBUTES in self.ignore:
            return EMPTY
        named = [from_braces(one[1:]) for one in self.ignore if one.startswith("@")]
        skipped = [name for name in (*names.names, *named) if names.has(name) and self.skips(name)]
        may_be_skipped = bool(skipped or (named and names.is_infinite))
        kept = self._names(names.without(names_of(skipped)))
        own = made("attribute", (value,), kept) if kept.names or kept.is_infinite else NOT_ALLOWED
        return choice([own, EMPTY]) if may_be_skipped else own

    def _names(self, names: NameClass) -> NameClass:
        """With namespaces ignored, the local parts that it has in some namespace."""
        if NAMESPACES not in self.ignore:
            return names
        present = {local_part(name) for name in names.names if names.has(name)}
        if not names.is_infinite:
            return names_of(present)
        designators = {
            local: {namespace_of(name) for name in names.names if local_part(name) == local}
            for local in map(local_part, names.names)
        }
        lacking = [local for local, own in designators.items() if not names.has_others and names.namespaces <= own]
        return ANY_NAME.without(names_of(set(lacking) - present))
