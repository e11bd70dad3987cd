"""The text of a condition, read by recursive descent. It looks like Python, and nothing of it is evaluated."""

import re
from collections.abc import Callable
from typing import NamedTuple

from solver.base.errors import InputError, LimitError
from solver.base.limits import MAX_BRACKET_DEPTH
from solver.encodings.linear import Linear, constant, variable
from solver.expr.tokens import A_NAME, A_NUMBER, END, QUOTED, THE_END, Tokens

_IDENTIFIER = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"{_IDENTIFIER.pattern}|[0-9]+|{QUOTED}|[<>=!]=|\*\*|//|[^\s\u200b\ufeff]")
_KEYWORDS = ("and", "or", "not")


class Comparison(NamedTuple):
    """The term lies from `low` to `high`. None is no bound."""

    term: Linear
    low: int | None
    high: int | None


class Not(NamedTuple):
    """The negation."""

    operand: "Formula"


class And(NamedTuple):
    """The conjunction. A disjunction is written with it, by De Morgan's law."""

    operands: tuple["Formula", ...]


Formula = Comparison | Not | And


class Remainder(NamedTuple):
    """Of a term, after division by a positive number."""

    term: Linear
    modulus: int


class Condition(NamedTuple):
    """A formula over variables, each of which stands for the count of a symbol or for a remainder."""

    formula: Formula
    symbols: dict[str, str]
    remainders: dict[str, Remainder]  # each has only earlier ones in its term


_COMPARISONS: dict[str, Callable[[Linear], Formula]] = {
    "<": lambda gap: Comparison(gap, None, -1),
    "<=": lambda gap: Comparison(gap, None, 0),
    "==": lambda gap: Comparison(gap, 0, 0),
    "!=": lambda gap: Not(Comparison(gap, 0, 0)),
    ">=": lambda gap: Comparison(gap, 0, None),
    ">": lambda gap: Comparison(gap, 1, None),
}


def any_of(operands: list[Formula]) -> Formula:
    return Not(And(tuple(map(Not, operands))))


def parse_condition(text: str) -> Condition:
    if not isinstance(text, str):
        raise InputError(f"expected the text of the condition, not {type(text).__name__}")
    return _Parser(Tokens(text, _TOKEN)).condition()


class _Parser:
    """Brackets may hold a term or a formula, so each level gives either, and its caller checks which."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._depth = tokens, 0
        self._variables: dict[str, str] = {}
        self._remainders: dict[str, Remainder] = {}

    def condition(self) -> Condition:
        formula = self._formula(self._disjunction())
        self._expect(END, THE_END)
        return Condition(formula, {name: symbol for symbol, name in self._variables.items()}, self._remainders)

    def _disjunction(self) -> Formula | Linear:
        return self._joined("or", self._conjunction, any_of)

    def _conjunction(self) -> Formula | Linear:
        return self._joined("and", self._negation, lambda operands: And(tuple(operands)))

    def _joined(
        self, keyword: str, operand: Callable[[], Formula | Linear], join: Callable[[list[Formula]], Formula]
    ) -> Formula | Linear:
        first = operand()
        if self._next != keyword:
            return first
        operands = [self._formula(first)]
        while self._tokens.skip(keyword):
            operands.append(self._formula(operand()))
        return join(operands)

    def _negation(self) -> Formula | Linear:
        negations = 0
        while self._tokens.skip("not"):
            negations += 1
        operand = self._comparison()
        if not negations:
            return operand
        return Not(self._formula(operand)) if negations % 2 else self._formula(operand)

    def _comparison(self) -> Formula | Linear:
        """As in Python, `1 <= a < 5` is two comparisons."""
        left, links = self._sum(), []
        while (sign := self._next) in _COMPARISONS:
            left = self._term(left)
            self._tokens.position += 1
            right = self._term(self._sum())
            links.append(_COMPARISONS[sign](left.plus(right, -1)))
            left = right
        return And(tuple(links)) if links else left

    def _sum(self) -> Formula | Linear:
        total = self._product()
        while (sign := self._next) in ("+", "-"):
            total = self._term(total)
            self._tokens.position += 1
            total = total.plus(self._term(self._product()), 1 if sign == "+" else -1)
        return total

    def _product(self) -> Formula | Linear:
        left = self._signed()
        while (sign := self._next) in ("*", "%", "/", "//", "**"):
            left, place = self._term(left), self._tokens.position
            self._tokens.position += 1
            right = self._term(self._signed())
            if fault := _why_not_linear(left, sign, right):
                self._tokens.position = place
                raise self._tokens.error(fault)
            if sign == "%":
                self._remainders[name := f"r{len(self._remainders)}"] = Remainder(left, right.constant)
                left = variable(name) if left.coefficients else constant(left.constant % right.constant)
            else:
                left = right.times(left.constant) if right.coefficients else left.times(right.constant)
        return left

    def _signed(self) -> Formula | Linear:
        signs = []
        while (sign := self._next) in ("+", "-"):
            signs.append(sign)
            self._tokens.position += 1
        operand = self._primary()
        return self._term(operand).times((-1) ** signs.count("-")) if signs else operand

    def _primary(self) -> Formula | Linear:
        tokens, token = self._tokens, self._next
        if tokens.at_number():
            return constant(tokens.number())
        if token == "(":
            return self._bracketed()
        if token.startswith('"'):
            symbol = tokens.symbol()
        elif _IDENTIFIER.fullmatch(token) and token not in _KEYWORDS:
            symbol = token
            tokens.position += 1
        else:
            raise tokens.unexpected("(", A_NAME, A_NUMBER)
        return variable(self._variables.setdefault(symbol, f"w{len(self._variables)}"))

    def _bracketed(self) -> Formula | Linear:
        if self._depth == MAX_BRACKET_DEPTH:
            raise self._tokens.error(f"brackets nest more than {MAX_BRACKET_DEPTH} deep", LimitError)
        self._tokens.position += 1
        self._depth += 1
        inner = self._disjunction()
        self._depth -= 1
        self._expect(")", "')'")
        return inner

    @property
    def _next(self) -> str:
        return self._tokens.items[self._tokens.position]

    def _expect(self, token: str, phrase: str) -> None:
        if not self._tokens.skip(token):
            raise self._tokens.error(f"expected an operator or {phrase}")

    def _formula(self, parsed: Formula | Linear) -> Formula:
        if isinstance(parsed, Linear):
            raise self._tokens.error(f"expected a comparison, with one of {' '.join(_COMPARISONS)}")
        return parsed

    def _term(self, parsed: Formula | Linear) -> Linear:
        if not isinstance(parsed, Linear):
            raise self._tokens.error("a comparison is no number, so it cannot be computed with")
        return parsed


def _why_not_linear(left: Linear, sign: str, right: Linear) -> str | None:
    if sign == "*":
        return "this is not linear: it multiplies two counts" if left.coefficients and right.coefficients else None
    if sign == "%":
        is_a_modulus = not right.coefficients and right.constant > 0
        return None if is_a_modulus else "this is not linear: % needs a positive number on its right"
    return f"a linear condition has no {sign}: use only + - * and %"
