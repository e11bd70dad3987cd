"""Questions that set an expression against a formula. Only `smt` can be asked these."""

from collections.abc import Callable, Mapping
from functools import partial

from solver.base.errors import ensure
from solver.decide.methods.smt.refinement import OneCall, Refinement
from solver.encodings.grammar_flow import by_uses
from solver.encodings.linear import Description, Linear, constant
from solver.encodings.presburger import WordVariables
from solver.encodings.regions import Region
from solver.expr.nodes import Expr, Symbol, concat


def is_overlap_within(left: Expr, right: Expr, bound: Expr) -> bool:
    """Whether every common word of the two sides is a word of `bound`."""
    return Refinement(left, bound, also=partial(by_uses, right))() is None


def is_described_by(expr: Expr, alphabet: list[str], formula: Callable[[Mapping[str, Linear]], str]) -> bool:
    """Whether its words are just those over the alphabet whose counts meet a formula with no quantifier."""

    def breaks(counts: Mapping[str, Linear]) -> Description:
        return [], [f"(not {formula(dict.fromkeys(alphabet, constant(0)) | dict(counts))})"]

    def meets(counts: Mapping[str, Linear]) -> Description:
        return [], [formula(counts)]

    everything = concat(Symbol(name).star() for name in alphabet)
    return OneCall(expr, breaks)() is None and Refinement(everything, expr, also=meets)() is None


def regions_of(expr: Expr, word: WordVariables) -> list[Region]:
    """Their union is its words over these symbols. This is quantifier elimination."""
    refinement = Refinement(expr, expr, word=word)
    ensure(refinement() is None, "a language has its own words")
    return refinement.regions
