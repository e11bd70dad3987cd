"""Whether a text matches a pattern."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from solver.schema.automata.derivatives import Derivatives
from solver.schema.automata.patterns import NOT_ALLOWED, TEXT, VALUES, Leaves, Pattern, of_kind
from solver.xml.datatypes.acceptors import Acceptor
from solver.xml.datatypes.datatype import Datatype, Invalid
from solver.xml.datatypes.primitives import Scope, Value
from solver.xml.documents.names import XML_SPACE

_FEW = 8
_TOKEN = re.compile(f"[^{XML_SPACE}]+")


class _Index:
    """The listed values among some leaves, by their types and values. So a long code list takes one look-up."""

    def __init__(self, leaves: Leaves) -> None:
        self._others: list[Pattern] = []
        self._listed: dict[Datatype, dict[Value, list[Pattern]]] = {}
        for leaf in leaves:
            if leaf.datatype and leaf.datatype.choices:
                by_value = self._listed.setdefault(replace(leaf.datatype, choices=None), {})
                for choice in leaf.datatype.choices:
                    by_value.setdefault(choice.value, []).append(leaf)
            else:
                self._others.append(leaf)

    def candidates(self, text: str, scope: Scope) -> Iterator[Pattern]:
        yield from self._others
        for datatype, by_value in self._listed.items():
            with suppress(Invalid):
                yield from by_value.get(datatype.value(text, scope), ())


class ValueMatcher:
    """Matches texts against `data`, `value`, `list` and `text`, and against choices of them."""

    def __init__(self, derivatives: Derivatives) -> None:
        self._derivatives = derivatives
        self._indexes: dict[Leaves, _Index] = {}
        self._acceptors: dict[Pattern, Acceptor] = {}

    def matches(self, pattern: Pattern, text: str, scope: Scope) -> bool:
        """As the value of an attribute, or as all that an element has."""
        if pattern.is_leaf:
            return self._takes(pattern, text, scope)
        return (pattern.nullable and not text.strip(XML_SPACE)) or self._after(pattern, text, scope).nullable

    def _after(self, pattern: Pattern, text: str, scope: Scope) -> Pattern:
        leaves: Iterable[Pattern] = pattern.firsts
        if len(pattern.firsts) > _FEW:
            if pattern.firsts not in self._indexes:
                self._indexes[pattern.firsts] = _Index(pattern.firsts)
            leaves = self._indexes[pattern.firsts].candidates(text, scope)
        return self._derivatives.after(pattern, frozenset([leaf for leaf in leaves if self._takes(leaf, text, scope)]))

    def _takes(self, leaf: Pattern, text: str, scope: Scope) -> bool:
        if leaf.datatype:
            acceptor = self._acceptors.get(leaf) or self._acceptors.setdefault(leaf, Acceptor(leaf.datatype))
            is_valid = bool(acceptor.accepts(text)) or leaf.datatype.has(text, scope)
            return is_valid and not (leaf.parts and self.matches(leaf.parts[0], text, scope))
        if leaf.kind != "list":
            return leaf is TEXT
        rest = leaf.parts[0]
        for token in _TOKEN.finditer(text):
            if (rest := self._after(rest, token[0], scope)) is NOT_ALLOWED:
                return False
        return rest.nullable


def datatypes_in(pattern: Pattern) -> list[Datatype]:
    """At any depth, exceptions included."""
    found = []
    for leaf in of_kind(pattern.leaves, *VALUES):
        found += ([leaf.datatype] if leaf.datatype else []) + [one for part in leaf.parts for one in datatypes_in(part)]
    return found


def takes_any_text(pattern: Pattern) -> bool:
    return any(one is TEXT or (one.datatype and one.datatype.is_free and not one.parts) for one in pattern.branches)
