"""Make a result easy to read. Nothing here changes its language."""

from typing import NamedTuple

from solver.base import deadline
from solver.decide.routing.classification import equivalent_dime
from solver.expr.interval import OPTIONAL, Interval
from solver.expr.nodes import Choice, Expr, Repeat, Symbol, branches_of, choice, concat, fold, parts_of, rebuild
from solver.expr.normal import normalize
from solver.languages.simplifying import simplest

_EFFORT_FOR_A_DIME = 0.3
_FEW_LEAVES, _PATIENCE = 30, 0.04  # for simplifying


class _Placed(NamedTuple):
    length: int  # of a shortest word
    first: int  # the position of its first symbol
    expr: Expr


def tidied(expr: Expr, order: list[str]) -> Expr:
    """A DIME if one is found. `order` has its symbols."""
    expr = min(expr, normalize(expr), key=lambda form: len(form.short()))
    with deadline.effort_slice(_EFFORT_FOR_A_DIME):
        if dime := equivalent_dime(expr):
            return _in_order(dime.to_expr(), order)
    expr = simplest(expr, _PATIENCE) if expr.leaves <= _FEW_LEAVES else expr
    return _in_order(fold(expr, _without_an_option)[expr], order)


def _without_an_option(node: Expr, below: list[Expr]) -> Expr:
    """`(a[1,4] | b)?` is `a[0,4] | b`."""
    if isinstance(node, Repeat) and node.interval == OPTIONAL:
        branches = list(branches_of(below[0]))
        for position, branch in enumerate(branches):
            if isinstance(branch, Repeat) and branch.interval.low == 1:
                branches[position] = Repeat(branch.body, Interval(0, branch.interval.high))
                return choice(branches)
    return rebuild(node, below)


def _in_order(expr: Expr, order: list[str]) -> Expr:
    """Flat, with factors in the order of the left side's symbols, and with short branches first."""
    position = {symbol: index for index, symbol in enumerate(order)}

    def step(node: Expr, below: list[_Placed]) -> _Placed:
        if isinstance(node, Symbol):
            return _Placed(1, position.get(node.name, 0), node)
        if isinstance(node, Repeat):
            return _Placed(node.interval.low * below[0].length, below[0].first, Repeat(below[0].expr, node.interval))
        first = min([child.first for child in below], default=0)
        if isinstance(node, Choice):
            below.sort(key=lambda child: (child.length, child.first))
            return _Placed(below[0].length, first, choice(one for child in below for one in branches_of(child.expr)))
        below.sort(key=lambda child: (child.first, child.expr.leaves))
        length = sum([child.length for child in below])
        return _Placed(length, first, concat(part for child in below for part in parts_of(child.expr)))

    return fold(expr, step)[expr].expr
