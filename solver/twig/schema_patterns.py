"""A schema of any format as patterns, with attributes and text, for queries beyond twigs and for the lint."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.schema.analysis.unfolding import Variant
from solver.schema.automata.grammar_patterns import Patterns
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.formats.load_options import LoadOptions
from solver.schema.lowering.grammars import lowered_alone
from solver.schema.model.schema import Schema

WILDCARDS = "wildcards"  # only a query can ignore them


class SchemaPatterns(NamedTuple):
    """`origins` has the declaration behind each element, by its number. RELAX NG has none."""

    patterns: Patterns
    origins: Mapping[int, Variant]


def patterns_of(schema: Schema) -> SchemaPatterns:
    if schema.grammar:
        return SchemaPatterns(hedge_automaton_of(schema).patterns, {})
    lowered = lowered_alone(schema)
    return SchemaPatterns(Patterns(lowered.grammar, frozenset(), None), lowered.origins)


def apart_from_wildcards(options: LoadOptions) -> tuple[LoadOptions, bool]:
    """The options that a schema is read with, and whether wildcards are ignored besides."""
    ignore = [options.ignore] if isinstance(options.ignore, str) else list(options.ignore)
    return options._replace(ignore=[what for what in ignore if what != WILDCARDS]).settled(), WILDCARDS in ignore
