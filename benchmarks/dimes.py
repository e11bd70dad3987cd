"""DIME containment against Z3, its growth with size, and the start-up time of the command."""

import compileall
import sys
import tracemalloc
from pathlib import Path
from random import Random

import solver
import ure_cli
from benchmarks import peers
from benchmarks.harness import command, cross_check, fastest, limited, table
from reductions import random_dime

_LIMIT = 20.0


def _pair(size: int, seed: int) -> tuple[solver.Expr, solver.Expr]:
    """A DIME and its reduced form: a "yes", so that every constraint is looked at."""
    dime = random_dime(Random(seed), size)
    return dime, solver.explain(dime).reduced


def against_z3() -> str:
    rows = []
    for seed in range(3):
        left, right = _pair(200, seed)
        ours = fastest(lambda: solver.subset(left, right), 20)  # noqa: B023
        formula = peers.one_shot(str(left), str(right))
        theirs = limited(lambda: peers.OPPOSITE[peers.z3_on(formula)], _LIMIT)  # noqa: B023
        cross_check(f"seed {seed}", solver.subset(left, right).answer, theirs)
        over = "" if theirs.decided else "over "
        rows.append(
            [seed, f"{1000 * ours:.2f}", f"{over}{1000 * theirs.seconds:.0f}", f"{over}{theirs.seconds / ours:.0f}×"]
        )
    return table(["seed", "ure, ms", "Z3, ms", "ratio"], rows)


def _cost(size: int) -> tuple[float, int]:
    left, right = _pair(size, 0)
    seconds = fastest(lambda: solver.subset(left, right), 7)
    tracemalloc.start()
    solver.subset(left, right)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def growth() -> str:
    rows, before = [], None
    for size in (1_000, 10_000, 100_000):
        cost = _cost(size)
        factors = [f"{now / then:.1f}×" for now, then in zip(cost, before, strict=True)] if before else ["", ""]
        rows.append([f"{size:,}", f"{1000 * cost[0]:.1f}", factors[0], f"{cost[1] / 1e6:.1f}", factors[1]])
        before = cost
    return table(["symbols", "ms", "growth", "peak MB", "growth"], rows)


def start_up() -> str:
    for package in (solver, ure_cli):  # as an installer does
        compileall.compile_dir(package.__path__[0], quiet=1)
    ure = str(Path(sys.executable).with_name("ure"))
    ours = fastest(command(ure, "member", "a+ || ((b || c?)+ | d[5,*])", "a^2 b^2 c"), 20)
    floor = fastest(command(sys.executable, "-c", "import click"), 20)
    return f'`ure member` on a DIME takes {1000 * ours:.0f} ms: {ours / floor:.1f}× `python -c "import click"`.'
