from itertools import count
from random import Random

import pytest

from solver.xml.datatypes.byte_automata import ByteAutomaton
from tests.xml.datatypes.simple_types import SAMPLES, datatype, near, of


def taught(type, texts, most_states=10_000):
    """Whether the automaton that has seen these texts accepts another."""
    automaton, table = ByteAutomaton(datatype(type), 0, count(1), most_states), {}
    for source, characters, target, accepts in (one for text in texts for one in automaton.new_transitions(text)):
        table |= {(source, byte): (target, accepts) for byte in characters}

    def run(text):
        state, accepts = 0, False
        for byte in text.encode():
            state, accepts = table.get((state, byte), (None, False))
        return accepts

    return run


@pytest.mark.parametrize("type", SAMPLES, ids=range(len(SAMPLES)))
def test_only_valid_texts_are_accepted(type, is_thorough):
    rng = Random(0)
    texts = {near(rng, SAMPLES[type]) for _ in range(30_000 if is_thorough else 300)}
    assert all(map(datatype(type).has, filter(taught(type, sorted(texts)), texts)))


def test_a_text_teaches_its_like():
    accepts = taught(of("token", maxLength=3), ["é€a"])
    assert [accepts(text) for text in ("ü", "𝄞ßz", "üüzz", "")] == [True, True, False, False]


def test_the_states_have_a_bound():
    accepts = taught(of("string", maxLength=99), ["a" * 99], most_states=10)
    assert accepts("b" * 9) and not accepts("b" * 10)
