import re
import subprocess
from collections import Counter

import pytest
from hypothesis import given

import solver
from reductions import generate, random_expression, random_single_occurrence, word_near
from reductions.instances.rewriting import narrowed
from solver.encodings.binary import Binary, digits_of
from solver.encodings.circuit import Circuit
from tests.helpers import examples, needs, rngs

AWKWARD = ["and", "true", "x.0", "été", "mml:mi"]


def run(tool, text):
    return subprocess.run(tool, input=text, text=True, capture_output=True, timeout=60, check=False)


def smt2(text):
    return {"sat": True, "unsat": False}[run(["cvc5", "--lang=smt2", "--strict-parsing"], text).stdout.strip()]


def dimacs(text):
    return {10: True, 20: False}[run(["cadical", "--strict"], text).returncode]


def qdimacs(text):
    return {10: True, 20: False}[run(["depqbf"], text).returncode]


def opb(text):
    """clasp has the status 30 if it has also found that there is no other model."""
    return {10: True, 30: True, 20: False}[run(["clasp"], text).returncode]


FORMATS = [
    pytest.param(smt2, marks=needs("cvc5")),
    pytest.param(dimacs, marks=needs("cadical")),
    pytest.param(qdimacs, marks=needs("depqbf")),
    pytest.param(opb, marks=needs("clasp")),
]


def is_satisfiable(peer, rng, *problem):
    counts = None if peer is smt2 else rng.choice(["unary", "binary"])
    return peer(solver.encode(*problem, format=peer.__name__, counts=counts, shuffle=rng.choice([None, 0, 5])))


@pytest.mark.parametrize("peer", FORMATS)
@examples(40)
@given(rngs)
def test_membership(peer, rng):
    expr = random_expression(rng, 5, AWKWARD, largest=2)
    word = word_near(rng, expr)
    assert is_satisfiable(peer, rng, "member", expr, word) == bool(solver.member(expr, word))


@pytest.mark.parametrize("peer", FORMATS)
@examples(60)
@given(rngs)
def test_containment_and_equivalence(peer, rng):
    if peer in (dimacs, opb) or rng.random() < 0.5:
        expr = random_single_occurrence(rng, 4, largest=2 if peer is qdimacs else 4, bounded=peer is not smt2)
    else:
        expr = random_expression(rng, 3, AWKWARD[2:], largest=1, bounded=True)
    kind, sides = rng.choice(["subset", "equiv"]), rng.sample([expr, narrowed(rng, expr)], 2)
    says_yes = is_satisfiable(peer, rng, kind, *sides) == (peer is qdimacs and kind == "subset")
    assert says_yes == bool(getattr(solver, kind)(*sides))


@pytest.mark.parametrize("peer", FORMATS)
@examples(30)
@given(rngs)
def test_overlap(peer, rng):
    sides = [random_expression(rng, 4, AWKWARD[3:], largest=3, bounded=bounded) for bounded in (True, False)]
    sides = [side + solver.symbol(name) for side, name in zip(rng.sample(sides, 2), AWKWARD[3:], strict=True)]
    assert is_satisfiable(peer, rng, "overlap", *sides) == bool(solver.overlap(*sides))


@given(rngs)
def test_binary_arithmetic_is_that_of_integers(rng):
    math = Binary(circuit := Circuit())
    highs, k = [rng.randint(0, 40) for _ in range(3)], rng.randint(1, 9)
    numbers, values = [math.fresh(high) for high in highs], [rng.randint(0, high) for high in highs]
    results = [
        (math.total([*numbers, math.constant(k)]), sum(values) + k),
        (math.scaled(numbers[0], k), values[0] * k),
        (math.floor(numbers[0], k), values[0] // k),
        (math.ceiling(numbers[0], k), -(-values[0] // k)),
        (math.greatest(numbers), max(values)),
        (math.least(numbers), min(values)),
        (math.bit(math.at_most(numbers[0], numbers[1])), values[0] <= values[1]),
        (math.bit(numbers[0].at_least(k)), values[0] >= k),
    ]
    digits = zip(map(digits_of, numbers), values, strict=True)
    true = circuit.evaluate({one for own, value in digits for place, one in enumerate(own) if value >> place & 1})
    assert true.issuperset(math.constraints)
    for number, value in results:
        assert sum(2**place for place, digit in enumerate(digits_of(number)) if digit in true) == value


@needs("cadical")
def test_large_counts_turn_binary():
    problem = ("member", "(a^1000003 | a^2000003)[0,3000]")
    assert [dimacs(solver.encode(*problem, {"a": n}, format="dimacs")) for n in (5_000_009, 5_000_010)] == [True, False]
    with pytest.raises(solver.LimitError):
        solver.encode("subset", "a[0,9000000]", "a*", format="dimacs", counts="unary")


@pytest.mark.parametrize(("right", "logic"), [("a*", "QF_LIA"), ("a || a", "QF_LIA"), ("(a | a^3)*", "LIA")])
def test_the_logic_is_quantified_only_with_a_quantifier(right, logic):
    text = solver.encode("subset", "a+", right)
    assert f"(set-logic {logic})" in text
    assert ("forall" in text) == (logic == "LIA")
    assert text.endswith("(check-sat)\n")


@pytest.mark.parametrize("format", ["smt2", "dimacs", "qdimacs", "opb"])
def test_each_seed_gives_its_own_text(format):
    (line,) = generate("one-in-three")
    texts = [solver.encode("member", line["expr"], line["word"], format=format, shuffle=n) for n in (None, 0, 1, 1)]
    assert len(set(texts)) == 3


@needs("depqbf")
def test_theorem_2_as_qdimacs():
    lines = [line for answer in ("yes", "no") for line in generate("qbf", variables=8, count=5, answer=answer)]
    answers = [qdimacs(solver.encode("subset", line["left"], line["right"], format="qdimacs")) for line in lines]
    assert answers == [line["expected"] == "yes" for line in lines]


@needs("cadical")
@pytest.mark.parametrize("shuffle", [None, 3])
@pytest.mark.parametrize("counts", ["unary", "binary"])
def test_the_header_decodes_a_model(counts, shuffle):
    sides = "(a | b || c)[0,3]", "a* || b[0,2] || c*"
    text = solver.encode("subset", *sides, format="dimacs", counts=counts, shuffle=shuffle)
    model = {int(n) for line in run(["cadical"], text).stdout.splitlines() if line[0] == "v" for n in line.split()[1:]}
    word = Counter()
    for symbol, sign, count, literal in re.findall(r"count of (\S+) (>=|gains) (\d+) when literal (\S+)", text):
        if int(literal) in model:
            word[symbol] = int(count) + (word[symbol] if sign == "gains" else 0)
    assert word == {"b": 3, "c": 3}


@pytest.mark.parametrize(
    ("problem", "format", "phrase"),
    [
        (("subset", "a*", "a?"), "dimacs", "no upper bound"),
        (("subset", "a*", "a?"), "qdimacs", "no upper bound"),
        (("subset", "a", "a | a"), "dimacs", "repeats on the right"),
        (("equiv", "a | a", "a"), "opb", "repeats on the left"),
        (("equiv", "a", "a*"), "qdimacs", "infinitely many"),
        (("overlap", "a+", "a*"), "opb", "no upper bound"),
    ],
)
def test_an_inexact_format_is_refused(problem, format, phrase):
    with pytest.raises(solver.InputError, match=phrase):
        solver.encode(*problem, format=format)
