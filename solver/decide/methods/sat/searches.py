"""Searches at SAT level, for a word or a finite language whose counts are small."""

from solver.backends.sat import SatSolver
from solver.decide.methods.sat.forall_exists import ForallExists
from solver.decide.questions import Search
from solver.encodings.bounded import AnyWord, interval_membership, membership
from solver.encodings.circuit import Circuit, Cnf
from solver.encodings.unary import Unary
from solver.expr.derivation import Handed
from solver.expr.nodes import Expr
from solver.expr.word import Counts


def derivation(expr: Expr, word: Counts, circuit: Circuit) -> Search[Handed]:
    math, cnf = Unary(circuit), Cnf(circuit)
    holds, uses = membership(circuit, expr, {symbol: math.constant(count) for symbol, count in word.items()})
    sat = SatSolver(cnf.require(holds))

    def solve() -> Handed | None:
        model = sat.solve()
        return None if model is None else uses.read(circuit.evaluate(cnf.true_wires(model)))[0]

    return solve


def one_sat_call(left: Expr, right: Expr, circuit: Circuit) -> Search[Counts]:
    """For a single-occurrence right side."""
    word = AnyWord(circuit, left)
    return _word_such_that(word, -interval_membership(circuit, right, word.counts), circuit)


def sat_overlap(finite: Expr, other: Expr, circuit: Circuit) -> Search[Counts]:
    word = AnyWord(circuit, finite)
    return _word_such_that(word, membership(circuit, other, word.counts)[0], circuit)


def _word_such_that(word: AnyWord, condition: int, circuit: Circuit) -> Search[Counts]:
    cnf = Cnf(circuit)
    sat = SatSolver(cnf.require(circuit.all([word.valid, condition])))
    return lambda: None if (model := sat.solve()) is None else word.read(circuit.evaluate(cnf.true_wires(model)))


def sat_refinement(left: Expr, right: Expr, circuit: Circuit) -> Search[Counts]:
    """For any right side: for all choices on the left, there are choices on the right that fit."""
    word = AnyWord(circuit, left)
    universal_wires = len(circuit.gates)
    game = ForallExists(circuit, word.valid, membership(circuit, right, word.counts)[0], universal_wires)
    return lambda: None if (true := game.counterexample()) is None else word.read(true)
