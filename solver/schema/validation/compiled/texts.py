"""The checks of texts for the compiled pass, and the automata that spare it most of its questions about them.

Each datatype's automaton is made deterministic lazily, along the texts that Python has found valid. It comes from
`TextAutomaton`, in the version that takes only valid texts. The pass asks about any text that it does not accept.
"""

from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from solver.schema.validation.compiled._pass import Pass
from solver.schema.validation.compiled.errors import HandBack
from solver.schema.validation.single_type.automaton import Automaton
from solver.xml.datatypes.datatype import AtomicValue, Datatype, PatternFacet
from solver.xml.datatypes.primitives import NAMES, READERS, STRINGS, Scope, Value

if TYPE_CHECKING:
    from solver.xml.datatypes.byte_automata import ByteAutomaton

TEXTS_BEFORE_AN_AUTOMATON = 30  # most datatypes never see so many different ones
_MOST_STATES = 8_000  # of all automata together. Each takes half a kilobyte
_PRIMITIVES = {name: number for number, name in enumerate([*READERS, *NAMES], 1)}
_PRIMITIVES["anySimpleType"] = _PRIMITIVES["string"]
_ANY_PRIMITIVE = 1  # where values are not compared


class Check(NamedTuple):
    """What a text is held to."""

    datatype: Datatype
    is_a_key: bool = False  # then its value is compared with others
    default: str | None = None  # in place of an empty text
    default_scope: tuple[tuple[str, str], ...] = ()


class _LazyCheck:
    """A check, which gets its automaton once it has seen enough texts."""

    def __init__(self, check: Check, automaton: Automaton) -> None:
        self.check, self.acceptor = check, automaton.values.acceptor_of(check.datatype)
        self.texts = 0
        self.bytewise: ByteAutomaton | None = None


class TextChecks:
    """A check has the number of the state in which its automaton starts."""

    def __init__(self, automaton: Automaton, compiled: Pass) -> None:
        self._automaton, self._pass = automaton, compiled
        self._numbers: dict[Check, int] = {}
        self._checks: dict[int, _LazyCheck] = {}
        self._state_numbers = count(1)

    def number_of(self, check: Check) -> int:
        if (number := self._numbers.get(check)) is None:
            number = self._numbers[check] = next(self._state_numbers)
            self._checks[number] = _LazyCheck(check, self._automaton)
        return number

    def value(self, number: int, text: str, scope: Scope) -> bytes:
        """Of a valid text: a byte for its primitive type, and then the text. A key is in its canonical form."""
        lazy = self._checks[number]
        datatype, is_a_key, default, default_scope = lazy.check
        if not text and default is not None:
            text, scope = default, dict(default_scope)
        if not lazy.acceptor.accepts(text) and self._automaton.values.expected_for(text, datatype, {}, scope):
            raise HandBack
        self._learn(number, lazy, text)
        primitive, form = _canonical(datatype.value(text, scope)) if is_a_key else (_ANY_PRIMITIVE, text)
        return bytes([primitive]) + form.encode()

    def _learn(self, number: int, lazy: _LazyCheck, text: str) -> None:
        """Gives the pass the transitions along a valid text.

        A DTD forbids tabs and line ends among tokens. No valid text has one, so they never get a transition.
        """
        lazy.texts += 1
        if lazy.texts == TEXTS_BEFORE_AN_AUTOMATON + 1 and (spelt := _for_an_automaton(lazy.check)):
            from solver.xml.datatypes.byte_automata import ByteAutomaton

            lazy.bytewise = ByteAutomaton(spelt, number, self._state_numbers, _MOST_STATES)
        if lazy.bytewise is None:
            return
        primitive = _PRIMITIVES[lazy.check.datatype.primitive] if lazy.check.is_a_key else _ANY_PRIMITIVE
        for source, characters, target, accepts in lazy.bytewise.new_transitions(text):
            self._pass.add_transitions(source, characters, target, primitive if accepts else 0)


def _for_an_automaton(check: Check) -> Datatype | None:
    """A datatype with some of its texts. For a key, only those that are their own canonical form."""
    datatype = check.datatype
    if datatype.all_assertions or datatype.choices is not None:
        return None
    if not check.is_a_key:
        return datatype
    if datatype.item or datatype.members:
        return None
    if datatype.primitive == "decimal":
        canonical = r"0|-?[1-9][0-9]*"
    elif datatype.primitive in STRINGS:
        canonical = r"\S( ?\S)*"
    else:
        return None
    return replace(datatype, whitespace="preserve", patterns=(*datatype.patterns, PatternFacet(canonical)))


class _Canonical(NamedTuple):
    primitive: int
    form: str


def _canonical(value: Value) -> _Canonical:
    """Equal for two values just if `compact` makes them equal."""
    if not isinstance(value, AtomicValue):
        if len(value) != 1:
            raise HandBack
        return _canonical(value[0])
    primitive, plain = _PRIMITIVES[value.primitive], value.value
    if isinstance(plain, str):
        return _Canonical(primitive, plain)
    if isinstance(plain, Decimal):
        whole, _, fraction = format(plain, "f").partition(".")
        return _Canonical(primitive, f"{whole}.{fraction.rstrip('0')}".removesuffix(".") if plain else "0")
    return _Canonical(primitive, repr(plain + 0.0 if isinstance(plain, float) else plain))  # -0.0 equals 0.0
