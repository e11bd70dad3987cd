"""The commands that work on whole languages, as functions. Running out of time raises UndecidedError."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count as from_zero
from typing import TYPE_CHECKING, Any

from solver.base.deadline import DEFAULT_TIMEOUT, OutOfTime, check_timeout, time_limit
from solver.base.errors import GaveUp, InputError, LimitError, OutOfReach, UndecidedError, reading
from solver.base.limits import headroom
from solver.base.memo import memo_scope
from solver.expr.elimination import without_recursion
from solver.expr.facts import symbols
from solver.expr.grammars import NOTHING
from solver.expr.nodes import Expr
from solver.expr.normal import normalize
from solver.expr.parser import parse, parse_word
from solver.expr.word import Counts, Word

if TYPE_CHECKING:
    from solver.languages.repairing import Repair


@contextmanager
def _within(timeout: float | None) -> Iterator[None]:
    try:
        with headroom(), memo_scope(), time_limit(timeout):
            yield
    except OutOfTime:
        raise UndecidedError("out of time") from None
    except GaveUp as why:
        raise OutOfReach(why.args[0]) from None
    except RecursionError:
        raise LimitError("the counts have too many digits for the words to be listed") from None


def _parsed(expr: str | Expr, role: str = "expr") -> Expr:
    with reading(role):
        return parse(expr)


def _plain(expr: str | Expr) -> Expr:
    return without_recursion(_parsed(expr))


def _check_size(name: str, value: int | None) -> None:
    if value is not None and (not isinstance(value, int) or value < 0):
        raise InputError(f"{name} must be a whole number, 0 or more, not {value!r}")


def words(
    expr: str | Expr,
    *,
    limit: int | None = 20,
    max_length: int | None = None,
    sample: bool = False,
    uniform: bool = False,
    seed: int = 0,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Iterator[Word]:
    """Distinct words, shortest first or drawn at random. A `limit` of 0 or None is no limit."""
    from solver.languages.listing import OrderKey, in_order
    from solver.languages.sampling import at_random

    _check_size("limit", limit)
    _check_size("max_length", max_length)
    check_timeout(timeout)
    if uniform and not sample:
        raise InputError("only a sample can be uniform: add --sample")
    with _within(timeout):
        if (language := _plain(expr)) is NOTHING:
            return iter(())
        if uniform:
            from solver.languages.counting.counting import uniformly

            return _timed(uniformly(language, seed, max_length), limit, timeout)
        normal = normalize(language)
    found = at_random(normal, seed, max_length) if sample else map(OrderKey.word, in_order(normal, max_length))
    return _timed(found, limit, timeout)


def _timed(found: Iterator[Word], limit: int | None, timeout: float | None) -> Iterator[Word]:
    """The time that the caller spends between two words does not count."""
    spent = 0.0
    for _ in range(limit) if limit else from_zero():
        started = time.monotonic()
        with _within(timeout and max(timeout - spent, 1e-9)):
            word = next(found, None)
        spent += time.monotonic() - started
        if word is None:
            return
        yield word


def count(expr: str | Expr, *, max_length: int | None = None, timeout: float | None = DEFAULT_TIMEOUT) -> int | None:
    """The number of words, or None for infinitely many."""
    from solver.languages.counting.counting import generating_function_of

    _check_size("max_length", max_length)
    with _within(timeout):
        if (language := _plain(expr)) is NOTHING:
            return 0
        generating_function = generating_function_of(language, max_length)
        return None if generating_function is None else generating_function.size()


def difference(left: str | Expr, right: str | Expr, *, timeout: float | None = DEFAULT_TIMEOUT) -> Expr | None:
    """An expression for the words of `left` that `right` lacks, or None if there are none."""
    from solver.languages.algebra.results import checked_difference

    with _within(timeout):
        return checked_difference(_parsed(left, "left"), _parsed(right, "right"))


def intersection(left: str | Expr, right: str | Expr, *, timeout: float | None = DEFAULT_TIMEOUT) -> Expr | None:
    """An expression for the words of both, or None if there are none."""
    from solver.languages.algebra.results import checked_intersection

    with _within(timeout):
        return checked_intersection(_parsed(left, "left"), _parsed(right, "right"))


def nearest(expr: str | Expr, word: str | Counts, *, timeout: float | None = DEFAULT_TIMEOUT) -> "Repair":
    """The fewest symbols to add and remove that make the word a member."""
    from solver.languages.repairing import nearest_member

    with _within(timeout):
        language = _parsed(expr)
        with reading("word"):
            counts = parse_word(word)
        if language is NOTHING:
            raise InputError("the language is empty, so no word is nearest", source="expr")
        return nearest_member(language, counts)


def simplify(expr: str | Expr, *, timeout: float | None = DEFAULT_TIMEOUT) -> Expr:
    """The shortest expression that is found and proved to have the same language."""
    from solver.languages.simplifying import simplest

    with _within(timeout):
        if (written := _parsed(expr)) is NOTHING:
            return NOTHING
        simpler = simplest(without_recursion(written))
        return simpler if written.is_plain else min(simpler, written, key=lambda form: len(form.short()))


@headroom()
def to_z3(expr: str | Expr, counts: Mapping[str, Any], *, context: Any = None) -> Any:
    """A Z3 formula that says that the counts are a word. They are Z3 terms or numbers; a symbol left out is absent."""
    from solver.backends.z3_terms import over_terms
    from solver.encodings.grammar_flow import by_uses
    from solver.encodings.presburger import WordVariables

    word = WordVariables(Word(dict.fromkeys(counts, 1)))
    terms = {name: counts[symbol] for symbol, name in word.names.items()}
    return over_terms(by_uses(_parsed(expr), word.counts), terms, context)


def where(condition: str, *, timeout: float | None = DEFAULT_TIMEOUT) -> Expr:
    """The words over the named symbols whose counts meet a linear condition, such as `2*a <= b and b % 2 == 0`."""
    from solver.languages.conditions.solving import words_that_meet
    from solver.languages.conditions.syntax import parse_condition

    with _within(timeout):
        with reading("condition"):
            parsed = parse_condition(condition)
        return words_that_meet(parsed)


def linear_sets(expr: str | Expr, *, timeout: float | None = DEFAULT_TIMEOUT) -> list[tuple[Word, list[Word]]]:
    """The language as a union of linear sets. Each is a base word, plus any sum of its periods."""
    from solver.semilinear.linear_sets import LinearSets
    from solver.semilinear.parikh import Alphabet

    with _within(timeout):
        if (language := _plain(expr)) is NOTHING:
            return []
        alphabet = Alphabet(symbols(language))
        sets = LinearSets(alphabet).of(normalize(language))
        return [
            (Word(alphabet.word(base.counts)), [Word(alphabet.word(step)) for step in sorted(periods) if any(step)])
            for base, periods in sets
        ]
