"""Text to twig queries. The rest of XPath is refused by name."""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer

from solver.base.errors import InputError, LimitError
from solver.base.limits import MAX_QUERY_STEPS
from solver.base.places import check_brackets
from solver.twig import syntax
from solver.twig.query import DOCUMENT, Query, Step

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# What stands before the place of an error, what stands at it, and the feature that this shows.
_FEATURES = [
    ("", "@", "attributes (@)"),
    ("", r"\.\.", "the parent step (..)"),
    (r"\.", r"\.", "the parent step (..)"),
    ("", r"\|", "union (|)"),
    ("", r"\$", "variables ($)"),
    ("", "!=|<|>", "comparisons other than ="),
    ("", r"or\b", "the operator or"),
    ("", r"[-+]|div\b|mod\b", "arithmetic"),
    (r"(\[|and)\s*", "[0-9]", "positions ([1])"),
    (r"=\s*", r"[^\s\"']", "comparisons with anything but a quoted text"),
    (r"(\[|and)\s*", "/", "absolute paths inside a predicate"),
    (":", r"\*", "namespace wildcards (prefix:*)"),
    ("", r"\(", "brackets around expressions"),
    ("", r"\.", "the self step (.) outside the start of a predicate"),
    ("", "=", "comparisons outside a predicate"),
]


@dataclass
class _Node:
    label: str | None
    descendant: bool = False
    texts: list[str] = field(default_factory=list)
    children: list["_Node"] = field(default_factory=list)


class _Builder(Transformer[Token, Any]):
    """A path is the pair of its first and last nodes."""

    def edge(self, items: list[Token]) -> bool:
        return str(items[0]) == "//"

    def test(self, items: list[Token]) -> str | None:
        if not items:
            return None
        if "::" in items[0]:
            raise syntax.error_on(items[0], _refusal(f"axes ({items[0].partition('::')[0]}::)"))
        if items[0] == "ε":
            raise syntax.error_on(items[0], "ε is the empty word, and cannot be a label")
        return syntax.checked_name(items[0])

    def predicate(self, items: list[Any]) -> list[_Node | str]:
        return items[::2]

    def step(self, items: list[Any]) -> _Node:
        conditions = [condition for predicate in items[1:] for condition in predicate]
        texts = [condition for condition in conditions if isinstance(condition, str)]
        return _Node(items[0], False, texts, [condition for condition in conditions if isinstance(condition, _Node)])

    def path(self, items: list[Any]) -> tuple[_Node, _Node]:
        for above, descendant, below in zip(items[::2], items[1::2], items[2::2], strict=False):
            below.descendant = descendant
            above.children.append(below)
        return items[0], items[-1]

    def condition(self, items: list[Any]) -> _Node:
        descendant, (first, last), text = items
        if text is not None:
            last.texts.append(self.own_text([text]))
        return self.query([descendant, (first, last)])[0]

    def own_text(self, items: list[Token]) -> str:
        literal = items[0]
        if forbidden := _NOT_IN_XML.search(literal):
            raise syntax.error_on(literal, f"XML text cannot hold {forbidden[0]!r}")
        return literal[1:-1].replace(2 * literal[0], literal[0])

    def query(self, items: list[Any]) -> tuple[_Node, _Node]:
        descendant, (first, last) = items
        first.descendant = bool(descendant)
        return first, last


@cache
def _parser() -> Lark:
    return syntax.load(Path(__file__).with_name("grammar.lark"), _Builder(), "query")


def parse_query(text: str | Query) -> Query:
    """The query that `text` denotes. A query passes through."""
    if isinstance(text, Query):
        return text
    if not isinstance(text, str):
        raise InputError(f"expected the text of a query, not {type(text).__name__}")
    check_brackets(re.sub(r"\"[^\"]*\"|'[^']*'", lambda literal: re.sub(r"[][]", " ", literal[0]), text), "[]")
    try:
        return _flattened(*syntax.run(_parser(), text, "query"))
    except InputError as error:
        if error.message.startswith("unexpected") and error.text is not None and error.column:
            error.message = (
                _named_feature(error.text[: error.column - 1], error.text[error.column - 1 :]) or error.message
            )
        raise


def _named_feature(before: str, at: str) -> str | None:
    before = before[-100:]
    if at.startswith("//") and re.search(r"(\[|and)\s*$", before):
        return "[//c] means one thing in the paper and another in XPath: write [.//c] for a descendant"
    if at.startswith("(") and (function := re.search(r"([-\w]+)\s*$", before)) and function[1] != "and":
        return _refusal(f"functions and node tests ({function[1]}())")
    for behind, ahead, feature in _FEATURES:
        if re.search(f"{behind}$", before) and re.match(ahead, at):
            return _refusal(feature)
    return None


def _refusal(feature: str) -> str:
    return f"twig queries do not have XPath's {feature}"


def _flattened(root: _Node, selected: _Node) -> Query:
    steps: list[Step] = []
    stack, position = [(DOCUMENT, root)], 0
    while stack:
        parent, node = stack.pop()
        position = len(steps) if node is selected else position
        stack += [(len(steps), child) for child in reversed(node.children)]
        steps.append(Step(parent, node.descendant, node.label, tuple(dict.fromkeys(node.texts))))
    if len(steps) > MAX_QUERY_STEPS:
        raise LimitError(f"the query has more than {MAX_QUERY_STEPS:,} steps")
    return Query(tuple(steps), position)
