"""Counterexample-guided refinement for "for all x with premise(x), some y has matrix(x, y)".

One solver proposes an x that is not yet covered, another answers it with a y. The answer becomes a
strategy, and every x at which that strategy satisfies all clauses is covered. So any strategy is sound,
and it makes progress if it covers the x that it came from. Two kinds take turns:

- Play the same y always. Its region is one clause, which suits matrices with no structure.
- Taken in order, keep each variable's value unless a clause that ends in it forces the other. A variable
  that a gate defines becomes that gate, so one region can be exponentially wider.
"""

import time

from solver.backends.sat import SatSolver
from solver.base import deadline
from solver.decide.propositional.gate_order import definitions
from solver.decide.propositional.matrix import without_blocked, without_equivalences
from solver.encodings.circuit import FALSE, Circuit, Clause, Cnf

# The kind of strategy that suits the matrix less still gets this share of the other's time.
_UNDERDOG = 0.1


class _Cover:
    """The moves that one kind of strategy has not covered yet."""

    def __init__(self, circuit: Circuit, premise: int, forces: bool, share: float) -> None:
        self.forces, self.share, self.spent = forces, share, 0.0
        self.cnf = Cnf(circuit)
        self.moves = SatSolver(self.cnf.require(premise))


class ForallExists:
    """Inputs numbered below `universal_wires` are universal, the others existential."""

    def __init__(self, circuit: Circuit, premise: int, matrix: int, universal_wires: int) -> None:
        self._circuit = circuit
        self._wires = len(circuit.gates)
        existential = _existential_wires(circuit, universal_wires)
        # This is also where a choice that a private symbol decides becomes a function of the word.
        clauses = without_equivalences(_clauses(circuit, matrix, existential), existential)
        self._definitions = definitions(clauses, without_blocked(clauses, existential), existential)
        self._settled = [clause for clause in clauses if existential.isdisjoint(map(abs, clause))]
        needed = [*self._settled, *(clause for d in self._definitions for clause in d.clauses())]
        self._atoms = sorted({abs(literal) for clause in needed for literal in clause} - existential)
        self._answers = SatSolver(needed)
        # Each clause as its existential literals, and the literal for "its other literals are all false".
        self._halves = [
            (
                {lit for lit in c if abs(lit) in existential},
                circuit.all(-lit for lit in c if abs(lit) not in existential),
            )
            for c in needed
        ]
        gates = sum(d.consistent and d.best is not None for d in self._definitions)
        has_structure = 5 * gates >= len(self._definitions)
        self._covers = [
            _Cover(circuit, premise, False, _UNDERDOG if has_structure else 1),
            _Cover(circuit, premise, True, 1 if has_structure else _UNDERDOG),
        ]

    def counterexample(self) -> set[int] | None:
        """The true literals under an x that no y answers."""
        while True:
            cover, started = min(self._covers, key=lambda cover: cover.spent), time.monotonic()
            try:
                if (move := cover.moves.solve()) is None:
                    return None
                true = self._circuit.evaluate(cover.cnf.true_wires(move), self._wires)
                answer = self._answers.solve([wire if wire in true else -wire for wire in self._atoms])
                if answer is None:
                    return true
                fails = self._forced_fails if cover.forces else self._constant_fails
                cover.moves.add(cover.cnf.require(fails(answer)))
            finally:
                cover.spent += (time.monotonic() - started) / cover.share

    def _constant_fails(self, answer: set[int]) -> int:
        true = {d.wire if d.wire in answer else -d.wire for d in self._definitions}
        return self._circuit.any([rest_false for own, rest_false in self._halves if own.isdisjoint(true)])

    def _forced_fails(self, answer: set[int]) -> int:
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
