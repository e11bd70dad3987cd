"""The words of a term over a and b within a box, by the definitions; and random terms."""

from functools import cache

from ure_check.budget import Budget
from ure_check.notation import Parser
from ure_check.terms import Terms

LARGEST = 5
TERMS = Terms(Budget(None))
_COUNTS = ["", "", "", "?", "*", "*", "+", "^2", "^3", "[0,2]", "[1,2]", "[2,3]", "[2,*]", "^0"]


def _sums(ones, others):
    return {(a + c, b + d) for a, b in ones for c, d in others if a + c <= LARGEST >= b + d}


def copies(words, low, high):
    found, power = set(), {(0, 0)}
    for number in range((2 * LARGEST + low if high is None else high) + 1):
        found |= power if number >= low else set()
        power = _sums(power, words)
    return found


def product(languages):
    found = {(0, 0)}
    for words in languages:
        found = _sums(found, words)
    return found


@cache
def words_of(term):
    if term.name:
        return {(int(term.name == "a"), int(term.name == "b"))}
    if term.is_choice:
        return set().union(*map(words_of, term.branches))
    return product(copies(words_of(base), *count) for base, count in term.factors.items())


def is_true(goal):
    left, right = words_of(goal.left), words_of(goal.right)
    return left <= right if goal.relation == "within" else left.isdisjoint(right)


def random_text(rng, leaves):
    if leaves == 1:
        return rng.choice("aaabb") + rng.choice(_COUNTS) if rng.random() < 0.95 else "()"
    cut = rng.randint(1, leaves - 1)
    return (
        f"({random_text(rng, cut)} {rng.choice(['|', '||'])} {random_text(rng, leaves - cut)}){rng.choice(_COUNTS[:8])}"
    )


def term_of(text):
    return Parser(TERMS, text).expression()
