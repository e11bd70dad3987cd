"""A document under a schema of either model."""

from solver.decide.result import Result
from solver.schema.model.schema import Schema
from solver.schema.validation.options import ValidationOptions
from solver.schema.validation.single_type.streaming import validate_document
from solver.xml.documents.reader import Document, Held


def validate_under(schema: Schema, document: Document | Held, options: ValidationOptions) -> Result:
    """Picks the validator: the general one for RELAX NG, and the single-type one for all else."""
    if schema.grammar is None:
        return validate_document(schema, document, options)
    from solver.schema.validation.general.validating import validate_by_grammar

    return validate_by_grammar(schema, document, options)
