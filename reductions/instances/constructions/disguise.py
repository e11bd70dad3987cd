"""A construction's numbers, signs and order would give its solution away, so they are scrambled."""

from random import Random

from reductions.sources.formulas import Formula, Source
from solver.encodings.export.scrambling import Scrambler


def disguised(rng: Random, source: Source) -> Source:
    """The same formula up to renaming, with its valuation or weights."""
    formula, holds, valuation, weights = source
    scrambler = Scrambler(rng.getrandbits(64), formula.variables)
    order = scrambler.shuffled(range(len(formula.clauses)))
    clauses = [scrambler.shuffled(map(scrambler.literal, formula.clauses[place])) for place in order]
    universal = sorted(abs(scrambler.literal(variable)) for variable in formula.universal)
    if valuation is not None:
        true = [scrambler.literal(variable if value else -variable) for variable, value in valuation.items()]
        valuation = {abs(literal): literal > 0 for literal in true}
    if weights is not None:
        weights = [weights[place] for place in order]
    return Source(Formula(formula.variables, clauses, universal), holds, valuation, weights)
