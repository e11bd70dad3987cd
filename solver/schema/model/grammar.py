"""A regular tree grammar: a RELAX NG schema once it is simplified, or a schema of another format once it is lowered.

It is plain data, so the cache can keep it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from solver.expr.interval import PLUS, Interval
from solver.schema.model.declarations import Place
from solver.schema.model.name_classes import NO_NAME, NameClass
from solver.xml.datatypes.datatype import Datatype

NOT_FOR_RELAX_NG = "RELAX NG cannot be converted, nor written in .dims notation"
# A `value` is data with one choice. The part of data, if it has one, is its exception.
Leaf = Literal["text", "data", "list", "attribute", "element"]
# RELAX NG can write neither a repeat, which has counts, nor a bag, whose copies are interleaved.
Repetition = Literal["oneOrMore", "repeat", "bag"]
Kind = Literal["empty", "notAllowed", "choice", "group", "interleave", Leaf, Repetition]

IdTypes = Mapping[str, Mapping[str, str]]  # ID, IDREF or IDREFS, by the names of the element and the attribute


@dataclass(frozen=True, eq=False)
class GrammarTerm:
    """A pattern as it is written, with its place. Unlike a `Pattern`, it is not interned."""

    kind: Kind
    place: Place
    designator: str  # where it is written: its definition, and the elements around it there
    parts: tuple["GrammarTerm", ...] = ()
    names: NameClass = NO_NAME
    datatype: Datatype | None = None
    number: int = 0  # of an element's content. That breaks the cycles
    interval: Interval = PLUS  # of a repetition


def terms_below(tops: Iterable[GrammarTerm]) -> list[GrammarTerm]:
    """They themselves and their parts at any depth, each once. The content of an element is no part of it."""
    terms = list(dict.fromkeys(tops))
    seen = set(terms)
    for term in terms:  # grows as it goes
        terms += (new := [part for part in dict.fromkeys(term.parts) if part not in seen])
        seen.update(new)
    return terms


@dataclass(frozen=True, eq=False)
class Grammar:
    """The start pattern, and the content of each element by its number."""

    start: GrammarTerm
    contents: Mapping[int, GrammarTerm]
    has_unchecked_rules: bool  # Schematron, entities, or ID-types that conflict
    id_types: IdTypes  # none if they conflict
    unknown_type: str | None  # why one of its datatypes cannot be checked
