"""The interval method in linear arithmetic."""

from collections.abc import Mapping, Sequence

from solver.encodings import linear
from solver.encodings.intervals import Intervals
from solver.encodings.linear import Description, Linear, conjunction, disjunction
from solver.expr.nodes import Expr


def by_intervals(expr: Expr, counts: Mapping[str, Linear], member: bool, tag: str = "") -> Description:
    """That the counts are, or are not, a word of a single-occurrence expression.

    Each helper variable is a function of the counts, so its definition stays outside the negation.
    """
    terms = _Terms(tag)
    conditions = Intervals(expr, counts, terms).conditions
    holds = conjunction(f"(<= {smaller} {larger})" for smaller, larger, _ in conditions)
    return terms.variables, [*terms.formulas, holds if member else f"(not {holds})"]


class _Terms:
    def __init__(self, tag: str) -> None:
        self._tag = tag
        self.variables: list[str] = []
        self.formulas: list[str] = []

    def constant(self, value: int) -> Linear:
        return linear.constant(value)

    def total(self, numbers: Sequence[Linear]) -> Linear:
        return linear.total(numbers)

    def greatest(self, numbers: Sequence[Linear]) -> Linear:
        return self._extreme(numbers, ">=", "<=")

    def least(self, numbers: Sequence[Linear]) -> Linear:
        return self._extreme(numbers, "<=", ">=")

    def ceiling(self, number: Linear, divisor: int) -> Linear:
        return self.floor(number.shifted(divisor - 1), divisor)

    def floor(self, number: Linear, divisor: int) -> Linear:
        if divisor == 1:
            return number
        quotient = self._fresh()
        multiple = quotient.times(divisor)
        self.formulas += [f"(<= {multiple} {number})", f"(<= {number} {multiple.shifted(divisor - 1)})"]
        return quotient

    def _extreme(self, numbers: Sequence[Linear], bounds: str, meets: str) -> Linear:
        if len(numbers) == 1:
            return numbers[0]
        extreme = self._fresh()
        self.formulas += [f"({bounds} {extreme} {number})" for number in numbers]
        self.formulas.append(disjunction(f"({meets} {extreme} {number})" for number in numbers))
        return extreme

    def _fresh(self) -> Linear:
        self.variables.append(f"i{self._tag}{len(self.variables)}")
        return linear.variable(self.variables[-1])
