"""The choice of a format, and the options that go with it."""

from contextlib import suppress
from dataclasses import dataclass

from solver.base.errors import CircuitTooLarge, InputError
from solver.base.phrases import listed
from solver.encodings.binary import Binary
from solver.encodings.bounded import Encoding
from solver.encodings.export import opb
from solver.encodings.export.dimacs import ClauseSet, clauses_of
from solver.encodings.export.questions import Header, Question
from solver.encodings.export.smtlib import script_of
from solver.encodings.unary import Unary
from solver.expr.grammars import NOTHING

SUFFIXES = {"smt2": ".smt2", "dimacs": ".cnf", "qdimacs": ".qdimacs", "opb": ".opb"}
_ENCODINGS: dict[str, Encoding] = {"unary": Unary, "binary": Binary}


@dataclass(frozen=True)
class Exporter:
    """Writes questions as the options of `ure encode` say."""

    format: str
    counts: str | None = None
    shuffle: int | None = None
    license: str | None = None

    def __post_init__(self) -> None:
        if self.format not in SUFFIXES:
            raise InputError(f"unknown format {self.format!r}: use {listed(SUFFIXES)}")
        if self.counts is not None and self.counts not in _ENCODINGS:
            raise InputError(f"--counts must be {listed(_ENCODINGS)}, not {self.counts!r}")
        if self.counts and self.format == "smt2":
            raise InputError("--counts is for clauses, and smt2 writes counts as integers")
        if self.license is not None and not (self.license.strip() and self.license.isprintable()):
            raise InputError("--license must be one line of text, such as the address of a licence")

    def status(self, kind: str, expected: str | None) -> str:
        """Of the formula, if the problem has this answer."""
        if expected is None:
            return "unknown"
        means_yes = kind in ("member", "overlap") or (kind, self.format) == ("subset", "qdimacs")
        return "sat" if (expected == "yes") == means_yes else "unsat"

    def text(self, question: Question, header: Header | None = None) -> str:
        if self.format == "smt2":
            script = script_of(question)
            return (script if self.shuffle is None else script.scrambled(self.shuffle)).text(header, self.license)
        question = question.without_recursion()
        comments = []
        if header:
            comments += [f"source: {header.source}", f"expected: {header.expected}", f"status: {header.status}"]
        if self.license:
            comments.append(f"license: {self.license}")
        if self.format != "opb":
            return self._clauses(question).text(comments, self.shuffle)
        has_flows = question.kind in ("member", "overlap") and NOTHING not in question
        formula = opb.from_flows(question) if has_flows else opb.from_clauses(self._clauses(question))
        return formula.text(comments, self.shuffle)

    def _clauses(self, question: Question) -> ClauseSet:
        """With no choice made, counts are unary if that stays within the limit."""
        quantified = self.format == "qdimacs"
        if self.counts is None:
            with suppress(CircuitTooLarge):
                return clauses_of(question, Unary, quantified)
        return clauses_of(question, _ENCODINGS[self.counts or "binary"], quantified)
