"""Difference beside isl, and intersection and counting alone."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

import solver
from benchmarks.containment import LIMIT
from benchmarks.harness import Run, cross_check, limited, table
from reductions import random_expression
from reductions.differential import isl
from solver.expr.weights import shortest_word

_RANDOM_PAIRS, _SEED, _LARGEST = 600, 2_612, 8
_LONG = 10**9
_Pair = tuple[str, str]


def _ours(function: Callable[..., object], *texts: str, **options: int) -> Run:
    """A yes stands for a result that has some word."""

    def call() -> str:
        with suppress(solver.UndecidedError):
            return "yes" if function(*texts, **options, timeout=LIMIT) else "no"
        return "unknown"

    return limited(call, LIMIT)


def _by_isl(left: str, right: str) -> str:
    return "no" if isl.difference(left, right).is_empty() else "yes"


def _cells(runs: list[Run]) -> list[str]:
    times = [run.seconds for run in runs if run.decided]
    return [f"{len(times)}/{len(runs)}", f"{1000 * median(times):.1f}", f"{max(times):.2f}"]


def _differences(name: str, pairs: list[_Pair]) -> list[str]:
    ours, theirs = [], []
    for pair in pairs:
        ours.append(_ours(solver.difference, *pair))
        theirs.append(limited(partial(_by_isl, *pair), LIMIT))
        cross_check(str(pair), None, ours[-1], theirs[-1])
    return [f"`difference`: {name}", *_cells(ours), *_cells(theirs)]


def _random_pair(rng: Random) -> _Pair:
    texts = (str(random_expression(rng, rng.randint(1, 6), "abc", _LARGEST)) for _ in "lr")
    left, right = (re.sub(r"\d+", lambda count: str(min(int(count[0]), _LARGEST)), text) for text in texts)
    return left, right


def _sides(path: Path, *families: str) -> list[_Pair]:
    problems = map(json.loads, path.read_text().splitlines())
    return [(one["left"], one["right"]) for one in problems if one["id"].partition("/")[0] in families]


def _count_of_short_words(text: str) -> Run:
    return _ours(solver.count, text, max_length=sum(shortest_word(solver.parse(text)).values()) + 10)


def run(data: Path) -> str:
    # Loaded before any process is forked, as isl is.
    solver.difference("a*", "(a^3 | a^5)*")
    solver.count("a*", max_length=1)
    rows = []
    for family in ("mailbox", "shex-versions"):
        pairs = _sides(data / "outside.jsonl", family)
        rows.append(_differences(f"`{family}`, both ways", [*pairs, *[(right, left) for left, right in pairs]]))
    rng = Random(_SEED)
    drawn = [_random_pair(rng) for _ in range(_RANDOM_PAIRS)]
    rows.append(_differences("random", drawn))
    real = _sides(data / "outside-2.jsonl", "snort", "smt-regex")
    alone = {
        "`intersection`: random": [_ours(solver.intersection, *pair) for pair in drawn],
        "`count` up to 10⁹: random": [_ours(solver.count, left, max_length=_LONG) for left, _ in drawn],
        "`count`: `snort`, `smt-regex`": [_count_of_short_words(left) for left, _ in real],
    }
    rows += [[name, *_cells(runs), "", "", ""] for name, runs in alone.items()]
    return table(["", "ure", "median, ms", "slowest, s", "isl", "median, ms", "slowest, s"], rows)
