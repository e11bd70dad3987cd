"""Weights for the symbols under which every word of one term is lighter than every word of another.

A bound on the weights of a term's words is linear in the weights and in the bounds of its parts. So Z3 can find them.
"""

from collections.abc import Iterator

from solver.backends.smt import SmtSolver
from solver.encodings.linear import Linear, constant, total, variable
from ure_check.terms import Term, Terms


def separating_weights(terms: Terms, lighter: Term, heavier: Term) -> dict[str, int] | None:
    """Turning their signs turns the roles, so one direction is enough."""
    names = {
        name: f"w{index}"
        for index, name in enumerate(dict.fromkeys([*terms.symbols(lighter), *terms.symbols(heavier)]))
    }
    ours, theirs = _Bounds(terms, lighter, names, 1), _Bounds(terms, heavier, names, -1)
    formulas = [*ours.formulas, *theirs.formulas, f"(< {ours.of_root.plus(theirs.of_root)} 0)"]
    model = SmtSolver([*names.values(), *ours.variables, *theirs.variables], formulas).solve()
    return None if model is None else {name: model[weight] for name, weight in names.items() if model.get(weight)}


class _Bounds:
    """Upper bounds on the weights, each times `sign`."""

    def __init__(self, terms: Terms, root: Term, names: dict[str, str], sign: int) -> None:
        self.variables: list[str] = []
        self.formulas: list[str] = []
        self._prefix = "u" if sign > 0 else "v"
        bounds: dict[Term, Linear] = {}
        for term in terms.bottom_up(root):
            if term.name:
                bounds[term] = variable(names[term.name]).times(sign)
            elif term.is_choice:
                bounds[term] = self._above([bounds[branch] for branch in term.branches])
            else:
                bounds[term] = total(self._of_factors(term, bounds))
        self.of_root = bounds[root]

    def _of_factors(self, term: Term, bounds: dict[Term, Linear]) -> Iterator[Linear]:
        for base, (low, high) in term.factors.items():
            yield bounds[base].times(low)
            if high is None:
                self.formulas.append(f"(<= {bounds[base]} 0)")
            elif high > low:
                yield self._above([bounds[base], constant(0)]).times(high - low)

    def _above(self, some: list[Linear]) -> Linear:
        self.variables.append(name := f"{self._prefix}{len(self.variables)}")
        self.formulas += [f"(<= {one} {name})" for one in some]
        return variable(name)
