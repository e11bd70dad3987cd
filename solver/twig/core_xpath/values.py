"""Texts that stand for all others: one for each way in which a value, or an element's text, can meet the literals."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice
from typing import NamedTuple

from solver.base import deadline
from solver.schema.automata.patterns import EMPTY, TEXT, Pattern
from solver.schema.automata.samples import SampleTexts
from solver.schema.model.minterms import fresh
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.datatypes.containment import compare
from solver.xml.datatypes.datatype import NO_SCOPE, PatternFacet
from solver.xml.datatypes.prefixes import scope_for
from solver.xml.documents.names import XML_SPACE, local_part

_ANY_TEXT, _BLANKS, _MOST_SAMPLES = BUILT_IN["string"], r"[ \t\n\r]*", 400
_Signature = tuple[frozenset[str | None], str | None]


class Literals(NamedTuple):
    """`exact` are compared with a node as it is, and `trimmed` with an element's own text."""

    exact: Sequence[str] = ()
    trimmed: Sequence[str] = ()

    def signature(self, nodes: Sequence[str]) -> _Signature:
        """All that the queries can tell of an element with these text nodes. None is any other text."""
        own = "".join(nodes).strip(XML_SPACE)
        return frozenset(one if one in self.exact else None for one in nodes), own if own in self.trimmed else None

    @property
    def other(self) -> str:
        return fresh("x", [text.strip(XML_SPACE) for text in (*self.exact, *self.trimmed)])

    def other_blank(self) -> str:
        return " " * (1 + max((len(text) for text in self.exact if not text.strip(XML_SPACE)), default=0))


class Values(NamedTuple):
    """`doubtful` has a text for each signature that was neither found nor ruled out."""

    valid: list[str]
    doubtful: list[str]


def values_of(pattern: Pattern, texts: SampleTexts, literals: Literals, are_normalized: bool) -> Values:
    """The empty text counts as a literal. A parser that reads a DTD has normalized the values of its attributes."""
    literals = literals._replace(exact=[*literals.exact, ""])
    leaves = texts.alternatives(pattern)
    padded = [text for own in literals.trimmed for text in (own, literals.other_blank() + own)]
    found: dict[_Signature, str] = {}

    def tried(text: str) -> bool:
        is_odd = are_normalized and any(leaf.datatype and leaf.datatype.normalized(text) != text for leaf in leaves)
        scopes = [scope_for(leaf.datatype) if leaf.datatype else NO_SCOPE for leaf in leaves]
        if is_valid := not is_odd and any(texts.values.matches(pattern, text, scope) for scope in scopes):
            found.setdefault(literals.signature([text]), text)
        return is_valid

    samples = (item.text for item in texts.of(pattern))
    plain = next((one for one in islice(samples, _MOST_SAMPLES) if _is_other(one, literals) and tried(one)), None)
    for text in [*([] if plain else [literals.other]), *literals.exact, *padded]:
        tried(text)
    doubtful = []
    for text in literals.exact:
        if any(_may_be_a_name(leaf, text) for leaf in leaves):  # the witness binds its prefix
            found.setdefault(literals.signature([text]), text)
    for text in [literals.other, *padded[1::2]]:
        for leaf in leaves if literals.signature([text]) not in found else ():
            is_ruled_out, example = _search(leaf, text, literals, are_normalized)
            if not (is_ruled_out or tried(example)):
                doubtful.append(text)
    return Values([*found.values()], [text for text in doubtful if literals.signature([text]) not in found])


def _is_other(text: str, literals: Literals) -> bool:
    return literals.signature([text]) == (frozenset([None]), None)


def _may_be_a_name(leaf: Pattern, text: str) -> bool:
    """Whether a QName is valid depends on what the document binds its prefix to."""
    if leaf.kind == "list":
        return any(one.datatype and one.datatype.needs_scope for one in leaf.parts[0].leaves)
    if not (datatype := leaf.datatype) or not datatype.needs_scope:
        return False
    listed = {local_part(one.text.strip()) for one in datatype.choices or ()}
    return local_part(text.strip()) in listed if listed and not datatype.item else ":" in text or bool(listed)


def _search(leaf: Pattern, like: str, literals: Literals, are_normalized: bool) -> tuple[bool, str]:
    """Whether the leaf surely has no text with the signature of `like`, and else a text to try."""
    own = literals.signature([like])[1]
    if leaf is EMPTY:
        return own != "" and "" in literals.trimmed, literals.other_blank()
    if leaf is TEXT or (datatype := leaf.datatype) is None:
        return own is not None and leaf is not TEXT and not _may_be_a_name(leaf, own), like
    if are_normalized and datatype.choices is not None:
        return len(datatype.choices) < _MOST_SAMPLES, like
    if own is not None:
        if all(part.whitespace == "collapse" for part in datatype.parts):  # padding makes no difference
            return not _may_be_a_name(leaf, own), like
        if datatype.whitespace != "preserve" or datatype.members:
            return False, like
        datatype = replace(datatype, patterns=(*datatype.patterns, _matching([], [own])))
    known = replace(_ANY_TEXT, patterns=(_matching(literals.exact, literals.trimmed if own is None else []),))
    comparison = compare(datatype, known)
    return comparison.is_within is True, comparison.text


def _matching(exact: Sequence[str], trimmed: Sequence[str]) -> PatternFacet:
    def escaped(text: str) -> str:
        return "".join(f"\\{char}" if char in r"\|.?*+(){}-[]^" else char for char in text)

    padded = [f"{_BLANKS}{escaped(text)}{_BLANKS}" for text in trimmed if text == text.strip(XML_SPACE)]
    return PatternFacet("|".join([*map(escaped, exact), *padded]))


def runs_of_text(literals: Literals) -> list[tuple[str, ...]]:
    """Text nodes for an element that may have any. Blank ones are told from others, since more elements allow them."""
    exact = [text for text in literals.exact if text]
    found: dict[tuple[_Signature, bool], tuple[str, ...]] = {}
    for nodes in _candidates(literals, exact):
        deadline.check()
        found.setdefault((literals.signature(nodes), "".join(nodes).strip(XML_SPACE) == ""), nodes)
    return [nodes for nodes in found.values() if nodes]


def _candidates(literals: Literals, exact: list[str]) -> Iterator[tuple[str, ...]]:
    longest, blank = max(map(len, literals.trimmed), default=0), literals.other_blank()
    blanks = [text for text in exact if not text.strip(XML_SPACE)]
    for chosen in _subsets(exact):
        yield from (chosen, (*chosen, literals.other), (*chosen, blank))
        if literals.signature(chosen)[1] or literals.signature((*chosen, literals.other))[1]:
            # So many copies are longer than every literal.
            yield from (chosen * (longest + 1), (*chosen * (longest + 1), literals.other))
    for own in literals.trimmed:
        for nodes in _splits(own, exact, blank):
            yield from ((*nodes, *padding) for padding in _subsets([*blanks, blank]))


def _subsets(texts: list[str]) -> Iterator[tuple[str, ...]]:
    return (chosen for size in range(len(texts) + 1) for chosen in combinations(texts, size))


def _splits(own: str, exact: list[str], blank: str) -> list[tuple[str, ...]]:
    """Ways to cut a text into nodes, one for each set of literals among them. The outer nodes may be padded."""
    ways: list[dict[frozenset[str | None], tuple[str, ...]]] = [{frozenset(): ()}, *({} for _ in own)]
    for end in range(1, len(own) + 1):
        for start in range(end):
            deadline.check()
            piece, is_first, is_last = own[start:end], start == 0, end == len(own)
            padded = [
                text for text in (*exact, blank + piece, piece + blank) if _is_padded(text, piece, is_first, is_last)
            ]
            for node in (piece, *padded):
                for met, nodes in ways[start].items():
                    ways[end].setdefault(met | {node if node in exact else None}, (*nodes, node))
    return list(ways[-1].values())


def _is_padded(text: str, piece: str, in_front: bool, behind: bool) -> bool:
    text = text.lstrip(XML_SPACE) if in_front else text
    return piece == (text.rstrip(XML_SPACE) if behind else text)
