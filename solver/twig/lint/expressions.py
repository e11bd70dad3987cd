"""XPath 1.0 to 3.1 as elementpath's syntax trees.

elementpath refuses a function that it does not know, such as XSLT's own. So each name is replaced by a placeholder
before it parses, and each function by a variable, which makes its call a dynamic one.
"""

import re
from functools import cache
from typing import Any, NamedTuple

from elementpath import ElementPathError
from elementpath.tdop import Parser
from elementpath.xpath31 import XPath31Parser

from solver.base.errors import InputError
from solver.base.places import check_brackets

Token = Any  # elementpath's
_WORDS = """and array as attribute cast castable comment div document-node element else empty-sequence eq every except
for function ge gt idiv if in instance intersect is item le let lt map mod namespace-node ne node of or
processing-instruction return satisfies schema-attribute schema-element some text then to treat union"""
_KEYWORDS = frozenset(_WORDS.split())
_NAME = r"[^\W\d][-\w.\u00b7\u0300-\u036f\u0900-\u0fff]*"
_PIECES = re.compile(
    rf"""(?P<kept>"[^"]*"|'[^']*'|\d[\d.]*(?:[eE][-+]?\d+)?|{_NAME}\s*::)|(?P<comment>\(:)
    |(?P<dollar>\$\s*)?(?P<name>Q\{{[^{{}}]*\}}(?:{_NAME}|\*)|\*:{_NAME}|{_NAME}(?::(?:{_NAME}|\*))?)(?P<call>\s*\((?!:))?""",
    re.VERBOSE,
)
_PLACEHOLDER = re.compile(r"""("[^"]*"|'[^']*')|(?:\$f|\b[nv])(\d+)_""")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class Expression(NamedTuple):
    """The tree of one expression, and the names that its placeholders stand for."""

    root: Token
    text: str  # with the placeholders
    names: list[str]

    def name_of(self, token: Token) -> str:
        """As it is written. A name that is a keyword has no placeholder."""
        found = _PLACEHOLDER.fullmatch(str(token.value).replace("f", "n", 1))
        return self.names[int(found[2])] if found else str(token.value)

    def function_of(self, call: Token) -> str | None:
        """None for a call that is dynamic as it is written."""
        is_a_function = call.symbol == "$" and str(call[0].value).startswith("f")
        return self.name_of(call[0]) if is_a_function else None

    def source_of(self, token: Token) -> str:
        """The text of a part, on one line."""
        spans = [part.span for part in token.iter()]
        start, end = min(start for start, _ in spans), max(end for _, end in spans)
        if token.symbol in ("text", "node", "comment", "element") or self._ends_in_a_kind_test(end):
            end = self.text.find("(", end) + 1 or end
        text = _PLACEHOLDER.sub(lambda found: found[1] or self.names[int(found[2])], self.text[start:end])
        unclosed: list[str] = []
        for bracket in re.sub(r"""("[^"]*"|'[^']*'|[^][(){}])""", "", text):
            unclosed = [*unclosed, _CLOSING[bracket]] if bracket in _CLOSING else unclosed[:-1]
        return " ".join((text + "".join(reversed(unclosed))).split())

    def _ends_in_a_kind_test(self, end: int) -> bool:
        return self.text[end - 1].isalpha() and self.text[end:].lstrip().startswith("(")


@cache
def _parser() -> XPath31Parser:
    parser = XPath31Parser()
    parser.tokenizer = parser.tokenizer or parser.create_tokenizer(parser.symbol_table)
    return parser


def parse_expression(written: str) -> Expression:
    """Raises InputError."""
    text, names = _with_placeholders(written)
    check_brackets(re.sub(r"[\[{]", "(", re.sub(r"[\]}]", ")", text)))
    try:
        # Its own `parse` would evaluate too.
        return Expression(Parser.parse(_parser(), text), text, names)
    except ElementPathError as error:
        raise InputError(re.sub(r"\b[fnv](\d+)_", lambda found: names[int(found[1])], error.message)) from None


def _with_placeholders(written: str) -> tuple[str, list[str]]:
    pieces, names, position = list[str](), list[str](), 0
    while found := _PIECES.search(written, position):
        pieces.append(written[position : found.start()])
        position = found.end()
        if found["comment"]:
            pieces.append(" ")
            position = end_of_comment(written, position)
        elif found["kept"] or (found["name"] in _KEYWORDS and not found["dollar"]):
            pieces.append(found[0])
        else:
            sign = "$v" if found["dollar"] else "$f" if found["call"] else "n"
            pieces.append(f"{sign}{len(names)}_{found['call'] or ''}")
            names.append(found["name"])
    return "".join([*pieces, written[position:]]), names


def end_of_comment(text: str, inside: int) -> int:
    """Comments nest."""
    depth = 1
    for bracket in re.compile(r"\(:|:\)").finditer(text, inside):
        if not (depth := depth + (1 if bracket[0] == "(:" else -1)):
            return bracket.end()
    raise InputError("a comment is not closed")
