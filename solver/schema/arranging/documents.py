"""`ure arrange`: a document with its children in an order that the schema accepts."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.files import FilePath
from solver.base.phrases import counted
from solver.decide.result import Result
from solver.documents.encoding import as_utf8, encoding_of
from solver.documents.layout import Layout, Span
from solver.documents.reader import Reader
from solver.schema.arranging.orders import Budget, best_order, is_in_order
from solver.schema.model.aspects import ORDER
from solver.schema.model.declarations import Text
from solver.schema.model.order import Order
from solver.schema.model.schema import Schema
from solver.schema.validation.automaton import KIND, State, automaton_of
from solver.schema.validation.following import Follower
from solver.schema.validation.kinds import Kind
from solver.schema.validation.streaming import run
from solver.schema.validation.validator import Validator


@dataclass(frozen=True, repr=False)
class Arrangement(Result):
    """For a yes, `witness` is the document as text, and `content` is its bytes in the encoding that it had."""

    content: bytes | None = field(default=None, compare=False)


class Origin(NamedTuple):
    """The file that the bytes came from, and whether the entities beside it are read."""

    path: FilePath | None
    load_entities: bool


def arrange_document(schema: Schema, document: str | bytes, origin: Origin) -> Result:
    if not schema.checks(ORDER):
        raise InputError("order cannot be ignored when it is to be mended")
    original = document.encode(errors="surrogatepass") if isinstance(document, str) else document
    reader = _reader(schema, document, origin)
    reader.warn_of_own_declarations()
    verdict = _validated(schema, reader)
    text = document.removeprefix("\ufeff") if isinstance(document, str) else None
    if verdict.answer != "no":
        return _arranged(verdict, text or _decoded(original, reader.name), original, 0)
    data = (text or _decoded(original, reader.name)).encode(errors="surrogatepass")
    reader = _reader(schema, data.decode(errors="surrogatepass"), origin)
    mender = _Mender(
        Layout(data), reader, Validator(automaton_of(schema.read(ignore=[ORDER])), reader, all_errors=False)
    )
    if (verdict := run(mender.validator, reader, mender)).answer != "yes":
        return verdict
    text = mender.layout.rewritten().decode()
    content = text.encode() if isinstance(document, str) else _encoded(text, original, reader.name)
    verdict = _validated(schema, _reader(schema, text if isinstance(document, str) else content, origin))
    if verdict.answer == "no":
        return Result("unknown", verdict.method, f"the order that was found is not valid: {verdict.reason}")
    return _arranged(verdict, text, content, mender.reordered)


def _reader(schema: Schema, document: str | bytes, origin: Origin) -> Reader:
    return Reader(
        document,
        schema.supplier,
        namespaces=bool(schema.globals),
        stands_for=origin.path,
        load_entities=origin.load_entities,
    )


def _validated(schema: Schema, reader: Reader) -> Result:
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


class _Mender(Follower):
    """Follows a validation with order ignored, and finds each element's new order as it closes."""

    def __init__(self, layout: Layout, reader: Reader, validator: Validator) -> None:
        self.layout, self._reader, self.validator = layout, reader, validator
        self._orders: dict[Kind, Order] = {}
        self._budget = Budget()
        self.reordered = 0
        validator.checks.reads_order = False

    def opened(self, state: State, name: str, attributes: list[str]) -> None:
        self.layout.opened(name, self._reader.offset)

    def closing(self, state: State) -> None:
        span = self.layout.closed(self._reader.offset)
        if KIND in state and state[KIND].type.ordered and len(span.children) > 1:
            # If the counts are wrong, the validator's message says more.
            self.validator.leave(state)
            self._mend(span, state)

    def _mend(self, span: Span, state: State) -> None:
        kind: Kind = state[KIND]
        order = self._orders.get(kind) or self._orders.setdefault(kind, Order(kind.children))
        if is_in_order(order, names := [child.name for child in span.children]):
            return
        self.reordered += 1
        runs = [slot.run for slot in self.layout.slots(span, text_divides=kind.text is Text.ANY)]
        span.new_order = best_order(order, names, runs, self._budget)
        if span.new_order is None:
            obstacle = "text" if kind.text is Text.ANY else "the bounds of an entity"
            why = f" without moving one across {obstacle}" if best_order(order, names) else ""
            self.validator.report(state, f"the children of {kind.name} cannot be put in order{why}")
