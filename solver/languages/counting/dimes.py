"""The tally of a DIME, by formula. As simple sets, an atom with k optional symbols would take k! of them."""

from collections import Counter
from itertools import pairwise
from math import comb

from solver.base import deadline
from solver.dime.form import Atom, Clause, Dime, Takes
from solver.expr.interval import Interval, least
from solver.languages.counting.pieces import powers
from solver.languages.counting.series import Series, geometric, polynomial, series_sum
from solver.languages.counting.tallies import NonEmpty, Place, Product, Ruler, Sum, Tally, locate, only_empty, sum_of


def dime_tally(ruler: Ruler, dime: Dime) -> Tally:
    return Product(ruler, [_clause_tally(ruler, clause) for clause in dime.clauses])


def _clause_tally(ruler: Ruler, clause: Clause) -> Tally:
    deadline.check()
    atoms = [
        _Taken(ruler, atom) if atom.required else NonEmpty(_optional(ruler, atom, atom.high)) for atom in clause.atoms
    ]
    if clause.takes is Takes.ONE_OR_MORE:
        return NonEmpty(Product(ruler, [Sum(ruler, [only_empty(ruler), atom]) for atom in atoms]))
    return sum_of(ruler, atoms if clause.takes is Takes.EXACTLY_ONE else [only_empty(ruler), *atoms])


def _optional(ruler: Ruler, atom: Atom, times: int | None) -> Tally:
    """Taken so many times, an atom has each optional symbol at most that often."""
    return Product(ruler, [powers(ruler, [symbol], Interval(0, times)) for symbol in atom.optional])


class _Taken(Tally):
    """An atom with a required symbol, whose count tells how often it is taken."""

    def __init__(self, ruler: Ruler, atom: Atom) -> None:
        super().__init__(ruler)
        self._atom = atom

    def _series(self) -> Series:
        return self._up_to(self._atom.high)

    def _up_to(self, high: int | None) -> Series:
        required, optional, low = len(self._atom.required), len(self._atom.optional), self._atom.low
        if high is not None and not self.ruler.unit:
            return polynomial({0: _power_sum(low + 1, high - low + 1, optional)})
        # Taken n times it gives x^(n * required) * ((1 - x^(n+1)) / (1 - x))^optional, which is expanded here.
        terms, longest = [], self.ruler.longest
        for chosen in range(min(optional, longest) + 1):
            weight = Series({chosen: (-1) ** chosen * comb(optional, chosen)}, Counter([1] * optional))
            terms.append(weight.times(geometric(required + chosen, low, high), longest))
        return series_sum(terms, longest)

    def write(self, place: Place, word: Counter[str]) -> Place:
        (number, rest, room), atom = place, self._atom
        length = self.ruler.unit * len(atom.required)
        last = least(atom.high, room // length if length else None) or 0
        times, passed = locate(
            number, atom.low, last, lambda high: self._up_to(high).times(rest, room).total_up_to(room)
        )
        word.update(dict.fromkeys(atom.required, times))
        return _optional(self.ruler, atom, times).write(Place(number - passed, rest, room - times * length), word)


def _power_sum(first: int, terms: int, exponent: int) -> int:
    """The sum of so many consecutive powers, by Newton's forward differences."""
    differences = [pow(first + offset, exponent) for offset in range(min(terms, exponent + 1))]
    total = 0
    for order in range(len(differences)):
        deadline.check()
        total += differences[0] * comb(terms, order + 1)
        differences = [after - before for before, after in pairwise(differences)]
    return total
