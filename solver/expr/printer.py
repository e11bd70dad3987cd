"""Expressions as text that parses back to the same expression."""

from solver.base.limits import headroom
from solver.expr.nodes import EMPTY, Choice, Concat, Expr, Repeat, Symbol


@headroom()
def show(expr: Expr, most: int | None = None) -> str:
    """The notation of `expr`, cut short after about `most` characters."""
    pieces: list[str] = []
    length = 0
    stack: list[Expr | str] = [expr]
    while stack:
        if most is not None and length > most:
            return "".join(pieces) + "..."
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
            length += len(item)
        else:
            stack.extend(reversed(_tokens(item, most)))
    return "".join(pieces)


def brief(expr: Expr) -> str:
    return show(expr, 60)


def _tokens(node: Expr, most: int | None) -> list[Expr | str]:
    if isinstance(node, Symbol):
        return [node.name]
    if isinstance(node, Repeat):
        return [*_bracketed(node.body), str(node.interval)]
    if node is EMPTY:
        return ["()"]
    separator = " | " if isinstance(node, Choice) else " || "
    return [token for child in node.children[:most] for token in (separator, *_bracketed(child))][1:]


def _bracketed(node: Expr) -> list[Expr | str]:
    return ["(", node, ")"] if isinstance(node, Choice | Concat) and node is not EMPTY else [node]
