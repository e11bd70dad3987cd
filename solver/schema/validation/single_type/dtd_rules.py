"""What XML 1.0 asks of a document under a DTD, besides what its elements' types say."""

import re

from solver.schema.model.aspects import ATTRIBUTES, TEXT
from solver.schema.model.declarations import Text
from solver.schema.model.schema import Schema
from solver.schema.reports.violations import Violation
from solver.schema.validation.single_type.automaton import GOVERNING, TEXTS, State
from solver.schema.validation.single_type.listeners import Listener
from solver.schema.validation.single_type.standalone import Standalone
from solver.schema.validation.single_type.validator import Validator
from solver.xml.documents.layout import TAG

_SPACE_BY_NUMBER = r"&#(?:x0*(?:20|[9aAdD])|0*(?:32|9|10|13));"
# Also where the end of a chunk cuts it short.
_MAY_HAVE_A_SPACE_BY_NUMBER = re.compile(rf"{_SPACE_BY_NUMBER}|&#?\w*\Z".encode())


class DtdRules(Listener):
    """It follows tags only in a document with an entity that is empty."""

    def __init__(self, validator: Validator) -> None:
        self._validator, self._reader = validator, validator.log.reader
        self._current = validator.listening.stream.current
        self._is_standalone = False
        schema, parser = validator.automaton.schema, self._reader.parser
        # Defaults from the document's own DTD, which may be another than the schema, are not its attributes.
        parser.specified_attributes = True
        # Even a comment is too much in an EMPTY element, and a CDATA section is text even if it is blank.
        parser.CommentHandler = parser.ProcessingInstructionHandler = self._markup
        parser.StartCdataSectionHandler = lambda: self._as_text("<![CDATA[")
        self._is_thorough = bool(schema.declarations) and (schema.checks(TEXT) or schema.checks(ATTRIBUTES))
        if self._is_thorough:
            parser.XmlDeclHandler = self._declaration
            self._reader.entities.on_undeclared = self._undeclared
        if schema.declarations and schema.checks(TEXT):
            self._reader.once_seen[_MAY_HAVE_A_SPACE_BY_NUMBER] = self._look_at_spaces

    def _declaration(self, _version: object, _encoding: object, standalone: int) -> None:
        self._is_standalone |= standalone == 1

    def at_the_root(self, name: str, attributes: list[str]) -> None:
        """The handler for the first tag, by which the DOCTYPE has been read."""
        self._validator.before_the_root()
        if self._is_thorough:
            self._prepare(self._validator.automaton.schema)
        self._validator.listening.resume(name, attributes)

    def _prepare(self, schema: Schema) -> None:
        validator, entities = self._validator, self._reader.entities
        for (file, line), message, _ in schema.flaws:
            validator.log.add(Violation(file, line, 1, "/", message, None))
        has_external_parts = entities.doctype and (entities.doctype.is_external or entities.has_parameters)
        if self._is_standalone and has_external_parts:
            validator.listening.add(Standalone(schema, validator.log))
        has_spaces = entities.external or any(re.search(_SPACE_BY_NUMBER, text) for text in entities.general.values())
        if schema.checks(TEXT) and has_spaces:
            self._look_at_spaces()
        if schema.checks(TEXT) and any(text[:1] in ("", "&") and "#" not in text for text in entities.general.values()):
            validator.listening.add(self)

    def _markup(self, *_: str) -> None:
        if (state := self._current())[TEXTS] is not None and state[GOVERNING].text is Text.NONE:
            self._validator.check_text(state, "", False)

    def _as_text(self, markup: str) -> None:
        if (state := self._current())[TEXTS] is not None:
            self._validator.check_text(state, markup, False)

    def _undeclared(self, name: str) -> None:
        self._validator.report(self._current(), f"the DTD does not declare the entity &{name};")

    def opened(self, state: State, name: str, attributes: list[str]) -> None:
        """A reference to an empty entity gives no event, but it is content."""
        tag = TAG.match(self._written()) if GOVERNING in state and state[GOVERNING].text is Text.NONE else None
        if tag and tag[0][:1] == b"<" and not tag[0].endswith(b"/>") and tag.string[tag.end() :][:1] == b"&":
            self._markup()

    def _written(self) -> bytes:
        return self._reader.entities.open[-1][0].GetInputContext() or b""

    def _look_at_spaces(self) -> None:
        """Between children, a space is allowed only as itself. Unbuffered, a reference is an event of its own."""
        append = self._validator.listening.stream.texts.append

        def text(characters: str) -> None:
            state = self._current()
            is_suspect = len(characters) == 1 and characters.isspace() and GOVERNING in state
            if is_suspect and state[GOVERNING].text is Text.BLANK and (reference := self._space_by_number()):
                self._as_text(reference)
            append(characters)

        self._reader.switch_text(text)

    def _space_by_number(self) -> str | None:
        written = self._written()[:200].decode(errors="replace")
        if entity := re.match(r"&([^#;]+);", written):
            replacement = self._reader.entities.general.get(entity[1], "")
            written = "" if "<" in replacement else replacement.strip()
        reference = re.match(_SPACE_BY_NUMBER, written)
        return reference[0] if reference else None
