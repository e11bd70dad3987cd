from random import Random

import pytest

from solver.xml.datatypes.acceptors import TEXTS_BEFORE_COMPILING, Acceptor
from tests.xml.datatypes.simple_types import SAMPLES, datatype, list_of, near, of, union


def compiled(type):
    acceptor = Acceptor(datatype(type))
    assert not any(acceptor.accepts("1") for _ in range(TEXTS_BEFORE_COMPILING))
    return acceptor


@pytest.mark.parametrize("type", SAMPLES, ids=range(len(SAMPLES)))
def test_only_valid_texts_are_accepted(type, is_thorough):
    rng, acceptor = Random(0), compiled(type)
    for text in {near(rng, SAMPLES[type]) for _ in range(100_000 if is_thorough else 1_500)}:
        assert datatype(type).has(text) or not acceptor.accepts(text), text


@pytest.mark.parametrize(
    ("type", "text"),
    [
        (of("long"), "-123456789012"),
        (of("dateTime"), "2024-02-29T12:00:00Z"),
        (of("date", minInclusive="1900-01-01", maxExclusive="2100-01-01"), "1901-01-01"),
        (of("token", maxLength=9), "é and ü"),
        (of("string", pattern=r"\d{3}"), "123"),
        (list_of(of("double")), "1.5 2e3"),
        (union(of("date"), of("int")), "7"),
    ],
    ids=range(7),
)
def test_ordinary_texts_are_accepted(type, text):
    assert compiled(type).accepts(text)


def test_a_pattern_that_could_backtrack_is_left_to_its_automaton():
    assert not compiled(of("string", pattern="(a+)+b")).accepts("a" * 200)
