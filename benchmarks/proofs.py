"""The share of answers that get a checked proof, and what that takes."""

import json
import time
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import reductions
import solver
from benchmarks.containment import FRESH, LIMIT
from benchmarks.harness import table
from solver.batches.executors import run_in_order
from solver.batches.problems import Problem, decide_problem
from solver.proofs.certifying import checked_proof

_REDUCTIONS = ("cnf", "qbf", "unsat")  # their answers rest on CaDiCaL
_WITH_A_WITNESS = {("member", "yes"), ("subset", "no"), ("equiv", "no"), ("overlap", "yes")}
_GROUPS = ("containments", "other answers with no witness", "answers with a witness")


class _Attempt(NamedTuple):
    family: str
    group: str
    kilobytes: float = 0  # 0 for no proof
    to_find: float = 0
    to_check: float = 0


def _attempt(problem: Problem) -> _Attempt | None:
    if (result := decide_problem(problem, timeout=LIMIT)).answer == "unknown":
        return None
    has_a_witness = (problem["problem"], result.answer) in _WITH_A_WITNESS
    attempt = _Attempt(problem["family"], _GROUPS[2 if has_a_witness else result.answer == "no"])
    started = time.perf_counter()
    if (text := checked_proof(problem, result, LIMIT)) is None:
        return attempt
    seconds, checked = time.perf_counter() - started, solver.check(text)
    assert checked
    return attempt._replace(kilobytes=len(text) / 1000, to_find=seconds, to_check=checked.seconds)


def _share(attempts: list[_Attempt]) -> str:
    return f"{sum(one.kilobytes > 0 for one in attempts)}/{len(attempts)}" if attempts else "–"


def _row(name: str, attempts: list[_Attempt]) -> list[str]:
    shares = [_share([one for one in attempts if one.group == group]) for group in _GROUPS]
    proved = [one for one in attempts if one.kilobytes] or [_Attempt("", "")]
    sizes = f"{median(one.kilobytes for one in proved):.1f} / {max(one.kilobytes for one in proved):,.0f}"
    times = (f"{1000 * median(seconds):,.0f}" for seconds in zip(*(one[3:] for one in proved), strict=True))
    return [name, *shares, sizes, *times]


def _table(problems: Iterable[Problem]) -> str:
    wanted = [problem for problem in problems if problem["family"] not in _REDUCTIONS]
    by_family = defaultdict[str, list[_Attempt]](list)
    for _, outcome in run_in_order(_attempt, wanted, jobs=1):
        if attempt := outcome():
            by_family[attempt.family].append(attempt)
    everything = [attempt for attempts in by_family.values() for attempt in attempts]
    rows = [*(_row(*family) for family in by_family.items()), _row("**all**", everything)]
    return table(["family", *_GROUPS, "kB, median / largest", "to find, ms", "to check, ms"], rows)


def of_a_file(path: Path) -> str:
    lines = map(json.loads, path.read_text().splitlines())
    return _table({"family": line["id"].partition("/")[0], **line} for line in lines)


def fresh(seed: int) -> str:
    draw = partial(reductions.generate, count=5, seed=seed)
    sizes = {family: some for family, some in FRESH.items() if family not in _REDUCTIONS} | {"dime": (100, 1_000)}
    return _table(
        {**line, "family": family}
        for family in sizes
        for size in sizes[family]
        for line in draw(family, variables=size)
    )
