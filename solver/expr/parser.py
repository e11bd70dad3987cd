"""Text to expressions, words and schema rules. docs/notation.md describes the notation.

Written by hand, since a generated parser took longer than the solvers on most large problems. The tests hold it
to the grammar in tests/expr/grammar.lark.
"""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple, TypeVar

from solver.base import deadline
from solver.base.errors import InputError, LimitError
from solver.base.limits import MAX_BRACKET_DEPTH, MAX_DEFINITIONS, MAX_OPERATOR_DEPTH, collector_paused, headroom
from solver.base.phrases import clipped
from solver.expr.grammars import NO_WORD, Resolved, resolved
from solver.expr.interval import OPTIONAL, PLUS, STAR, Interval
from solver.expr.names import spelled
from solver.expr.nodes import EMPTY, Expr, Reference, Repeat, Symbol, choice, concat
from solver.expr.tokens import A_NAME, END, THE_END, Tokens
from solver.expr.word import Counts, Word

_T = TypeVar("_T")
_SHORT_COUNTS = {"*": STAR, "+": PLUS, "?": OPTIONAL}
_STARTS_A_COUNT = {*_SHORT_COUNTS, "[", "{", "^"}
_CONCATENATES = {"||", ",", "&"}
_AFTER_A_FACTOR = ("*", "+", "?", "[", ",", "|", "||")


class Rule(NamedTuple):
    """One `label -> expression` of a schema."""

    label: str
    expr: Expr


class _Bracket(NamedTuple):
    """What has been read since a bracket opened."""

    branches: list[Expr]
    parts: list[Expr]  # of the branch under way


def parse(text: str | Expr) -> Expr:
    """The expression that `text` denotes. An expression passes through."""
    return parse_with_names(text).expr


def parse_with_names(text: str | Expr) -> Resolved:
    return Resolved(_within_depth(text), {}) if isinstance(text, Expr) else _read(text, "expression", _definitions)


def parse_content_model(text: str) -> Expr:
    """For a schema, whose symbols are XML names. It has no definitions, and no empty language."""
    return _read(text, "expression", _content_model)


def parse_word(text: str | Counts) -> Word:
    """The word that `text`, or any mapping of counts, denotes."""
    if isinstance(text, Word):
        return text
    return Word(text) if isinstance(text, Mapping) else _read(text, "word", _word)


def parse_rule(text: str) -> Rule:
    return _read(text, "rule", _rule)


def _read(text: str, what: str, reader: Callable[[Tokens], _T]) -> _T:
    if not isinstance(text, str):
        hint = "; the empty language is NOTHING" if text is None and what == "expression" else ""
        raise InputError(f"expected the text of the {what}, not {type(text).__name__}{hint}")
    with headroom(), collector_paused():
        return reader(Tokens(text))


def _rule(tokens: Tokens) -> Rule:
    label = tokens.name(A_NAME)
    if not tokens.skip("→"):
        tokens.require("->")
    return Rule(label, _content_model(tokens))


def _content_model(tokens: Tokens) -> Expr:
    for place, token in enumerate(tokens.items[tokens.position :], tokens.position):
        if token.startswith('"') or token == "∅" or (token == "{" and tokens.items[place + 1] == "}"):
            tokens.position = place
            raise tokens.error("a schema has no quoted symbols, and no empty language")
    return _expression(tokens, {})


def _definitions(tokens: Tokens) -> Resolved:
    """Any definitions, and then the expression."""
    items, rules = tokens.items, dict[Reference, Expr]()
    known: dict[str, Expr] = {}
    if items[1:2] == ["="]:
        known = {name: Reference(name) for name, sign in pairwise(items) if sign == "=" and spelled(name) == name}
    while items[tokens.position + 1 : tokens.position + 2] == ["="]:
        name = _defined_name(tokens, rules)
        rules[name] = _expression(tokens, known, ";")
        tokens.position += 1
        if items[tokens.position] == END:
            raise tokens.error("the definitions must be followed by an expression")
    start = _expression(tokens, known)
    return resolved(rules, start) if rules or NO_WORD.name in known else Resolved(start, {})


def _defined_name(tokens: Tokens, earlier: Mapping[Reference, Expr]) -> Reference:
    token = tokens.items[tokens.position]
    if token.startswith('"'):
        raise tokens.error("a name in quotes is always a symbol, so it cannot be defined")
    if Reference(token) in earlier:
        raise tokens.error(f"{clipped(token)} is defined twice")
    if len(earlier) == MAX_DEFINITIONS:
        raise tokens.error(f"there are more than {MAX_DEFINITIONS:,} definitions", LimitError)
    name = Reference(tokens.name(A_NAME))
    tokens.require("=")
    return name


def _expression(tokens: Tokens, known: dict[str, Expr], end: str = END) -> Expr:
    """It stops at `end`. `known` has the leaf for each name that has been met."""
    items = tokens.items
    outer: list[_Bracket] = []
    branches, parts = _Bracket([], [])
    while True:
        while items[tokens.position] == "(":
            if len(outer) == MAX_BRACKET_DEPTH:
                raise tokens.error(f"brackets nest more than {MAX_BRACKET_DEPTH} deep", LimitError)
            if items[tokens.position + 1] == ")":
                break
            outer.append(_Bracket(branches, parts))
            branches, parts = [], []
            tokens.position += 1
        if factor := known.get(items[tokens.position]):
            tokens.position += 1
        else:
            factor = _leaf(tokens, known)
        while True:
            sign = items[tokens.position]
            if sign in _STARTS_A_COUNT:
                factor = _repeated(factor, tokens)
                continue
            parts.append(factor)
            if sign in _CONCATENATES:
                break
            deadline.check()
            branches.append(concat(parts))
            if sign == "|":
                parts = []
                break
            if sign != (")" if outer else end):
                raise tokens.unexpected(*_AFTER_A_FACTOR, ")" if outer else end or THE_END)
            factor = choice(branches)
            if not outer:
                return _within_depth(factor)
            branches, parts = outer.pop()
            tokens.position += 1
        tokens.position += 1


def _leaf(tokens: Tokens, known: dict[str, Expr]) -> Expr:
    deadline.check()
    if tokens.items[tokens.position] in ("(", "ε"):
        _empty(tokens)
        return EMPTY
    token, may_close = tokens.items[tokens.position], tokens.items[tokens.position - 1] == "("
    if token == "∅" or (token == "{" and tokens.items[tokens.position + 1] == "}"):
        tokens.position += 1 if token == "∅" else 2
        return known.setdefault(NO_WORD.name, NO_WORD)
    name = tokens.symbol("(", ")", A_NAME) if may_close else tokens.symbol("(", A_NAME)
    return known.setdefault(token, Symbol(name))


def _empty(tokens: Tokens) -> None:
    if not tokens.skip("ε"):
        tokens.require("(")
        tokens.require(")")


def _repeated(body: Expr, tokens: Tokens) -> Expr:
    if short := _SHORT_COUNTS.get(tokens.items[tokens.position]):
        tokens.position += 1
        return _within_depth(Repeat(body, short))
    for interval in _count(tokens):
        body = Repeat(body, interval)
    return _within_depth(body)


def _count(tokens: Tokens) -> list[Interval]:
    """A list, because `^{[2,5]?}` stands for two repetitions."""
    if tokens.skip("{"):
        return [_range(tokens, "}")]
    tokens.skip("^")
    if not tokens.skip("{"):
        return [_exponent(tokens)]
    is_number = tokens.at_number()
    if is_number and tokens.items[tokens.position + 1] == ",":
        return [_range(tokens, "}")]
    interval = _exponent(tokens)
    if tokens.skip("}"):
        return [interval]
    others_expected = () if tokens.skip("^") else (",", "}") if is_number else ("}",)
    tokens.require("?", *others_expected)
    tokens.require("}")
    return [interval, OPTIONAL]


def _exponent(tokens: Tokens) -> Interval:
    if tokens.skip("["):
        return _range(tokens, "]")
    if tokens.skip(*_SHORT_COUNTS):
        return _SHORT_COUNTS[tokens.items[tokens.position - 1]]
    count = tokens.number(*_SHORT_COUNTS, "[")
    return Interval(count, count)


def _range(tokens: Tokens, closing: str) -> Interval:
    start, low = tokens.position, tokens.number()
    if not tokens.skip(","):
        tokens.require(closing, ",")
        return Interval(low, low)
    if tokens.skip(closing):
        return Interval(low, None)
    high = None if tokens.skip("*", "∞", "inf") else tokens.number("*", closing)
    tokens.require(closing)
    try:
        return Interval(low, high)
    except InputError as error:
        tokens.position = start
        raise tokens.error(error.message) from None


def _word(tokens: Tokens) -> Word:
    counts: dict[str, int] = {}
    expected: tuple[str, ...] = ("(", A_NAME, THE_END)
    while (token := tokens.items[tokens.position]) != END:
        deadline.check()
        if token in ("(", "ε"):
            _empty(tokens)
        else:
            name = tokens.symbol(*expected)
            counts[name] = counts.get(name, 0) + (_power(tokens) if tokens.skip("^") else 1)
        expected = ("(", A_NAME, THE_END) if tokens.skip(",") else ("(", ",", A_NAME, THE_END)
    return Word(counts)


def _power(tokens: Tokens) -> int:
    braced, count = tokens.skip("{"), tokens.number()
    if braced:
        tokens.require("}")
    return count


def _within_depth(expr: Expr) -> Expr:
    if expr.depth > MAX_OPERATOR_DEPTH:
        raise LimitError(f"operators nest more than {MAX_OPERATOR_DEPTH:,} deep")
    return expr
