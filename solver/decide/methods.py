"""The methods that can be forced, and what each needs."""

from collections.abc import Iterator
from contextlib import contextmanager

from solver.base.errors import CircuitTooLarge, InputError
from solver.base.phrases import listed
from solver.dime.form import Dime
from solver.dime.recognition import as_dime, why_not_dime
from solver.expr.facts import is_single_occurrence
from solver.expr.nodes import Expr

METHODS = ("auto", "dime", "interval", "sat", "smt")


class NotApplicable(InputError):
    """A forced method does not apply to the problem."""


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}: use {listed(METHODS)}")


def refuse(method: str, why: str) -> NotApplicable:
    return NotApplicable(f"the method {method} does not apply: {why}")


@contextmanager
def forcing_sat() -> Iterator[None]:
    try:
        yield
    except CircuitTooLarge as error:
        raise refuse("sat", error.message) from None


def need_dime(expr: Expr, role: str) -> Dime:
    if (dime := as_dime(expr)) is None:
        raise refuse("dime", f"{role} is not a DIME, since {why_not_dime(expr)}")
    return dime


def need_single_occurrence(expr: Expr, role: str) -> None:
    if not is_single_occurrence(expr):
        raise refuse("interval", f"a symbol occurs more than once in {role}")


def costliest(methods: list[str]) -> str:
    """The name for a result that several methods share: `dime` only if nothing else took part."""
    return max(methods, key=("dime", "structure", "search", "interval", "sat", "smt").index, default="dime")
