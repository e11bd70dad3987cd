"""Difference and intersection, against the plain words and the laws."""

import json

import pytest
from hypothesis import given, strategies as st

import solver
from solver.expr.normal import normalize
from solver.languages.algebra import results
from solver.languages.algebra.by_regions import by_regions
from solver.languages.algebra.cutting import Cutting
from solver.languages.algebra.sorting import Sorting
from solver.semilinear.simple import sets
from solver.semilinear.simple.hilbert import solutions_of
from tests.helpers import examples, expressions, language

small = expressions(leaves=4)


def words(*exprs):
    return {word for expr in exprs if expr for word in language(expr)}


def number(expr, longest):
    return solver.count(expr, max_length=longest) if expr else 0


@examples(40)
@given(small, small)
def test_both_against_the_plain_words_and_the_laws(left, right):
    lacking, common = solver.difference(left, right), solver.intersection(left, right)
    assert words(lacking) == words(left) - words(right)
    assert words(common) == words(left) & words(right)
    assert solver.equiv(left, lacking | common if lacking and common else lacking or common)
    assert number(lacking, 10**6) + number(common, 10**6) == number(left, 10**6)
    assert all(solver.parse(found.short()) is found for found in (lacking, common) if found)


@given(small, small, st.booleans())
def test_cuts_alone(left, right, in_right):
    found = Cutting(normalize(left), normalize(right), in_right)()
    assert words(found) == (words(left) & words(right) if in_right else words(left) - words(right))


@examples(40)
@given(small, small, st.booleans())
def test_regions_alone(left, right, in_right):
    found = by_regions(left, right, in_right)
    assert words(found) == (words(left) & words(right) if in_right else words(left) - words(right))


def test_a_region_that_is_written_wrongly_is_noticed(monkeypatch):
    def lacking_a_period(*arguments):
        solutions = solutions_of(*arguments)
        return solutions._replace(periods=solutions.periods[:-1])

    monkeypatch.setattr("solver.languages.algebra.by_regions.solutions_of", lacking_a_period)
    with pytest.raises(solver.InternalError):
        by_regions(solver.parse("a* || b*"), solver.parse("(a || b?)*"), in_right=False)


@pytest.mark.large
def test_a_complement_of_too_many_simple_sets():
    expr = solver.parse("(d^2 || (a | b | d) || a || (c | d)* || (() | a || c))*")
    everything = solver.parse("(a | b | c | d)*")
    assert language(everything.difference(expr), 9) == language(everything, 9) - language(expr, 9)


def test_many_tightened_fields():
    wide, narrow = (" || ".join(f"e{number}{count}" for number in range(16)) for count in "*?")
    assert solver.difference(wide, narrow).leaves == 32


@examples(20)
@given(small, small)
def test_sorting_loses_no_case(left, right):
    cases = Sorting(normalize(left), right)
    assert words(*cases.inside) <= words(right)
    assert words(*cases.outside).isdisjoint(words(right))
    assert words(*cases.inside, *cases.outside, cases.unsure) == words(left)


@pytest.mark.parametrize(
    ("command", "left", "right", "written"),
    [
        ("difference", "a*", "(a^3 | a^5)*", "a[1,2] | a^4 | a^7"),
        ("difference", "a* || b*", "()", "(a | b)+"),
        ("difference", "a[0,1000000000]", "a[5,9]", "a[0,4] | a[10,1000000000]"),
        ("difference", "(a | b^2)[0,1000000]", "(a | b^2)[0,500]", "(a | b^2)[501,1000000]"),
        ("difference", "(a | b | c | d)[0,9]", "(a | b | c | d)[2,*]", "a? | b? | c? | d?"),
        ("intersection", "a[0,1000000000] || b[5,*]", "(a || b)*", "(a || b)[5,1000000000]"),
        ("difference", "(b || c)^0 || a", "(b? || c | c || b?) || a", "a"),
        ("intersection", "(a || b?)*", "a[2,9] || b*", "(a || b?)[2,9]"),
        ("intersection", "(a^4)*", "(a^6)+", "(a^12)+"),
    ],
)
def test_how_results_read(ure, command, left, right, written):
    assert ure(command, left, right) == (0, written + "\n", "")


@pytest.mark.parametrize(("before", "after"), [("", ""), ("y | (x || ", ")"), ("(x || ", ")*")])
def test_a_change_in_one_of_fifty_optional_symbols_does_not_spread(before, after):
    old, new = (before + " || ".join(f"s{n}?" for n in range(count)) + after for count in (50, 49))
    assert solver.difference(old, new).leaves <= 110
    assert solver.intersection(old, new).leaves <= 51


def test_no_word_and_bad_input(ure):
    assert ure("difference", "a", "a?", "--json") == (1, '{"expr": null}\n', "")
    assert ure("intersection", "a", "b") == (1, "no word\n", "")
    assert ure("intersection", "a?", "b?", "--json").lines == [{"expr": "()"}]
    status, _, complaint = ure("difference", "a", "(b")
    assert status == 2 and "right:1:" in complaint


def test_past_a_cap_the_answer_is_unknown(ure, monkeypatch):
    monkeypatch.setattr(results, "MAX_RESULT_LEAVES", 2)
    assert ure("difference", "a*", "(a^3 | a^5)*") == (
        3,
        "",
        "unknown: the result would be written with over 2 symbols\n",
    )
    monkeypatch.setattr(sets, "MAX_SIMPLE_SETS", 20)
    with pytest.raises(solver.UndecidedError, match="more than 20 simple sets"):
        solver.difference("a*", "(a^31 | a^37)*")


@pytest.mark.parametrize(
    ("command", "wrong"),
    [("difference", "a^3"), ("difference", "a"), ("difference", "a | a^3 | b"), ("difference", None)]
    + [("intersection", wrong) for wrong in ("a^2", "a^2 | a^4 | a", "a^2 | a^4 | a^6", None)],
)
def test_a_wrong_result_is_caught(monkeypatch, command, wrong):
    monkeypatch.setattr(results, command, lambda *_: wrong and solver.parse(wrong))
    with pytest.raises(solver.InternalError):
        getattr(solver, command)("a[1,4]", "(a^2)*")


def test_versions_of_real_types(data, some):
    problems = map(json.loads, (data / "outside.jsonl").read_text().splitlines())
    for problem in some([one for one in problems if one["id"].startswith(("mailbox/", "shex-versions/"))]):
        assert (solver.difference(problem["left"], problem["right"]) is None) == (problem["expected"] == "yes")
