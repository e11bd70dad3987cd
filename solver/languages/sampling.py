"""Distinct words from random derivations. They are varied, but not uniform."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from random import Random

from solver.base import deadline
from solver.expr.interval import multiply
from solver.expr.nodes import Choice, Expr, Repeat, Symbol, top_down
from solver.expr.word import Word
from solver.languages.listing import in_order

_MISSES_BEFORE_LISTING = 200
_USUAL_SPREAD = 3


def at_random(expr: Expr, seed: int, max_length: int | None) -> Iterator[Word]:
    """When draws stop finding new words, the listing gives one. So a finite language comes out whole."""
    rng, seen, listed = Random(f"words {seed}"), set[Word](), in_order(expr, max_length)
    while True:
        for misses in range(_MISSES_BEFORE_LISTING):
            spread = rng.randint(0, _USUAL_SPREAD + misses + len(seen) // 10)
            word = _drawn(rng, expr, spread)
            if word not in seen and (max_length is None or sum(word.values()) <= max_length):
                break
        else:
            if (unseen := next((key for key in listed if key.word() not in seen), None)) is None:
                return
            word = unseen.word()
        seen.add(word)
        yield word


def _drawn(rng: Random, expr: Expr, spread: int) -> Word:
    """Each node hands its number of uses down, so a large count costs nothing."""
    uses, counts = Counter({expr: 1}), dict[str, int]()
    for node in top_down(expr):
        deadline.check()
        if not (times := uses[node]):
            continue
        if isinstance(node, Symbol):
            counts[node.name] = times
        elif isinstance(node, Repeat):
            room = multiply(times, node.interval.slack)
            most = spread if room is None else room if rng.random() < 0.2 else min(room, spread)
            uses[node.body] += times * node.interval.low + rng.randint(0, most)
        elif isinstance(node, Choice):
            branches = rng.sample(node.children, rng.randint(1, min(times, len(node.children))))
            cuts = sorted([0, times, *(rng.randint(0, times) for _ in branches[1:])])
            for branch, (start, end) in zip(branches, pairwise(cuts), strict=True):
                uses[branch] += end - start
        else:
            for part in node.children:
                uses[part] += times
    return Word(dict(sorted(counts.items())))
