"""Instances with known answers, and differential testing. The names in `__all__` are the public API."""

from reductions.differential import Disagreement, Report, crosscheck
from reductions.dimacs import parse_dimacs, read_dimacs
from reductions.formulas import Formula
from reductions.generating import generate
from reductions.one_in_three import one_in_three_problem, one_in_three_valuation
from reductions.qbf import qbf_problem, qbf_valuation
from reductions.random_expressions import (
    random_dime,
    random_expression,
    random_single_occurrence,
    word_inside,
    word_near,
)
from reductions.rewriting import equivalent_to
from reductions.twig_sat import twig_sat_problem, twig_sat_valuation
from reductions.unsat import unsat_problem, unsat_valuation

__all__ = [
    "Disagreement",
    "Formula",
    "Report",
    "crosscheck",
    "equivalent_to",
    "generate",
    "one_in_three_problem",
    "one_in_three_valuation",
    "parse_dimacs",
    "qbf_problem",
    "qbf_valuation",
    "random_dime",
    "random_expression",
    "random_single_occurrence",
    "read_dimacs",
    "twig_sat_problem",
    "twig_sat_valuation",
    "unsat_problem",
    "unsat_valuation",
    "word_inside",
    "word_near",
]
