"""One validation under RELAX NG, from the document to the result."""

from contextlib import suppress

from solver.base import deadline
from solver.base.errors import InputError, OutOfReach
from solver.decide.result import Result
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.model.aspects import ORDER
from solver.schema.model.schema import Schema
from solver.schema.validation.general.validator import GeneralValidator
from solver.schema.validation.messages import CAN_BE_MENDED, ONLY_ORDER
from solver.schema.validation.options import ValidationOptions
from solver.schema.validation.results import result_of
from solver.schema.validation.single_type.violation_log import Refused
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Document, Held, can_be_reread


def validate_by_grammar(schema: Schema, document: Document | Held, options: ValidationOptions) -> Result:
    """If the document is invalid only for its order, the last message says so."""
    validator = run(validator_for(schema, options.reader(document, namespaces=True), options.all_errors))
    violations = validator.violations
    if violations and validator.may_be_order and _is_valid_in_another_order(schema, document, options):
        return result_of(schema, violations, hint=ONLY_ORDER + CAN_BE_MENDED if options.suits_arrange else ONLY_ORDER)
    return result_of(schema, violations)


def validator_for(schema: Schema, reader: Reader, all_errors: bool = False) -> GeneralValidator:
    """The validator with order, or the one without if the schema ignores it."""
    if schema.checks(ORDER):
        return GeneralValidator(hedge_automaton_of(schema), reader, all_errors)
    from solver.schema.validation.general.any_order import AnyOrderValidator

    return AnyOrderValidator(hedge_automaton_of(schema), reader, all_errors)


def run(validator: GeneralValidator) -> GeneralValidator:
    """Runs a validator to its end. Giving up is no error once a violation has been found."""
    try:
        with suppress(Refused):
            validator.run()
    except OutOfReach:
        if not validator.violations:
            raise
        validator.may_be_order = False
    return validator


def _is_valid_in_another_order(schema: Schema, document: Document | Held, options: ValidationOptions) -> bool:
    """That takes a second reading, which a pipe does not allow. The known answer is not put at risk for it."""
    if not schema.checks(ORDER) or not can_be_reread(document):
        return False
    reader = options.quiet_reader(document, namespaces=True)
    with suppress(InputError, OutOfReach), deadline.time_slice(deadline.remaining() / 2):
        return not run(validator_for(schema.read(ignore=ORDER), reader)).violations
    return False
