"""Which roots a comparison starts from. A DTD names none, and no guess may leave one of its elements out."""

from solver.schema.analysis.trimming import Trimmed
from solver.schema.model.grammar import terms_below
from solver.schema.model.schema import Schema


def with_its_roots(schema: Schema, other: Schema) -> Schema:
    """For the side whose documents are asked about. On the other side, any element of a DTD may be the root."""
    if schema.globals or schema.named_roots:
        return schema
    natural = schema.natural_roots()
    borrowed = [name for name in _clear_roots(other) if name in schema.rules]
    unreached = _unreached(schema, natural)
    if (unreached or len(natural) > 1) and borrowed and not _unreached(schema, borrowed):
        return schema.with_roots(borrowed)
    return schema.with_roots([*natural, *unreached] or schema.rules)


def _clear_roots(schema: Schema) -> list[str]:
    if schema.grammar:
        return sorted({name for term in terms_below([schema.grammar.start]) for name in term.names.names})
    return [*map(schema.name_of, schema.natural_roots())] if schema.has_clear_roots else []


def _unreached(schema: Schema, roots: list[str]) -> list[str]:
    trimmed = Trimmed(schema, roots)
    return [label for label in schema.rules if label in trimmed.finite and label not in trimmed.rules]
