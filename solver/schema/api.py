"""The schema commands as functions. A `str` is always text; a file is a `pathlib.Path`."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from solver.base.deadline import DEFAULT_TIMEOUT
from solver.base.errors import InputError, reading
from solver.base.files import FilePath, display_name, read_text
from solver.base.limits import headroom
from solver.decide.result import Result, decided
from solver.documents.reader import Document
from solver.schema.containment import decide_schema_equiv, decide_schema_sat, decide_schema_subset
from solver.schema.formats.dims import parse_dims
from solver.schema.formats.dtd import parse_dtd, read_dtd
from solver.schema.graphs import to_dot
from solver.schema.inference.learning import infer_schema
from solver.schema.model import Schema
from solver.schema.report import SchemaExplanation, as_dimes, explain_schema
from solver.schema.trimming import Trimmed
from solver.schema.validation.streaming import validate_document

SchemaLike = str | Schema | os.PathLike[str]


@headroom()
def parse_schema(text: str, root: str | None = None) -> Schema:
    """A schema from `.dims` text, or from the text of a DTD that includes no other file."""
    if not isinstance(text, str):
        raise InputError(f"expected the text of a schema, not {type(text).__name__}")
    if text.endswith((".dims", ".dtd")) and "->" not in text and "→" not in text:
        raise InputError("this is not the text of a schema; to name a file, pass a pathlib.Path", 1, 1)
    return (parse_dtd if text.lstrip().startswith("<") else parse_dims)(text).with_root(root)


@headroom()
def read_schema(path: FilePath, root: str | None = None) -> Schema:
    """A schema from a file: a DTD if its name ends in `.dtd`, else `.dims` notation."""
    with reading(display_name(path)):
        is_dtd = os.fspath(path).lower().endswith(".dtd")
        return (read_dtd(Path(path)) if is_dtd else parse_dims(read_text(path))).with_root(root)


def load_schema(schema: SchemaLike, root: str | None, role: str = "schema") -> Schema:
    with reading(role):
        if isinstance(schema, Schema):
            return schema.with_root(root)
        return read_schema(schema, root) if isinstance(schema, os.PathLike) else parse_schema(schema, root)


def validate(
    schema: SchemaLike,
    document: Document,
    *,
    root: str | None = None,
    all_errors: bool = False,
    timeout: float | None = None,
    progress: Callable[[int], None] | None = None,
) -> Result:
    """Is the document valid? A no lists the violations in `details["errors"]`."""
    return decided(timeout, lambda: validate_document(load_schema(schema, root), document, all_errors, progress))


def schema_sat(schema: SchemaLike, *, root: str | None = None, timeout: float | None = DEFAULT_TIMEOUT) -> Result:
    """Is any document valid? A yes carries the smallest one."""
    return decided(timeout, lambda: decide_schema_sat(load_schema(schema, root)))


def schema_subset(
    left: SchemaLike,
    right: SchemaLike,
    *,
    root: str | None = None,
    all_rules: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Is every valid document of `left` valid under `right`? With `all_rules`, see `details["faults"]`."""
    return decided(timeout, lambda: decide_schema_subset(*_both(left, right, root), all_rules))


def schema_equiv(
    left: SchemaLike,
    right: SchemaLike,
    *,
    root: str | None = None,
    all_rules: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Do the schemas have the same valid documents? A no says in `details["side"]` which has the witness."""
    return decided(timeout, lambda: decide_schema_equiv(*_both(left, right, root), all_rules))


def _both(left: SchemaLike, right: SchemaLike, root: str | None) -> tuple[Schema, Schema]:
    return load_schema(left, root, "left"), load_schema(right, root, "right")


@headroom()
def schema_explain(
    schema: SchemaLike, *, root: str | None = None, timeout: float | None = DEFAULT_TIMEOUT
) -> SchemaExplanation:
    """The class of each rule, and the labels that are useless or have no rule."""
    return explain_schema(load_schema(schema, root), timeout)


@headroom()
def schema_convert(schema: SchemaLike, *, root: str | None = None) -> str:
    """`.dims` text with the same language, with DIMEs wherever they exist."""
    return str(as_dimes(load_schema(schema, root)))


@headroom()
def schema_graph(schema: SchemaLike, *, root: str | None = None, kind: str = "both") -> str:
    """The `existential` or `universal` dependency graph of the trimmed schema, or `both` in one, as DOT."""
    return to_dot(Trimmed(load_schema(schema, root)), kind)


@headroom()
def schema_infer(documents: Iterable[Document] | Document, *, loose: bool = False) -> Schema:
    """A tight DIMS that accepts the documents. `loose` widens the counts seen to ?, + and *."""
    return infer_schema([documents] if isinstance(documents, str | bytes | os.PathLike) else documents, loose)
