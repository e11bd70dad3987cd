"""Problem lines."""

from solver.expr.nodes import Expr
from solver.expr.word import Counts, Word
from solver.proofs.certificates import Certificate

Line = dict[str, object]


class CertifiedLine(Line):
    """A line with the reason for its `expected`, which is no part of its text."""

    certificate: Certificate | None


def pair_line(kind: str, left: Expr, right: Expr, expected: str | None = None) -> Line:
    return {"problem": kind, "left": str(left), "right": str(right)} | ({"expected": expected} if expected else {})


def member_line(expr: Expr, word: Counts, holds: bool, certificate: Certificate | None) -> Line:
    line = CertifiedLine(problem="member", expr=str(expr), word=str(Word(word)), expected="yes" if holds else "no")
    line.certificate = certificate
    return line
