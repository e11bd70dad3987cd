"""The plain solvers behind the counting families, against brute force; and the bytes of released seeds."""

import hashlib
from itertools import product
from math import gcd

import pytest
from hypothesis import assume, given, strategies as st

from reductions.sources import sums


@given(st.lists(st.integers(1, 15), min_size=1, max_size=4))
def test_coins(coins):
    assume(gcd(*coins) == 1)
    payable = {0}
    for amount in range(1, 250):
        if any(amount - coin in payable for coin in coins):
            payable.add(amount)
    assert sums.frobenius_number(coins) == max(set(range(-1, 250)) - payable)
    assert all(sums.can_pay(coins, amount) == (amount in payable) for amount in range(40))


@given(st.lists(pair := st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=6), pair)
def test_splits(columns, target):
    choices = product(*([(0, 0), column] for column in columns))
    totals = {(sum(a for a, _ in taken), sum(b for _, b in taken)) for taken in choices}
    assert sums.has_split(columns, target) == (target in totals)


DIGESTS = {
    "one-in-three": "808bb8578108",
    "qbf": "6a105a43d37e",
    "unsat": "a83b2485c96b",
    "twig-sat": "b68a0fee9ff9",
    "dime": "ab23989d77b5",
    "single-occurrence": "29f39b5766a9",
    "laws": "5be7313d23f8",
    "widened": "d8fb8fd683dd",
    "narrowed": "e5fddee97248",
    "big-counts": "4be00b5142ad",
    "monoid": "21dede7fd52c",
    "words": "e52597c64f7e",
    "frobenius": "76cc01d22506",
    "knapsack": "63073b931632",
    "market-split": "625e546af23d",
    "packing": "9799dec2203d",
    "exact-cover": "4dff7ba48567",
}


@pytest.mark.parametrize("family", DIGESTS)
def test_a_seed_keeps_its_bytes(ure, family):
    written = ure("generate", family, "--count", 2, "--seed", 7).out
    assert hashlib.sha256(written.encode()).hexdigest()[:12] == DIGESTS[family]
