"""OPB, the format of the pseudo-Boolean competition, with linear constraints only.

Membership and overlap are integer programs, whose variables are written in binary. A negation is none, so
containment and equivalence are written clause by clause.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import LimitError
from solver.encodings.export.dimacs import ClauseSet, Note
from solver.encodings.export.questions import MEANINGS, MemberQuestion, Question, common_box, in_a_comment
from solver.encodings.export.scrambling import Scrambler
from solver.encodings.integer_programs import IntegerProgram, Row
from solver.encodings.linear import constant, variable
from solver.encodings.presburger import Presburger, WordVariables

_TRUTH = 1  # the variable that is always 1, since a constraint must have a term


class Constraint(NamedTuple):
    """The weights of the true literals add up to `bound`, or else to at least that."""

    weights: Mapping[int, int]
    bound: int
    is_equation: bool = False


class PseudoBoolean(NamedTuple):
    """Linear constraints over the variables from 1 to `variables`, with comments."""

    notes: list[Note]
    variables: int
    constraints: list[Constraint]

    def text(self, comments: Sequence[str], seed: int | None) -> str:
        scrambler = Scrambler(seed, self.variables)
        constraints = [_scrambled(one, scrambler) for one in scrambler.shuffled(self.constraints)]
        # The newer hints `#equal=` and `intsize=` are left out, since clasp 3.3 refuses them.
        lines = [f"* #variable= {self.variables} #constraint= {len(constraints)}"]
        lines += [f"* {comment}" for comment in comments]
        for text, literal in self.notes:
            image = scrambler.literal(literal) if literal else 0
            lines.append(f"* {text} when x{abs(image)} is {int(image > 0)}" if image else f"* {text}")
        for weights, bound, is_equation in constraints:
            terms = " ".join(f"{weight:+} x{name}" for name, weight in weights.items())
            lines.append(f"{terms} {'=' if is_equation else '>='} {bound} ;")
        return "\n".join(lines) + "\n"


def _scrambled(constraint: Constraint, scrambler: Scrambler) -> Constraint:
    """The linear format has no negation, so w (not x) is written as w - w x."""
    weights: dict[int, int] = {}
    bound = constraint.bound
    for literal, weight in scrambler.shuffled(constraint.weights.items()):
        if (image := scrambler.literal(literal)) < 0:
            bound, weight = bound - weight, -weight
        weights[abs(image)] = weight
    return Constraint(weights, bound, constraint.is_equation)


def from_clauses(formula: ClauseSet) -> PseudoBoolean:
    """A clause that has a literal and its negation is left out."""
    clauses = (dict.fromkeys(clause, 1) for clause in formula.clauses)
    constraints = [Constraint(clause, 1) for clause in clauses if not any(-literal in clause for literal in clause)]
    return PseudoBoolean(formula.notes, formula.variables, constraints)


def from_flows(question: Question) -> PseudoBoolean:
    """For membership and overlap."""
    notes = [Note(f"satisfiable means: {MEANINGS[question.kind]}")]
    if isinstance(question, MemberQuestion):
        word, box, program = WordVariables([]), dict(question.word), IntegerProgram()
        program.require(Presburger(question.expr, "e"), {symbol: constant(count) for symbol, count in box.items()})
    else:
        word = WordVariables(box := common_box(question.left, question.right))
        program = IntegerProgram(list(word.names.values()))
        program.require(Presburger(question.left, "l"), word.counts)
        program.require(Presburger(question.right, "r"), word.counts)
    bounds = program.upper_bounds({name: box[symbol] for symbol, name in word.names.items()}, sum(box.values()))
    if len(bounds) < len(program.names):
        raise LimitError("no bound was found for a count of this problem; use smt2 or dimacs")
    digits: dict[str, range] = {}
    last = _TRUTH
    for name in program.names:
        digits[name] = range(last + 1, last + 1 + bounds[name].bit_length())
        last += len(digits[name])
    for symbol, name in word.names.items():
        notes += [
            Note(f"count of {in_a_comment(symbol)} gains {2**place}", digit) for place, digit in enumerate(digits[name])
        ]
    rows = [*program.rows(bounds), *(Row(constant(bounds[name]).plus(variable(name), -1)) for name in program.names)]
    constraints = [one for row in rows if not _always_holds(one := _in_binary(row, digits))]
    return PseudoBoolean(notes, last, [Constraint({_TRUTH: 1}, 1), *constraints])


def _in_binary(row: Row, digits: Mapping[str, range]) -> Constraint:
    deadline.check()
    terms = row.term.coefficients.items()
    weights = {digit: factor * 2**place for name, factor in terms for place, digit in enumerate(digits[name])}
    if not weights:
        return Constraint({_TRUTH: 1}, 1 - row.term.constant, row.is_equation)
    return Constraint(weights, -row.term.constant, row.is_equation)


def _always_holds(constraint: Constraint) -> bool:
    least = sum(weight for weight in constraint.weights.values() if weight < 0)
    return not constraint.is_equation and least >= constraint.bound
