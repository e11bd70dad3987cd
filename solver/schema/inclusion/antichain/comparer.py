"""The comparer for any two schemas: what the antichain search finds, as breaks with ids and ways to prove them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from solver.base.errors import InputError
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.schema.analysis.trimming import Trimmed
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.inclusion.antichain.edits import Change, Playback
from solver.schema.inclusion.antichain.ids import CandidateChange, IdChanges
from solver.schema.inclusion.antichain.naming import Namer
from solver.schema.inclusion.antichain.pairs import AntichainSearch, StatePair
from solver.schema.inclusion.antichain.sides import GrammarSide
from solver.schema.inclusion.antichain.skeletons import Skeletons
from solver.schema.inclusion.antichain.smallest import Smallest, too_large
from solver.schema.inclusion.listing import (
    Candidate,
    CheckedWitness,
    Comparer,
    Doubt,
    InclusionQuestion,
    Listing,
    SearchOutcome,
    in_doubt,
)
from solver.schema.instances.generator import InstanceGenerator
from solver.schema.model.aspects import CONSTRAINTS, NAMESPACES
from solver.schema.model.id_types import id_check
from solver.schema.model.schema import Schema
from solver.schema.reports.breaks import Break
from solver.schema.reports.kinds import Edit
from solver.schema.validation.recheck import Recheck
from solver.xml.documents.names import local_part

_MOST_ATTEMPTS = 20
_UNNAMED = Change(Edit("children-narrowed", ours="the content that it has in the witness"))


def search(left: Schema, right: Schema, question: InclusionQuestion) -> SearchOutcome:
    return Listing(AntichainComparer(left, right, question.directions)).outcome(question.lists_all, left.caveats(right))


def behind_a_namespace(behind: SearchOutcome, moves: list[Break], left: Schema, right: Schema) -> SearchOutcome:
    """What a search with namespaces ignored has found, as the breaks that these moves of namespace hide."""
    # In a file of accepted breaks of version 1, the move stands for all that is behind it.
    former_ids = frozenset(id for one in moves for id in one.former_ids)
    breaks = [one._replace(found=one.found._replace(former_ids=former_ids)) for one in behind.breaks]
    are_checked = all(id_check(one.grammar, one.ignore | {NAMESPACES}).is_whole for one in (left, right) if one.grammar)
    are_compared = are_checked or _ids_by_local_parts(left) == _ids_by_local_parts(right)
    doubts = [] if are_compared else ["IDs could not be compared behind the new namespace"]
    return replace(behind, breaks=breaks, doubts=behind.doubts + doubts, caveats=left.caveats(right))


def _ids_by_local_parts(schema: Schema) -> set[tuple[str, ...]] | None:
    if schema.grammar is None:
        return None
    types = hedge_automaton_of(schema).patterns.id_types
    return {(local_part(element), local_part(name), own[name]) for element, own in types.items() for name in own}


class AntichainComparer(Comparer):
    """`directions` are the sides whose documents must be valid on the other."""

    def __init__(self, left: Schema, right: Schema, directions: tuple[str, ...]) -> None:
        pairs = {"left": (left, right), "right": (right, left)}
        self._directions = {side: _OneWay(*pairs[side], side) for side in directions}

    def __iter__(self) -> Iterator[Candidate | Doubt]:
        return chain.from_iterable(self._directions.values())

    def completed(self, found: Break) -> Break:
        direction = self._directions[found.side]
        return direction.namer.completed(found, [*direction.pairs])


class _OneWay:
    def __init__(self, ours: Schema, theirs: Schema, side: str) -> None:
        self._ours, self._theirs = GrammarSide(ours, theirs, is_ours=True), GrammarSide(theirs, ours, is_ours=False)
        self.namer = Namer(self._ours.patterns.grammar, self._theirs.patterns.grammar, side)
        self.pairs: dict[StatePair, None] = {}
        self._our_judge, self._their_judge = Recheck(self._ours.schema), Recheck(theirs)
        self._their_structure = Recheck(theirs.read(ignore=CONSTRAINTS))

    def __iter__(self) -> Iterator[Candidate | Doubt]:
        ours, theirs = self._ours, self._theirs
        trimmed = Trimmed(view := ours.view())
        self._generator = InstanceGenerator(trimmed, prefixed=not (theirs.schema.grammar or theirs.schema.globals))
        skeletons = Skeletons(view, trimmed, self._generator.targets)
        search = AntichainSearch(ours.patterns.document, theirs.patterns.document, Smallest(view, trimmed))
        yield from (Doubt(text, text) for text in (*ours.doubts(), *theirs.doubts(), *view.doubts))
        for pair, outcome in search:
            self.pairs |= {pair: None} if pair.parent else {}
            for term in (their_state.term for their_state in pair.macro_state):
                yield from (
                    Doubt(gap, in_doubt(pair.path, gap, term.place)) for gap in theirs.gaps.get(term.number, ())
                )
            term = pair.ours.term
            yield from (Doubt((term.designator, why), in_doubt(pair.path, why, term.place)) for why in outcome.doubts)
            playback = Playback(pair, search.derivatives)
            for items in outcome.lost:
                for change in playback.changes(items) or [_UNNAMED]:
                    documents = skeletons.attempts(pair, items)
                    yield self._candidate(CandidateChange(pair, change, documents), self._breaks_the_structure)
        for change_of_ids in IdChanges(ours, theirs, search.smallest, skeletons).among([*self.pairs]):
            yield self._candidate(change_of_ids, self._breaks_the_ids)

    def _candidate(self, change: CandidateChange, is_broken: Callable[[str], bool]) -> Candidate:
        found = self.namer.reported(change.pair, change.change)
        return Candidate(found, partial(self._proof, change, is_broken), change.pair.path, tries=0)

    def _proof(self, change: CandidateChange, is_broken: Callable[[str], bool]) -> CheckedWitness | None:
        for tree in islice(change.documents, _MOST_ATTEMPTS):
            if tree.size > MAX_WITNESS_ELEMENTS:
                raise too_large()
            # A name that a DTD has with a prefix is not well-formed where namespaces count.
            with suppress(InputError):
                witness = self._generator.document(tree, lambda one: is_broken(one.root.to_xml())).root.to_xml()
                if self._our_judge.result(witness).answer == "yes" and is_broken(witness):
                    return CheckedWitness(tree, witness)
        return None

    def _breaks_the_structure(self, document: str) -> bool:
        return self._their_structure.result(document).answer == "no"

    def _breaks_the_ids(self, document: str) -> bool:
        plain, whole = (judge.result(document, all_errors=True) for judge in (self._their_structure, self._their_judge))
        return whole.answer == "no" and whole.details["errors"] != plain.details.get("errors")
