"""One validation from start to end: a document is read once, and a result is made of what was found."""

from contextlib import suppress

from solver.base.errors import OutOfReach
from solver.decide.portfolio.method_table import costliest
from solver.decide.result import Result
from solver.schema.model.aspects import ATTRIBUTES
from solver.schema.model.schema import Schema
from solver.schema.validation.messages import CAN_BE_MENDED, ONLY_ORDER
from solver.schema.validation.results import result_of
from solver.schema.validation.single_type.automaton import TEXTS
from solver.schema.validation.single_type.dtd_rules import DtdRules
from solver.schema.validation.single_type.handlers import Handlers, for_counts, for_types
from solver.schema.validation.single_type.listeners import Listener
from solver.schema.validation.single_type.validator import Validator
from solver.schema.validation.single_type.violation_log import Accepted, Refused, ViolationLog
from solver.xml.documents.reader import Reader


def run(validator: Validator, reader: Reader, listener: Listener | None = None) -> Result:
    """`listener` is told of every tag."""
    schema, log = validator.automaton.schema, validator.log
    handlers = _handlers(validator, reader, listener)
    try:
        with suppress(Refused, Accepted):
            reader.read(*handlers)
            validator.checks.references.finish()
    except OutOfReach:
        if not log.violations:
            raise
        log.only_order = False
    except IndexError:
        if validator.stack:
            raise
        raise reader.too_deep() from None
    return result_of(log.locator.schema, log.violations, log.doubts, _hint(log), method_of(schema, validator.methods))


def method_of(schema: Schema, methods: set[str]) -> str:
    """The one to report, given those that have judged children."""
    return costliest(methods).name if schema.counts_only else "stream"


def _handlers(validator: Validator, reader: Reader, listener: Listener | None) -> Handlers:
    schema, listening = validator.automaton.schema, validator.listening
    if schema.counts_only and not listener:
        return for_counts(validator)
    handlers = for_types(validator)
    reader.needs_whole_attributes = schema.checks(ATTRIBUTES)
    reader.entities.needs_all_text = lambda: listening.stream.current()[TEXTS] is not None or listening.needs_text
    if listener:
        listening.add(listener)
        handlers = handlers._replace(start=listening.start, end=listening.end)
    return handlers if schema.globals else handlers._replace(start=DtdRules(validator).at_the_root)


def _hint(log: ViolationLog) -> str:
    if not log.only_order or log.doubts:
        return ""
    return ONLY_ORDER + CAN_BE_MENDED if log.can_be_mended else ONLY_ORDER
