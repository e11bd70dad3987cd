"""The fast path of validation (the paper's Algorithm 1), with one dictionary look-up for most events."""

from collections.abc import Callable
from typing import NamedTuple

from solver.schema.model.aspects import TEXT
from solver.schema.validation.single_type.automaton import (
    ACCEPTOR,
    COMPLETE,
    NEEDS_TEXT,
    STARTS,
    TEXTS,
)
from solver.schema.validation.single_type.history import History, packed
from solver.schema.validation.single_type.listeners import Stream
from solver.schema.validation.single_type.validator import Validator


class Handlers(NamedTuple):
    """The functions that the reader calls."""

    start: Callable[[str, list[str]], None]
    end: Callable[[str], None]
    text: Callable[[str], None] | None
    between_chunks: Callable[[], None]


def for_counts(validator: Validator) -> Handlers:
    """Where only the counts of children matter, text and attributes cost nothing.

    Each variable of a closure is copied at every call, so the handlers reach what they seldom need through `validator`.
    """
    stack, state = validator.stack, validator.document

    def start(name: str, _: object) -> None:
        nonlocal state
        try:
            after, state, has_conflicts = state[name]
        except KeyError:
            after, state, has_conflicts = validator.enter(state, name)
        if has_conflicts:
            validator.conflicting_lines[len(stack), name] = validator.position.CurrentLineNumber
        stack.append(after)

    def end(_: str) -> None:
        nonlocal state
        if COMPLETE not in state:
            validator.leave(state)
        state = stack.pop()

    return Handlers(start, end, None, validator.log.check_depth)


def for_types(validator: Validator) -> Handlers:
    """The handlers for a schema that checks attributes, text or order as well as counts."""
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
            after, inner, has_conflicts = state[name]
        except KeyError:
            after, inner, has_conflicts = validator.enter(state, name, history)
        if has_conflicts:
            validator.conflicting_lines[len(stack), name] = validator.position.CurrentLineNumber
        stack.append(after)
        histories.append((name, history))
        history = None
        state = inner[STARTS].get(tuple(attributes)) or validator.opened(inner, attributes)

    def end(_: str) -> None:
        nonlocal state, history
        if texts:
            if (known := state[TEXTS]) is not None:
                text = "".join(texts)
                if text not in known and not state[ACCEPTOR].accepts(text):
                    validator.check_text(state, text, True)
            texts.clear()
        elif NEEDS_TEXT in state:
            validator.check_text(state, "", True)
        if COMPLETE not in state:
            validator.leave(state, history)
        state, history = stack.pop(), histories.pop()

    def between_chunks() -> None:
        """Memory follows the depth of the document, and the longest value that has to be checked."""
        nonlocal history
        validator.log.check_depth()
        history, histories[:] = packed(history), map(packed, histories)
        if texts and NEEDS_TEXT not in state and not validator.listening.needs_text:
            if state[TEXTS] is not None:
                validator.check_text(state, "".join(texts), False)
            texts.clear()

    on_text = texts.append if validator.automaton.schema.checks(TEXT) else None
    validator.listening.stream = Stream(start, end, lambda: state, texts)
    return Handlers(start, end, on_text, between_chunks)
