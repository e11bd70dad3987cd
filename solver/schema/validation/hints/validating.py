"""`--own`: a document is held to every schema that it names. Only local files are read, as for a DOCTYPE."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import cast

from solver.base.errors import InputError, warn
from solver.decide.result import Result
from solver.schema.formats.load_options import LoadedSchemas, LoadOptions
from solver.schema.formats.sources import as_tuple
from solver.schema.model.aspects import CONSTRAINTS
from solver.schema.model.declarations import Missing
from solver.schema.model.schema import Schema
from solver.schema.validation.dispatch import validate_under
from solver.schema.validation.hints.doctype import validate_by_doctype
from solver.schema.validation.hints.schema_locations import Hints, Location, Model, hints_in
from solver.schema.validation.options import ValidationOptions
from solver.xml.documents.catalog import cataloged, locate
from solver.xml.documents.names import XML, XSD, XSI, namespace_of
from solver.xml.documents.sources import Document, for_rereading

_RELAX_NG = ("http://relaxng.org/ns/structure/1.0", "application/relax-ng-compact-syntax")
_LANGUAGES = ("", XSD, "application/xml", "text/xml", "application/xml-dtd", *_RELAX_NG)


class HintedValidation:
    """The validation of one document against the schemas that it names."""

    def __init__(
        self,
        document: Document,
        load_options: LoadOptions,
        options: ValidationOptions,
        schemas: LoadedSchemas | None = None,
    ) -> None:
        self._schemas = schemas or LoadedSchemas()
        self._path = Path(document) if isinstance(document, os.PathLike) else None
        self._document = for_rereading(document)
        self._load_options, self._options = load_options.settled(), options._replace(warns_of_doctype=False)
        self._reader = options.quiet_reader(self._document)

    def result(self) -> Result:
        """The results under all of those schemas, joined. A document that names none is an InputError."""
        hints, results = hints_in(self._reader), []
        if not (hints.locations or hints.models or hints.has_a_dtd):
            raise InputError("it names no schema: no xsi:schemaLocation, xml-model or DTD", source=self._reader.name)
        for result in self._results(hints):
            results.append(result)
            if result.answer == "no" and not self._options.all_errors:
                break
        return _joined(results)

    def _results(self, hints: Hints) -> Iterator[Result]:
        if hints.has_a_dtd:
            yield validate_by_doctype(self._document, self._load_options.ignore, self._options)
        if hints.locations:
            yield validate_under(self._xsd(hints), self._document, self._options)
        for model in hints.models:
            if model.language in _LANGUAGES:
                yield validate_under(self._model(model), self._document, self._options)
            elif "schematron" in model.language and CONSTRAINTS in self._load_options.ignore:
                yield Result("yes", "stream", "the document is valid", details={"ignored": [CONSTRAINTS]})
            else:
                why = f"its xml-model {model.written} is in a language that is not read: {model.language}"
                yield Result("unknown", "stream", f"{model.place}: {why}")

    def _model(self, model: Model) -> Schema:
        if (path := self._file_of(model)) is None:
            raise self._missing(model)
        further = self._load_options.with_ if model.language == XSD else ()
        return self._schemas.of(self._load_options._replace(strict=True, with_=further), path)

    def _xsd(self, hints: Hints) -> Schema:
        """The files that the user adds go before those that the document names, and the root's goes first of those."""
        locations = sorted(hints.locations.values(), key=lambda one: one.namespace != hints.root_namespace)
        found = {location: self._file_of(location) for location in locations}
        if not (files := [*as_tuple(self._load_options.with_), *filter(None, found.values())]):
            raise self._missing(locations[0])
        schema = self._schemas.of(self._load_options._replace(with_=files[1:]), files[0])
        if schema.globals is None:
            raise InputError(f"{files[0]} is not an XSD", locations[0].place.line, source=locations[0].place.file)
        read = {XML, XSD, XSI, *map(namespace_of, [*schema.globals.labels, *schema.globals.types])}
        lacking = [location for location, path in found.items() if path is None]
        unread = {one.namespace: self._missing(one) for one in lacking if one.namespace not in read}
        if hints.root_namespace in unread:
            raise unread[hints.root_namespace]
        for location in lacking:
            warn(str(self._missing(location)))
        causes = {namespace: Missing(str(cause)) for namespace, cause in unread.items()}
        globals = replace(schema.globals, unread={**schema.globals.unread, **causes})
        return replace(schema, globals=globals) if causes else schema

    def _file_of(self, hint: Location | Model) -> Path | None:
        if self._path is None:
            return None
        folder = (self._path if hint.place.file == self._reader.name else Path(hint.place.file)).parent
        if (found := locate(hint.written, None, folder)) is None:
            return cataloged(hint.namespace, folder) if isinstance(hint, Location) and hint.namespace else None
        if found.is_namesake:
            warn(f"{hint.place}: {found.in_place_of(hint.written)}")
        return found.path.absolute() if str(found.path) == "-" else found.path

    def _missing(self, hint: Location | Model) -> InputError:
        why = "is not on this machine or in an XML catalog" if self._path else "text cannot do: pass a pathlib.Path"
        return InputError(f"it names {hint.written}, which {why}", hint.place.line, source=hint.place.file)


def _joined(results: list[Result]) -> Result:
    if failed := [result for result in results if result.answer == "no"]:
        errors = [error for result in failed for error in cast(list[object], result.details["errors"])]
        return replace(failed[0], reason="\n".join(result.reason for result in failed), details={"errors": errors})
    ignored = [*dict.fromkeys(what for result in results for what in result.ignored)]
    unknown = (result for result in results if result.answer == "unknown")
    return next(unknown, replace(results[0], details={"ignored": ignored}))
