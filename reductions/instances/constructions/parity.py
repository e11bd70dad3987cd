"""Hidden parities: the formulas of Tseitin (1968) on expanders, which need long resolution proofs (Urquhart 1987).

Each variable is an edge, and so stands in the constraints of just two vertices. All constraints added up therefore
say nothing of any variable, modulo 2. A formula starts from a solution, and for a contradiction one sign is turned.
"""

from collections.abc import Iterator, Sequence
from itertools import count, product
from random import Random

from reductions.instances.constructions.graphs import even_near, incident, regular_graph
from reductions.sources.formulas import Formula, Source, Valuation, valuation_of

_TSEITIN_DEGREE = 4
_CHAIN_LENGTH = 6


def one_in_three_parity(rng: Random, variables: int, holds: bool) -> Source:
    """Each vertex of a cubic graph has exactly one true edge, and a perfect matching is planted.

    The number of clauses is even, and so must that of the true literals be. An edge gives none or two, but the one
    with a turned sign always gives one.
    """
    vertices = even_near(variables * 2 / 3)
    edges = regular_graph(rng, vertices, degree=3)
    clauses = incident(edges)
    if holds:
        return Source(Formula(len(edges), clauses), True, valuation_of(len(edges), range(1, vertices // 2 + 1)))
    clauses[0][-1] *= -1
    return Source(Formula(len(edges), clauses), False, weights=[1] * vertices)


def tseitin(rng: Random, variables: int, holds: bool) -> Source:
    """A CNF that gives each vertex the parity of its true edges."""
    edges = regular_graph(rng, even_near(variables * 2 / _TSEITIN_DEGREE), _TSEITIN_DEGREE)
    planted = _random_valuation(rng, len(edges))
    clauses = [clause for row in _even_rows(incident(edges), planted, holds) for clause in _evenly_many(row)]
    return Source(Formula(len(edges), clauses), holds, planted if holds else None)


def parity_chains(rng: Random, variables: int, holds: bool) -> Source:
    """For all values of the edges, some vertex has the wrong parity. So it is true if the parities contradict.

    Each parity is a chain of existential variables over universal ones, as in QParity (Beyersdorff, Chew and Janota
    2015). With two vertices, it compares two orders of adding up the same variables.
    """
    variables_a_vertex = _CHAIN_LENGTH // 2 + _CHAIN_LENGTH - 1
    edges = regular_graph(rng, even_near(variables / variables_a_vertex), _CHAIN_LENGTH)
    planted, fresh = _random_valuation(rng, len(edges)), count(len(edges) + 1)
    clauses, ends = list[list[int]](), []
    for row in _even_rows(incident(edges), planted, not holds):
        is_odd, *others = rng.sample(row, len(row))
        for literal in others:
            earlier, is_odd = is_odd, next(fresh)
            clauses += _evenly_many([earlier, literal, is_odd])
        ends.append(is_odd)
    formula = Formula(next(fresh) - 1, [*clauses, ends], universal=planted)
    return Source(formula, holds, None if holds else planted)


def _random_valuation(rng: Random, variables: int) -> Valuation:
    return {variable: rng.random() < 0.5 for variable in range(1, variables + 1)}


def _even_rows(rows: list[list[int]], planted: Valuation, solvable: bool) -> list[list[int]]:
    """Signs by which `planted` makes evenly many literals of each row true. Unless `solvable`, one is then turned."""
    signed = [[-row[0], *row[1:]] if sum(map(planted.__getitem__, row)) % 2 else row for row in rows]
    if not solvable:
        signed[0][0] *= -1
    return signed


def _evenly_many(literals: Sequence[int]) -> Iterator[list[int]]:
    """A clause against each way to make an odd number of them true."""
    for values in product((False, True), repeat=len(literals)):
        if sum(values) % 2:
            yield [-literal if value else literal for literal, value in zip(literals, values, strict=True)]
