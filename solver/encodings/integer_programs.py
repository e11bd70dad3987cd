"""The flow encoding of `presburger.py` as an integer program, with bounds on its variables.

The bounds come from bound propagation, as in the presolve of any integer programming solver (Savelsbergh 1994).
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.base import deadline, prices
from solver.encodings.linear import BOOLEAN_PREFIX, Linear, total
from solver.encodings.presburger import Presburger

# A bound can creep down by one in each round, so the rounds are limited.
_MOST_VISITS_A_ROW = 20


class LinearRange(NamedTuple):
    """An amount lies between `low` and `high`. It may exceed `high` if one of the `openers` is positive."""

    amount: Linear
    low: Linear
    high: Linear
    openers: list[Linear]

    @property
    def is_equation(self) -> bool:
        return self.low == self.high and not self.openers


class Row(NamedTuple):
    """The term is 0, or else only not negative."""

    term: Linear
    is_equation: bool = False


class IntegerProgram:
    """Linear constraints over natural numbers."""

    def __init__(self, names: Sequence[str] = ()) -> None:
        self.names = list(names)
        self.equations: list[Linear] = []  # each is 0
        self.ranges: list[LinearRange] = []
        self._repetitions: list[LinearRange] = []

    def require(self, uses: Presburger, counts: Mapping[str, Linear]) -> None:
        """Adds that the counts are a word of the expression that `uses` encodes."""
        self.names += uses.variables
        self.equations += uses.equations
        for position, (count, allowed) in enumerate(uses.ranges(counts)):
            deadline.check()
            bounded = LinearRange(count, total(allowed.low), total(allowed.high), allowed.openers)
            if position < len(uses.repetitions):
                self._repetitions.append(bounded)
            if bounded.is_equation:
                self.equations.append(count.plus(bounded.low, -1))
            else:
                self.ranges.append(bounded)

    def upper_bounds(self, known: Mapping[str, int], longest: int) -> dict[str, int]:
        """Bounds within which some solution lies, if one does whose word has at most `longest` symbols.

        A repetition never needs more copies of the empty word than its least count, and at most `longest` of its
        copies are not empty. All else is implied by the constraints and by the `known` bounds.
        """
        rows = [*self.equations, *(equation.times(-1) for equation in self.equations)]
        rows += [count.plus(low, -1) for count, low, _, _ in self.ranges]
        rows += [high.plus(count, -1) for count, _, high, openers in self.ranges if not openers]
        rows += [low.shifted(longest).plus(count, -1) for count, low, _, _ in self._repetitions]
        booleans = {name: 1 for name in self.names if name.startswith(BOOLEAN_PREFIX)}
        return _propagated(rows, booleans | dict(known))

    def rows(self, bounds: Mapping[str, int]) -> Iterator[Row]:
        """The constraints with no disjunction left, for variables within the bounds."""
        yield from (Row(equation, is_equation=True) for equation in self.equations)
        for count, low, high, openers in self.ranges:
            yield Row(count.plus(low, -1))
            if not any(opener.constant for opener in openers):
                # One use of an opener lifts the upper end as far as the count can go.
                excess = max(greatest_value(count.plus(high, -1), bounds) or 0, 0)
                yield Row(high.plus(total(openers), excess).plus(count, -1))


def greatest_value(term: Linear, bounds: Mapping[str, int]) -> int | None:
    """None if a variable that counts toward it has no bound."""
    most = term.constant
    for name, factor in term.coefficients.items():
        if factor > 0:
            if name not in bounds:
                return None
            most += factor * bounds[name]
    return most


def _propagated(rows: list[Linear], bounds: dict[str, int]) -> dict[str, int]:
    """No row is negative, so what it subtracts is at most all that it adds."""
    adding = defaultdict[str, list[int]](list)
    for index, row in enumerate(rows):
        for name, factor in row.coefficients.items():
            if factor > 0:
                adding[name].append(index)
    pending, is_pending, visits = deque(range(len(rows))), [True] * len(rows), [0] * len(rows)
    while pending:
        row = rows[index := pending.popleft()]
        deadline.check(prices.BOUND_TERM * (4 + len(row.coefficients)))
        is_pending[index] = False
        if (most := greatest_value(row, bounds)) is None or visits[index] == _MOST_VISITS_A_ROW:
            continue
        visits[index] += 1
        for name, factor in row.coefficients.items():
            if factor < 0 and (bound := max(most, 0) // -factor) < bounds.get(name, bound + 1):
                bounds[name] = bound
                for other in adding[name]:
                    if not is_pending[other]:
                        is_pending[other] = True
                        pending.append(other)
    return bounds
