"""The schema commands as functions. A `str` is always text; a file is a `pathlib.Path`.

`strict` has a DTD read for all that it says. `ignore` takes away order, attributes, text, namespaces, constraints,
imports or one @attribute. `with_` adds further XSDs to an XSD, and `xsd_version` overrules the guess of its version.
"""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from solver.base.deadline import DEFAULT_TIMEOUT
from solver.base.errors import InputError
from solver.base.files import FilePath, read_chunks
from solver.base.limits import headroom
from solver.base.writing import compressed_for, made_folder, refuse_to_replace, write_whole
from solver.decide.result import Result, decided
from solver.schema.formats.load_options import LoadOptions, SchemaLike
from solver.schema.formats.sources import Further, as_tuple
from solver.schema.model.aspects import ORDER, Ignore, as_aspects
from solver.schema.model.schema import Schema
from solver.schema.reports.accepted import Accept, Accepted
from solver.schema.validation.hints.schema_choice import validation_of
from solver.schema.validation.options import ValidationOptions
from solver.xml.documents.sources import Document

if TYPE_CHECKING:
    from solver.schema.analysis.explain import SchemaExplanation


@headroom()
def parse_schema(
    text: str, root: str | None = None, *, ignore: Ignore = (), with_: Further = (), xsd_version: str | None = None
) -> Schema:
    """A schema from the text of a `.dims` file, or of any other schema that includes no other file."""
    if not isinstance(text, str):
        raise InputError(f"expected the text of a schema, not {type(text).__name__}")
    return LoadOptions(root, False, ignore, with_, xsd_version).loaded(text)


@headroom()
def read_schema(
    path: FilePath, root: str | None = None, *, ignore: Ignore = (), with_: Further = (), xsd_version: str | None = None
) -> Schema:
    """A schema from a file, whose content tells whether it is `.dims` notation, a DTD, an XSD or RELAX NG."""
    return LoadOptions(root, False, ignore, with_, xsd_version).loaded(Path(path))


def validate(
    schema: SchemaLike | None,
    document: Document,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    doctype: bool = False,
    own: bool = False,
    load_entities: bool = False,
    xinclude: bool = False,
    fragment: bool = False,
    all_errors: bool = False,
    timeout: float | None = None,
    progress: Callable[[int], None] | None = None,
) -> Result:
    """Is the document valid? A no lists the violations in `details["errors"]`.

    With `doctype` there is no schema but the document's own DOCTYPE. With `own`, there are all that it names.
    `xinclude` resolves xi:include from local files. With `fragment`, any element of the schema may be the root.
    """

    def decide() -> Result:
        load_options = LoadOptions(root, strict, ignore, with_, xsd_version)
        if (schema is not None) + doctype + own != 1 or (doctype and (root is not None or with_)):
            raise InputError("give a schema, or else own, or doctype alone: the DOCTYPE then also names the root")
        if fragment and root is not None:
            raise InputError("give root or fragment, not both")
        options = ValidationOptions(all_errors, load_entities, xinclude, fragment, progress)
        loaded = None if schema is None else load_options.of(schema)
        return validation_of(document, loaded, own, load_options, options)

    return decided(timeout, decide)


def arrange(
    schema: SchemaLike,
    document: Document,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    load_entities: bool = False,
    output: FilePath | None = None,
    timeout: float | None = None,
) -> Result:
    """Is there an order of the children that the schema accepts? A yes is an Arrangement with that document.

    `output` is then written too, whole or not at all. It may be the document's own file.
    """
    from solver.schema.instances.reordering.documents import Arrangement, DocumentSource, arrange_document

    def decide() -> Result:
        load_options = LoadOptions(root, strict, ignore, with_, xsd_version).settled()
        loaded, ignored = load_options.of(schema), as_aspects(load_options.ignore)
        if output is not None:
            named = [one for one in (schema, *as_tuple(load_options.with_)) if isinstance(one, os.PathLike)]
            refuse_to_replace([*named, *filter(None, loaded.origin.addresses)], output)
        # Order is what is to be mended, so a DTD's counts in any case.
        ordered = loaded.read(strict=True, ignore=(loaded.ignore - {ORDER}) | ignored)
        if isinstance(document, os.PathLike):
            return arrange_document(ordered, b"".join(read_chunks(document)), DocumentSource(document, load_entities))
        if not isinstance(document, str | bytes):
            raise InputError(f"expected XML text or a path, not {type(document).__name__}")
        return arrange_document(ordered, document, DocumentSource(None, load_entities))

    result = decided(timeout, decide)
    if output is not None and isinstance(result, Arrangement) and result.content is not None:
        is_input = isinstance(document, os.PathLike) and Path(output).resolve() == Path(document).resolve()
        if result.details["reordered"] or not is_input:
            write_whole(Path(output), compressed_for(Path(output), result.content))
    return result


def schema_sat(
    schema: SchemaLike,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Is any document valid? A yes carries the smallest one."""
    from solver.schema.instances.smallest import satisfiability

    return decided(timeout, lambda: satisfiability(LoadOptions(root, strict, ignore, with_, xsd_version).of(schema)))


def schema_sample(
    schema: SchemaLike,
    *,
    root: str | None = None,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    count: int | None = None,
    seed: int | None = None,
    cover: bool = False,
    output_dir: FilePath | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """A full document, `count` random ones, or with `cover` a few that use every element and attribute.

    If there are any, the result is a Samples, and they are written to `output_dir`. An incomplete cover is unknown.
    """
    from solver.schema.instances.sampling.documents import Samples, samples

    if count is not None and (not isinstance(count, int) or count < 1):
        raise InputError(f"the count must be a whole number from 1 on, not {count!r}")
    if cover and (count, seed) != (None, None):
        raise InputError("a cover is not random, so it takes no count and no seed")
    inputs: list[FilePath] = []

    def decide() -> Result:
        # A sample is for other tools too, so it meets all that a DTD says.
        loaded = LoadOptions(root, True, ignore, with_, xsd_version).of(schema)
        inputs.extend(filter(None, [schema if isinstance(schema, os.PathLike) else None, *loaded.origin.addresses]))
        return samples(loaded, count if seed is None else count or 1, seed or 0, cover)

    result = decided(timeout, decide)
    if output_dir is None or not isinstance(result, Samples):
        return result
    digits = len(str(len(result.documents)))
    paths = [Path(output_dir, f"sample-{number + 1:0{digits}}.xml") for number in range(len(result.documents))]
    for path in paths:
        refuse_to_replace(inputs, path)
    made_folder(Path(output_dir))
    for path, document in zip(paths, result.documents, strict=True):
        write_whole(path, document.encode())
    return replace(result, details={**result.details, "files": [*map(str, paths)]})


def schema_subset(
    left: SchemaLike,
    right: SchemaLike,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    all_rules: bool = False,
    types: bool = False,
    accept: Accept | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Is every valid document of `left` valid under `right`? With `all_rules`, see `details["faults"]`.

    `types` also compares the named types of two XSDs. The breaks whose ids are in `accept` do not count.
    """
    load_options = LoadOptions(root, strict, ignore, with_, xsd_version)
    return _compared(left, right, load_options, ("left",), all_rules, types, accept, timeout)


def schema_equiv(
    left: SchemaLike,
    right: SchemaLike,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    all_rules: bool = False,
    types: bool = False,
    accept: Accept | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Do the schemas have the same valid documents? A no says in `details["side"]` which has the witness."""
    load_options = LoadOptions(root, strict, ignore, with_, xsd_version)
    return _compared(left, right, load_options, ("left", "right"), all_rules, types, accept, timeout)


def _compared(
    left: SchemaLike,
    right: SchemaLike,
    load_options: LoadOptions,
    directions: tuple[str, ...],
    lists_all: bool,
    types: bool,
    accept: Accept | None,
    timeout: float | None,
) -> Result:
    from solver.schema.inclusion.driver import decide_comparison
    from solver.schema.inclusion.listing import InclusionQuestion

    question = InclusionQuestion(directions, lists_all or accept is not None, types)
    accepted = Accepted.read(() if accept is None else accept)
    return decided(timeout, lambda: decide_comparison(*load_options.of_both(left, right), question, accepted))


def schema_diff(
    left: SchemaLike,
    right: SchemaLike,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    types: bool = False,
    accept: Accept | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does the new version, `right`, break nothing? `details` has its `breaks`, its `additions` and the `step`."""
    from solver.schema.inclusion.driver import decide_diff

    load_options, accepted = (
        LoadOptions(root, strict, ignore, with_, xsd_version),
        Accepted.read(() if accept is None else accept),
    )
    result = decided(timeout, lambda: decide_diff(*load_options.of_both(left, right), types, accepted))
    nothing_known: dict[str, object] = {"breaks": [], "additions": [], "step": None, "complete": False}
    return replace(result, details={**nothing_known, **result.details})


@headroom()
def schema_explain(
    schema: SchemaLike,
    *,
    root: str | None = None,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> "SchemaExplanation":
    """The class of each rule, and the labels that are useless or have no rule."""
    from solver.schema.analysis.explain import explain_schema
    from solver.schema.automata.parikh_view import elements_of

    return explain_schema(elements_of(LoadOptions(root, False, ignore, with_, xsd_version).of(schema)), timeout)


@headroom()
def schema_convert(
    schema: SchemaLike,
    *,
    root: str | None = None,
    to: str = "dims",
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
) -> str:
    """The same language as `dims` text, with DIMEs wherever they exist; as an `xsd`; or as `rng`, which is RELAX NG."""
    from solver.schema.formats.converting import convert

    return convert(LoadOptions(root, strict, ignore, with_, xsd_version).of(schema), to)


@headroom()
def schema_graph(
    schema: SchemaLike,
    *,
    root: str | None = None,
    kind: str = "both",
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
) -> str:
    """The `existential` or `universal` dependency graph of the trimmed schema, or `both` in one, as DOT."""
    from solver.schema.analysis.graphs import to_dot
    from solver.schema.analysis.trimming import Trimmed
    from solver.schema.automata.parikh_view import elements_of

    return to_dot(Trimmed(elements_of(LoadOptions(root, False, ignore, with_, xsd_version).of(schema))), kind)


@headroom()
def schema_infer(
    documents: Iterable[Document] | Document, *, loose: bool = False, load_entities: bool = False
) -> Schema:
    """A tight DIMS that accepts the documents. `loose` widens the counts seen to ?, + and *."""
    from solver.schema.inference.learning import infer_schema

    return infer_schema(
        [documents] if isinstance(documents, str | bytes | os.PathLike) else documents, loose, load_entities
    )
