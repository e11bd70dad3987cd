"""`--fragment`: a schema in which any of its elements may be the root."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any, cast

from solver.decide.result import Result
from solver.schema.model.children import Names
from solver.schema.model.grammar import Grammar, GrammarTerm, terms_below
from solver.schema.model.name_classes import names_of
from solver.schema.model.schema import Schema
from solver.schema.validation.options import ValidationOptions
from solver.xml.documents.sources import Document, Held, for_rereading

Validate = Callable[[Schema, Document | Held, ValidationOptions], Result]


def validate_fragment(
    schema: Schema, document: Document | Held, options: ValidationOptions, validate: Validate
) -> Result:
    """An XSD may declare a name in several places. The root is then valid if it meets any of those declarations."""
    if not schema.globals:
        return validate(_with_any_root(id(schema), schema), document, options)
    document, results = for_rereading(document), []
    for variant in _for_each_declaration(id(schema), schema, _name_of_the_root(document, options)):
        if result := validate(variant, document, options):
            return result
        results.append(result)
    unknown = [result for result in results if result.answer == "unknown"]
    return unknown[0] if unknown else max(results, key=_reach)


def _reach(result: Result) -> tuple[int, int]:
    """The declaration that was meant is most likely the one that lasted longest."""
    errors = cast(list[dict[str, Any]], result.details.get("errors"))
    return errors[0]["line"], errors[0]["column"]


# These are kept, so that the documents of a run share their automata. The id spares a comparison of schemas.
@lru_cache(maxsize=4)
def _with_any_root(_: int, schema: Schema) -> Schema:
    if schema.grammar:
        return replace(schema, grammar=_from_any_element(schema.grammar), root=None)
    return schema.with_roots([] if schema.closed else schema.labels())


def _from_any_element(grammar: Grammar) -> Grammar:
    """A wildcard is no element of the schema. As a root it would take whatever the real declaration refuses."""
    tops, elements = [grammar.start], dict[GrammarTerm, None]()
    while tops:
        new = [term for term in terms_below(tops) if term.kind == "element" and term not in elements]
        elements |= dict.fromkeys(new)
        tops = [grammar.contents[term.number] for term in new]
    named = [replace(term, names=names_of(filter(term.names.has, term.names.names))) for term in elements]
    start = replace(grammar.start, kind="choice", parts=(grammar.start, *(one for one in named if one.names.names)))
    return replace(grammar, start=start)


@lru_cache(maxsize=4)
def _for_each_declaration(_: int, schema: Schema, root: str) -> list[Schema]:
    """The global one comes first. With none at all, xsi:type can still give the root a type."""
    names = Names(schema)
    labels = [*names.globals.get(names.key(root), []), *names.index(schema.declarations).get(names.key(root), [])]
    distinct = {schema.declarations[label]: label for label in labels}
    return [schema.with_roots([label]) for label in distinct.values()] or [schema.with_roots([])]


class _AtTheRoot(Exception):
    pass


def _name_of_the_root(document: Document | Held, options: ValidationOptions) -> str:
    names = []

    def start(name: str, _: object) -> None:
        names.append(name)
        raise _AtTheRoot

    reader = options.quiet_reader(document, namespaces=True)
    with suppress(_AtTheRoot):
        reader.read(start, lambda _: None)
    return names[0]
