"""Problem lines."""

from solver.expr.nodes import Expr

Line = dict[str, object]


def pair_line(kind: str, left: Expr, right: Expr, expected: str | None = None) -> Line:
    return {"problem": kind, "left": str(left), "right": str(right)} | ({"expected": expected} if expected else {})
