"""One validation under RELAX NG, from the document to the result."""

import os
from contextlib import suppress
from pathlib import Path

from solver.base import deadline
from solver.base.errors import InputError, OutOfReach
from solver.decide.result import Result
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.model.aspects import ORDER
from solver.schema.model.schema import Schema
from solver.schema.validation.general.validator import GeneralValidator
from solver.schema.validation.messages import CAN_BE_MENDED, ONLY_ORDER
from solver.schema.validation.results import result_of
from solver.schema.validation.single_type.violation_log import Refused
from solver.xml.documents.reader import Document, Held, Progress, Reader


def validate_by_grammar(
    schema: Schema,
    document: Document | Held,
    all_errors: bool = False,
    progress: Progress | None = None,
    load_entities: bool = False,
    warns_of_doctype: bool = True,
) -> Result:
    """If the document is invalid only for its order, the last message says so."""
    reader = Reader(document, None, progress, namespaces=True, load_entities=load_entities)
    if warns_of_doctype:
        reader.warn_of_own_declarations()
    validator = run(validator_for(schema, reader, all_errors))
    violations = validator.violations
    if violations and validator.may_be_order and _is_valid_in_another_order(schema, document, load_entities):
        return result_of(schema, violations, hint=ONLY_ORDER + CAN_BE_MENDED)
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


def _is_valid_in_another_order(schema: Schema, document: Document | Held, load_entities: bool) -> bool:
    """That takes a second reading, which a pipe does not allow. The known answer is not put at risk for it."""
    if not schema.checks(ORDER) or (isinstance(document, os.PathLike) and not _can_be_reread(Path(document))):
        return False
    reader = Reader(document, namespaces=True, load_entities=load_entities)
    reader.entities.warns = False
    with suppress(InputError, OutOfReach), deadline.time_slice(deadline.remaining() / 2):
        return not run(validator_for(schema.read(ignore=ORDER), reader)).violations
    return False


def _can_be_reread(path: Path) -> bool:
    return str(path) != "-" and path.is_file()
