"""Expressions for the contestants and the shrinker, which know of neither recursion nor the empty language."""

from solver.base.errors import NotApplicable, OutOfReach
from solver.expr.elimination import without_recursion
from solver.expr.grammars import NOTHING
from solver.expr.nodes import Expr
from solver.expr.parser import parse


def parse_plain(text: str) -> Expr:
    if (expr := parse(text)) is NOTHING:
        raise NotApplicable("the language is empty")
    try:
        return without_recursion(expr)
    except OutOfReach as why:
        raise NotApplicable(str(why)) from None
