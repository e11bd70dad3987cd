"""Decide the source formulas directly, with no code and no solver in common with the engine."""

from collections.abc import Iterator
from itertools import combinations

from reductions.sources.formulas import Formula
from solver.backends.referee import Referee


def is_satisfiable(formula: Formula) -> bool:
    with Referee(formula.clauses) as referee:
        return referee.model() is not None


def exactly_one_clauses(formula: Formula) -> Iterator[tuple[int, ...]]:
    for clause in formula.clauses:
        yield clause
        yield from ((-one, -other) for one, other in combinations(clause, 2))


def has_one_in_three(formula: Formula) -> bool:
    return is_satisfiable(Formula(formula.variables, exactly_one_clauses(formula)))


def is_true(formula: Formula) -> bool:
    """Each answer y rules out every x that satisfies the clauses which y leaves open."""
    universal = set(formula.universal)
    with Referee(formula.clauses) as answers, Referee() as moves:
        left_open = range(formula.variables + 1, formula.variables + 1 + len(formula.clauses))
        for flag, clause in zip(left_open, formula.clauses, strict=True):
            for literal in clause:
                if abs(literal) in universal:
                    moves.add([-flag, -literal])
        inner = [{literal for literal in clause if abs(literal) not in universal} for clause in formula.clauses]
        flags = [
            (flag, literals)
            for flag, literals in zip(left_open, inner, strict=True)
            if not any(-literal in literals for literal in literals)
        ]
        while (x := moves.model()) is not None:
            if (y := answers.model([v if v in x else -v for v in formula.universal])) is None:
                return False
            true = {v if v in y else -v for v in range(1, formula.variables + 1)}
            moves.add([flag for flag, literals in flags if literals.isdisjoint(true)])
    return True
