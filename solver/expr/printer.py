"""Expressions as text that parses back to the same expression."""

from solver.base.limits import MAX_BRACKET_DEPTH, headroom
from solver.expr.nodes import EMPTY, Choice, Concat, Expr, Repeat, Symbol


@headroom()
def show(expr: Expr, most: int | None = None) -> str:
    """The notation of `expr`, cut short after about `most` characters."""
    pieces: list[str] = []
    length = 0
    # Brackets around a branch help the eye, but must not push the text past the limit on their depth.
    sparing = expr.depth >= MAX_BRACKET_DEPTH
    stack: list[Expr | str] = [expr]
    while stack:
        if most is not None and length > most:
            return "".join(pieces) + "..."
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
            length += len(item)
        else:
            stack.extend(reversed(_tokens(item, most, sparing)))
    return "".join(pieces)


def brief(expr: Expr) -> str:
    return show(expr, 60)


def _tokens(node: Expr, most: int | None, sparing: bool) -> list[Expr | str]:
    if isinstance(node, Symbol):
        return [node.name]
    if isinstance(node, Repeat):
        return [*_bracketed(node.body), str(node.interval)]
    if node is EMPTY:
        return ["()"]
    separator = " | " if isinstance(node, Choice) else " || "
    bare = Concat if sparing and isinstance(node, Choice) else Symbol
    items = ([child] if isinstance(child, bare) else _bracketed(child) for child in node.children[:most])
    return [token for item in items for token in (separator, *item)][1:]


def _bracketed(node: Expr) -> list[Expr | str]:
    return ["(", node, ")"] if isinstance(node, Choice | Concat) and node is not EMPTY else [node]
