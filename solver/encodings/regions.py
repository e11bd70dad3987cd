"""Regions: the integer points of a polyhedron that meet some congruences."""

from typing import NamedTuple

from solver.encodings.linear import Linear, Model, conjunction, constant


class Region(NamedTuple):
    """A conjunction of linear bounds and congruences on the counts of a word."""

    bounds: list[Linear]  # each is at least 0
    multiples: list[tuple[Linear, int]]  # each term is a multiple of its modulus

    def holds(self, model: Model) -> bool:
        inside = all(term.value(model) >= 0 for term in self.bounds)
        return inside and all(term.value(model) % modulus == 0 for term, modulus in self.multiples)

    def __str__(self) -> str:
        # Written so that regions share their terms: each new `mod` term is one more unknown for Z3.
        bounds = (f"(<= {constant(-term.constant)} {_variable_part(term)})" for term in self.bounds)
        residues = (f"(= (mod {_variable_part(term)} {m}) {-term.constant % m})" for term, m in self.multiples)
        return conjunction([*bounds, *residues])


def _variable_part(term: Linear) -> Linear:
    return Linear(dict(sorted(term.coefficients.items())))
