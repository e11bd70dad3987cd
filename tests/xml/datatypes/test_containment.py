import re
from decimal import Decimal

import pytest
from hypothesis import given, strategies as st
from lxml import etree

import solver
from solver.xml.datatypes import numerals
from solver.xml.datatypes.automata import TextAutomaton
from solver.xml.datatypes.prefixes import scope_for
from tests.helpers import examples
from tests.xml.datatypes.simple_types import between, datatype, list_of, of, schema, union

WHOLES = ["", "0", "1", "9", "05", "10", "19", "90", "159"]
PARTS = ["", ".", ".0", ".5", ".09", ".10", ".901"]
NUMERALS = st.sampled_from(
    [sign + whole + part for sign in ("", "-", "+") for whole in WHOLES for part in PARTS if whole or part[1:]]
)


@examples(150)
@given(NUMERALS, st.lists(NUMERALS, min_size=5, max_size=5), st.integers(1, 4))
def test_numerals_against_arithmetic(written, texts, most):
    end = Decimal(written)
    for text in (*texts, written, written + "0", written + "1", written[:-1] + "4"):
        number, matches = Decimal(text), lambda pattern, text=text: bool(re.fullmatch(pattern, text))
        assert matches(numerals.bounded(end, True, True)) == (number <= end)
        assert matches(numerals.bounded(end, True, False)) == (number < end)
        assert matches(numerals.bounded(end, False, True)) == (number >= end)
        assert matches(numerals.bounded(end, False, False)) == (number > end)
        assert matches(numerals.with_fraction_digits(most)) == (number.scaleb(most) % 1 == 0)
        wholes = [number.scaleb(shift) for shift in range(most + 1)]
        assert matches(numerals.with_total_digits(most)) == any(n % 1 == 0 and abs(n) < 10**most for n in wholes)


DAYS = "20[0-9]{2}-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-%d])"
# The first of each pair is within the second, and not the other way round.
WIDENINGS = [
    (between("decimal", 0, 100, fractionDigits=2), of("decimal", totalDigits=5)),
    (between("int", 0, 100), between("double", 0, 100)),
    (between("decimal", "-0.1", "0.3"), between("float", "-0.1", "3e-1")),
    (between("int", 1, 99), of("double", minExclusive=0, maxExclusive=100)),
    (of("int", enumeration=[1, 2]), of("double", enumeration=[1, 2, "2.5"])),
    (of("string", enumeration=[1, 2]), between("int", 1, 5)),
    (of("token", enumeration=["2000-01-02"]), of("date", minInclusive="2000-01-01")),
    (of("string", pattern="[0-9]{1,9}"), of("int")),
    (of("token", pattern="[01][0-9][0-9]"), of("unsignedByte")),
    (of("string", pattern=DAYS % 8), of("date")),
    (of("string", pattern="P[0-9]+D"), of("duration")),
    (of("NCName"), of("QName")),
    (of("QName", enumeration=["p:a"]), of("QName", enumeration=["p:a", "p:b"])),
    (of("QName", enumeration=["a"]), of("QName", enumeration=["a", "p:a"])),
    (of("QName"), of("Name")),
    (of("string", maxLength=32_000), of("token", maxLength=32_000)),
    (of("token", minLength=32_000), of("string", minLength=32_000)),
    (of(list_of(of("int")), enumeration=["1 2"]), of(list_of(of("long")), enumeration=["1 2", "3"])),
    (of("string", pattern="[0-9]( [0-9])*"), list_of(of("byte"))),
    (of(list_of(of("byte")), length=1), of("int")),
    (of("string", maxLength=9), list_of(of("string"))),
    (between("int", 0, 10), union(between("int", 0, 5), between("int", 6, 11))),
]


def assert_refuted(left, right):
    witness = etree.fromstring(solver.schema_subset(schema(left), schema(right)).witness)
    assert [etree.XMLSchema(etree.fromstring(schema(one))).validate(witness) for one in (left, right)] == [True, False]


@pytest.mark.parametrize(("narrow", "wide"), WIDENINGS, ids=range(len(WIDENINGS)))
def test_ordinary_changes_are_decided(narrow, wide):
    assert solver.schema_subset(schema(narrow), schema(wide))
    assert_refuted(wide, narrow)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (of("string", pattern=DAYS % 9), of("date")),
        (of("string", pattern="[0-2][0-5][0-9]"), of("unsignedByte")),
        (between("decimal", 0, 10), union(between("decimal", 0, 5), between("decimal", 6, 10))),
        (between("int", 0, 100), of("double", minExclusive=0)),
        (of("int"), of("token", maxLength=32_000)),
    ],
    ids=range(5),
)
def test_a_text_between_the_samples(left, right):
    assert_refuted(left, right)


TYPES = [type for pair in WIDENINGS for type in pair if "32000" not in type]
TYPES += map(of, ["dateTime", "time", "gMonthDay", "gDay", "base64Binary", "hexBinary", "boolean"])
TEXTS = [
    "",
    " ",
    "a",
    "p:a",
    "0",
    "-0",
    "5",
    "+006",
    "11",
    "100.",
    "100.01",
    ".3",
    "-.1",
    "1e1",
    "255",
    "256",
    " 1  2 ",
]
TEXTS += ["1900-02-29", "2000-02-29Z", "2004-02-29", "2001-04-31", "24:00:00", "24:00:01", "2000-01-01T24:00:00.0Z"]
TEXTS += [
    "2000-01-01T24:30:00+01:00",
    "--02-29",
    "--02-30",
    "---31",
    "---00",
    "P",
    "PT",
    "P1DT",
    "P1Y2D",
    "AA= =",
    "AB==",
]


@pytest.mark.parametrize("type", TYPES, ids=range(len(TYPES)))
def test_the_two_automata_enclose_a_type(type):
    def accepts(automaton, text):
        states = automaton.start
        for character in text:
            states = automaton.after(states, ord(character))
        return automaton.accepts(states)

    values = datatype(type)
    less, more = TextAutomaton(values, takes_less=True), TextAutomaton(values)
    for text in TEXTS:
        assert accepts(less, text) <= values.has(text) <= values.has(text, scope_for(values)) <= accepts(more, text)
        assert not more.is_exact or accepts(less, text) == accepts(more, text), text
