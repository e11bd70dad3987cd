import pickle

import pytest
from hypothesis import given, strategies as st

import solver
from solver import InputError, parse, parse_word
from solver.expr.facts import count_ranges
from tests.helpers import expressions, language


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("ε", "()"),
        ("a, b & c", "a || b || c"),
        ("a || b | c", "(a || b) | c"),
        ("a{2,5}", "a[2,5]"),
        ("a{2,}", "a[2,*]"),
        ("a{3}", "a[3,3]"),
        ("a[3]", "a[3,3]"),
        ("a^3", "a[3,3]"),
        ("a^{3}", "a[3,3]"),
        ("a^+", "a+"),
        ("a^[2,5]", "a[2,5]"),
        ("a^{[2,5]}", "a[2,5]"),
        ("a^{[2,5]^?}", "a[2,5]?"),
        ("inf[2,inf]", "inf[2,*]"),
        ("a[2,∞]", "a[2,*]"),
        ("a*+?", "a*+?"),
        ("mml:mi|x-1|été|名前|εx", "mml:mi | x-1 | été | 名前 | εx"),
        ("\u00a0a\r\n||\tb\u2009?", "a || b?"),
    ],
)
def test_spellings(written, meant):
    assert str(parse(written)) == meant


@pytest.mark.parametrize("text", ["a^3 c^2", "a a a c c", "c, a^2, c a b^0", "() a^{3} ε c^2"])
def test_words(text):
    assert parse_word(text) == {"a": 3, "c": 2}


@pytest.mark.parametrize("text", ["", " ", "()", "ε", "a^0"])
def test_empty_word(text):
    assert parse_word(text) == {}


@pytest.mark.parametrize("counts", [{"a": -1}, {"a": 1.5}, {"a": True}, {"": 1}, {1: 1}, {"a": "2"}])
def test_bad_counts(counts):
    with pytest.raises(InputError):
        parse_word(counts)


@pytest.mark.parametrize(
    ("text", "line", "column", "phrase"),
    [
        ("a ||", 1, 5, "expected '(' or a name"),
        ("a |\n (b c)", 2, 5, "unexpected 'c'"),
        ("a[5,2]", 1, 3, "[5,2] is empty"),
        ("a $ b", 1, 3, "unexpected character '$'"),
        ("a×b", 1, 2, "cannot be part of a name"),
        ("", 1, 1, "unexpected end"),
    ],
)
def test_errors_name_the_place(text, line, column, phrase):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)
    assert phrase in str(caught.value)
    assert str(caught.value).endswith("\n  " + " " * (column - 1) + "^")


def test_a_run_of_letters_gets_a_hint():
    assert "spaces" in solver.member("a* || b", "aab").reason


def test_expressions_are_immutable():
    with pytest.raises(AttributeError):
        parse("a | b").children = ()


@given(expressions(["a", "inf", "x-", "é.0"], 12))
def test_round_trips(expr):
    assert parse(str(expr)) is expr
    assert pickle.loads(pickle.dumps(expr)) is expr


@given(st.dictionaries(st.sampled_from(["a", "inf", "é"]), st.integers(0, 10**30)))
def test_words_round_trip(counts):
    word = parse_word(counts)
    assert parse_word(str(word)) == word == pickle.loads(pickle.dumps(word))


@given(expressions())
def test_ranges_hold_every_word(expr):
    ranges = count_ranges(expr)
    for word in language(expr):
        assert set(word) <= ranges.keys()
        assert all(interval.holds(word.count(symbol)) for symbol, interval in ranges.items())
