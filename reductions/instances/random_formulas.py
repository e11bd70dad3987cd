"""Random source formulas, and the clause counts at which they are hardest.

The constants are fits to `python -m benchmarks.thresholds`; docs/generating.md has the figures.
"""

from collections.abc import Callable
from random import Random

from reductions.sources.formulas import Formula, Source, valuation_of

_Clause = tuple[int, ...]


def threshold_3sat(variables: int) -> int:
    return round(4.21 * variables + 8)


def threshold_one_in_three(variables: int) -> int:
    return round(0.62 * variables + 4)


def threshold_qbf(universal: int, existential: int) -> int:
    """The 3-SAT threshold, over the share of clauses that the best universal move leaves open."""
    factor = 1 + min(universal, 3 / (1 + 2.7 * universal / max(existential, 1)))
    return round(threshold_3sat(existential) * factor)


def _signed(rng: Random, variables: range, size: int) -> _Clause:
    return tuple(v if rng.random() < 0.5 else -v for v in rng.sample(variables, min(size, len(variables))))


def _drawn(count: int, draw: Callable[[], _Clause], keep: Callable[[_Clause], bool]) -> list[_Clause]:
    return [next(filter(keep, iter(draw, None))) for _ in range(count)]


def _source(formula: Formula, true: set[int], planted: bool) -> Source:
    return Source(formula, True, valuation_of(formula.variables, true)) if planted else Source(formula)


def random_3sat(rng: Random, variables: int, clauses: int, planted: bool = False) -> Source:
    """Three distinct variables a clause. `planted` keeps only clauses that a hidden valuation satisfies."""
    pool = range(1, variables + 1)
    true = set(_signed(rng, pool, variables))
    drawn = _drawn(clauses, lambda: _signed(rng, pool, 3), lambda c: not planted or not true.isdisjoint(c))
    return _source(Formula(variables, drawn), true, planted)


def random_one_in_three(rng: Random, variables: int, clauses: int, planted: bool = False) -> Source:
    """Positive clauses: with random signs, propagation alone decides nearly every instance."""
    pool = range(1, variables + 1)
    true = set(rng.sample(pool, min(variables, max(1, variables // 3))))

    def keep(clause: _Clause) -> bool:
        return not planted or len(true.intersection(clause)) == 1

    drawn = _drawn(clauses, lambda: tuple(rng.sample(pool, min(3, variables))), keep)
    return _source(Formula(variables, drawn), true, planted)


def random_qbf(rng: Random, universal: int, existential: int, clauses: int, planted: bool = False) -> Source:
    """Two universal and three existential literals a clause.

    `planted` keeps only clauses that a hidden strategy satisfies, in which each existential variable
    copies a universal literal or is constant.
    """
    outer, inner = range(1, universal + 1), range(universal + 1, universal + existential + 1)
    always = universal + existential + 1
    strategy = {v: rng.choice([always, rng.choice(outer or [always])]) * rng.choice([1, -1]) for v in inner}

    def keep(clause: _Clause) -> bool:
        played = {
            -always,
            *(strategy.get(abs(literal), abs(literal)) * (1 if literal > 0 else -1) for literal in clause),
        }
        return not planted or any(-literal in played for literal in played)

    drawn = _drawn(clauses, lambda: _signed(rng, outer, 2) + _signed(rng, inner, 3), keep)
    return Source(Formula(universal + existential, drawn, outer), holds=True if planted else None)
