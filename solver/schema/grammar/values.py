"""Whether a text matches a pattern."""

import re

from solver.datatypes.datatype import Datatype
from solver.datatypes.primitives import Scope
from solver.schema.grammar.derivatives import Derivatives
from solver.schema.grammar.patterns import NOT_ALLOWED, TEXT, VALUES, Leaves, Pattern, of_kind

SPACE = " \t\r\n"
_TOKEN = re.compile(f"[^{SPACE}]+")


class Values:
    def __init__(self, derivatives: Derivatives) -> None:
        self._derivatives = derivatives

    def matches(self, pattern: Pattern, text: str, scope: Scope) -> bool:
        """As the value of an attribute, or as all that an element has."""
        if pattern.is_leaf:
            return self._takes(pattern, text, scope)
        return (pattern.nullable and not text.strip(SPACE)) or self._after(pattern, text, scope).nullable

    def _after(self, pattern: Pattern, text: str, scope: Scope) -> Pattern:
        taking: Leaves = frozenset([leaf for leaf in pattern.firsts if self._takes(leaf, text, scope)])
        return self._derivatives.after(pattern, taking)

    def _takes(self, leaf: Pattern, text: str, scope: Scope) -> bool:
        if leaf.datatype:
            return leaf.datatype.has(text, scope) and not (leaf.parts and self.matches(leaf.parts[0], text, scope))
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
