"""`ure arrange`: a document with its children in an order that the schema accepts."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.files import FilePath
from solver.base.phrases import counted
from solver.decide.result import Result
from solver.schema.instances.reordering.general import GeneralReorderer
from solver.schema.instances.reordering.single_type import Reorderer
from solver.schema.model.aspects import ORDER
from solver.schema.model.schema import Schema
from solver.schema.validation.general import validating as by_grammar
from solver.schema.validation.results import result_of
from solver.schema.validation.single_type.automaton import automaton_of
from solver.schema.validation.single_type.streaming import run
from solver.schema.validation.single_type.validator import Validator
from solver.xml.documents.encoding import as_utf8, encoding_of
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Held

_MOST_ROUNDS = 6


@dataclass(frozen=True, repr=False)
class Arrangement(Result):
    """For a yes, `witness` is the document as text, and `content` is its bytes in the encoding that it had."""

    content: bytes | None = field(default=None, compare=False)


class DocumentSource(NamedTuple):
    """The file that the bytes came from, and whether the entities beside it are read."""

    path: FilePath | None
    load_entities: bool


def arrange_document(schema: Schema, document: str | bytes, origin: DocumentSource) -> Result:
    """A yes has the reordered document as its witness, which has been validated again."""
    if not schema.checks(ORDER):
        raise InputError("order cannot be ignored when it is to be mended")
    original = document.encode(errors="surrogatepass") if isinstance(document, str) else document
    reader = _reader(schema, document, origin)
    reader.warn_of_own_declarations()
    verdict = _validated(schema, reader)
    text = document.removeprefix("\ufeff") if isinstance(document, str) else None
    if verdict.answer != "no":
        return _arranged(verdict, text or _decoded(original, reader.name), original, 0)
    text, reordered = text or _decoded(original, reader.name), 0
    # A child that a wildcard had is put in order within only once it has moved to its declaration.
    for _ in range(_MOST_ROUNDS):
        reorderer = _reorderer(schema, text, _reader(schema, text, origin))
        if (verdict := reorderer.run_to_the_end()).answer != "yes":
            return verdict
        text, reordered = reorderer.layout.rewritten().decode(), reordered + reorderer.reordered
        content = text.encode() if isinstance(document, str) else _encoded(text, original, reader.name)
        verdict = _validated(schema, _reader(schema, text if isinstance(document, str) else content, origin))
        if verdict.answer != "no":
            return _arranged(verdict, text, content, reordered)
        if not reorderer.reordered:
            break
    return Result("unknown", verdict.method, f"the order that was found is not valid: {verdict.reason}")


def _reader(schema: Schema, document: str | bytes, origin: DocumentSource) -> Reader:
    return Reader(
        Held(document, origin.path),
        schema.supplier,
        namespaces=bool(schema.globals or schema.grammar),
        load_entities=origin.load_entities,
    )


def _reorderer(schema: Schema, text: str, reader: Reader) -> Reorderer | GeneralReorderer:
    return (GeneralReorderer if schema.grammar else Reorderer)(schema, text, reader)


def _validated(schema: Schema, reader: Reader) -> Result:
    if schema.grammar:
        return result_of(schema, by_grammar.run(by_grammar.validator_for(schema, reader)).violations)
    return run(Validator(automaton_of(schema), reader, all_errors=False), reader)


def _decoded(original: bytes, name: str) -> str:
    return b"".join(as_utf8(iter([original]), name)).decode(errors="replace")


def _encoded(text: str, original: bytes, name: str) -> bytes:
    encoding, mark = encoding_of(original[:1_000], name)
    return original[:mark] + text.encode(encoding)


def _arranged(verdict: Result, text: str, content: bytes, reordered: int) -> Result:
    if verdict.answer != "yes":
        return verdict
    reason = f"the children of {counted(reordered, 'element')} were put in order" if reordered else verdict.reason
    details = {**verdict.details, "reordered": reordered}
    return Arrangement("yes", verdict.method, reason, text, details=details, content=content)
