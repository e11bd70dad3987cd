"""DIMACS and QDIMACS, from the circuits of `bounded.py`."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.base.errors import CircuitTooLarge, InputError
from solver.encodings.binary import Binary, digits_of
from solver.encodings.bounded import AnyWord, Encoding, IntervalMember, Member
from solver.encodings.circuit import FALSE, Circuit, Clause, Cnf
from solver.encodings.export.questions import MEANINGS, MemberQuestion, Question, common_box, in_a_comment
from solver.encodings.export.scrambling import Scrambler
from solver.encodings.numbers import Number
from solver.expr.facts import is_finite, is_single_occurrence
from solver.expr.grammars import NOTHING
from solver.expr.nodes import Expr
from solver.expr.word import Word

_SUBSET = "the left side is a subset of the right"


class Note(NamedTuple):
    """A comment. With a literal, it says what holds if that is true."""

    text: str
    literal: int | None = None


class Block(NamedTuple):
    """A line of a QBF's prefix."""

    quantifier: str
    variables: Collection[int]


class ClauseSet(NamedTuple):
    """A CNF with its comments. A QBF has a prefix."""

    notes: list[Note]
    variables: int
    clauses: list[Clause]
    prefix: Sequence[Block]

    def text(self, comments: Sequence[str], seed: int | None) -> str:
        scrambler = Scrambler(seed, self.variables)
        lines = [f"c {comment}" for comment in comments]
        for text, literal in self.notes:
            lines.append(f"c {text} when literal {scrambler.literal(literal)} is true" if literal else f"c {text}")
        lines.append(f"p cnf {self.variables} {len(self.clauses)}")
        for quantifier, variables in self.prefix:
            names = scrambler.shuffled(abs(scrambler.literal(variable)) for variable in variables)
            lines.append(f"{quantifier} {_zero_ended(names)}")
        for clause in scrambler.shuffled(self.clauses):
            lines.append(_zero_ended(scrambler.shuffled(map(scrambler.literal, clause))))
        return "\n".join(lines) + "\n"


def _zero_ended(numbers: list[int]) -> str:
    return " ".join(map(str, [*numbers, 0]))


def clauses_of(question: Question, encoding: Encoding, quantified: bool) -> ClauseSet:
    """A plain CNF, or with `quantified` a QBF. It is refused where it cannot be exact."""
    writer = _Writer(encoding, quantified)
    if isinstance(question, MemberQuestion):
        return writer.member(*question)
    write = {"subset": writer.subset, "equiv": writer.equiv, "overlap": writer.overlap}[question.kind]
    return write(question.left, question.right)


class _Word(NamedTuple):
    valid: int
    counts: Mapping[str, Number]


class _Writer:
    def __init__(self, encoding: Encoding, quantified: bool) -> None:
        self._encoding, self._quantified = encoding, quantified
        self._circuit = Circuit()
        self._cnf, self._math = Cnf(self._circuit), encoding(self._circuit)
        self._clauses: list[Clause] = []
        self._blocks: list[Block] = []  # of wires

    def member(self, expr: Expr, word: Word) -> ClauseSet:
        counts = {symbol: self._math.constant(count) for symbol, count in word.items()}
        return self._formula(MEANINGS["member"], self._inside(expr, counts), self._legend(counts))

    def overlap(self, left: Expr, right: Expr) -> ClauseSet:
        counts = {symbol: self._math.fresh(most) for symbol, most in common_box(left, right).items()}
        both = self._circuit.all([*self._math.constraints, self._inside(left, counts), self._inside(right, counts)])
        return self._formula(MEANINGS["overlap"], both, self._legend(counts))

    def subset(self, left: Expr, right: Expr) -> ClauseSet:
        self._require_negation(right, "right")
        word = self._any_word(left)
        self._quantify("a")
        left_only = self._circuit.all([word.valid, self._outside(right, word.counts)])
        if self._quantified:
            return self._formula(_SUBSET, -left_only, self._legend(word.counts))
        return self._formula(MEANINGS["subset"], left_only, self._legend(word.counts))

    def equiv(self, left: Expr, right: Expr) -> ClauseSet:
        """As a QBF: some word of one side is such that all derivations on the other side fail."""
        self._require_negation(left, "left")
        self._require_negation(right, "right")
        if not all(side is NOTHING or is_finite(side) for side in (left, right)):
            raise CircuitTooLarge("a side has infinitely many words, so only smt2 is exact")
        ours, theirs = self._any_word(left), self._any_word(right)
        self._quantify("e")
        left_only = self._circuit.all([ours.valid, self._outside(right, ours.counts)])
        right_only = self._circuit.all([theirs.valid, self._outside(left, theirs.counts)])
        self._quantify("a")

        def legend() -> Iterator[Note]:
            yield self._note("the first word is on the left side only", left_only)
            yield from self._legend(ours.counts, "first word: ")
            yield self._note("the second word is on the right side only", right_only)
            yield from self._legend(theirs.counts, "second word: ")

        return self._formula(MEANINGS["equiv"], self._circuit.any([left_only, right_only]), legend())

    def _require_negation(self, expr: Expr, side: str) -> None:
        if not self._quantified and expr is not NOTHING and not is_single_occurrence(expr):
            raise InputError(f"DIMACS and OPB are exact only if no symbol repeats on the {side}; use qdimacs or smt2")

    def _any_word(self, expr: Expr) -> _Word:
        if expr is NOTHING:
            return _Word(FALSE, {})
        word = AnyWord(self._circuit, expr, self._encoding)
        return _Word(word.valid, word.counts)

    def _inside(self, expr: Expr, counts: Mapping[str, Number]) -> int:
        return FALSE if expr is NOTHING else Member(self._circuit, expr, counts, self._encoding).holds

    def _outside(self, expr: Expr, counts: Mapping[str, Number]) -> int:
        """In a QBF, it says only that one derivation fails."""
        if self._quantified or expr is NOTHING:
            return -self._inside(expr, counts)
        return -IntervalMember(self._circuit, expr, counts, self._encoding).holds

    def _quantify(self, quantifier: str) -> None:
        """The inputs that have been made since the last block are the next one."""
        inputs = {wire for wire, gate in enumerate(self._circuit.gates) if gate is None}
        self._blocks.append(Block(quantifier, inputs.difference(*(block.variables for block in self._blocks))))

    def _legend(self, counts: Mapping[str, Number], of: str = "") -> Iterator[Note]:
        for symbol, count in counts.items():
            name = f"{of}count of {in_a_comment(symbol)}"
            if self._encoding is Binary and count.low < count.high:
                digits = enumerate(digits_of(count))
                yield from (self._note(f"{name} gains {2**place}", one) for place, one in digits if one != FALSE)
                continue
            if count.low:
                yield Note(f"{name} {'=' if count.low == count.high else '>='} {count.low}")
            self._circuit.spend((count.high - count.low) // count.step)
            for bound in range(count.low + count.step, count.high + 1, count.step):
                yield self._note(f"{name} >= {bound}", count.at_least(bound))

    def _note(self, text: str, literal: int) -> Note:
        """It adds the clauses that make the note true."""
        self._clauses += self._cnf.define(literal)
        return Note(text, self._cnf.number(literal))

    def _formula(self, meaning: str, holds: int, legend: Iterable[Note]) -> ClauseSet:
        self._clauses += self._cnf.require(holds)
        notes = [Note(f"{'true' if self._quantified else 'satisfiable'} means: {meaning}"), *legend]
        # QDIMACS allows neither an empty clause nor an empty matrix, so one more variable stands for truth.
        truth = len(self._cnf.variables) + 1
        clauses = [[truth], *(clause or [-truth] for clause in self._clauses)]
        return ClauseSet(notes, truth, clauses, self._prefix(truth) if self._quantified else [])

    def _prefix(self, truth: int) -> list[Block]:
        """No block is empty, and no two in a row have the same quantifier."""
        inner = dict(self._cnf.variables)
        prefix = []
        for quantifier, wires in self._blocks:
            if variables := [inner.pop(wire) for wire in list(inner) if wire in wires]:
                prefix.append(Block(quantifier, variables))
        outer = prefix.pop().variables if prefix and prefix[-1].quantifier == "e" else []
        return [*prefix, Block("e", [*outer, *inner.values(), truth])]
