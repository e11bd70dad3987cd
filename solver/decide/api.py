"""The expression commands as functions.

Procedures are imported on use, so that a small question pays only for the code that answers it.
"""

from collections.abc import Callable
from dataclasses import replace
from types import ModuleType
from typing import TYPE_CHECKING

from solver.base.deadline import DEFAULT_TIMEOUT
from solver.base.errors import InputError, reading
from solver.base.limits import headroom
from solver.decide.portfolio.method_table import AUTO, chosen
from solver.decide.result import Result, decided
from solver.expr.derivation import with_names
from solver.expr.grammars import Resolved
from solver.expr.nodes import Expr
from solver.expr.parser import parse_with_names, parse_word
from solver.expr.printer import naming
from solver.expr.word import Counts

if TYPE_CHECKING:
    from solver.decide.routing.classification import Explanation
    from solver.encodings.export.questions import Question


def _named(role: str, text: str | Expr) -> Resolved:
    with reading(role):
        return parse_with_names(text)


def _parsed(role: str, text: str | Expr) -> Expr:
    return _named(role, text).expr


def _router(for_plain_ones: ModuleType, are_plain: bool) -> ModuleType:
    if are_plain:
        return for_plain_ones
    from solver.decide.routing import definitions

    return definitions


def _compared(routing: ModuleType, question: str, left: str | Expr, right: str | Expr, method: str) -> Result:
    ours, theirs = _named("left", left), _named("right", right)
    decide: Callable[..., Result] = getattr(_router(routing, ours.expr.is_plain and theirs.expr.is_plain), question)
    with naming({**ours.names, **theirs.names}):
        return decide(ours.expr, theirs.expr, chosen(method))


def member(
    expr: str | Expr, word: str | Counts, *, method: str = AUTO, timeout: float | None = DEFAULT_TIMEOUT
) -> Result:
    """Is the word in the language? A yes carries a derivation."""
    from solver.decide.routing import membership

    def decide() -> Result:
        language, names = _named("expr", expr)
        with reading("word"):
            counts = parse_word(word)
        with naming(names):
            result = _router(membership, language.is_plain).decide_member(language, counts, chosen(method))
        if names and result.derivation:
            result = replace(result, derivation=with_names(result.derivation, names))
        return membership.with_spacing_hint(result, language, counts)

    return decided(timeout, decide)


def subset(
    left: str | Expr, right: str | Expr, *, method: str = AUTO, timeout: float | None = DEFAULT_TIMEOUT
) -> Result:
    """Is every word of `left` a word of `right`? A no carries a word of `left` only."""
    from solver.decide.routing import containment

    return decided(timeout, lambda: _compared(containment, "decide_subset", left, right, method))


def equiv(
    left: str | Expr, right: str | Expr, *, method: str = AUTO, timeout: float | None = DEFAULT_TIMEOUT
) -> Result:
    """Are the languages the same? A no carries a word, and `details["side"]` says which side has it."""
    from solver.decide.routing import containment

    return decided(timeout, lambda: _compared(containment, "decide_equiv", left, right, method))


def overlap(
    left: str | Expr, right: str | Expr, *, method: str = AUTO, timeout: float | None = DEFAULT_TIMEOUT
) -> Result:
    """Do the languages have a word in common? A yes carries one."""
    from solver.decide.routing import overlap

    return decided(timeout, lambda: _compared(overlap, "decide_overlap", left, right, method))


@headroom()
def explain(expr: str | Expr, *, timeout: float | None = DEFAULT_TIMEOUT) -> "Explanation":
    """The class of an expression, its reduced form, and the tuple of an equivalent DIME if there is one."""
    from solver.decide.routing.classification import explain_expression

    return explain_expression(_parsed("expr", expr), timeout)


@headroom()
def encode(
    problem: str,
    first: str | Expr,
    second: str | Expr | Counts,
    *,
    format: str = "smt2",
    counts: str | None = None,
    shuffle: int | None = None,
    license: str | None = None,
) -> str:
    """A problem as `smt2`, `dimacs`, `qdimacs` or `opb` text, whose comments say what it means."""
    from solver.encodings.export.formats import Exporter

    return Exporter(format, counts, shuffle, license).text(question_to_encode(problem, first, second))


def question_to_encode(problem: str, first: str | Expr, second: str | Expr | Counts) -> "Question":
    from solver.encodings.export.questions import MemberQuestion, PairQuestion

    if problem == "member" and not isinstance(second, Expr):
        expr = _parsed("expr", first)
        with reading("word"):
            return MemberQuestion(expr, parse_word(second))
    if problem in ("subset", "equiv", "overlap") and isinstance(second, str | Expr):
        return PairQuestion(problem, _parsed("left", first), _parsed("right", second))
    raise InputError(
        "encode takes member with an expression and a word, or subset, equiv or overlap with two expressions"
    )
