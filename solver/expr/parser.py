"""Text to expressions, words and schema rules."""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer

from solver.base import deadline
from solver.base.errors import InputError, LimitError
from solver.base.limits import MAX_COUNT_DIGITS, MAX_OPERATOR_DEPTH, headroom
from solver.expr import syntax
from solver.expr.interval import OPTIONAL, PLUS, STAR, Interval
from solver.expr.nodes import EMPTY, Choice, Concat, Expr, Repeat, Symbol
from solver.expr.word import Counts, Word

# A count is a tuple because `^{[2,5]?}` stands for two repetitions.
_Count = tuple[Interval, ...]


class _Builder(Transformer[Token, Any]):
    def symbol(self, items: list[Token]) -> Expr:
        deadline.check()
        return Symbol(syntax.checked_name(items[0]))

    def empty(self, _: list[Token]) -> Expr:
        return EMPTY

    def concat(self, parts: list[Expr]) -> Expr:
        return Concat(tuple(parts))

    def choice(self, branches: list[Expr]) -> Expr:
        return Choice(tuple(branches))

    def repeat(self, items: tuple[Expr, _Count]) -> Expr:
        expr, intervals = items
        for interval in intervals:
            expr = Repeat(expr, interval)
        return _within_depth(expr)

    def star(self, _: list[Token]) -> _Count:
        return (STAR,)

    def plus(self, _: list[Token]) -> _Count:
        return (PLUS,)

    def optional(self, _: list[Token]) -> _Count:
        return (OPTIONAL,)

    def or_none(self, items: list[_Count]) -> _Count:
        return (*items[0], OPTIONAL)

    def infinity(self, _: list[Token]) -> None:
        return None

    def exactly(self, items: list[Token]) -> _Count:
        return self.between((items[0], items[0]))

    def between(self, items: tuple[Token, Token | None]) -> _Count:
        low, high = _number(items[0]), None if items[1] is None else _number(items[1])
        try:
            return (Interval(low, high),)
        except InputError as error:
            raise syntax.error_on(items[0], error.message) from None

    def letter(self, items: tuple[Token, Token | None]) -> tuple[str, int]:
        deadline.check()
        return syntax.checked_name(items[0]), 1 if items[1] is None else _number(items[1])

    def nothing(self, _: list[Expr]) -> None:
        return None

    def word(self, letters: list[tuple[str, int] | None]) -> Word:
        counts: Counter[str] = Counter()
        for symbol, count in filter(None, letters):
            counts[symbol] += count
        return Word(counts)

    def rule(self, items: tuple[Token, Expr]) -> tuple[str, Expr]:
        return syntax.checked_name(items[0]), _within_depth(items[1])


def _number(token: Token) -> int:
    if len(token) > MAX_COUNT_DIGITS:
        raise syntax.error_on(token, f"a count has more than {MAX_COUNT_DIGITS:,} digits", LimitError)
    return int(token)


def _within_depth(expr: Expr) -> Expr:
    if expr.depth > MAX_OPERATOR_DEPTH:
        raise LimitError(f"operators nest more than {MAX_OPERATOR_DEPTH:,} deep")
    return expr


@cache
def _parser() -> Lark:
    return syntax.load(Path(__file__).with_name("grammar.lark"), _Builder(), "expression", "word", "rule")


@headroom()
def _read(text: str, start: str) -> Any:
    if not isinstance(text, str):
        raise InputError(f"expected the text of the {start}, not {type(text).__name__}")
    syntax.check_brackets(text)
    return syntax.run(_parser(), text, start)


def parse(text: str | Expr) -> Expr:
    """The expression that `text` denotes. An expression passes through."""
    return _within_depth(text if isinstance(text, Expr) else _read(text, "expression"))


def parse_word(text: str | Counts) -> Word:
    """The word that `text`, or any mapping of counts, denotes."""
    if isinstance(text, Word):
        return text
    return Word(text) if isinstance(text, Mapping) else _read(text, "word")


def parse_rule(text: str) -> tuple[str, Expr]:
    label, expr = _read(text, "rule")
    return label, expr
