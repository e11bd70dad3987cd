"""The general tools that the engine is measured against. Each takes the text of a containment problem."""

import subprocess
from collections.abc import Callable

import cvc5
import islpy
import z3
from pysat.solvers import Cadical195

import solver
from solver.encodings.formats import subset_smt2
from solver.encodings.linear import Linear, total
from solver.encodings.presburger import Presburger, WordVariables
from solver.expr.facts import symbols

_SUBSET = {"unsat": "yes", "sat": "no"}


def one_shot(left: str, right: str) -> str:
    """The forall-exists formula, on the same linear encoding that the engine uses."""
    return subset_smt2(solver.parse(left), solver.parse(right), quantified=True)


def z3_on(formula: str) -> str:
    engine = z3.Solver()
    engine.from_string(formula)
    return _SUBSET.get(str(engine.check()), "unknown")


def cvc5_on(formula: str) -> str:
    engine = cvc5.Solver(cvc5.TermManager())
    parser, output = cvc5.InputParser(engine), ""
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, formula, "problem")
    while not (step := parser.nextCommand()).isNull():
        output = step.invoke(engine, parser.getSymbolManager())
    return _SUBSET.get(output.strip(), "unknown")


def isl(left: str, right: str) -> str:
    sides = solver.parse(left), solver.parse(right)
    word = WordVariables(symbols(*sides))
    ours, theirs = (islpy.Set(_isl_set(side, word)) for side in sides)
    return "yes" if ours.is_subset(theirs) else "no"


def _isl_set(expr: solver.Expr, word: WordVariables) -> str:
    def text(term: Linear) -> str:
        return " + ".join([*(f"{c}*{name}" for name, c in term.coefficients.items()), str(term.constant)])

    uses = Presburger(expr, "e")
    constraints = [*(f"{name} >= 0" for name in uses.variables), *(f"{text(term)} = 0" for term in uses.equations)]
    for count, allowed in uses.ranges(word.counts):
        opened = f" or {text(total(allowed.openers))} >= 1" if allowed.openers else ""
        constraints += [f"{text(total(allowed.low))} <= {text(count)}"]
        constraints += [f"({text(count)} <= {text(total(allowed.high))}{opened})"]
    body = " and ".join(constraints).replace("+ -", "- ")
    return f"{{ [{', '.join(word.names.values())}] : exists ({', '.join([*uses.variables, 'unused'])} : {body}) }}"


CONTAINMENT_PEERS: dict[str, Callable[[str, str], str]] = {
    "Z3": lambda left, right: z3_on(one_shot(left, right)),
    "cvc5": lambda left, right: cvc5_on(one_shot(left, right)),
    "isl": isl,
}


def cadical(clauses: list[tuple[int, ...]]) -> bool:
    """The same build of CaDiCaL as the engine's, in one uninterrupted call."""
    with Cadical195(bootstrap_with=clauses) as engine:
        return bool(engine.solve())


def depqbf(qdimacs: str) -> str:
    code = subprocess.run(["depqbf"], input=qdimacs, text=True, capture_output=True, check=False).returncode
    return {10: "yes", 20: "no"}.get(code, "unknown")
