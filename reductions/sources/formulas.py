"""Source formulas. A literal is a signed variable number, as in DIMACS."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.base.errors import InputError

Valuation = dict[int, bool]


@dataclass(frozen=True, init=False)
class Formula:
    """A CNF over the variables 1..`variables`. With `universal` ones, it is "for all these, the others exist"."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]
    universal: tuple[int, ...]

    def __init__(self, variables: int, clauses: Iterable[Iterable[int]], universal: Iterable[int] = ()) -> None:
        object.__setattr__(self, "variables", variables)
        object.__setattr__(self, "clauses", tuple(map(tuple, clauses)))
        object.__setattr__(self, "universal", tuple(dict.fromkeys(universal)))
        for variable in (*self.universal, *(abs(literal) for clause in self.clauses for literal in clause)):
            if not 1 <= variable <= variables:
                raise InputError(f"the variable {variable} is not between 1 and {variables}")

    @property
    def existential(self) -> list[int]:
        return sorted(set(range(1, self.variables + 1)) - set(self.universal))

    def occurrences(self) -> Mapping[int, list[int]]:
        """For each literal, the numbers of the clauses that have it, counted from 1, once for each time."""
        found: dict[int, list[int]] = defaultdict(list)
        for number, clause in enumerate(self.clauses, 1):
            for literal in clause:
                found[literal].append(number)
        return found

    def without_repeats(self) -> "Formula":
        return Formula(self.variables, map(dict.fromkeys, self.clauses), self.universal)

    def require_plain(self, family: str) -> None:
        if self.universal:
            raise InputError(f"{family} takes a plain CNF, and this formula has universal variables: use qbf")

    def to_dimacs(self, quantified: bool = False) -> str:
        """DIMACS, or QDIMACS if asked for or if there are universal variables."""
        blocks = [("a", self.universal), ("e", self.existential)] if quantified or self.universal else []
        rows = [*([quantifier, *block] for quantifier, block in blocks if block), *self.clauses]
        lines = [
            f"p cnf {self.variables} {len(self.clauses)}",
            *(" ".join(map(str, [*row, 0])) for row in rows),
        ]
        return "\n".join(lines) + "\n"


class Source(NamedTuple):
    """A formula, with what the way of making it tells of its answer."""

    formula: Formula
    holds: bool | None = None  # None if only solving can tell
    valuation: Valuation | None = None  # a solution; for a QBF, universal values that leave none
    weights: Sequence[int] | None = None  # of the clauses of a 1-in-3 formula: their weighted sum cannot hold


def valuation_of(variables: int, true: Container[int]) -> Valuation:
    return {variable: variable in true for variable in range(1, variables + 1)}
