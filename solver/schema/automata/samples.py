"""Sample texts of a pattern."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from solver.schema.automata.derivatives import Derivatives, wanted
from solver.schema.automata.patterns import EMPTY, TEXT, VALUES, Pattern, of_kind
from solver.schema.automata.values import ValueMatcher
from solver.schema.reports.kinds import Edit
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.datatypes.datatype import NO_SCOPE, Datatype
from solver.xml.datatypes.prefixes import scope_for
from solver.xml.datatypes.primitives import Scope
from solver.xml.datatypes.samples import samples
from solver.xml.documents.names import XML_SPACE

_MOST_TRIES, _LONGEST_LIST, _MOST_LISTED = 300, 1_000, 30


class TextItem(NamedTuple):
    """A text, with the prefixes that it uses."""

    text: str
    scope: Scope = NO_SCOPE
    edit: Edit | None = None  # by which the other side lacks it
    front: str | None = None  # the text that shows the break which the edit is behind


class SampleTexts:
    """Makes texts that match patterns, and checks each before it gives it out."""

    def __init__(self, derivatives: Derivatives) -> None:
        self._derivatives, self.values = derivatives, ValueMatcher(derivatives)
        self._first: dict[Pattern, TextItem | None] = {}
        self._alternatives: dict[Pattern, tuple[Pattern, ...]] = {}

    def alternatives(self, pattern: Pattern) -> tuple[Pattern, ...]:
        """Leaves, and perhaps EMPTY, that together match the same texts."""
        if pattern not in self._alternatives:
            leaves = of_kind(pattern.firsts, "text", *VALUES)
            whole = [leaf for leaf in leaves if self._derivatives.after(pattern, leaf.leaves).nullable]
            with_empty = (*whole, EMPTY) if pattern.nullable else tuple(whole)
            self._alternatives[pattern] = (TEXT,) if TEXT in whole else with_empty
        return self._alternatives[pattern]

    def first(self, pattern: Pattern) -> TextItem | None:
        """None if none was found, which does not show that there is none."""
        if pattern not in self._first:
            self._first[pattern] = next(self.of(pattern), None)
        return self._first[pattern]

    def of(self, pattern: Pattern) -> Iterator[TextItem]:
        """Some texts of each alternative of the pattern."""
        for leaf in self.alternatives(pattern):
            for value in islice(self._candidates(leaf), _MOST_TRIES):
                if self.values.matches(leaf, value.text, value.scope):
                    yield value

    def datatype(self, pattern: Pattern) -> Datatype:
        """A datatype whose texts all match the pattern. It has them all if the pattern is plain data or text."""
        leaves = self.alternatives(pattern)
        if TEXT in leaves:
            return BUILT_IN["string"]
        for leaf in leaves:
            own = None if leaf.parts else leaf.datatype
            if own and (len(leaves) == 1 or own.needs_scope or own.choices is None) and self.first(leaf):
                return own
        values = filter(None, map(self.first, leaves)) if len(leaves) > 1 else self.of(pattern)
        return BUILT_IN["string"].only({value.text: NO_SCOPE for value in islice(values, _MOST_LISTED)})

    def _candidates(self, leaf: Pattern) -> Iterator[TextItem]:
        if leaf.datatype:
            scope = scope_for(leaf.datatype)
            yield from (TextItem(text, scope) for text in samples(leaf.datatype))
        elif leaf.kind == "list":
            yield from filter(None, [self.rest_of_a_list(leaf.parts[0], [])])
        else:
            yield from map(TextItem, ("a", "", "a b", "1") if leaf is TEXT else ("", " "))

    def rest_of_a_list(self, rest: Pattern, tokens: list[TextItem]) -> TextItem | None:
        """Adds tokens to a list until it may end. None if no way was found."""
        while not rest.nullable and len(tokens) < _LONGEST_LIST:
            options = ((leaf, one) for leaf in wanted(rest, lambda part: part.nullable) for one in self.of(leaf))
            if not (step := next(((leaf, one) for leaf, one in options if is_a_token(one.text)), None)):
                return None
            rest, tokens = self._derivatives.after(rest, step[0].leaves), [*tokens, step[1]]
        scope = {prefix: namespace for token in (TextItem(""), *tokens) for prefix, namespace in token.scope.items()}
        return TextItem(" ".join(token.text for token in tokens), scope)


def is_a_token(text: str) -> bool:
    return bool(text) and not any(blank in text for blank in XML_SPACE)
