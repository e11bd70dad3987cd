"""`where`, against Python's own reading of the same text."""

from itertools import product

import pytest
from hypothesis import given

import solver
from tests.helpers import examples, rngs


def random_term(rng, depth=0):
    if depth < 2 and rng.random() < 0.25:
        return f"({random_term(rng, depth + 1)}) % {rng.randint(1, 3)}"
    parts = [rng.choice(["a", "b", "c", "2*a", "b*2", "-a", str(rng.randint(0, 5))]) for _ in range(rng.randint(1, 2))]
    return rng.choice([" + ", " - "]).join(parts)


def random_condition(rng, size):
    if size > 1:
        left, right = random_condition(rng, size - 1), random_condition(rng, 1)
        return rng.choice([f"{left} and {right}", f"{left} or {right}", f"not ({left}) and {right}"])
    terms = [random_term(rng) for _ in range(rng.choice([2, 2, 2, 3]))]
    return "".join(f"{term} {rng.choice(['<', '<=', '==', '!=', '>=', '>'])} " for term in terms[1:]) + terms[0]


@examples(50)
@given(rngs)
def test_against_evaluation(rng):
    text = f"a + b + c >= 0 and ({random_condition(rng, rng.randint(1, 2))})"
    found = {
        tuple(word.get(name, 0) for name in "abc") for word in solver.words(solver.where(text), limit=0, max_length=7)
    }
    box = [word for word in product(range(8), repeat=3) if sum(word) <= 7]
    assert found == {word for word in box if eval(text, dict(zip("abc", word, strict=True)))}


@pytest.mark.parametrize(
    ("condition", "expr"),
    [
        ("x-1 == 0", "x"),
        ('"x-1" == 2 and "or" < 1', "x-1^2"),
        ("a - a == 0 and 1 < 2", "a*"),
        ("a < 0 or 2 < 1", "{}"),
        ("1 < 2", "()"),
        ("a % 1000003 == 5", "a^5 || (a^1000003)*"),
        ("a + b + c + d + e + f <= 1000000", "(a | b | c | d | e | f)[0,1000000]"),
        (" and ".join(f"x{n} != 1" for n in range(30)), " || ".join(f"x{n}[2,*]?" for n in range(30))),
    ],
)
def test_known_languages(condition, expr):
    assert solver.equiv(solver.where(condition), expr)


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("a * b <= 3", ":1:3: this is not linear"),
        ("a % b == 0", ":1:3: this is not linear"),
        ("a % 0 == 0", "positive number"),
        ("a ** 2 < 5", "has no \\*\\*"),
        ("a = 1", ":1:3: expected a comparison"),
        ("a and b < 1", ":1:3: expected a comparison"),
        ("(a < 1) + 1 < 2", "no number"),
        ("a < 1.5", ":1:6: expected an operator"),
        ("__import__('os').getpid() > 0", ":1:11: expected a comparison"),
        ("", "unexpected end"),
    ],
)
def test_bad_conditions(condition, message):
    with pytest.raises(solver.InputError, match=message):
        solver.where(condition)
