"""Expression problems, beside Z3, cvc5, isl and CP-SAT, and beside the engine's own methods when they are forced."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import reductions
from benchmarks.harness import Run, cross_check, limited, table
from benchmarks.peers import PEERS
from reductions.competition.cactus import Panel, draw
from reductions.competition.scores import par2
from solver.base.errors import NotApplicable
from solver.batches.problems import Problem, decide_problem
from solver.decide.portfolio.method_table import AUTO, TABLE

LIMIT = 5.0
_BEST = "best peer"
FRESH = {
    "laws": (16, 32),
    "widened": (16, 32),
    "narrowed": (16, 32),
    "big-counts": (16, 32),
    "single-occurrence": (20, 80),
    "monoid": (3, 4),
    "frobenius": (3, 6),
    "knapsack": (5, 10),
    "market-split": (26, 36),
    "packing": (6, 10),
    "exact-cover": (40, 80),
    "qbf": (24, 50),
    "unsat": (50, 150),
}


class _Measured(NamedTuple):
    name: str
    runs: dict[str, Run]  # ure, each peer, and the best of the peers
    lags_a_method: bool


def ure(problem: Problem, seconds: float = LIMIT, method: str = AUTO) -> Run:
    def decide() -> str:
        with suppress(NotApplicable):
            return decide_problem(problem, method, seconds).answer
        return "unknown"

    return limited(decide, seconds)


def _lag_limit(run: Run) -> float:
    """`run` is not within 3× plus 0.1 s of another run that takes less than this."""
    return (_penalised(run) - 0.1) / 3


def _measured(problem: Problem) -> _Measured:
    peers = {name: limited(partial(peer, problem), LIMIT) for name, peer in PEERS.items()}
    ours = ure(problem)
    # A forced method gets only the time within which it would matter.
    limit = _lag_limit(ours)
    forced = [ure(problem, limit, method.name) for method in TABLE if method.forcible and limit > 0]
    cross_check(problem["id"], problem.get("expected"), ours, *peers.values(), *forced)
    runs = {"ure": ours, **peers, _BEST: min(peers.values(), key=_penalised)}
    return _Measured(problem["id"], runs, any(run.decided for run in forced))


def _penalised(run: Run) -> float:
    return run.seconds if run.decided else 2 * LIMIT


def _solved_times(results: list[_Measured]) -> dict[str, list[float]]:
    return {name: [one.runs[name].seconds for one in results if one.runs[name].decided] for name in results[0].runs}


def _report(families: Mapping[str, list[_Measured]]) -> str:
    everything = [one for results in families.values() for one in results]
    names = list(everything[0].runs)
    rows: list[list[object]] = [
        [family, len(results), *(sum(one.runs[name].decided for one in results) for name in names)]
        for family, results in {**families, "**all**": everything}.items()
    ]
    scores = [par2(times, len(everything), LIMIT) for times in _solved_times(everything).values()]
    rows.append(["PAR-2, s", "", *(f"{seconds:.2f}" for seconds in scores)])
    pairs = [(one.name, one.runs["ure"], one.runs[_BEST]) for one in everything]
    findings = {
        "Decided only by a peer": [name for name, ours, best in pairs if best.decided and not ours.decided],
        "Over 1 s, or not decided": [name for name, ours, _ in pairs if _penalised(ours) > 1],
        "Not within 3× plus 0.1 s of the best peer": [
            name for name, ours, best in pairs if best.decided and best.seconds < _lag_limit(ours)
        ],
        "Not within 3× plus 0.1 s of the best forced method": [one.name for one in everything if one.lags_a_method],
    }
    slower = [ours.seconds - best.seconds for _, ours, best in pairs if _penalised(best) < _penalised(ours)]
    lines = [f"- A peer is faster on {len(slower)}, by at most {max(slower, default=0):.2f} s."]
    lines += [f"- {title}: {_named(found)}." for title, found in findings.items()]
    return "\n".join([table(["family", "of", *names], rows), "", *lines])


def _named(instances: list[str]) -> str:
    shown = ", ".join(f"`{name.rpartition('/')[2]}`" for name in instances)
    return f"{len(instances)} ({shown})" if instances else "none"


def _by_family(problems: Iterable[tuple[str, Problem]]) -> dict[str, list[_Measured]]:
    families = defaultdict(list)
    for family, problem in problems:
        families[family].append(_measured(problem))
    return families


def _family_of(name: str) -> str:
    return name.partition("/")[0] if "/" in name else name.rsplit("-", 2)[0]


def _measured_file(path: Path) -> dict[str, list[_Measured]]:
    problems = map(json.loads, path.read_text().splitlines())
    return _by_family((_family_of(problem["id"]), problem) for problem in problems)


def suites(data: Path, plot: Path) -> str:
    """The sets go into one plot, so they are measured together."""
    titles = {
        "outside-2": "The second outside set",
        "outside": "The first outside set",
        "containment": "Our own generated set",
    }
    reports, panels = [], []
    for name, title in titles.items():
        families = _measured_file(data / f"{name}.jsonl")
        everything = [one for results in families.values() for one in results]
        panels.append(Panel(title, len(everything), _solved_times(everything)))
        reports.append(f"### {title}\n\n{_report(families)}")
    draw(panels, LIMIT, plot)
    return "\n\n".join(reports)


def of_a_file(path: Path) -> str:
    return _report(_measured_file(path))


def fresh(seed: int) -> str:
    lines = (
        (family, line)
        for family, sizes in FRESH.items()
        for size in sizes
        for line in reductions.generate(family, variables=size, count=2, seed=seed)
    )
    return _report(_by_family(lines))
