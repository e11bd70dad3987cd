"""Test-case reduction: shrink a problem for as long as it keeps showing a fault.

Like delta debugging (Zeller and Hildebrandt 2002) it is greedy, but it edits the syntax tree and not the text.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from xml.etree import ElementTree

from reductions.differential.coverage import expressions_of, is_about_dimes
from reductions.differential.plain_expressions import parse_plain
from reductions.differential.plain_trees import element_tree
from reductions.differential.plain_xsds import is_typed
from solver.base.errors import InputError, NotApplicable
from solver.batches.problems import EXPRESSION_KINDS, KINDS, Problem
from solver.expr.facts import symbols
from solver.expr.nodes import EMPTY, Expr, Symbol, bottom_up, fold, rebuild
from solver.expr.parser import parse_word
from solver.expr.smaller import counts_below, smaller_than
from solver.expr.word import Word
from solver.schema.api import parse_schema
from solver.twig.core_xpath.minimization import smaller_queries
from solver.twig.parser import parse_query
from solver.twig.paths import PathQuery


def shrink(problem: Problem, still_fails: Callable[[Problem], bool], only_dimes: bool = False) -> Iterator[Problem]:
    """Ever smaller problems that fail. With `only_dimes` they stay DIMEs, as a program may read no more."""
    variants = _variants_about_dimes if only_dimes else _variants
    with suppress(NotApplicable):
        while smaller := next(filter(still_fails, variants(problem)), None):
            yield (problem := smaller)


def _variants_about_dimes(problem: Problem) -> Iterator[Problem]:
    if problem["problem"] in EXPRESSION_KINDS:
        names = symbols(*expressions_of(problem))
        # Whole runs of symbols go first, since there may be hundreds.
        for length in (len(names) >> halvings for halvings in range(1, len(names).bit_length())):
            yield from (_without(problem, names[start : start + length]) for start in range(0, len(names), length))
    for variant in _variants(problem):
        parts = (part for expr in expressions_of(variant) for node in bottom_up(expr) for part in node.children)
        if EMPTY not in parts and is_about_dimes(variant):
            yield variant


def _without(problem: Problem, names: Collection[str]) -> Problem:
    """The symbols are dropped everywhere, with the atoms and clauses that have no others."""

    def kept(node: Expr, below: list[Expr]) -> Expr:
        children = [child for child in below if child is not EMPTY]
        if isinstance(node, Symbol):
            return EMPTY if node.name in names else node
        return rebuild(node, children) if children else EMPTY

    smaller = dict(problem)
    for key in KINDS[problem["problem"]]:
        if key == "word":
            smaller[key] = str(Word({name: n for name, n in parse_word(problem[key]).items() if name not in names}))
        else:
            smaller[key] = str(fold(expr := parse_plain(problem[key]), kept)[expr])
    return smaller


def _variants(problem: Problem) -> Iterator[Problem]:
    kind = problem["problem"]
    if kind in EXPRESSION_KINDS and kind != "member":
        yield from _without_a_symbol(problem)
    sides = _expressions if kind in EXPRESSION_KINDS else _queries if kind.startswith("query") else _schemas
    shrinkers = {"word": _words, "schema": _schemas, "document": _documents}
    if is_typed(problem):
        sides = shrinkers["schema"] = _xsds
    for key in dict.fromkeys(
        [*KINDS[kind], *(["schema"] if kind.startswith("query") and problem.get("schema") else [])]
    ):
        if problem.get(key):
            for text in shrinkers.get(key, sides)(problem[key]):
                yield {**problem, key: text}


def _without_a_symbol(problem: Problem) -> Iterator[Problem]:
    """Some faults show only while the sides stay alike, so this changes both at once."""
    sides = {key: parse_plain(problem[key]) for key in ("left", "right")}

    def erased(expr: Expr, symbol: Expr) -> str:
        return str(fold(expr, lambda node, below: EMPTY if node is symbol else rebuild(node, below))[expr])

    for symbol in map(Symbol, symbols(*sides.values())):
        yield {**problem, **{key: erased(expr, symbol) for key, expr in sides.items()}}


def _expressions(text: str) -> Iterator[str]:
    return map(str, smaller_than(parse_plain(text)))


def _words(text: str) -> Iterator[str]:
    word = parse_word(text)
    return (str(Word({**word, symbol: smaller})) for symbol, count in word.items() for smaller in counts_below(count))


def _schemas(text: str) -> Iterator[str]:
    schema = parse_schema(text)
    for label, rule in schema.rules.items():
        if label != schema.root:
            yield str(replace(schema, rules={other: kept for other, kept in schema.rules.items() if other != label}))
        yield from (str(replace(schema, rules={**schema.rules, label: small})) for small in smaller_than(rule))


def _xsds(text: str) -> Iterator[str]:
    if "XMLSchema" in text:
        for smaller in _documents(text):
            with suppress(InputError):
                parse_schema(smaller)
                yield smaller


def _queries(text: str) -> Iterator[str]:
    if isinstance(query := parse_query(text), PathQuery):
        yield from (str(smaller.query) for smaller in smaller_queries(query))
        return
    for index, step in enumerate(query.steps):
        if index:
            yield str(query.keeping(set(range(len(query.steps))) - {index}))
        if step.texts:
            yield str(query.with_texts(index, ()))


def _documents(text: str) -> Iterator[str]:
    root = element_tree(text)
    for parent in list(root.iter()):
        for index, child in enumerate(list(parent)):
            parent.remove(child)
            yield ElementTree.tostring(root, encoding="unicode")
            parent.insert(index, child)
