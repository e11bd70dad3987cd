"""A schema of any format as patterns, with attributes and text, for queries beyond twigs and for the lint."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.schema.analysis.unfolding import Variant
from solver.schema.automata.grammar_patterns import Patterns
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.lowering.grammars import lowered_alone
from solver.schema.model.schema import Schema


class Productions(NamedTuple):
    """`origins` has the declaration behind each element, by its number. RELAX NG has none."""

    patterns: Patterns
    origins: Mapping[int, Variant]


def productions_of(schema: Schema) -> Productions:
    if schema.grammar:
        return Productions(hedge_automaton_of(schema).patterns, {})
    lowered = lowered_alone(schema)
    return Productions(Patterns(lowered.grammar, frozenset(), None), lowered.origins)
