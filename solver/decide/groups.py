"""Split a containment into independent groups, and pick the methods that each one gets."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from solver.decide import methods
from solver.decide.arithmetic.refinement import Refinement, complete_search
from solver.decide.portfolio import Attempt, race, rounds, small_circuit
from solver.decide.propositional import searches
from solver.decide.search import WitnessSearch
from solver.decide.structural.proof import StructuralProof
from solver.dime.containment import counterexample
from solver.dime.form import Dime
from solver.dime.recognition import as_dime
from solver.encodings.circuit import Circuit
from solver.expr.absorption import Absorber
from solver.expr.facts import flat_parts, independent_groups, is_finite, is_single_occurrence
from solver.expr.nodes import Expr
from solver.expr.normal import normalize
from solver.expr.twins import without_twins
from solver.expr.word import Counts

# The method that decided, and a word of the left side only if there is one.
_Outcome = tuple[str, Counts | None]


class Group(NamedTuple):
    """Both forms are kept: the normal one suits algebra, the written one suits SAT."""

    left: Expr
    right: Expr
    normal_left: Expr
    normal_right: Expr
    by_tuples: str = "dime"  # the method to report if tuples decide; they are not alone once twins have gone


def as_dimes(left: Expr, right: Expr) -> tuple[Dime, Dime] | None:
    return (first, second) if (second := as_dime(right)) and (first := as_dime(left)) else None


def split(left: Expr, right: Expr) -> list[Group]:
    """Languages over disjoint alphabets multiply, and none is empty, so containment holds group by group."""
    groups = []
    for sides in independent_groups(flat_parts(left), flat_parts(right)):
        normal, label = [normalize(side) for side in sides], "dime"
        if not as_dimes(*normal) and (fewer := without_twins(sides)) != sides:
            sides, normal, label = fewer, [normalize(side) for side in fewer], "structure"
        finer = [normal] if as_dimes(*normal) else independent_groups(*map(flat_parts, normal))
        forms = [(sides, normal)] if len(finer) == 1 else zip(finer, finer, strict=True)
        groups += [Group(written[0], written[1], tidy[0], tidy[1], label) for written, tidy in forms]
    return groups


def outcomes_of(group: Group, method: str) -> Iterator[_Outcome | None]:
    if method != "auto":
        yield _forced(group.left, group.right, method)
    elif dimes := as_dimes(group.normal_left, group.normal_right) or as_dimes(group.left, group.right):
        found = counterexample(*dimes)
        yield group.by_tuples, found and found[0]
    elif group.normal_left is group.normal_right:
        yield "structure", None
    else:
        yield None
        yield from rounds(_attempts(group))


def _forced(left: Expr, right: Expr, method: str) -> _Outcome:
    single = is_single_occurrence(right)
    if method == "sat":
        with methods.forcing_sat():
            return method, (searches.one_sat_call if single else searches.sat_refinement)(left, right, Circuit())()
    if method == "smt":
        return method, complete_search(left, right)()
    return race(_complete_attempts(Group(left, right, left, right)))


def _attempts(group: Group) -> list[Attempt[Counts | None]]:
    left, right = group.normal_left, group.normal_right
    *boolean_attempts, arithmetic = _complete_attempts(group)
    return [
        *boolean_attempts,
        Attempt("structure", 2, partial(StructuralProof, group.left, group.right)),
        Attempt("search", 1, partial(WitnessSearch, left, right)),
        arithmetic,
    ]


def _complete_attempts(group: Group) -> list[Attempt[Counts | None]]:
    left, right = group.left, group.right
    if not is_single_occurrence(right) and is_single_occurrence(group.normal_right):
        right = group.normal_right
    if is_single_occurrence(right):
        sat_name, smt_name, on_sat = "interval", "interval", searches.one_sat_call
        arithmetic: Callable[[], searches.Search] = partial(complete_search, group.normal_left, right)
    else:
        sat_name, smt_name, on_sat = "sat", "smt", searches.sat_refinement
        arithmetic = partial(lean_refinement, group.normal_left, group.normal_right)
    attempts: list[Attempt[Counts | None]] = [Attempt(smt_name, 2, arithmetic)]
    if is_finite(left):
        attempts.insert(0, Attempt(sat_name, 25, lambda: on_sat(left, right, small_circuit(left, right))))
    return attempts


def lean_refinement(left: Expr, right: Expr) -> Refinement:
    absorber = Absorber()
    right = absorber.lean(right)
    return Refinement(absorber.lean(left, absorber.free(right)), right)
