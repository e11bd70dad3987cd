"""What a question about queries is put to: the schema as these queries read it, and the method that suits them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from solver.base import deadline
from solver.base.errors import reading, warn
from solver.decide.result import Result
from solver.schema.analysis.trimming import Trimmed
from solver.schema.analysis.unfolding import Unfolded
from solver.schema.automata.parikh_view import elements_of
from solver.schema.formats.load_options import LoadOptions, SchemaLike
from solver.schema.model.aspects import ATTRIBUTES, CONSTRAINTS, NAMESPACES, TEXT, as_aspects
from solver.schema.model.schema import Schema
from solver.twig.analysis import Analysis, all_trees, all_trees_over
from solver.twig.core_xpath.analysis import NEEDS_A_WILDCARD, PathAnalysis
from solver.twig.core_xpath.vocabulary import Vocabulary
from solver.twig.core_xpath.witnesses import Question
from solver.twig.naming import Bindings, Naming, checked_bindings
from solver.twig.parser import QueryLike, parse_paths, parse_query
from solver.twig.paths import PathQuery
from solver.twig.query import Query
from solver.twig.schema_patterns import WILDCARDS, apart_from_wildcards
from solver.xml.documents.names import local_part, namespace_of

_SECONDS_FOR_WILDCARDS = 2.0


class Setting(NamedTuple):
    """The `queries` are in the form that the analysis takes."""

    analysis: Analysis | PathAnalysis
    queries: list[Any]
    schema: Schema
    also_ignored: list[str]

    def with_caveats(self, result: Result) -> Result:
        if result.answer != "yes":
            return result
        caveats = self.schema.caveats_of_structure()
        if self.also_ignored:
            caveats = {"ignored": [*replace(result, details=caveats).ignored, *self.also_ignored]}
        return replace(result, details={**result.details, **caveats})


def setting_for(
    texts: dict[str, QueryLike], schema: SchemaLike | None, options: LoadOptions, namespaces: Bindings | None
) -> Setting:
    """`texts` has the queries by their roles."""
    queries, bindings = [parsed(role, text) for role, text in texts.items()], checked_bindings(namespaces)
    options, ignores_wildcards = apart_from_wildcards(options)
    loaded = None if schema is None else options.of(schema)
    twigs = [query for query in queries if isinstance(query, Query)]
    if len(twigs) == len(queries) and not (bindings or ignores_wildcards or _has_unbound_prefixes(twigs, loaded)):
        return _for_twigs(twigs, loaded)
    paths = [parse_paths(query) for query in queries]
    vocabulary = Vocabulary(Naming.under(loaded, bindings), *paths)
    read = _as_read_by(vocabulary, loaded, options) if loaded else all_trees_over(vocabulary.elements).schema
    analysis = PathAnalysis(read, vocabulary, ignores_wildcards)
    also_ignored = [WILDCARDS] * ignores_wildcards
    if read.globals and None in vocabulary.attributes:
        also_ignored += ["@xsi:schemaLocation", "@xsi:type"]
    if not bindings:
        also_ignored += _overlooked_namespaces(vocabulary.elements, analysis.view)
    return Setting(analysis, paths, read, also_ignored)


def parsed(role: str, text: QueryLike) -> Query | PathQuery:
    with reading(role):
        return parse_query(text)


def _labels(twigs: list[Query]) -> list[str]:
    return [*dict.fromkeys(step.label for query in twigs for step in query.steps if step.label)]


def _has_unbound_prefixes(twigs: list[Query], schema: Schema | None) -> bool:
    return bool(schema and (schema.globals or schema.grammar)) and any(":" in label for label in _labels(twigs))


def _for_twigs(twigs: list[Query], schema: Schema | None) -> Setting:
    """Twigs are answered on the structure of elements. They have no test on attributes, and their texts are free."""
    if schema is None:
        trimmed = all_trees(*twigs)
        return Setting(Analysis(trimmed), twigs, trimmed.schema, [])
    schema = schema.read(ignore=[ATTRIBUTES, TEXT, CONSTRAINTS])
    unfolded = elements_of(schema, _labels(twigs))
    unfolded.refuse_alternatives()
    analysis = Analysis(Trimmed(unfolded), lambda twig: _use_of_wildcards(twig, schema))
    return Setting(analysis, twigs, schema, _overlooked_namespaces(_labels(twigs), unfolded))


def _use_of_wildcards(twig: Query, schema: Schema) -> str:
    """For the reason, when the first witness has an element that a wildcard takes."""
    query = parse_paths(twig)
    with deadline.time_slice(min(_SECONDS_FOR_WILDCARDS, deadline.remaining() / 2)):
        analysis = PathAnalysis(schema, Vocabulary(Naming.under(schema, {}), query), ignores_wildcards=True)
        return NEEDS_A_WILDCARD if analysis.is_impossible(Question(query)) else ""
    return ", and it uses a wildcard of the schema"


def _as_read_by(vocabulary: Vocabulary, schema: Schema, options: LoadOptions) -> Schema:
    """What a query tests is read from a DTD too, unless the user has asked to ignore it."""
    if schema.globals or schema.grammar:
        return schema
    tested = {ATTRIBUTES: vocabulary.attributes, TEXT: vocabulary.sees_texts or vocabulary.literals("element")}
    untested = [aspect for aspect in schema.ignore if not tested.get(aspect)]
    return schema.read(strict=True, ignore=[*untested, *as_aspects(options.ignore)])


def _overlooked_namespaces(names: Sequence[str | None], view: Unfolded) -> list[str]:
    """Warns if a step with no prefix matches an element in a namespace, as it would not in XPath."""
    if not view.source.checks(NAMESPACES):
        return []
    for label in view.schema.rules:
        name = view.schema.name_of(label)
        if (
            local_part(name) in names
            and namespace_of(name)
            and not view.is_reserved(label)
            and not view.variant(label).is_wild
        ):
            where = f"{local_part(name)} is in the namespace {namespace_of(name)}"
            warn(f"{where}, where XPath needs a prefix to match it; bind a prefix with --namespace")
            return [NAMESPACES]
    return []
