from .competition.running import bench as bench
from .competition.scores import Score as Score, Scores as Scores
from .differential.crosschecking import crosscheck as crosscheck
from .differential.report import Disagreement as Disagreement, Report as Report
from .instances.generating import generate as generate
from .instances.random_expressions import (
    random_dime as random_dime,
    random_expression as random_expression,
    random_single_occurrence as random_single_occurrence,
    word_inside as word_inside,
    word_near as word_near,
)
from .instances.rewriting import equivalent_to as equivalent_to
from .one_in_three import one_in_three_problem as one_in_three_problem, one_in_three_valuation as one_in_three_valuation
from .qbf import qbf_problem as qbf_problem, qbf_valuation as qbf_valuation
from .sources.dimacs import parse_dimacs as parse_dimacs, read_dimacs as read_dimacs
from .sources.formulas import Formula as Formula
from .twig_sat import twig_sat_problem as twig_sat_problem, twig_sat_valuation as twig_sat_valuation
from .unsat import unsat_problem as unsat_problem, unsat_valuation as unsat_valuation
