"""The pigeonhole principle on a sparse graph, which needs long resolution proofs (Ben-Sasson and Wigderson 2001).

A variable says that a pigeon sits in one of its few holes. With as many holes as pigeons, a way to seat them is
planted. With one pigeon more there is none. The reason is a count and no parity, so Gaussian elimination misses it.
"""

from collections.abc import Iterator
from itertools import combinations, count
from random import Random

from reductions.instances.constructions.graphs import incident, pigeons_to_holes
from reductions.sources.formulas import Formula, Source, valuation_of

_DEGREE = 5
_PIGEON, _HOLE = (0,), (1,)


def pigeonhole(rng: Random, variables: int, holds: bool) -> Source:
    """A CNF: each pigeon has a hole, and no two share one."""
    holes = max(1, round(variables / _DEGREE))
    edges = pigeons_to_holes(rng, holes, _DEGREE, holds)
    apart = [[-one, -other] for row in incident(edges, _HOLE) for one, other in combinations(row, 2)]
    solution = valuation_of(len(edges), range(1, holes + 1)) if holds else None
    return Source(Formula(len(edges), incident(edges, _PIGEON) + apart), holds, solution)


def one_in_three_pigeonhole(rng: Random, variables: int, holds: bool) -> Source:
    """Each pigeon has exactly one hole. Each hole has exactly one pigeon, or else a variable says that it is empty.

    The holes' clauses less the pigeons' add up to: the number of empty holes is that of the holes less the pigeons.
    """
    variables_a_hole = _DEGREE + 1 + (_DEGREE - 3) + (_DEGREE - 2)
    holes = max(1, round(variables / variables_a_hole))
    edges = pigeons_to_holes(rng, holes, _DEGREE, holds)
    fresh, true = count(len(edges) + 1), set(range(1, holes + 1))
    of_pigeons = [clause for row in incident(edges, _PIGEON) for clause in _exactly_one(row, fresh, true)]
    of_holes = [clause for row in incident(edges, _HOLE) for clause in _exactly_one([*row, next(fresh)], fresh, true)]
    formula = Formula(next(fresh) - 1, of_pigeons + of_holes)
    if holds:
        return Source(formula, True, valuation_of(formula.variables, true))
    return Source(formula, False, weights=[-1] * len(of_pigeons) + [1] * len(of_holes))


def _exactly_one(row: list[int], fresh: Iterator[int], true: set[int]) -> Iterator[list[int]]:
    """Clauses of at most three literals. Each new variable stands for two others, and joins `true` if one is there."""
    while len(row) > 3:
        either = next(fresh)
        if not true.isdisjoint(row[:2]):
            true.add(either)
        yield [*row[:2], -either]
        row = [*row[2:], either]
    yield row
