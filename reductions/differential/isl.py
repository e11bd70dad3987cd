"""isl, the integer set library, as an outside judge of expression problems. The engine itself never uses it."""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from reductions.differential.plain_expressions import parse_plain
from solver.batches.problems import EXPRESSION_KINDS, Problem
from solver.encodings.linear import Linear, constant, total
from solver.encodings.presburger import Presburger, WordVariables
from solver.expr.facts import symbols
from solver.expr.nodes import Expr
from solver.expr.parser import parse_word


def is_installed() -> bool:
    return find_spec("islpy") is not None


def decide(problem: Problem, operations: int = 0) -> bool | None:
    """isl has no clock, so its budget is a number of `operations`, past which it abstains. 0 is no limit."""
    if (kind := problem["problem"]) not in EXPRESSION_KINDS:
        return None
    islpy = import_module("islpy")
    context = islpy.Context()
    context.set_max_operations(operations)
    try:
        sets: list[Any] = [islpy.Set(text, context) for text in _sets(problem)]
        if kind == "member":
            return not sets[0].is_empty()
        left, right = sets
        if kind == "overlap":
            return not left.is_disjoint(right)
        return bool(left.is_subset(right) and (kind == "subset" or right.is_subset(left)))
    except islpy.Error:
        if not operations:
            raise
        return None


def difference(left: str, right: str) -> Any:
    """The words of the left side only, as a set with as few parts as isl finds."""
    ours, theirs = map(import_module("islpy").Set, _sets({"problem": "subset", "left": left, "right": right}))
    return ours.subtract(theirs).coalesce()


def _sets(problem: Problem) -> list[str]:
    if problem["problem"] == "member":
        counts = {symbol: constant(count) for symbol, count in parse_word(problem["word"]).items()}
        return [_set([], parse_plain(problem["expr"]), counts)]
    sides = parse_plain(problem["left"]), parse_plain(problem["right"])
    word = WordVariables(symbols(*sides))
    return [_set(list(word.names.values()), side, word.counts) for side in sides]


def _set(axes: list[str], expr: Expr, counts: Mapping[str, Linear]) -> str:
    uses = Presburger(expr, "e")
    constraints = [f"{name} >= 0" for name in [*uses.variables, "unused"]]
    constraints += [f"{_text(term)} = 0" for term in uses.equations]
    for count, allowed in uses.ranges(counts):
        opened = f" or {_text(total(allowed.openers))} >= 1" if allowed.openers else ""
        constraints.append(f"{_text(total(allowed.low))} <= {_text(count)}")
        constraints.append(f"({_text(count)} <= {_text(total(allowed.high))}{opened})")
    hidden = ", ".join([*uses.variables, "unused"])
    return f"{{ [{', '.join(axes)}] : exists ({hidden} : {' and '.join(constraints)}) }}"


def _text(term: Linear) -> str:
    terms = [*(f"{factor}*{name}" for name, factor in term.coefficients.items()), str(term.constant)]
    return " + ".join(terms).replace("+ -", "- ")
