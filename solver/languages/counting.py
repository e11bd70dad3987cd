"""How many words a language has. Parts with no symbol in common multiply, and a DIME is counted by formula."""

from collections import Counter
from itertools import pairwise
from math import comb, prod

from solver.base import deadline
from solver.decide.routing.classification import dime_within
from solver.dime.form import Atom, Clause, Takes
from solver.dime.recognition import as_dime
from solver.expr.facts import count_ranges, flat_parts, independent_groups
from solver.expr.interval import at_most
from solver.expr.nodes import Expr
from solver.expr.normal import normalize
from solver.languages.lengths import by_length
from solver.languages.series import Series, geometric, polynomial

_SECONDS_TO_FIND_A_DIME = 2.0
_Factor = Clause | Expr


def count_words(expr: Expr, max_length: int | None) -> int | None:
    """None stands for infinitely many."""
    expr = expr if as_dime(expr) else normalize(expr)
    bound = _bound_on_length(expr)
    if max_length is None and bound is None:
        return None
    if max_length is None or at_most(bound, max_length):
        return prod(map(_size, _factors(expr)))
    product = polynomial({0: 1})
    for factor in _factors(expr):
        product = product.times(_by_length(factor, max_length), max_length)
    return product.total_up_to(max_length)


def _bound_on_length(expr: Expr) -> int | None:
    highs = [interval.high for interval in count_ranges(expr).values()]
    return None if None in highs else sum(filter(None, highs))


def _factors(expr: Expr) -> list[_Factor]:
    if dime := as_dime(expr):
        return [*dime.clauses]
    factors: list[_Factor] = []
    for (group,) in independent_groups(flat_parts(expr)):
        dime = dime_within(_SECONDS_TO_FIND_A_DIME, group)
        factors += dime.clauses if dime else [group]
    return factors


def _size(factor: _Factor) -> int:
    if isinstance(factor, Expr):
        longest = _bound_on_length(factor) or 0
        return by_length(factor, longest).total_up_to(longest)
    return (factor.takes is Takes.AT_MOST_ONE) + sum(map(_atom_size, factor.atoms))


def _atom_size(atom: Atom) -> int:
    """The empty word aside. Taken n times, an atom has each optional symbol from 0 to n times."""
    assert atom.high is not None
    if not atom.required:
        return pow(atom.high + 1, len(atom.optional)) - 1  # type: ignore[no-any-return]
    return _power_sum(atom.low + 1, atom.high - atom.low + 1, len(atom.optional))


def _power_sum(first: int, terms: int, exponent: int) -> int:
    """The sum of so many consecutive powers, by Newton's forward differences."""
    differences = [pow(first + offset, exponent) for offset in range(min(terms, exponent + 1))]
    total = 0
    for order in range(len(differences)):
        deadline.check()
        total += differences[0] * comb(terms, order + 1)
        differences = [after - before for before, after in pairwise(differences)]
    return total


def _by_length(factor: _Factor, longest: int) -> Series:
    if isinstance(factor, Expr):
        return by_length(factor, longest)
    total = polynomial({} if factor.takes is Takes.EXACTLY_ONE else {0: 1})
    for atom in factor.atoms:
        taken = _atom_by_length(atom, longest)
        total = (
            total.times(taken.plus(polynomial({0: 1}), longest), longest)
            if factor.takes is Takes.ONE_OR_MORE
            else total.plus(taken, longest)
        )
    return total.plus(polynomial({0: -1}), longest) if factor.takes is Takes.ONE_OR_MORE else total


def _atom_by_length(atom: Atom, longest: int) -> Series:
    required, optional = len(atom.required), len(atom.optional)
    if not required:
        product = polynomial({0: 1})
        for _ in atom.optional:
            product = product.times(geometric(1, 0, atom.high), longest)
        return product.plus(polynomial({0: -1}), longest)
    # Taken n times it gives x^(n * required) * ((1 - x^(n+1)) / (1 - x))^optional, which is expanded here.
    total = polynomial({})
    for chosen in range(min(optional, longest) + 1):
        weight = Series({chosen: (-1) ** chosen * comb(optional, chosen)}, Counter({1: optional}))
        total = total.plus(weight.times(geometric(required + chosen, atom.low, atom.high), longest), longest)
    return total
