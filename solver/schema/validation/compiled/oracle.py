"""The answers to the compiled pass, all taken from the automaton and the validator that Python itself runs.

States, scopes of prefixes, contexts of keys and checks of values go by numbers. The document has state 0, scope 0 and
context 0. These are the questions:

    ASK_CHILD   a state, and a child's name                 the next state, and the child's first
    ASK_TAG     a first state, a context, a scope, and the  a plan (plans.py)
                names of the attributes
    ASK_END     a state                                     a bit for each method that has judged the children
    ASK_PREFIX  a scope, a prefix and its namespace         the new scope
    ASK_VALUE   a check, a scope and a text                 the value (texts.py)

A state with real counters has no number of its own. It goes by PRIVATE and its depth, and no answer about it is kept.
"""

from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import InputError, OutOfReach
from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.base.numbering import Numbering
from solver.decide.portfolio.method_table import TABLE
from solver.schema.validation.compiled import _pass
from solver.schema.validation.compiled.errors import HandBack
from solver.schema.validation.compiled.plans import Planner
from solver.schema.validation.compiled.texts import TextChecks
from solver.schema.validation.single_type.automaton import COMPLETE, GOVERNING, PROGRESS, Automaton, State
from solver.schema.validation.single_type.validator import Validator
from solver.schema.validation.single_type.violation_log import Refused
from solver.xml.datatypes.datatype import NO_SCOPE
from solver.xml.datatypes.primitives import Scope
from solver.xml.documents.names import SEPARATOR
from solver.xml.documents.reader import Reader

_MOST_BYTES = 20_000_000  # of kept answers. Only wildcards and prefixes lead to questions without end
_BYTES_AN_ENTRY, _LONGEST_KEPT_TEXT = 100, 200
_METHODS = [method.name for method in TABLE]


class _Answer(NamedTuple):
    content: bytes
    may_be_kept: bool


class Oracle:
    """It owns the pass, since the numbers in the kept answers are its own."""

    def __init__(self, automaton: Automaton) -> None:
        schema, self._automaton = automaton.schema, automaton
        self._pass = _pass.Pass(SEPARATOR if schema.globals else "", not schema.counts_only, MAX_DOCUMENT_DEPTH - 1)
        self._states = Numbering[State](key=id)
        # A validator with no document of its own. Any fault that it finds has the real one handed back.
        self._probe = Validator(automaton, Reader(""), all_errors=False)
        self._states.number_of(self._probe.document)
        self._private: dict[int, State] = {}
        self._scopes = Numbering[Scope](key=lambda scope: frozenset(scope.items()))
        self._scopes.number_of(NO_SCOPE)
        self._texts = TextChecks(automaton, self._pass)
        self._planner = Planner(automaton, self._texts)
        self._room = _MOST_BYTES

    @property
    def has_room(self) -> bool:
        return self._room > 0

    def methods_if_valid(self, chunks: Iterator[bytes]) -> set[str] | None:
        """For a document from its root on. They are those that have judged the children of its elements."""
        try:
            bits = self._pass.run(_in_time(chunks), self._answer)
        except (HandBack, Refused, OutOfReach, InputError):
            bits = None
        if bits is None:
            self._probe.log.violations.clear()
            self._probe.log.doubts.clear()
            self._private.clear()
            return None
        return {name for bit, name in enumerate(_METHODS) if bits >> bit & 1}

    def _answer(self, kind: int, first: int, second: int, third: int, text: str) -> tuple[bytes, bool]:
        if kind == _pass.ASK_VALUE:  # by far the most frequent, so it is spared the named tuple
            return self._texts.value(first, text, self._scopes[second]), len(text) <= _LONGEST_KEPT_TEXT
        strings = text.split("\0")[:-1]
        if kind == _pass.ASK_CHILD:
            answer = self._child(first, second, *strings)
        elif kind == _pass.ASK_TAG:
            answer = self._tag(self._states[first], second, self._scopes[third], strings)
        elif kind == _pass.ASK_END:
            answer = self._end(first, second)
        else:
            answer = self._prefix(self._scopes[first], *strings)
        if answer.may_be_kept:
            self._room -= _BYTES_AN_ENTRY + len(text) + len(answer.content)
        if self._probe.log.violations or self._probe.log.doubts or not self.has_room:
            raise HandBack
        return answer

    def _child(self, number: int, depth: int, name: str) -> _Answer:
        state = self._private[depth] if number == _pass.PRIVATE else self._states[number]
        if GOVERNING in state and state[GOVERNING].has_competing_particles:
            raise HandBack
        after, inner, _ = state.get(name) or self._probe.enter(state, name)
        if _is_shared(after) or after is self._probe.document:
            further = self._states.number_of(after)
        elif after[PROGRESS] is None:
            raise HandBack  # it is no longer checked
        else:
            further, self._private[depth] = _pass.PRIVATE, after
        return _Answer(_packed([further, self._number_of(inner)]), _pass.PRIVATE not in (number, further))

    def _number_of(self, first_state: State) -> int:
        if not _is_shared(first_state):
            raise HandBack
        return self._states.number_of(first_state)

    def _tag(self, declared: State, context: int, scope: Scope, attributes: list[str]) -> _Answer:
        state, numbers = self._planner.plan(declared, context, attributes, scope)
        return _Answer(_packed([self._number_of(state), *numbers]), may_be_kept=True)

    def _end(self, number: int, depth: int) -> _Answer:
        state = self._private.pop(depth) if number == _pass.PRIVATE else self._states[number]
        self._probe.methods.clear()
        if COMPLETE not in state:
            self._probe.leave(state)
        bits = sum(1 << _METHODS.index(name) for name in self._probe.methods)
        return _Answer(_packed([bits]), number != _pass.PRIVATE)

    def _prefix(self, scope: Scope, prefix: str, namespace: str) -> _Answer:
        self._room -= _BYTES_AN_ENTRY * len(scope)
        return _Answer(_packed([self._scopes.number_of({**scope, prefix: namespace})]), may_be_kept=True)


def _in_time(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Python runs here between two chunks, so Ctrl-C is seen too."""
    for chunk in chunks:
        deadline.check()
        yield chunk


def _is_shared(state: State) -> bool:
    """Also false for an element that is not checked, and for one whose children are out of order."""
    return bool(getattr(state[PROGRESS], "shared", False))


def _packed(numbers: Iterable[int]) -> bytes:
    return array("i", numbers).tobytes()
