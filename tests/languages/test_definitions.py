"""Definitions, automata and the empty language, against a least fixpoint that is found by brute force."""

import json
import pickle
import sys
import tempfile
from pathlib import Path

import pytest
import z3
from hypothesis import given

import reductions
import solver
from solver import NOTHING, parse
from solver.expr.elimination import without_recursion
from tests.encodings.test_export import FORMATS, qdimacs, smt2
from tests.helpers import deciding, examples, needs, rngs
from tests.languages.fixpoints import BOX, LONGEST, counts, plus, random_automaton, random_system, vector

BALANCED = "X = a || X || b | (); X"


def short_words(expr):
    return {vector(word) for word in solver.words(expr, limit=0, max_length=LONGEST)}


def any_language(rng):
    if rng.random() < 0.7:
        text, words = random_system(rng)
        return parse(text), words
    automaton, words = random_automaton(rng)
    return solver.from_automaton(*automaton), words


@examples(120)
@given(rngs)
def test_the_words_are_those_of_the_least_fixpoint(rng):
    expr, words = any_language(rng)
    assert short_words(expr) == words
    for word in [*rng.sample(BOX, 3), *rng.sample(sorted(words), min(2, len(words)))]:
        assert bool(solver.member(expr, counts(word))) == (word in words)
    assert parse(str(expr)) is parse(expr.short()) is pickle.loads(pickle.dumps(expr)) is expr
    assert expr.nullable == ((0, 0) in words)


@deciding(0.95)
@examples(90)
@given(rngs)
def test_comparisons(answers, rng):
    (left, ours), (right, theirs) = any_language(rng), any_language(rng)
    kind, method = rng.choice(["subset", "equiv", "overlap"]), rng.choice(["auto", "auto", "smt"])
    if rng.random() < 0.3:
        right, theirs = right | without_recursion(left), theirs | ours
    result = getattr(solver, kind)(left, right, method=method, timeout=3)
    witnesses = {"subset": ours - theirs, "equiv": ours ^ theirs, "overlap": ours & theirs}[kind]
    answers.append(result.answer)
    if result.witness is not None:
        assert vector(result.witness) in witnesses or sum(result.witness.values()) > LONGEST
    elif result.answer != "unknown":
        assert not witnesses


@examples(40)
@given(rngs)
def test_counting_and_the_nearest_word(rng):
    expr, words = any_language(rng)
    assert solver.count(expr, max_length=LONGEST) == len(words)
    assert short_words(solver.from_linear_sets(solver.linear_sets(expr))) == words
    if words & {(0, 0), (1, 0), (0, 1), (1, 1)}:
        assert solver.nearest(expr, "a b").distance == min(abs(a - 1) + abs(b - 1) for a, b in words)


@examples(40)
@given(rngs)
def test_the_algebra_is_closed(rng):
    (left, ours), (right, theirs) = any_language(rng), any_language(rng)
    assert short_words(left + right) == plus(ours, theirs)
    assert short_words(left | right) == ours | theirs
    assert short_words(left.repeat(0, 2)) == plus(ours | {(0, 0)}, ours | {(0, 0)})
    assert short_words(left.intersection(right)) == ours & theirs
    assert short_words(left.difference(right)) == ours - theirs


@given(rngs)
def test_substitution_and_projection(rng):
    (expr, words), (image, theirs) = any_language(rng), any_language(rng)
    image, theirs = image + solver.symbol("b"), plus(theirs, {(0, 1)})  # no word gets shorter
    wanted = set()
    for a, b in words:
        sums = {(b, 0)}
        for _ in range(a):
            sums = plus(sums, theirs)
        wanted |= sums
    assert short_words(expr.substitute({"a": image, "b": "a"})) == wanted
    assert short_words(expr.substitute({"a": NOTHING})) == {(a, b) for a, b in words if not a}
    for a in range(3):
        assert ({"a": a} in expr.project(["a"])) == bool(solver.overlap(expr, f"a^{a} || b*"))


@pytest.mark.parametrize("peer", FORMATS)
@examples(25)
@given(rngs)
def test_export(peer, rng):
    expr, words = any_language(rng)
    word = rng.choice(sorted(words) if words and rng.random() < 0.5 else BOX)
    assert peer(solver.encode("member", expr, counts(word), format=peer.__name__)) == (word in words)
    assert peer(solver.encode("overlap", "(a | b)[0,3]", expr, format=peer.__name__)) == any(sum(w) < 4 for w in words)


@pytest.mark.parametrize("peer", FORMATS)
@pytest.mark.parametrize("kind", ["subset", "equiv"])
def test_export_of_the_empty_language(peer, kind):
    for sides in [("{}", "a?"), ("a?", "{}"), ("{}", "∅")]:
        says_yes = peer(solver.encode(kind, *sides, format=peer.__name__)) == (peer is qdimacs and kind == "subset")
        assert says_yes == bool(getattr(solver, kind)(*sides))


@needs("cvc5")
def test_any_symbol_stays_in_its_comment():
    name = 'x\n(assert false)(exit) "\u2028'
    text = solver.encode("member", solver.symbol(name), {name: 1})
    assert smt2(text)
    assert "(exit)" not in text


@deciding(0.9)
@given(rngs)
def test_proofs_without_recursion(answers, rng):
    sides = [random_system(rng, is_recursive=False)[0].replace("b", '"b /0"') for _ in "lr"]
    with tempfile.TemporaryDirectory() as folder:
        result = rng.choice([solver.subset, solver.overlap, solver.equiv])(
            *sides, proof=(path := Path(folder, "p")), timeout=2
        )
        answers.append(result.answer if result.details["proof"] == "checked" else "unknown")
        if path.exists():
            proof = json.loads(path.read_text())
            assert (proof["claim"]["left"], bool(solver.check(path))) == (sides[0], True)
            proof["claim"]["answer"] = "no" if result else "yes"
            assert not solver.check(json.dumps({"witness": "()"} | proof))


@pytest.mark.parametrize("expr", ["X = a | X; X", "X = a; X = b; X", '"X" = a; X', "X = a;", '""', '"a', "a; b"])
def test_the_checker_refuses(expr):
    claim = {"problem": "member", "expr": expr, "word": "a", "answer": "yes"}
    with pytest.raises(solver.InputError, match="no proof"):
        solver.check(json.dumps({"version": 1, "claim": claim, "terms": [], "steps": []}))


def test_a_cycle_cannot_feed_itself():
    text = "S = a | b || X; X = c || X | d; S"
    assert [word in parse(text) for word in ("a c", "b c d")] == [False, True]
    assert solver.subset(text, "a | b || c* || d", method="smt")
    assert solver.subset("a || c* | b || c* || d", text, method="smt").witness == {"a": 1, "c": 1}
    judge = z3.Solver()
    judge.add(solver.to_z3(text, {"a": 1, "c": 1}))
    assert judge.check() == z3.unsat


def test_derivations_and_reasons_use_the_names():
    assert str(solver.member(BALANCED, "a^2 b^2").derivation).splitlines() == [
        "X, used 3 times, takes a || X || b twice, () once"
    ]
    text = "Pair = a || b; Item = Pair | a^3; Item+"
    assert str(solver.member(text, "a^4 b").derivation).splitlines()[:2] == [
        "Item+ takes Item twice",
        "Item, used twice, takes Pair once, a[3,3] once",
    ]
    assert "Item+" in solver.member(text, "a^2 b", method="smt").reason
    assert str(solver.member(BALANCED, "a b", method="sat").derivation).startswith("X, used twice")


def test_the_empty_language():
    assert parse("{}") is parse("a || ∅+") is parse("X = a || X; X") is parse("a").intersection("b") is NOTHING
    assert (parse("{}*"), parse("a | {}"), NOTHING.star()) == (solver.EMPTY, parse("a"), solver.EMPTY)
    assert solver.intersection("a", "b") is solver.difference(NOTHING, "a") is None
    assert (solver.count("{}"), solver.simplify("{}"), solver.explain("{}").equivalent_dime) == (0, NOTHING, None)
    assert solver.subset("a[2,5]", "{}").witness == {"a": 2}
    with pytest.raises(solver.InputError, match="empty"):
        solver.nearest("{}", "a")


@pytest.mark.parametrize("name", ["get/0", "ε", "a b", 'q"\\', "\n", "1", "\u1680", "\U0001f600 ;", "X = {};"])
def test_any_name_is_a_symbol(name, ure):
    expr, word = solver.symbol(name).plus() | solver.symbol(name), solver.Word({name: 2})
    assert (parse(str(expr)), solver.parse_word(str(word))) == (expr, word)
    assert ure("member", expr, word).status == 0
    assert parse(ure("simplify", str(expr).replace(" | ", "|")).out) is solver.symbol(name).plus()


def test_a_quoted_name_is_never_a_definition():
    expr = parse('X = "X" || X | (); X')
    assert solver.equiv(expr, "X*")
    assert solver.equiv(str(parse(BALANCED).substitute({"a": "X"})), "(X || b)*")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X = a;\nX = b; X", "line 2, column 1: X is defined twice"),
        ("X = a;", "column 7: the definitions must be followed by an expression"),
        ("X = a", "unexpected end; expected .*';'"),
        ('"X" = a; X', "cannot be defined"),
        ('a | "b', "column 5: a quoted name is written as in JSON: unterminated string"),
        ('""', "cannot be a symbol"),
        ('"\\ud800"', "cannot be a symbol"),
    ],
)
def test_bad_text(text, message):
    with pytest.raises(solver.InputError, match=message):
        parse(text)


def test_the_limit_on_definitions(monkeypatch):
    monkeypatch.setattr("solver.expr.parser.MAX_DEFINITIONS", 2)
    with pytest.raises(solver.LimitError, match="column 15"):
        parse("X = a; Y = a; Z = a; X")


@pytest.mark.parametrize("rule", ['r -> "a b"', "r -> a | {}", "r -> X = a; X", 'root: "r"\nr -> a'])
def test_a_schema_has_none_of_this(rule):
    with pytest.raises(solver.InputError):
        solver.parse_schema(rule)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([(0, "a", 1), (0, 1)], 0, [1]), r"edges\[1\]: expected \(state"),
        (([(0, 7, 1)], 0, [1]), r"edges\[0\]: 7 cannot be a symbol"),
        (([([0], "a", 1)], 0, [1]), r"edges\[0\]: a state must be hashable"),
        (([("q0", "a", "q1")], "q0", "q1"), "finals must be a list"),
        ((None, 0, []), "edges must be a list"),
    ],
)
def test_a_malformed_automaton(arguments, message):
    with pytest.raises(solver.InputError, match=message):
        solver.from_automaton(*arguments)


def test_real_grammars(data):
    results = zip(lines := (data / "grammars.jsonl").read_text().splitlines(), solver.batch(lines), strict=True)
    assert [result["answer"] for line, result in results] == [json.loads(line)["expected"] for line in lines]


def test_crosscheck_takes_them(file):
    sides = [(BALANCED, "(a || b)*"), ("{}", '"x y"'), (BALANCED, "{}")]
    lines = [json.dumps({"problem": "subset", "left": left, "right": right}) for left, right in sides]
    problems = file("problems.jsonl", "\n".join(lines))
    assert reductions.crosscheck(problems=problems).disagreements == []
    always_yes = [sys.executable, "-uc", 'import sys\nfor _ in sys.stdin: print(\'{"answer": "yes"}\')']
    assert len(reductions.crosscheck(problems=problems, command=always_yes).disagreements) == 1
