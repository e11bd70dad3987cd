"""Where random source formulas turn from mostly true to mostly false, beside the generator's defaults."""

from random import Random

from benchmarks.harness import table
from reductions.instances.families import REDUCTIONS, Shape

_SAMPLES = 60
_SIZES = {
    "unsat": [(20, 0), (50, 0), (150, 0)],
    "one-in-three": [(20, 0), (100, 0), (600, 0)],
    "qbf": [(12, 6), (24, 12), (36, 18), (30, 6), (30, 20)],
}


def _share_true(family: str, shape: Shape) -> float:
    reduction = REDUCTIONS[family]
    return (
        sum(reduction.holds(reduction.draw(Random(seed), shape, False).formula) for seed in range(_SAMPLES)) / _SAMPLES
    )


def crossover(family: str, variables: int, universal: int) -> int:
    default = REDUCTIONS[family].threshold(variables, universal)
    low, high = default // 2, 2 * default
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if _share_true(family, Shape(variables, middle, universal)) > 0.5 else (low, middle)
    return high


def run() -> str:
    rows = [
        [
            family,
            variables,
            universal or "",
            crossover(family, variables, universal),
            REDUCTIONS[family].threshold(variables, universal),
        ]
        for family, sizes in _SIZES.items()
        for variables, universal in sizes
    ]
    return table(["family", "variables", "universal", "clauses at which half are true", "default"], rows)
