"""Counterexample-guided refinement for "for all x with premise(x), some y has matrix(x, y)".

One solver proposes an x that is not yet covered, another answers it with a y. The answer is widened
into a strategy: taken in order, each existential variable keeps its value unless a clause that ends in
it forces the other. Any strategy is sound, since x counts as covered only where the strategy satisfies
every clause, and this one covers the x that it came from. A variable that a gate defines becomes
that gate, and so does a choice that a private symbol decides.
"""

from solver.backends.sat import SatSolver
from solver.base import deadline
from solver.decide.gate_order import definitions
from solver.decide.matrix import without_blocked, without_equivalences
from solver.encodings.circuit import FALSE, Circuit, Clause, Cnf


class ForallExists:
    """Inputs numbered below `universal_wires` are universal, the others existential."""

    def __init__(self, circuit: Circuit, premise: int, matrix: int, universal_wires: int) -> None:
        self._circuit = circuit
        self._wires = len(circuit.gates)
        existential = _existential_wires(circuit, universal_wires)
        clauses = without_equivalences(_clauses(circuit, matrix, existential), existential)
        self._definitions = definitions(clauses, without_blocked(clauses, existential), existential)
        self._settled = [clause for clause in clauses if existential.isdisjoint(map(abs, clause))]
        needed = [*self._settled, *(clause for d in self._definitions for clause in d.clauses())]
        self._atoms = sorted({abs(literal) for clause in needed for literal in clause} - existential)
        self._answers = SatSolver(needed)
        self._cnf = Cnf(circuit)
        self._proposals = SatSolver(self._cnf.require(premise))

    def counterexample(self) -> set[int] | None:
        """The true literals under an x that no y answers."""
        while (proposal := self._proposals.solve()) is not None:
            true = self._circuit.evaluate(self._cnf.true_wires(proposal), self._wires)
            answer = self._answers.solve([wire if wire in true else -wire for wire in self._atoms])
            if answer is None:
                return true
            self._proposals.add(self._cnf.require(self._fails(answer)))
        return None

    def _fails(self, answer: set[int]) -> int:
        """The literal for "the strategy made from `answer` breaks a clause"."""
        circuit, value = self._circuit, dict[int, int]()

        def any_false(clauses: list[Clause]) -> int:
            return circuit.any([circuit.all([value.get(-literal, -literal) for literal in c]) for c in clauses])

        failures = [any_false(self._settled)]
        for definition in self._definitions:
            deadline.check()
            wire = definition.wire
            rests_true = definition.default(wire in answer)
            against, along = (
                (definition.negative, definition.positive) if rests_true else (definition.positive, definition.negative)
            )
            flipped = any_false(against)
            value[wire] = -flipped if rests_true else flipped
            value[-wire] = -value[wire]
            if not definition.consistent and flipped != FALSE:
                failures.append(circuit.all([flipped, any_false(along)]))
        return circuit.any(failures)


def _existential_wires(circuit: Circuit, first: int) -> set[int]:
    existential: set[int] = set()
    for wire, inputs in enumerate(circuit.gates[first:], first):
        if inputs is None or not existential.isdisjoint(map(abs, inputs)):
            existential.add(wire)
    return existential


def _clauses(circuit: Circuit, matrix: int, existential: set[int]) -> list[Clause]:
    """The matrix with its existential gates defined. Gates over x alone stay whole, as atoms."""
    clauses, defined = list(circuit.clauses(matrix)), set[int]()
    for clause in clauses:  # grows as it goes
        for wire in map(abs, clause):
            if wire in existential and wire not in defined:
                defined.add(wire)
                clauses += circuit.definition(wire) + circuit.definition(-wire)
    return clauses
