"""Problem lines."""

from solver.expr.nodes import Expr
from solver.expr.word import Counts, Word

Line = dict[str, object]


def pair_line(kind: str, left: Expr, right: Expr, expected: str | None = None) -> Line:
    return {"problem": kind, "left": str(left), "right": str(right)} | ({"expected": expected} if expected else {})


def member_line(expr: Expr, word: Counts, holds: bool) -> Line:
    return {"problem": "member", "expr": str(expr), "word": str(Word(word)), "expected": "yes" if holds else "no"}
