"""Streaming validation (the paper's Algorithm 1), with one dictionary look-up for most events."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import NamedTuple

from solver.base.errors import OutOfReach
from solver.decide.portfolio.method_table import costliest
from solver.decide.result import Answer, Result
from solver.documents.reader import Document, Progress, Reader
from solver.documents.tree import Tree
from solver.schema.model.aspects import ATTRIBUTES, TEXT
from solver.schema.model.schema import Schema
from solver.schema.validation.automaton import (
    COMPLETE,
    NEEDS_TEXT,
    STARTS,
    TEXTS,
    Automaton,
    automaton_of,
)
from solver.schema.validation.dtd_rules import DtdRules
from solver.schema.validation.following import Follower, Stream
from solver.schema.validation.history import History, packed
from solver.schema.validation.messages import CAN_BE_MENDED, ONLY_ORDER
from solver.schema.validation.reports import Rejected, Reports
from solver.schema.validation.validator import Validator


class _Handlers(NamedTuple):
    start: Callable[[str, list[str]], None]
    end: Callable[[str], None]
    text: Callable[[str], None] | None
    between_chunks: Callable[[], None]


def validate_document(
    schema: Schema,
    document: Document,
    all_errors: bool = False,
    progress: Progress | None = None,
    load_entities: bool = False,
) -> Result:
    reader = Reader(document, schema.supplier, progress, namespaces=bool(schema.globals), load_entities=load_entities)
    reader.warn_of_own_declarations()
    return run(Validator(automaton_of(schema), reader, all_errors), reader)


class Recheck:
    """Validates witnesses. It relies on no rewriting of the rules, and does not judge a DTD's declarations."""

    def __init__(self, schema: Schema) -> None:
        self._automaton = Automaton(replace(schema, dtd_facts=schema.dtd_facts._replace(flaws=())), finds_dimes=False)

    def answer(self, tree: Tree) -> Answer:
        schema = self._automaton.schema
        reader = Reader(tree if schema.counts_only else tree.to_xml(), namespaces=bool(schema.globals))
        return run(Validator(self._automaton, reader, all_errors=False), reader).answer


def run(validator: Validator, reader: Reader, follower: Follower | None = None) -> Result:
    """`follower` is told of every tag."""
    schema, reports = validator.automaton.schema, validator.reports
    handlers = _handlers(validator, reader, follower)
    try:
        with suppress(Rejected):
            reader.read(*handlers)
            validator.checks.references.finish()
    except OutOfReach:
        if not reports.violations:
            raise
        reports.only_order = False
    except IndexError:
        if validator.stack:
            raise
        raise reader.too_deep() from None
    return _result(reports, costliest(validator.methods).name if schema.counts_only else "stream")


def _handlers(validator: Validator, reader: Reader, follower: Follower | None) -> _Handlers:
    schema, following = validator.automaton.schema, validator.following
    if schema.counts_only and not follower:
        return _for_counts(validator)
    handlers = _for_types(validator, reader)
    if follower:
        following.add(follower)
        handlers = handlers._replace(start=following.start, end=following.end)
    return handlers if schema.globals else handlers._replace(start=DtdRules(validator).at_the_root)


def _result(reports: Reports, method: str) -> Result:
    if violations := reports.violations:
        if reports.only_order and not reports.doubts:
            hint = ONLY_ORDER + CAN_BE_MENDED * reports.can_be_mended
            violations[-1] = replace(violations[-1], message=violations[-1].message + hint)
        return Result("no", method, "\n".join(map(str, violations)), details={"errors": [*map(asdict, violations)]})
    if reports.doubts:
        return Result("unknown", method, str(reports.doubts[0]))
    return Result("yes", method, "the document is valid", details=reports.locator.schema.caveats())


def _for_counts(validator: Validator) -> _Handlers:
    """Where only the counts of children matter, text and attributes cost nothing.

    Each variable of a closure is copied at every call, so the handlers reach what they seldom need through `validator`.
    """
    stack, state = validator.stack, validator.document

    def start(name: str, _: object) -> None:
        nonlocal state
        try:
            after, state, has_rivals = state[name]
        except KeyError:
            after, state, has_rivals = validator.enter(state, name)
        if has_rivals:
            validator.rival_lines[len(stack), name] = validator.parser.CurrentLineNumber
        stack.append(after)

    def end(_: str) -> None:
        nonlocal state
        if COMPLETE not in state:
            validator.leave(state)
        state = stack.pop()

    return _Handlers(start, end, None, validator.reports.check_depth)


def _for_types(validator: Validator, reader: Reader) -> _Handlers:
    stack, state, texts = validator.stack, validator.document, list[str]()
    history: History = None
    histories: list[History] = []

    def start(name: str, attributes: list[str]) -> None:
        nonlocal state, history
        if texts:
            if (known := state[TEXTS]) is not None and (len(texts) > 1 or texts[0] not in known):
                validator.check_text(state, "".join(texts), False)
            texts.clear()
        try:
            after, inner, has_rivals = state[name]
        except KeyError:
            after, inner, has_rivals = validator.enter(state, name, history)
        if has_rivals:
            validator.rival_lines[len(stack), name] = validator.parser.CurrentLineNumber
        stack.append(after)
        histories.append((name, history))
        history = None
        state = inner[STARTS].get(tuple(attributes)) or validator.opened(inner, attributes)

    def end(_: str) -> None:
        nonlocal state, history
        if texts:
            if (known := state[TEXTS]) is not None and (len(texts) > 1 or texts[0] not in known):
                validator.check_text(state, "".join(texts), True)
            texts.clear()
        elif NEEDS_TEXT in state:
            validator.check_text(state, "", True)
        if COMPLETE not in state:
            validator.leave(state, history)
        state, history = stack.pop(), histories.pop()

    def between_chunks() -> None:
        """Memory follows the depth of the document, and the longest value that has to be checked."""
        nonlocal history
        validator.reports.check_depth()
        history, histories[:] = packed(history), map(packed, histories)
        if texts and NEEDS_TEXT not in state and not validator.following.needs_text:
            if state[TEXTS] is not None:
                validator.check_text(state, "".join(texts), False)
            texts.clear()

    schema = validator.automaton.schema
    text = texts.append if schema.checks(TEXT) else None
    reader.needs_whole_attributes = schema.checks(ATTRIBUTES)
    reader.entities.needs_all_text = lambda: state[TEXTS] is not None or validator.following.needs_text
    validator.following.stream = Stream(start, end, lambda: state, texts)
    return _Handlers(start, end, text, between_chunks)
