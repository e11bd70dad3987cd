"""Validate a document against its own DOCTYPE, in the one pass that reads both."""

from dataclasses import replace

from solver.decide.result import Result
from solver.expr.nodes import EMPTY
from solver.schema.formats.dtd import Declared
from solver.schema.model.aspects import Ignore
from solver.schema.model.declarations import Element, Type
from solver.schema.model.schema import Schema
from solver.schema.validation.compiled.running import Attempt
from solver.schema.validation.options import ValidationOptions
from solver.schema.validation.single_type.automaton import Automaton, Edge, State
from solver.schema.validation.single_type.history import History
from solver.schema.validation.single_type.streaming import run
from solver.schema.validation.single_type.validator import Validator
from solver.xml.documents.declarations import stop_watching
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Document, Held


class _DoctypeValidator(Validator):
    """Until the root opens, a schema with one element stands in, to say how the real one will be read."""

    def __init__(self, reader: Reader, ignore: Ignore, options: ValidationOptions) -> None:
        placeholder = Schema("root", {"root": EMPTY}, declarations={"root": Element("root", Type(EMPTY))})
        super().__init__(Automaton(placeholder.read(ignore=ignore)), reader, options.all_errors)
        self._is_a_fragment, self.log.can_be_mended = options.fragment, options.suits_arrange
        self._declared = Declared(reader.parser, reader.entities)

    def enter(self, state: State, name: str, earlier: History = None) -> Edge:
        if state is self.document and self.automaton.schema.counts_only:
            self.before_the_root()  # the handlers for counts alone have no step for that
        return super().enter(state, name, earlier)

    def before_the_root(self) -> None:
        self.take_up(Automaton(self._schema()))

    def _schema(self) -> Schema:
        reader, doctype = self._reader, self._reader.entities.doctype
        stop_watching(reader.parser)
        if doctype is None:
            raise reader.fault("it has no DOCTYPE to be validated against")
        if doctype.unread:
            raise doctype.unread[0]
        root = None if self._is_a_fragment else doctype.root
        return replace(self._declared.schema(), root=root, ignore=self.automaton.schema.ignore)


def validate_by_doctype(document: Document | Held, ignore: Ignore, options: ValidationOptions) -> Result:
    """`validate --doctype`: the schema is the document's internal and external subset."""
    reader = options._replace(warns_of_doctype=False).reader(document)
    validator = _DoctypeValidator(reader, ignore, options)
    validator.shortcut = Attempt(document, options._replace(known_files=None)).at_the_root  # its schema is its own
    return run(validator, reader)
