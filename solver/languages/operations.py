"""The operations that are methods of an expression. Each gives an expression, which may be the empty language."""

from collections.abc import Iterable, Mapping

from solver.base.errors import InputError, reading
from solver.base.limits import headroom
from solver.expr.facts import without_unused
from solver.expr.grammars import NOTHING, substituted, terminals
from solver.expr.names import check_symbol
from solver.expr.nodes import EMPTY, Expr
from solver.expr.parser import parse
from solver.languages import api


def intersection(expr: Expr, other: str | Expr, timeout: float | None) -> Expr:
    return api.intersection(expr, other, timeout=timeout) or NOTHING


def difference(expr: Expr, other: str | Expr, timeout: float | None) -> Expr:
    return api.difference(expr, other, timeout=timeout) or NOTHING


@headroom()
def project(expr: Expr, symbols: Iterable[str]) -> Expr:
    """One text is one symbol."""
    kept = [symbols] if isinstance(symbols, str) else list(symbols)
    for name in kept:
        check_symbol(name)
    erased = dict.fromkeys(set(terminals(expr)).difference(kept), EMPTY)
    result = substituted(expr, erased)
    return without_unused(result) if result.is_plain else result


@headroom()
def substitute(expr: Expr, images: Mapping[str, str | Expr]) -> Expr:
    if not isinstance(images, Mapping):
        raise InputError(f"expected a mapping from symbols to expressions, not {type(images).__name__}")
    parsed = {}
    for name, image in images.items():
        check_symbol(name)
        with reading(f"the image of {name}"):
            parsed[name] = parse(image)
    return substituted(expr, parsed)
