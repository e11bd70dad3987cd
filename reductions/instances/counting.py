"""Families whose hardness lies in their numbers. Their answers come from `sources/sums.py`."""

from collections.abc import Iterable
from math import gcd
from random import Random

from reductions.instances.lines import Line
from reductions.sources import sums
from solver.expr.interval import OPTIONAL, STAR, Interval
from solver.expr.nodes import Expr, Repeat, Symbol, choice, concat, repeat
from solver.expr.word import Word

_A = Symbol("a")


def _power(symbol: Expr, count: int) -> Expr:
    return repeat(symbol, Interval(count, count))


def _sums_of(coins: Iterable[int]) -> str:
    return str(Repeat(choice(_power(_A, coin) for coin in coins), STAR))


def _answer(holds: bool) -> str:
    return "yes" if holds else "no"


def _coprime(rng: Random, size: int, candidates: range) -> list[int]:
    coins = [1] if size == 1 else []
    while gcd(*coins) != 1:
        coins = sorted(rng.sample(candidates, size))
    return coins


def frobenius(rng: Random, size: int, smallest: int = 1_000) -> Line:
    """Every amount from n on is a sum of the `size` coins exactly when n is above their Frobenius number."""
    coins = _coprime(rng, size, range(smallest, 10 * smallest))
    largest_gap = sums.frobenius_number(coins)
    start = max(largest_gap + rng.choice([0, 1]), 0)
    left = Repeat(_A, Interval(start, None))
    return {"problem": "subset", "left": str(left), "right": _sums_of(coins), "expected": _answer(start > largest_gap)}


def knapsack(rng: Random, size: int, smallest: int = 10_000) -> Line:
    """An equality knapsack after Aardal and Lenstra: weights near multiples of one number, a sum near the last gap."""
    weights = [1] * size
    while size > 1 and (len(set(weights)) < size or gcd(*weights) > 1 or min(weights) < 2):
        unit = rng.randrange(smallest, 2 * smallest)
        weights = sorted(unit * rng.randint(1, max(size, 8)) + rng.randint(-10, 10) for _ in range(size))
    amount = max(sums.frobenius_number(weights) - rng.choice([0, 0, -1, -1, rng.randrange(weights[0])]), 0)
    line: Line = {"problem": "member", "expr": _sums_of(weights), "word": str(Word({"a": amount}))}
    return line | {"expected": _answer(sums.can_pay(weights, amount))}


def market_split(rng: Random, size: int) -> Line:
    """Cornuéjols and Dawande's problem: take some of `size` columns so that each row is halved.

    There is a row for every ten columns, and one more. Such a split seldom exists, so half of the time one is planted.
    """
    names = [f"x{row}" for row in range(size // 10 + 1)]
    columns = [tuple(rng.randrange(100) for _ in names) for _ in range(size)]
    planted = rng.random() < 0.5
    taken = rng.sample(columns, size // 2)
    target = tuple(
        sum(column[row] for column in taken) if planted else sum(column[row] for column in columns) // 2
        for row in range(len(names))
    )
    words = [concat(_power(Symbol(name), n) for name, n in zip(names, column, strict=True) if n) for column in columns]
    expr, word = concat(Repeat(word, OPTIONAL) for word in words), Word(dict(zip(names, target, strict=True)))
    expected = _answer(planted or sums.has_split(columns, target))
    return {"problem": "member", "expr": str(expr), "word": str(word), "expected": expected}
