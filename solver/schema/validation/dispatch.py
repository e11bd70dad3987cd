"""A document under a schema of either model."""

from solver.decide.result import Result
from solver.schema.model.schema import Schema
from solver.schema.validation.compiled.running import Attempt
from solver.schema.validation.options import ValidationOptions
from solver.schema.validation.results import result_of
from solver.schema.validation.single_type.automaton import automaton_of
from solver.schema.validation.single_type.competing_particles import validator_for
from solver.schema.validation.single_type.streaming import method_of, run
from solver.xml.documents.sources import Document, Held


def validate_under(schema: Schema, document: Document | Held, options: ValidationOptions) -> Result:
    if not options.fragment:
        return _by_its_model(schema, document, options)
    from solver.schema.validation.fragments import validate_fragment

    return validate_fragment(schema, document, options, _by_its_model)


def _by_its_model(schema: Schema, document: Document | Held, options: ValidationOptions) -> Result:
    """Picks the validator: the general one for RELAX NG, and the single-type one for all else."""
    if schema.grammar is None:
        return _by_single_types(schema, document, options)
    from solver.schema.validation.general.validating import validate_by_grammar

    return validate_by_grammar(schema, document, options)


def _by_single_types(schema: Schema, document: Document | Held, options: ValidationOptions) -> Result:
    automaton, attempt = automaton_of(schema), Attempt(document, options)
    if (methods := attempt.after_a_known_prolog(automaton)) is not None:
        return result_of(schema, [], method=method_of(schema, methods))
    reader = options.reader(document, schema.supplier, namespaces=bool(schema.globals))
    validator = validator_for(automaton, reader, options.all_errors)
    validator.shortcut, validator.log.can_be_mended = attempt.at_the_root, options.suits_arrange
    return run(validator, reader)
