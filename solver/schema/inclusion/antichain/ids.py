"""Breaks by IDs alone. None is possible if their IDs are ours too, and their references ours, with all our targets."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from solver.schema.automata.patterns import Pattern, of_kind
from solver.schema.inclusion.antichain.edits import Change
from solver.schema.inclusion.antichain.pairs import StatePair
from solver.schema.inclusion.antichain.sides import GrammarSide
from solver.schema.inclusion.antichain.skeletons import Skeletons
from solver.schema.inclusion.antichain.smallest import Smallest
from solver.schema.instances.targets import changed_somewhere
from solver.schema.model.grammar import IdTypes
from solver.schema.model.id_types import ID
from solver.schema.reports.kinds import Edit
from solver.xml.documents.names import shown
from solver.xml.documents.tree import Tree

_Wanted = dict[str, list[str]]  # the names of some attributes, by those of their elements
_UNUSED = "elsewhere"  # as the value of an ID or a reference. No sample is like it
_MOST_INSERTIONS = 6


class CandidateChange(NamedTuple):
    """A change that is a break only if one of its documents shows it."""

    pair: StatePair
    change: Change
    documents: Iterator[Tree]  # of labels


class _Typed(NamedTuple):
    """An attribute at a pair, with its ID-type on our side and on theirs."""

    pair: StatePair
    name: str
    had: str | None
    has: str | None


class IdChanges:
    """Compares the ID-types of two grammars."""

    def __init__(self, ours: GrammarSide, theirs: GrammarSide, smallest: Smallest, skeletons: Skeletons) -> None:
        self._ours, self._theirs, self._smallest, self._skeletons = ours, theirs, smallest, skeletons
        self._trimmed, self._targets = skeletons.trimmed, skeletons.targets
        self._their_ids, self._their_references = (_of_type(theirs.id_types, is_id) for is_id in (True, False))

    def among(self, pairs: list[StatePair]) -> Iterator[CandidateChange]:
        """The attributes of these pairs that have become an ID or a reference, or are an ID no longer."""
        attributes = [one for pair in pairs for one in self._typed_in(pair)] if self._theirs.id_types else []
        has_references = any(one.has not in (None, ID) for one in attributes)
        for pair, name, had, has in dict.fromkeys(attributes):
            step = f"/@{shown(name)}"
            if has == ID and had != ID:
                yield self._candidate(pair, name, Edit("id-added", step), self._their_ids)
            elif has not in (None, ID) and had in (None, ID):
                yield self._candidate(pair, name, Edit("reference-added", step, theirs="an ID"), {})
            if had == ID and has != ID and has_references:
                yield self._candidate(pair, name, Edit("id-removed", step), self._their_references)

    def _typed_in(self, pair: StatePair) -> Iterator[_Typed]:
        """The attributes that both sides allow there, and that one of them has an ID-type for."""
        ours, content = self._ours.id_types_at(pair.ours, pair.name), self._smallest.alive(pair.ours.content)
        for their_state in pair.macro_state:
            theirs = self._theirs.id_types_at(their_state, pair.name)
            for name in {**ours, **theirs}:
                if _leaves_for(content, name) and _leaves_for(their_state.content, name):
                    yield _Typed(pair, name, ours.get(name), theirs.get(name))

    def _candidate(self, pair: StatePair, name: str, edit: Edit, beside: _Wanted) -> CandidateChange:
        return CandidateChange(pair, Change(edit, name), self._documents(pair, name, beside))

    def _documents(self, pair: StatePair, name: str, beside: _Wanted) -> Iterator[Tree]:
        """With that attribute, and with one of those `beside` that has the same value."""
        smallest = self._trimmed.smallest[self._skeletons.label_of(pair.ours, pair.name)]
        samples = (self._smallest.texts.first(leaf.parts[0]) for leaf in _leaves_for(pair.ours.content, name))
        for text in [_UNUSED, *(sample.text for sample in samples if sample)]:
            for element in islice(self._skeletons.with_an_attribute(smallest, name, text), 1):
                yield (document := self._skeletons.document(pair, element))
                yield from islice(self._with_one_more(document, beside, text), _MOST_INSERTIONS)
                # A reference of ours leads to the first, and may be their ID. Then only a second one dangles.
                yield from islice(self._with_one_more(document, {pair.name: [name]}, f"{text}2"), _MOST_INSERTIONS)

    def _with_one_more(self, document: Tree, wanted: _Wanted, text: str) -> Iterator[Tree]:
        def with_one(element: Tree) -> Iterator[Tree]:
            names = wanted.get(self._trimmed.unfolded.variant(element.label).element.name, ())
            return chain.from_iterable(self._skeletons.with_an_attribute(element, name, text) for name in names)

        yield from islice(changed_somewhere(document, with_one), _MOST_INSERTIONS // 2)
        smallest = [self._trimmed.smallest[label] for label in self._trimmed.rules]
        carriers = {tree.label: carrier for tree in smallest for carrier in islice(with_one(tree), 1)}
        yield from self._targets.with_one_of(document, self._targets.holding(carriers))


def _of_type(id_types: IdTypes, is_id: bool) -> _Wanted:
    return {element: [name for name in own if (own[name] == ID) == is_id] for element, own in id_types.items()}


def _leaves_for(content: Pattern, attribute: str) -> list[Pattern]:
    return [leaf for leaf in of_kind(content.leaves, "attribute") if leaf.names.has(attribute)]
