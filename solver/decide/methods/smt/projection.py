"""Model-based projection (Komuravelli, Gurfinkel and Chaki 2014): from one derivation to a region of words.

All words of the region have a derivation. The original follows Cooper's elimination. This one follows the Omega test
(Pugh 1991), which tends to give larger regions.

Given linear constraints and an integer solution, eliminate variables so that the result holds at that
solution and implies that the eliminated variables have integer values. Equations are solved exactly,
by Euclid's algorithm. Inequalities use Pugh's dark shadow, which guarantees an integer between two
bounds; where the solution lies outside it, the variable is pinned to its tightest bound. Only finitely
many results are possible for given constraints, which is what makes refinement complete.
"""

from collections import defaultdict
from collections.abc import Container, Sequence
from fractions import Fraction
from math import gcd

from solver.base import deadline
from solver.base.errors import ensure
from solver.encodings.linear import Linear, Model, total, variable
from solver.encodings.regions import Region

_Key = frozenset[tuple[str, int]]
# Pairing all bounds loses nothing but multiplies constraints, so it is allowed only this much growth.
_GROWTH = 6


def project(equations: Sequence[Linear], bounds: Sequence[Linear], model: Model, keep: Container[str]) -> Region:
    """Eliminate all variables but `keep`, which are natural numbers."""
    # Each step is chosen by the model, and is sound only if the model is a solution.
    ensure(all(equation.value(model) == 0 for equation in equations), "a model meets its equations")
    ensure(all(bound.value(model) >= 0 for bound in bounds), "a model meets its bounds")
    system = _System(list(equations), model, keep)
    for bound in bounds:
        system.add(bound)
    region = system.eliminate()
    ensure(region.holds(model), "a region holds the word that it came from")
    return region


class _System:
    def __init__(self, equations: list[Linear], model: Model, keep: Container[str]) -> None:
        self.equations = equations
        self.model = dict(model)
        self.keep = keep
        self.bounds: dict[_Key, Linear] = {}
        self.occurrences: dict[str, dict[_Key, None]] = defaultdict(dict)
        self.multiples: list[tuple[Linear, int]] = []

    def add(self, bound: Linear) -> None:
        if not bound.coefficients:
            ensure(bound.constant >= 0, "a bound with no variable holds")
            return
        if (divisor := gcd(*bound.coefficients.values())) > 1:
            bound = Linear({name: c // divisor for name, c in bound.coefficients.items()}, bound.constant // divisor)
        if bound.constant >= 0 and all(c > 0 and name in self.keep for name, c in bound.coefficients.items()):
            return
        key = frozenset(bound.coefficients.items())
        if key not in self.bounds or bound.constant < self.bounds[key].constant:
            self.bounds[key] = bound
            for name in bound.coefficients:
                if name not in self.keep:
                    self.occurrences[name][key] = None

    def _take(self, name: str) -> list[Linear]:
        taken = []
        for key in self.occurrences.pop(name, {}):
            taken.append(self.bounds.pop(key))
            for other in taken[-1].coefficients:
                if other != name and other not in self.keep:
                    del self.occurrences[other][key]
        return taken

    def eliminate(self) -> Region:
        while self.equations or self.occurrences:
            deadline.check()
            if self.equations:
                self._solve(self.equations.pop())
            else:
                self._shadow(min(self.occurrences, key=self._cost))
        return Region(list(self.bounds.values()), self.multiples)

    def _solve(self, equation: Linear) -> None:
        unknowns = {name: c for name, c in equation.coefficients.items() if name not in self.keep}
        if not unknowns:
            self.add(equation)
            self.add(equation.times(-1))
            return
        name = min(unknowns, key=lambda name: (abs(unknowns[name]), len(self.occurrences.get(name, ()))))
        pivot = unknowns.pop(name)
        if abs(pivot) > 1 and unknowns:
            # A change of variable that shrinks the other coefficients and keeps the integer points.
            shift = Linear({other: c // pivot for other, c in unknowns.items()})
            self.model[name] = self.model.get(name, 0) + shift.value(self.model)
            self.equations.append(equation)
            self._substitute(name, variable(name).plus(shift, -1), 1)
            return
        numerator = equation.plus(variable(name), -pivot).times(-1 if pivot > 0 else 1)
        if residues := {other: c % abs(pivot) for other, c in numerator.coefficients.items() if c % pivot}:
            self.multiples.append((Linear(residues, numerator.constant % abs(pivot)), abs(pivot)))
        self._substitute(name, numerator, abs(pivot))

    def _substitute(self, name: str, numerator: Linear, denominator: int) -> None:
        change = numerator.plus(variable(name), -denominator)

        def rewritten(term: Linear) -> Linear:
            factor = term.coefficients.get(name)
            return total([term.times(denominator), change.times(factor)]) if factor else term

        self.equations = [rewritten(equation) for equation in self.equations]
        for bound in self._take(name):
            self.add(rewritten(bound))

    def _cost(self, name: str) -> tuple[bool, int]:
        factors = [self.bounds[key].coefficients[name] for key in self.occurrences[name]]
        lower = sum([factor > 0 for factor in factors])
        inexact = bool(factors) and max(factors) > 1 and min(factors) < -1
        return inexact, lower * (len(factors) - lower) - len(factors)

    def _shadow(self, name: str) -> None:
        bounds = self._take(name)
        lower = [bound for bound in bounds if bound.coefficients[name] > 0]
        upper = [bound for bound in bounds if bound.coefficients[name] < 0]
        if not lower or not upper:
            return
        if len(lower) * len(upper) <= len(bounds) + _GROWTH and self._add_if_met(
            [_dark_shadow(name, low, high) for low in lower for high in upper]
        ):
            return
        near, far = (lower, upper) if len(lower) <= len(upper) else (upper, lower)
        tightest = min(near, key=lambda b: Fraction(b.value(self.model), abs(b.coefficients[name])))
        factor = abs(tightest.coefficients[name])
        looser = [b.times(factor).plus(tightest, -abs(b.coefficients[name])) for b in near if b is not tightest]
        if not self._add_if_met(looser + [_dark_shadow(name, tightest, bound) for bound in far]):
            steps, gap = divmod(tightest.value(self.model), factor)
            self.model[name] = self.model.get(name, 0) - steps * (tightest.coefficients[name] // factor)
            self.equations.append(tightest.shifted(-gap))
            for bound in bounds:
                self.add(bound)

    def _add_if_met(self, bounds: list[Linear]) -> bool:
        if any(bound.value(self.model) < 0 for bound in bounds):
            return False
        for bound in bounds:
            self.add(bound)
        return True


def _dark_shadow(name: str, one: Linear, other: Linear) -> Linear:
    a, b = abs(one.coefficients[name]), abs(other.coefficients[name])
    return one.times(b).plus(other, a).shifted(-(a - 1) * (b - 1))
