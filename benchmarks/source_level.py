"""The reductions, beside CaDiCaL and DepQBF on the source formulas."""

import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random

from benchmarks import peers
from benchmarks.containment import LIMIT, ure
from benchmarks.harness import Run, cross_check, limited, table
from reductions import Formula, read_dimacs
from reductions.instances.families import REDUCTIONS
from reductions.instances.random_formulas import random_one_in_three
from reductions.sources.source_solvers import exactly_one_clauses

_LONG_LIMIT = 120.0


def _sources(data: Path, folder: str) -> Iterator[tuple[str, Formula, bool]]:
    for row in (data / "answers.tsv").read_text().splitlines():
        name, answer = row.split("\t")
        if name.startswith(f"{folder}/"):
            with warnings.catch_warnings(action="ignore"):
                yield Path(name).stem, read_dimacs(data / name), answer in ("SAT", "TRUE")


def _beside_cadical(name: str, family: str, formula: Formula, clauses: list[tuple[int, ...]]) -> tuple[Run, Run]:
    reduction = REDUCTIONS[family]
    ours = ure(reduction.line(formula), _LONG_LIMIT)
    theirs = limited(
        lambda: "yes" if peers.cadical(clauses) == (reduction.answer_if_holds == "yes") else "no", _LONG_LIMIT
    )
    cross_check(name, None, ours, theirs)
    return ours, theirs


def _within_target(results: dict[str, tuple[Run, Run]]) -> str:
    met = sum(ours.decided and ours.seconds <= 3 * theirs.seconds + 1 for ours, theirs in results.values())
    slowest = sorted(results.items(), key=lambda item: -item[1][0].seconds)[:5]
    rows = [[name, ours.answer, ours, theirs] for name, (ours, theirs) in slowest]
    totals = [sum(runs[side].seconds for runs in results.values()) for side in (0, 1)]
    summary = (
        f"{met} of {len(results)} are within 3× CaDiCaL plus 1 s. In all, ure takes {totals[0]:.1f} s and CaDiCaL "
        f"{totals[1]:.1f} s. The slowest:"
    )
    return f"{summary}\n\n{table(['formula', 'answer', 'ure, s', 'CaDiCaL, s'], rows)}"


def through(family: str, data: Path) -> str:
    formulas = {name: formula for name, formula, _ in _sources(data, "cnf")}
    return _within_target({name: _beside_cadical(name, family, f, list(f.clauses)) for name, f in formulas.items()})


def one_in_three() -> str:
    formulas = {f"seed {seed}": random_one_in_three(Random(seed), 1_200, 744).formula for seed in range(8)}
    return _within_target(
        {name: _beside_cadical(name, "one-in-three", f, list(exactly_one_clauses(f))) for name, f in formulas.items()}
    )


def qbf(data: Path) -> str:
    results = {}
    for name, formula, true in _sources(data, "qbf"):
        ours = ure(REDUCTIONS["qbf"].line(formula))
        theirs = limited(partial(peers.depqbf, formula.to_dimacs(quantified=True)), LIMIT)
        cross_check(name, "yes" if true else "no", ours, theirs)
        results[name] = ours, theirs
    decided = [sum(runs[side].decided for runs in results.values()) for side in (0, 1)]
    both = [(ours, theirs) for ours, theirs in results.values() if ours.decided and theirs.decided]
    totals = [sum(runs[side].seconds for runs in both) for side in (0, 1)]
    rows = [[name, ours, theirs] for name, (ours, theirs) in results.items() if not ours.decided or not theirs.decided]
    return (
        f"Of {len(results)}, ure decides {decided[0]} and DepQBF {decided[1]}. Of the {len(both)} that both decide, "
        f"DepQBF is faster on {sum(theirs.seconds < ours.seconds for ours, theirs in both)}: it takes "
        f"{totals[1]:.1f} s for them all, and ure {totals[0]:.1f} s. "
        "The others:\n\n" + table(["formula", "ure, s", "DepQBF, s"], rows)
    )
