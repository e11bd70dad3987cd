"""Find a derivation of a word with a solver. None means that there is none."""

from collections.abc import Callable

from solver.backends.sat import SatSolver
from solver.backends.smt import SmtSolver
from solver.decide import methods
from solver.decide.portfolio import Attempt, race, small_circuit
from solver.encodings import bounded, linear
from solver.encodings.circuit import Circuit, Cnf
from solver.encodings.presburger import Presburger
from solver.encodings.unary import Unary
from solver.expr.derivation import Handed
from solver.expr.nodes import Expr
from solver.expr.word import Counts

# Counts up to here are cheap in unary.
_SMALL_COUNT = 32


def solve(expr: Expr, word: Counts, method: str) -> tuple[str, Handed | None]:
    if method == "smt":
        return method, _by_smt(expr, word)()
    if method == "sat":
        with methods.forcing_sat():
            return method, _by_sat(expr, word, Circuit())()
    attempts = [Attempt("smt", 1, lambda: _by_smt(expr, word))]
    if max(word.values(), default=0) <= _SMALL_COUNT:
        attempts.insert(0, Attempt("sat", 16, lambda: _by_sat(expr, word, small_circuit(expr))))
    return race(attempts)


def _by_sat(expr: Expr, word: Counts, circuit: Circuit) -> Callable[[], Handed | None]:
    math, cnf = Unary(circuit), Cnf(circuit)
    holds, uses = bounded.membership(circuit, expr, {s: math.constant(n) for s, n in word.items()})
    sat = SatSolver(cnf.require(holds))

    def solve() -> Handed | None:
        model = sat.solve()
        return None if model is None else uses.read(circuit.evaluate(cnf.true_wires(model)))[0]

    return solve


def _by_smt(expr: Expr, word: Counts) -> Callable[[], Handed | None]:
    uses = Presburger(expr, "e")
    smt = SmtSolver(uses.variables, uses.formulas({s: linear.constant(n) for s, n in word.items()}))
    return lambda: None if (model := smt.solve()) is None else uses.handed(model)
