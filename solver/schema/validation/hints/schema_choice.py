"""Which schema a document is held to: the one that is given, those that it names, or its DOCTYPE."""

from solver.decide.result import Result
from solver.schema.formats.load_options import LoadedSchemas, LoadOptions
from solver.schema.model.schema import Schema
from solver.schema.validation.dispatch import validate_under
from solver.schema.validation.options import ValidationOptions
from solver.xml.documents.sources import Document


def validation_of(
    document: Document,
    schema: Schema | None,
    own: bool,
    load_options: LoadOptions,
    options: ValidationOptions,
    schemas: LoadedSchemas | None = None,
) -> Result:
    """With no schema and no `own`, the DOCTYPE is the schema."""
    if schema is not None:
        return validate_under(schema, document, options)
    if own:
        from solver.schema.validation.hints.validating import HintedValidation

        return HintedValidation(document, load_options, options, schemas).result()
    from solver.schema.validation.hints.doctype import validate_by_doctype

    return validate_by_doctype(document, load_options.ignore, options)
