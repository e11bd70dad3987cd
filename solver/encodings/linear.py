"""Linear integer terms, and their SMT-LIB text."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

Model = Mapping[str, int]
# Helper variables, and formulas over them and the counts of a word.
Description = tuple[list[str], list[str]]
# Variables with this prefix are Booleans, counted as 0 or 1.
BOOLEAN_PREFIX = "b"


class Linear(NamedTuple):
    """A constant plus multiples of variables. The table has no zero and is never changed."""

    coefficients: Mapping[str, int]
    constant: int = 0

    def times(self, factor: int) -> "Linear":
        if factor == 1:
            return self
        scaled = {name: factor * c for name, c in self.coefficients.items()} if factor else {}
        return Linear(scaled, factor * self.constant)

    def plus(self, other: "Linear", factor: int = 1) -> "Linear":
        return total([self, other.times(factor)])

    def shifted(self, amount: int) -> "Linear":
        return Linear(self.coefficients, self.constant + amount)

    def value(self, model: Model) -> int:
        return self.constant + sum([c * model.get(name, 0) for name, c in self.coefficients.items()])

    def __str__(self) -> str:
        terms = [_multiple(name, c) for name, c in self.coefficients.items()]
        if self.constant or not terms:
            terms.append(_numeral(self.constant))
        return terms[0] if len(terms) == 1 else f"(+ {' '.join(terms)})"


def variable(name: str) -> Linear:
    return Linear({name: 1})


def constant(value: int) -> Linear:
    return Linear({}, value)


def total(terms: Iterable[Linear]) -> Linear:
    coefficients: dict[str, int] = {}
    offset = 0
    for term in terms:
        offset += term.constant
        for name, c in term.coefficients.items():
            if merged := coefficients.get(name, 0) + c:
                coefficients[name] = merged
            else:
                del coefficients[name]
    return Linear(coefficients, offset)


def _numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def _multiple(name: str, factor: int) -> str:
    if name.startswith(BOOLEAN_PREFIX):
        return f"(ite {name} {_numeral(factor)} 0)"
    return name if factor == 1 else f"(* {_numeral(factor)} {name})"


def sort_of(name: str) -> str:
    return "Bool" if name.startswith(BOOLEAN_PREFIX) else "Int"


def conjunction(formulas: Iterable[str]) -> str:
    return _connect("and", "true", list(formulas))


def disjunction(formulas: Iterable[str]) -> str:
    return _connect("or", "false", list(formulas))


def _connect(operator: str, unit: str, formulas: list[str]) -> str:
    return f"({operator} {' '.join(formulas)})" if len(formulas) > 1 else formulas[0] if formulas else unit


def script(names: Iterable[str], formulas: Iterable[str]) -> str:
    declarations = (f"(declare-fun {name} () {sort_of(name)})\n" for name in names)
    return "".join([*declarations, *(f"(assert {formula})\n" for formula in formulas)])
