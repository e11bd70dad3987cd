import pytest
from hypothesis import given

from reductions.instances.random_trees import random_schema
from solver import InputError, parse_schema
from tests.helpers import rngs


def test_the_notation():
    schema = parse_schema("# a comment\n  r → a+ # another\n\n     || b?\na\n   -> ()\nb->c-d|e")
    assert str(schema) == "r -> a+ || b?\na -> ()\nb -> c-d | e\n"


@pytest.mark.parametrize(
    ("text", "line", "phrase"),
    [
        ("r -> a\n\nr -> b", 3, "second rule for r; the first is on line 1"),
        ("r -> a\na -> b\n  || |", 3, "unexpected '|'"),
        ("r -> a\nb", 2, "'->'"),
        ("# nothing", 1, "at least one rule"),
        ("schema.dims", 1, "pathlib.Path"),
    ],
)
def test_bad_notation(text, line, phrase):
    with pytest.raises(InputError) as caught:
        parse_schema(text)
    assert caught.value.line == line and phrase in caught.value.message


@given(rngs)
def test_round_trips(rng):
    schema = random_schema(rng)
    assert parse_schema(str(schema)) == schema


def test_long_rules_are_wrapped():
    schema = parse_schema("r -> " + " | ".join(f"(a-{n} || b{n})" for n in range(60)))
    assert max(map(len, str(schema).splitlines())) <= 100
    assert parse_schema(str(schema)) == schema
