"""Running the lark parser of queries: messages with a place, a caret and what was expected."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken

from solver.base.errors import InputError
from solver.base.limits import collector_paused
from solver.base.phrases import clipped, listed
from solver.base.places import error_at, with_plain_line_ends
from solver.expr.names import valid_prefix

_TERMINALS = {
    "NAME": "a name",
    "AXIS": "an axis",
    "_NOT": "not()",
    "_TEXT": "text()",
    "STRING": "a quoted text",
    "$END": "the end",
}


def load(grammar: Path, builder: Transformer[Token, Any], *starts: str) -> Lark:
    text = grammar.read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", start=list(starts), transformer=builder)


def run(parser: Lark, text: str, start: str) -> Any:
    """Parses a text from one start rule. Every syntax error becomes an InputError."""
    text = with_plain_line_ends(text)
    try:
        with collector_paused():
            return parser.parse(text, start=start)
    except UnexpectedCharacters as error:
        fault = InputError(f"unexpected character {error.char!r}", error.line, error.column)
        fault.message += _expectation(parser, text[: error.pos_in_stream], start)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            fault = error_at(text, len(text.rstrip()), "unexpected end")
            fault.message += _expectation(parser, text, start)
        else:
            fault = error_on(error.token, f"unexpected {clipped(str(error.token), 30)!r}")
            fault.message += _expectation(parser, text[: error.token.start_pos], start)
    except InputError as error:
        fault = error
    if fault.line:
        fault.text = text.split("\n")[fault.line - 1]
    raise fault from None


def _expectation(parser: Lark, prefix: str, start: str) -> str:
    state = parser.parse_interactive(prefix, start=start)
    state.exhaust_lexer()
    terminals = state.accepts()  # type: ignore[no-untyped-call]
    return f"; expected {listed(_describe(parser, terminals), most=12)}"


def _describe(parser: Lark, terminals: Iterable[str]) -> list[str]:
    signs = [parser.get_terminal(name).pattern.value for name in terminals if name not in _TERMINALS]
    named = [phrase for name, phrase in _TERMINALS.items() if name in terminals]
    return [repr(sign) for sign in sorted(signs)] + named


def error_on(token: Token, message: str, kind: type[InputError] = InputError) -> InputError:
    return kind(message, token.line, token.column)


def checked_name(token: Token) -> str:
    """The token's text, if it is an XML name."""
    name = str(token)
    if (valid := valid_prefix(name)) < len(name):
        raise InputError(f"{name[valid]!r} cannot be part of a name", token.line, (token.column or 1) + valid)
    return name
