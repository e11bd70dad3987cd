"""Difference and intersection by quantifier elimination, for languages that would take too many simple sets.

Z3 writes each side as a union of regions, covers the result with regions, and has thereby shown that they are exact.
Each is then written with its Hilbert basis. That step is rechecked by induction, so no other recheck is needed.
"""

from collections.abc import Callable, Iterable, Mapping

from solver.backends.smt import SmtSolver
from solver.base.errors import ensure
from solver.decide.routing.formulas import regions_of
from solver.encodings.linear import Linear, Model, conjunction, disjunction
from solver.encodings.presburger import WordVariables
from solver.encodings.regions import Region
from solver.expr.algebra import power, product, union
from solver.expr.facts import symbols
from solver.expr.interval import STAR
from solver.expr.nodes import Expr, Symbol
from solver.expr.normal import normalize
from solver.semilinear.parikh import Vector
from solver.semilinear.simple.conditions import Condition
from solver.semilinear.simple.congruences import Congruence
from solver.semilinear.simple.hilbert import Solutions, solutions_of
from solver.semilinear.simple.linear_constraints import LinearConstraint
from solver.semilinear.simple.writing import factored, word_expr


def by_regions(left: Expr, right: Expr, in_right: bool) -> Expr | None:
    """The words of the left side that the right side has, or else those that it lacks."""
    word = WordVariables(symbols(left))
    names, axes = list(word.names.values()), [Symbol(symbol) for symbol in word.names]
    ours, theirs = (regions_of(normalize(side), word) for side in (left, right))
    branches = []
    for region in _Cover(names, ours, theirs, in_right).regions():
        solutions = solutions_of(_conditions(region, names), len(names))
        ensure(_are_those_of(region, solutions, names), "a region has just the words that are written for it")
        stars = [power(word_expr(period, axes), STAR) for period in solutions.periods]
        branches.append(product([union(word_expr(base, axes) for base in solutions.bases), *stars]))
    return factored(branches)


def _words_where(names: list[str], *formulas: str) -> SmtSolver:
    return SmtSolver(names, [*(f"(<= 0 {name})" for name in names), *formulas])


def _outside(regions: Iterable[Region]) -> str:
    return f"(not {disjunction(map(str, regions))})"


class _Cover:
    """The result as few and large regions, in the way that prime implicants cover a Boolean function."""

    def __init__(self, names: list[str], ours: list[Region], theirs: list[Region], in_right: bool) -> None:
        self._names, self._ours, self._theirs, self._in_right = names, ours, theirs, in_right
        result = conjunction([f"(not {_outside(ours)})", f"(not {_outside(theirs)})" if in_right else _outside(theirs)])
        self._uncovered, self._others = _words_where(names, result), _words_where(names, f"(not {result})")

    def regions(self) -> list[Region]:
        found: list[Region] = []
        while (model := self._uncovered.solve()) is not None:
            found.append(self._widened(self._around(model)))
            self._uncovered.add(_outside(found[-1:]))
        anywhere = _words_where(self._names)
        for region in found[::-1]:
            others = [other for other in found if other is not region]
            if anywhere.solve([str(region), _outside(others)]) is None:
                found = others
        return found

    def _around(self, model: Model) -> list[Region]:
        """Single conditions that the model meets, and that together lie within the result."""
        kept = _singly(next(region for region in self._ours if region.holds(model)))
        if self._in_right:
            return kept + _singly(next(region for region in self._theirs if region.holds(model)))
        for region in self._theirs:
            broken = [Region([term.times(-1).shifted(-1)], []) for term in region.bounds if term.value(model) < 0]
            remainders = [
                (term.shifted(-term.value(model)), n) for term, n in region.multiples if term.value(model) % n
            ]
            kept += broken or [Region([], remainders[:1])]
        return kept

    def _widened(self, conditions: list[Region]) -> Region:
        """Congruences and large factors make the longest expressions, so those are dropped first."""
        kept = {str(one): one for one in sorted(conditions, key=_plainness)}
        for condition in list(kept):
            if self._others.solve(other for other in kept if other != condition) is None:
                del kept[condition]
        ensure(self._others.solve(kept) is None, "a region lies within the result")
        bounds = [term for one in kept.values() for term in one.bounds]
        return Region(bounds, [multiple for one in kept.values() for multiple in one.multiples])


def _singly(region: Region) -> list[Region]:
    return [*(Region([term], []) for term in region.bounds), *(Region([], [one]) for one in region.multiples)]


def _plainness(condition: Region) -> tuple[int, int]:
    return len(condition.bounds), -sum(
        abs(factor) for term in condition.bounds for factor in term.coefficients.values()
    )


def _conditions(region: Region, names: list[str]) -> list[Condition]:
    def form(term: Linear) -> Vector:
        return tuple(term.coefficients.get(name, 0) for name in names)

    bounds = (LinearConstraint(form(term), -term.constant, None) for term in region.bounds)
    return [*bounds, *(Congruence(form(term), -term.constant % modulus, modulus) for term, modulus in region.multiples)]


def _are_those_of(region: Region, solutions: Solutions, names: list[str]) -> bool:
    """Adding a period never leads out of the region, and each of its words but a base is another plus a period."""
    bases, periods = ([dict(zip(names, one, strict=True)) for one in vectors] for vectors in solutions)
    homogeneous = _moved(region, lambda term: -term.constant)
    if not (all(map(region.holds, bases)) and all(map(homogeneous.holds, periods))):
        return False
    is_a_base = (conjunction(f"(= {name} {count})" for name, count in base.items()) for base in bases)
    is_a_sum = (_beyond(region, period) for period in periods if any(period.values()))
    return _words_where(names, str(region), f"(not {disjunction([*is_a_base, *is_a_sum])})").solve() is None


def _beyond(region: Region, period: Mapping[str, int]) -> str:
    """That the word less the period is a word of the region."""
    moved = _moved(region, lambda term: term.constant - term.value(period))
    return conjunction([str(moved), *(f"(<= {count} {name})" for name, count in period.items() if count)])


def _moved(region: Region, shift: Callable[[Linear], int]) -> Region:
    bounds = [term.shifted(shift(term)) for term in region.bounds]
    return Region(bounds, [(term.shifted(shift(term)), modulus) for term, modulus in region.multiples])
