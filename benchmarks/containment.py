"""General containment, beside Z3, cvc5 and isl."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import reductions
from benchmarks.harness import Run, cross_check, limited, table
from benchmarks.peers import CONTAINMENT_PEERS
from benchmarks.plot import cactus
from solver.batches.problems import decide_problem

LIMIT = 5.0
_BEST = "best peer"
_FRESH = {
    "laws": (16, 32),
    "widened": (16, 32),
    "narrowed": (16, 32),
    "big-counts": (16, 32),
    "single-occurrence": (20, 80),
    "monoid": (3, 4),
    "qbf": (24, 50),
    "unsat": (50, 150),
}


def ure(problem: Mapping[str, Any], seconds: float = LIMIT) -> Run:
    return limited(lambda: decide_problem(problem, timeout=seconds).answer, seconds)


def _runs(problem: Mapping[str, Any]) -> dict[str, Run]:
    runs = {
        name: limited(partial(peer, problem["left"], problem["right"]), LIMIT)
        for name, peer in CONTAINMENT_PEERS.items()
    }
    best = min(runs.values(), key=_penalised)
    runs = {"ure": ure(problem), **runs, _BEST: best}
    cross_check(problem["id"], problem.get("expected"), *runs.values())
    return runs


def _penalised(run: Run) -> float:
    return run.seconds if run.decided else 2 * LIMIT


def _report(families: Mapping[str, list[dict[str, Run]]]) -> str:
    everything = [runs for results in families.values() for runs in results]
    names = list(everything[0])
    rows: list[list[object]] = [
        [family, len(results), *(sum(runs[name].decided for runs in results) for name in names)]
        for family, results in {**families, "**all**": everything}.items()
    ]
    par2 = {name: sum(_penalised(runs[name]) for runs in everything) / len(everything) for name in names}
    rows.append(["PAR-2, s", "", *(f"{seconds:.2f}" for seconds in par2.values())])
    missed = sum(runs[_BEST].decided and not runs["ure"].decided for runs in everything)
    slower = [
        runs["ure"].seconds - runs[_BEST].seconds
        for runs in everything
        if _penalised(runs[_BEST]) < _penalised(runs["ure"])
    ]
    return (
        f"{table(['family', 'of', *names], rows)}\n\n"
        f"PAR-2 is {par2[_BEST] / par2['ure']:.0f}× better than the best peer "
        f"on each instance. Instances that only a peer decides: {missed}. A peer is faster on {len(slower)}, "
        f"by at most {max(slower, default=0):.2f} s."
    )


def _by_family(problems: Iterable[tuple[str, Mapping[str, Any]]]) -> dict[str, list[dict[str, Run]]]:
    families = defaultdict(list)
    for family, problem in problems:
        families[family].append(_runs(problem))
    return families


def suite(data: Path, plot: Path) -> str:
    problems = [json.loads(line) for line in (data / "containment.jsonl").read_text().splitlines()]
    families = _by_family((problem["id"].rsplit("-", 2)[0], problem) for problem in problems)
    cactus([runs for results in families.values() for runs in results], LIMIT, plot)
    return _report(families)


def fresh(seed: int) -> str:
    lines = (
        (family, line | {"problem": "subset"})
        for family, sizes in _FRESH.items()
        for size in sizes
        for line in reductions.generate(family, variables=size, count=3, seed=seed)
    )
    return _report(_by_family(lines))
