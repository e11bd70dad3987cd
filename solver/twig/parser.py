"""Text to queries. The rest of XPath is refused by name."""

import copyreg
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, Literal, cast

from lark import Lark, Token, Transformer

from solver.base.errors import InputError, LimitError, NotApplicable
from solver.base.limits import MAX_QUERY_STEPS
from solver.base.places import check_brackets
from solver.twig import syntax
from solver.twig.paths import ITSELF, Axis, Condition, LocationPath, LocationStep, Operation, PathQuery
from solver.twig.query import Query, as_twig

QueryLike = str | Query | PathQuery
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_AT_A_CONDITION = r"(\[|\(|\||\band|\bor)\s*"
# What stands before the place of an error, what stands at it, and the feature that this shows.
_FEATURES = [
    ("", r"\$", "variables ($)"),
    ("", "!=|<|>", "comparisons other than ="),
    ("", r"[-+]|div\b|mod\b", "arithmetic"),
    (_AT_A_CONDITION, "[0-9]", "positions ([1])"),
    (r"=\s*", r"[^\s\"']", "comparisons with anything but a quoted text"),
    (_AT_A_CONDITION, "/", "absolute paths inside a predicate"),
    (":", r"\*", "namespace wildcards (prefix:*)"),
    ("", r"\(", "brackets around paths"),
    (r"(?<!text\()\)\s*", r"[/=[|]", "brackets around paths"),
    ("", r"=|(and|or)\b|not\s*\(", "conditions outside a predicate"),
]


class _Builder(Transformer[Token, Any]):
    def edge(self, items: list[Token]) -> bool:
        return str(items[0]) == "//"

    def name(self, items: list[Token]) -> str | None:
        if not items:
            return None
        if "::" in items[0]:
            raise syntax.error_on(items[0], _refusal(f"other axes ({items[0].partition('::')[0]}::)"))
        if items[0] == "ε":
            raise syntax.error_on(items[0], "ε is the empty word, and cannot be a label")
        return syntax.checked_name(items[0])

    def element(self, items: list[Any]) -> LocationStep:
        return LocationStep(_axis(items[0]), "element", items[1])

    def text(self, items: list[Any]) -> LocationStep:
        return LocationStep(_axis(items[0]), "text")

    def attribute(self, items: list[Any]) -> LocationStep:
        return LocationStep("child", "attribute", items[0])

    def itself(self, _: list[Any]) -> LocationStep:
        return ITSELF

    def parent(self, _: list[Any]) -> LocationStep:
        return LocationStep("parent", None)

    def step(self, items: list[Any]) -> LocationStep:
        return replace(cast(LocationStep, items[0]), predicates=tuple(items[1:]))

    def path(self, items: list[Any]) -> list[LocationStep]:
        edges = [False, *items[1::2]]
        return [replace(step, is_deep=edge) for edge, step in zip(edges, items[::2], strict=True)]

    def rooted(self, items: list[Any]) -> LocationPath:
        is_deep, (first, *rest) = items
        return _path([replace(first, is_deep=bool(is_deep)), *rest])

    def union(self, items: list[list[LocationStep]]) -> list[LocationPath]:
        return [*map(_path, items)]

    def comparison(self, items: list[Any]) -> Condition:
        paths, literal = items
        text = None if literal is None else _text_of(literal)
        return _joined("or", [replace(path, text=text) for path in paths])

    def mirrored(self, items: list[Any]) -> Condition:
        return self.comparison(items[::-1])

    def negation(self, items: list[Condition]) -> Condition:
        return Operation("not", tuple(items))

    def conjunction(self, items: list[Any]) -> Condition:
        return _joined("and", items[::2])

    def disjunction(self, items: list[Any]) -> Condition:
        return _joined("or", items[::2])

    def query(self, items: list[LocationPath]) -> PathQuery:
        return PathQuery(tuple(items))


def _axis(token: Token | None) -> Axis:
    return cast(Axis, token.removesuffix("::").strip()) if token else "child"


def _path(steps: list[LocationStep]) -> LocationPath:
    return LocationPath(tuple([step for step in steps if step != ITSELF] or [ITSELF]))


def _joined(operator: Literal["and", "or"], operands: list[Condition]) -> Condition:
    return Operation(operator, tuple(operands)) if len(operands) > 1 else operands[0]


def _text_of(literal: Token) -> str:
    if forbidden := _NOT_IN_XML.search(literal):
        raise syntax.error_on(literal, f"XML text cannot hold {forbidden[0]!r}")
    return literal[1:-1].replace(2 * literal[0], literal[0])


@cache
def _parser() -> Lark:
    return syntax.load(Path(__file__).with_name("grammar.lark"), _Builder(), "query")


def _read(text: str) -> PathQuery:
    return cast(PathQuery, syntax.run(_parser(), text, "query"))


# A query is pickled as its text, since its tree may be deeper than pickle can follow.
copyreg.pickle(PathQuery, lambda query: (_read, (str(query),)))


def parse_query(text: QueryLike) -> Query | PathQuery:
    """The query that `text` denotes. A query passes through."""
    if isinstance(text, Query | PathQuery):
        return text
    query = parse_paths(text)
    return as_twig(query) or query


def parse_twig(text: str) -> Query:
    """For a procedure that knows only plain twigs."""
    if not isinstance(query := parse_query(text), Query):
        raise NotApplicable("the query is no plain twig")
    return query


def parse_paths(text: QueryLike) -> PathQuery:
    """The syntax tree, even of a twig."""
    if isinstance(text, PathQuery):
        return text
    if not isinstance(text, str | Query):
        raise InputError(f"expected the text of a query, not {type(text).__name__}")
    query = _syntax_tree(str(text))
    if len([step for step in query.all_steps() if step != ITSELF]) > MAX_QUERY_STEPS:
        raise LimitError(f"the query has more than {MAX_QUERY_STEPS:,} steps")
    return query


def _syntax_tree(text: str) -> PathQuery:
    unquoted = re.sub(r"\"[^\"]*\"|'[^']*'", lambda literal: re.sub(r"[][()]", " ", literal[0]), text)
    check_brackets(unquoted.replace("(", "[").replace(")", "]"), "[]")
    try:
        return _read(text)
    except InputError as error:
        if error.message.startswith("unexpected") and error.text is not None and error.column:
            error.message = (
                _named_feature(error.text[: error.column - 1], error.text[error.column - 1 :]) or error.message
            )
        raise


def _named_feature(before: str, at: str) -> str | None:
    before = before[-100:]
    if at.startswith("//") and re.search(f"{_AT_A_CONDITION}$", before):
        return "[//c] means one thing in the paper and another in XPath: write [.//c] for a descendant"
    if at.startswith("(") and (function := re.search(r"([-\w]+)\s*$", before)) and function[1] not in ("and", "or"):
        return _refusal(f"functions and node tests ({function[1]}())")
    for behind, ahead, feature in _FEATURES:
        if re.search(f"{behind}$", before) and re.match(ahead, at):
            return _refusal(feature)
    return None


def _refusal(feature: str) -> str:
    return f"twig queries do not have XPath's {feature}"
