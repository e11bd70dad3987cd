"""Quiet planting in locked 1-in-3 SAT (Zdeborová and Krzakala 2011).

Every variable stands in at least two clauses, so no small change leads from one solution to another. The degrees of
true and of false variables are alike, so they do not give the planted solution away.
"""

from random import Random

from reductions.sources.formulas import Formula, Source, valuation_of

# Fewer clauses leave many solutions. With more, Gaussian elimination leaves few variables free.
_SHARE_IN_THREE_CLAUSES = 0.5


def locked(rng: Random, variables: int) -> Source:
    """A third of the variables are true, and each clause is dealt one true and two false occurrences."""
    third = max(1, round(variables / 3))
    degrees = [3 if rng.random() < _SHARE_IN_THREE_CLAUSES else 2 for _ in range(third)]
    columns = []
    for first in (1, third + 1, 2 * third + 1):
        columns.append([variable for variable, degree in enumerate(degrees, first) for _ in range(degree)])
    true, false = columns[0], columns[1] + columns[2]
    rng.shuffle(false)
    clauses = zip(true, false[::2], false[1::2], strict=True)
    return Source(Formula(3 * third, clauses), True, valuation_of(3 * third, range(1, third + 1)))
