"""Decide problems about unordered regular expressions, unordered XML schemas and twig queries.

The names in `__all__` are the public API. They load on first use, so a small question starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver.base.errors import (
        InputError,
        InputWarning,
        InternalError,
        LimitError,
        UndecidedError,
        UreError,
    )
    from solver.batches.running import batch
    from solver.decide.api import encode, equiv, explain, member, overlap, subset
    from solver.decide.classification import Explanation
    from solver.decide.result import Result
    from solver.expr.derivation import Derivation
    from solver.expr.nodes import Expr
    from solver.expr.parser import parse, parse_word
    from solver.expr.word import Word
    from solver.schema.api import (
        parse_schema,
        read_schema,
        schema_convert,
        schema_equiv,
        schema_explain,
        schema_graph,
        schema_infer,
        schema_sat,
        schema_subset,
        validate,
    )
    from solver.schema.model import Schema
    from solver.schema.report import SchemaExplanation
    from solver.twig.api import (
        query_equiv,
        query_implied,
        query_match,
        query_minimize,
        query_sat,
        query_subset,
    )
    from solver.twig.minimization import Minimization
    from solver.twig.parser import parse_query
    from solver.twig.query import Query

__all__ = [
    "Derivation",
    "Explanation",
    "Expr",
    "InputError",
    "InputWarning",
    "InternalError",
    "LimitError",
    "Minimization",
    "Query",
    "Result",
    "Schema",
    "SchemaExplanation",
    "UndecidedError",
    "UreError",
    "Word",
    "batch",
    "encode",
    "equiv",
    "explain",
    "member",
    "overlap",
    "parse",
    "parse_query",
    "parse_schema",
    "parse_word",
    "query_equiv",
    "query_implied",
    "query_match",
    "query_minimize",
    "query_sat",
    "query_subset",
    "read_schema",
    "schema_convert",
    "schema_equiv",
    "schema_explain",
    "schema_graph",
    "schema_infer",
    "schema_sat",
    "schema_subset",
    "subset",
    "validate",
]

_HOMES = {
    "base.errors": "InputError InputWarning InternalError LimitError UndecidedError UreError",
    "batches.running": "batch",
    "decide.api": "encode equiv explain member overlap subset",
    "decide.classification": "Explanation",
    "decide.result": "Result",
    "expr.derivation": "Derivation",
    "expr.nodes": "Expr",
    "expr.parser": "parse parse_word",
    "expr.word": "Word",
    "schema.api": "parse_schema read_schema schema_convert schema_equiv schema_explain schema_graph"
    " schema_infer schema_sat schema_subset validate",
    "schema.model": "Schema",
    "schema.report": "SchemaExplanation",
    "twig.api": "query_equiv query_implied query_match query_minimize query_sat query_subset",
    "twig.minimization": "Minimization",
    "twig.parser": "parse_query",
    "twig.query": "Query",
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names.split():
            globals()[name] = value = getattr(import_module(f"{__name__}.{home}"), name)
            return value
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
