"""The families of problems that can be generated."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from random import Random
from typing import NamedTuple

from reductions.instances import counting, covers, random_formulas
from reductions.instances.constructions import locked, parity, pigeonhole
from reductions.instances.lines import Line, pair_line
from reductions.instances.random_expressions import (
    alphabet,
    random_dime,
    random_expression,
    random_single_occurrence,
    word_inside,
    word_near,
)
from reductions.instances.rewriting import equivalent_to, narrowed, widened
from reductions.one_in_three import one_in_three_certificate, one_in_three_problem
from reductions.qbf import qbf_certificate, qbf_problem
from reductions.sources import source_solvers
from reductions.sources.enumeration import TooManyWords, is_member
from reductions.sources.formulas import Formula, Source
from reductions.twig_sat import twig_sat_problem
from reductions.unsat import unsat_certificate, unsat_problem
from solver.base.limits import MAX_SOURCE_VARIABLES
from solver.dime.recognition import as_dime
from solver.expr.interval import STAR, Interval
from solver.expr.nodes import Expr, Repeat, Symbol, choice, concat, repeat
from solver.proofs.certificates import Certificate


class Construction(NamedTuple):
    """From about so many variables, it builds a source formula that holds or one that does not."""

    build: Callable[[Random, int, bool], Source]
    can_fail: bool = True


class Shape(NamedTuple):
    """The size of a source formula. `universal` counts the variables of a QBF's outer block."""

    variables: int
    clauses: int
    universal: int


class Reduction(NamedTuple):
    """One of the paper's reductions, with the way to draw its source formulas and to solve them."""

    kind: str
    keys: tuple[str, str]
    reduce: Callable[[Formula], tuple[object, object]]
    holds: Callable[[Formula], bool]
    answer_if_holds: str
    draw: Callable[[Random, Shape, bool], Source]  # the flag plants a solution
    threshold: Callable[[int, int], int]  # from the numbers of variables and of universal ones
    certificate: Callable[[Source], Certificate | None] = lambda _: None
    constructions: Mapping[str, Construction] = {}

    def line(self, formula: Formula) -> Line:
        return {"problem": self.kind, **dict(zip(self.keys, map(str, self.reduce(formula)), strict=True))}

    def answer(self, holds: bool) -> str:
        """To the problem, if its source formula holds or does not."""
        return "yes" if holds == (self.answer_if_holds == "yes") else "no"


def _from_3sat(
    kind: str, keys: tuple[str, str], reduce: Callable[[Formula], tuple[object, object]], answer: str
) -> Reduction:
    return Reduction(
        kind,
        keys,
        reduce,
        source_solvers.is_satisfiable,
        answer,
        lambda rng, shape, planted: random_formulas.random_3sat(rng, shape.variables, shape.clauses, planted),
        lambda variables, _: random_formulas.threshold_3sat(variables),
    )


REDUCTIONS = {
    "one-in-three": Reduction(
        "member",
        ("expr", "word"),
        one_in_three_problem,
        source_solvers.has_one_in_three,
        "yes",
        lambda rng, shape, planted: random_formulas.random_one_in_three(rng, shape.variables, shape.clauses, planted),
        lambda variables, _: random_formulas.threshold_one_in_three(variables),
        one_in_three_certificate,
        {
            "parity": Construction(parity.one_in_three_parity),
            "pigeonhole": Construction(pigeonhole.one_in_three_pigeonhole),
            "locked": Construction(lambda rng, variables, _: locked.locked(rng, variables), can_fail=False),
        },
    ),
    "qbf": Reduction(
        "subset",
        ("left", "right"),
        qbf_problem,
        source_solvers.is_true,
        "yes",
        lambda rng, s, planted: random_formulas.random_qbf(
            rng, s.universal, s.variables - s.universal, s.clauses, planted
        ),
        lambda variables, universal: random_formulas.threshold_qbf(universal, variables - universal),
        qbf_certificate,
        {"parity": Construction(parity.parity_chains)},
    ),
    "unsat": _from_3sat("subset", ("left", "right"), unsat_problem, "no")._replace(
        certificate=unsat_certificate,
        constructions={"parity": Construction(parity.tseitin), "pigeonhole": Construction(pigeonhole.pigeonhole)},
    ),
    "twig-sat": _from_3sat("query-sat", ("schema", "query"), twig_sat_problem, "yes"),
}


def _nudged(rng: Random, expr: Expr) -> Line:
    """`expr`, disguised, against a slightly wider or narrower copy. Only the wider one has a known answer."""
    wider = rng.random() < 0.4
    right = (widened if wider else narrowed)(rng, expr)
    return pair_line("subset", equivalent_to(rng, expr), right, "yes" if wider else None)


def _dime(rng: Random, size: int) -> Line:
    left = random_dime(rng, size)
    for _ in range(20):
        wider = rng.random() < 0.5
        if as_dime(right := (widened if wider else narrowed)(rng, left)):
            return pair_line("subset", left, right, "yes" if wider else None)
    return pair_line("subset", left, left, "yes")


def _disguised(rng: Random, size: int, change: Callable[[Random, Expr], Expr]) -> tuple[Expr, Expr]:
    expr = random_expression(rng, size)
    return expr, equivalent_to(rng, change(rng, expr))


def _monoid(rng: Random, size: int) -> Line:
    """A linear set whose generators are mostly sums of another's, against that other's star."""
    names = alphabet(size)

    def word(counts: list[int]) -> Expr:
        return concat(repeat(Symbol(name), Interval(n, n)) for name, n in zip(names, counts, strict=True) if n)

    def sum_of(terms: int) -> list[int]:
        return [sum(column) for column in zip(*rng.choices(generators, k=terms), strict=True)]

    generators = [[rng.randint(0, 6) for _ in names] for _ in range(2 * size + 1)]
    periods = [sum_of(rng.randint(1, 3)) for _ in generators]
    if moved := rng.random() < 0.5:
        periods[0][rng.randrange(size)] += 1
    left = concat([word(sum_of(2 * size)), Repeat(choice(map(word, periods)), STAR)])
    return pair_line("subset", left, Repeat(choice(map(word, generators)), STAR), None if moved else "yes")


def _words(rng: Random, size: int) -> Line:
    expr, inside = random_expression(rng, size, largest=2), rng.random() < 0.35
    word = (word_inside if inside else word_near)(rng, expr)
    line: Line = {"problem": "member", "expr": str(expr), "word": str(word)}
    with suppress(TooManyWords):
        line["expected"] = "yes" if inside or is_member(expr, word) else "no"
    return line


class Family(NamedTuple):
    """Its size is a number of leaves, unless the comment says otherwise."""

    draw: Callable[[Random, int], Line]
    usual_size: int = 12
    largest_size: int = MAX_SOURCE_VARIABLES
    label_source: str = "construction"


EXPRESSION_FAMILIES = {
    "dime": Family(_dime),
    "single-occurrence": Family(lambda rng, size: _nudged(rng, random_single_occurrence(rng, size))),
    "laws": Family(lambda rng, size: pair_line("equiv", *_disguised(rng, size, lambda _, expr: expr), "yes")),
    "widened": Family(lambda rng, size: pair_line("subset", *_disguised(rng, size, widened), "yes")),
    "narrowed": Family(lambda rng, size: pair_line("subset", *_disguised(rng, size, narrowed))),
    "big-counts": Family(lambda rng, size: _nudged(rng, random_expression(rng, size, largest=1_000))),
    "monoid": Family(_monoid, usual_size=3),  # symbols
    "words": Family(_words, label_source="reference"),
    "frobenius": Family(counting.frobenius, usual_size=4, largest_size=50, label_source="reference"),  # coins
    "knapsack": Family(counting.knapsack, usual_size=6, largest_size=50, label_source="reference"),  # weights
    "market-split": Family(counting.market_split, usual_size=30, largest_size=44, label_source="reference"),  # columns
    "packing": Family(covers.packing, usual_size=6, largest_size=100),  # bins
    "exact-cover": Family(covers.exact_cover, usual_size=40, largest_size=2_000),  # elements
}
FAMILIES = (*REDUCTIONS, *EXPRESSION_FAMILIES)
