"""Boolean circuits of shared AND gates, and their clauses. A literal is a signed wire number."""

from collections.abc import Collection, Iterable, Iterator

from solver.base import deadline
from solver.base.errors import CircuitTooLarge
from solver.base.limits import MAX_CIRCUIT_SIZE

TRUE, FALSE = 1, -1
Clause = list[int]
_LONGEST_INLINED = 16


class Circuit:
    def __init__(self, budget: int = MAX_CIRCUIT_SIZE) -> None:
        # The inputs of each wire's gate; None for a free input. Wire 1 is the gate of no inputs.
        self.gates: list[tuple[int, ...] | None] = [None, ()]
        self.budget = budget
        self._spent = 0
        self._known: dict[tuple[int, ...], int] = {}

    def spend(self, amount: int) -> None:
        """Account for work before it is done."""
        deadline.check()
        self._spent += amount
        if self._spent > self.budget:
            raise CircuitTooLarge(f"the counts are too large for CNF: it would take over {self.budget:,} gates")

    def fresh(self) -> int:
        self.gates.append(None)
        return len(self.gates) - 1

    def all(self, literals: Iterable[int]) -> int:
        inputs: set[int] = set()
        for literal in literals:
            if literal == FALSE or -literal in inputs:
                return FALSE
            if literal != TRUE:
                inputs.add(literal)
        if len(inputs) < 2:
            return inputs.pop() if inputs else TRUE
        key = tuple(sorted(inputs))
        if (wire := self._known.get(key)) is None:
            wire = self._known[key] = len(self.gates)
            self.gates.append(key)
        return wire

    def any(self, literals: Iterable[int]) -> int:
        return -self.all(-literal for literal in literals)

    def evaluate(self, true_inputs: Collection[int], wires: int | None = None) -> set[int]:
        """The true literals among the first `wires` wires, when just `true_inputs` are set."""
        true: set[int] = set()
        for wire, inputs in enumerate(self.gates[1:wires], 1):
            holds = wire in true_inputs if inputs is None else true.issuperset(inputs)
            true.add(wire if holds else -wire)
        return true

    def clauses(self, literal: int) -> Iterator[Clause]:
        """Clauses over wires that say what `literal` says, with its outer gates opened."""
        stack, seen = [literal], {literal}
        while stack:
            literal = stack.pop()
            inputs = self.gates[abs(literal)]
            if inputs is None:
                yield [literal]
            elif literal < 0:
                yield self._opened([-wire for wire in inputs])
            else:
                stack.extend(wire for wire in reversed(inputs) if wire not in seen)
                seen.update(inputs)

    def _opened(self, pending: Clause) -> Clause:
        clause: dict[int, None] = {}
        while pending:
            literal = pending.pop()
            inputs = self.gates[-literal] if literal < 0 else None
            if inputs and len(inputs) + len(clause) + len(pending) <= _LONGEST_INLINED:
                pending.extend(-wire for wire in inputs)
            else:
                clause[literal] = None
        return list(clause)

    def definition(self, literal: int) -> list[Clause]:
        """Clauses by which `literal` implies what its gate says. A free input has none."""
        inputs = self.gates[abs(literal)]
        if inputs is None:
            return []
        return [[-literal, wire] for wire in inputs] if literal > 0 else [[-literal, *(-w for w in inputs)]]


class Cnf:
    """Writes a circuit out bit by bit: only the gates in use, one way only, with dense variables."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.variables: dict[int, int] = {}  # wire to variable
        self._defined: set[int] = set()

    def require(self, literal: int) -> list[Clause]:
        return self._with_definitions(list(self.circuit.clauses(literal)))

    def define(self, literal: int) -> list[Clause]:
        """Clauses that make the variable of `literal` equal to it."""
        return self._with_definitions([[literal, -literal]])[1:]

    def number(self, literal: int) -> int:
        variable = self.variables.setdefault(abs(literal), len(self.variables) + 1)
        return variable if literal > 0 else -variable

    def true_wires(self, true_variables: Collection[int]) -> set[int]:
        return {wire for wire, variable in self.variables.items() if variable in true_variables}

    def _with_definitions(self, clauses: list[Clause]) -> list[Clause]:
        for clause in clauses:  # grows as it goes
            for literal in clause:
                if literal not in self._defined:
                    self._defined.add(literal)
                    clauses += self.circuit.definition(literal)
        return [[self.number(literal) for literal in clause] for clause in clauses]
