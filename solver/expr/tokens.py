"""The tokens of the notation, and errors that say what was expected of them.

One regular expression cuts the whole text into plain strings. Their places are worked out only for an error.
"""

import json
import re
from itertools import islice

from solver.base.errors import InputError, LimitError
from solver.base.limits import MAX_COUNT_DIGITS
from solver.base.phrases import clipped, listed
from solver.base.places import error_at, with_plain_line_ends
from solver.expr.names import check_symbol, valid_prefix

END = ""
A_NAME, A_NUMBER, THE_END = "a name", "a number", "the end"

# Wider than an XML name, whose pattern is slow to compile; `name` checks the rest. "a->b" has no name "a-".
_NAME = re.compile(r"(?![-.0-9])(?:[^\s\x00-,/;-@\[-^`{-\x7f∞→∅\u200b\ufeff-]+|-(?!>))+")
QUOTED = r'"(?:[^"\\\n]|\\.)*+"?'  # one that is not closed is a token too, so no text is read twice
_TOKEN = re.compile(rf"\|\||{_NAME.pattern}|[0-9]+|->|{QUOTED}|[^\s\u200b\ufeff]")
_SIGNS = {"||", "->", *"|,&(){}[]^?*+∞→∅;="}


def _is_number(token: str) -> bool:
    return "0" <= token[:1] <= "9"


class Tokens:
    """`items[position]` is the next token. The last one is END."""

    def __init__(self, text: str, pattern: re.Pattern[str] = _TOKEN) -> None:
        self._text, self._pattern = with_plain_line_ends(text), pattern
        self.items: list[str] = [*pattern.findall(self._text), END]
        self.position = 0

    def skip(self, *signs: str) -> bool:
        """Pass over the next token if it is one of these."""
        found = self.items[self.position] in signs
        self.position += found
        return found

    def require(self, sign: str, *others_expected: str) -> None:
        if not self.skip(sign):
            raise self.unexpected(sign, *others_expected)

    def at_number(self) -> bool:
        return _is_number(self.items[self.position])

    def number(self, *others_expected: str) -> int:
        """Takes a count. The arguments say what else could stand here, for the error."""
        token = self.items[self.position]
        if not _is_number(token):
            raise self.unexpected(*others_expected, A_NUMBER)
        if len(token) > MAX_COUNT_DIGITS:
            raise self.error(f"a count has more than {MAX_COUNT_DIGITS:,} digits", LimitError)
        self.position += 1
        return int(token)

    def symbol(self, *expected: str) -> str:
        """Takes a name, which may be in quotes."""
        if not (token := self.items[self.position]).startswith('"'):
            return self.name(*expected)
        try:
            check_symbol(name := json.loads(token))
        except json.JSONDecodeError as error:
            cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
            raise self.error(f"a quoted name is written as in JSON: {cause}", within=error.pos) from None
        except InputError as error:
            raise self.error(error.message) from None
        self.position += 1
        return str(name)

    def name(self, *expected: str) -> str:
        """Takes an XML name. The arguments say what could stand here, for the error."""
        token = self.items[self.position]
        if token == "ε" or not _NAME.match(token):
            raise self.unexpected(*expected)
        if (valid := valid_prefix(token)) < len(token):
            raise self.error(f"{token[valid]!r} cannot be part of a name", within=valid)
        self.position += 1
        return token

    def unexpected(self, *expected: str) -> InputError:
        """`expected` leaves out the other spellings of what it lists."""
        token = self.items[self.position]
        if token == END:
            found = "end"
        elif token in _SIGNS or _is_number(token) or _NAME.match(token) or len(token) > 1:
            found = repr(clipped(token, 30))
        else:
            found = f"character {token!r}"
        signs = [repr(sign) for sign in sorted(_SIGNS.intersection(expected))]
        phrases = [phrase for phrase in (A_NAME, A_NUMBER, THE_END) if phrase in expected]
        return self.error(f"unexpected {found}; expected {listed(signs + phrases, most=12)}")

    def error(self, message: str, kind: type[InputError] = InputError, within: int = 0) -> InputError:
        """An error at the next token."""
        match = next(islice(self._pattern.finditer(self._text), self.position, None), None)
        return error_at(self._text, match.start() + within if match else len(self._text.rstrip()), message, kind)
