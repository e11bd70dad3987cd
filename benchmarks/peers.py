"""The general tools that the engine is measured against. Each starts from the text of a problem."""

import subprocess
from collections.abc import Callable
from functools import partial

import cvc5
import islpy  # noqa: F401 (loaded before any clock starts)
import z3
from pysat.solvers import Cadical195

import solver
from benchmarks import cp_sat
from reductions.differential import isl
from solver.batches.problems import Problem
from solver.encodings.export.questions import PairQuestion
from solver.encodings.export.smtlib import script_of
from solver.encodings.linear import script
from solver.encodings.presburger import Presburger, WordVariables
from solver.expr.facts import symbols

_SATISFIABLE = {"sat": "yes", "unsat": "no"}
OPPOSITE = {"yes": "no", "no": "yes", "unknown": "unknown"}


def one_shot(left: str, right: str) -> str:
    """The forall-exists formula, on the same linear encoding that the engine uses."""
    return script_of(PairQuestion("subset", solver.parse(left), solver.parse(right)), quantified=True).text()


def z3_on(formula: str) -> str:
    """Whether the formula is satisfiable."""
    engine = z3.Solver()
    engine.from_string(formula)
    return _SATISFIABLE.get(str(engine.check()), "unknown")


def cvc5_on(formula: str) -> str:
    engine = cvc5.Solver(cvc5.TermManager())
    parser, output = cvc5.InputParser(engine), ""
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, formula, "problem")
    while not (step := parser.nextCommand()).isNull():
        output = step.invoke(engine, parser.getSymbolManager())
    return _SATISFIABLE.get(output.strip(), "unknown")


def by_smt(satisfiable: Callable[[str], str], problem: Problem) -> str:
    if problem["problem"] == "member":
        return satisfiable(solver.encode("member", problem["expr"], problem["word"]))
    left, right = problem["left"], problem["right"]
    if problem["problem"] == "overlap":
        return satisfiable(_overlap_formula(solver.parse(left), solver.parse(right)))
    forward = OPPOSITE[satisfiable(one_shot(left, right))]
    if problem["problem"] == "subset" or forward != "yes":
        return forward
    return OPPOSITE[satisfiable(one_shot(right, left))]


def _overlap_formula(left: solver.Expr, right: solver.Expr) -> str:
    word = WordVariables(symbols(left, right))
    ours, theirs = Presburger(left, "l"), Presburger(right, "r")
    names = [*word.names.values(), *ours.variables, *theirs.variables]
    body = script(names, [*ours.formulas(word.counts), *theirs.formulas(word.counts)])
    return f"(set-logic QF_LIA)\n{body}(check-sat)\n"


PEERS: dict[str, Callable[[Problem], str]] = {
    "Z3": partial(by_smt, z3_on),
    "cvc5": partial(by_smt, cvc5_on),
    "isl": lambda problem: "yes" if isl.decide(problem) else "no",
    "CP-SAT": cp_sat.decide,
}


def cadical(clauses: list[tuple[int, ...]]) -> bool:
    """The same build of CaDiCaL as the engine's, in one uninterrupted call."""
    with Cadical195(bootstrap_with=clauses) as engine:
        return bool(engine.solve())


def depqbf(qdimacs: str) -> str:
    code = subprocess.run(["depqbf"], input=qdimacs, text=True, capture_output=True, check=False).returncode
    return {10: "yes", 20: "no"}.get(code, "unknown")
