"""The breaks between two RELAX NG schemas: each once, and each with a witness that both sides have judged."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from solver.base import deadline
from solver.base.errors import OutOfReach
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
from solver.schema.instances.generator import InstanceGenerator
from solver.schema.model.aspects import CONSTRAINTS, NAMESPACES
from solver.schema.model.id_types import id_check
from solver.schema.model.schema import Schema
from solver.schema.reports.breaks import Break
from solver.schema.reports.comparison_reports import ComparisonReport
from solver.schema.reports.kinds import Edit
from solver.schema.validation.recheck import Recheck
from solver.xml.documents.names import local_part

_MOST_PATHS, _MOST_ATTEMPTS = 100, 20  # for one id
_UNNAMED = Change(Edit("children-narrowed", ours="the content that it has in the witness"))


def report_on(left: Schema, right: Schema, directions: tuple[str, ...], lists_all: bool) -> ComparisonReport:
    """Compares two grammars. `directions` are the sides whose documents must be valid on the other."""
    report = _report_on(left, right, directions, lists_all)
    moves = [one for one in report.breaks if one.kind in ("namespace-changed", "namespace-added")]
    if not (lists_all and moves):
        return report
    # A new namespace breaks every document, and so would hide all other edits.
    behind = ComparisonReport([], [], False)
    with deadline.time_slice(0.8 * deadline.remaining()), suppress(OutOfReach):
        behind = _report_on(left.read(ignore=NAMESPACES), right.read(ignore=NAMESPACES), directions, lists_all)
    if not (left.grammar and right.grammar):
        pass
    elif _ids_by_local_parts(left) != _ids_by_local_parts(right) and not _checks_ids_by_local_parts(left, right):
        behind = ComparisonReport(
            behind.breaks, [*behind.doubts, "IDs could not be compared behind the new namespace"], False
        )
    known, former_ids = {one.id for one in report.breaks}, frozenset(id for one in moves for id in one.former_ids)
    more = [one._replace(former_ids=former_ids) for one in behind.breaks if one.id not in known]
    return ComparisonReport(
        report.breaks + more, report.doubts + behind.doubts, report.is_complete and behind.is_complete
    )


def _ids_by_local_parts(schema: Schema) -> set[tuple[str, ...]]:
    types = hedge_automaton_of(schema).patterns.id_types
    return {(local_part(element), local_part(name), own[name]) for element, own in types.items() for name in own}


def _checks_ids_by_local_parts(*schemas: Schema) -> bool:
    return all(one.grammar and id_check(one.grammar, one.ignore | {NAMESPACES}).is_whole for one in schemas)


def _report_on(left: Schema, right: Schema, directions: tuple[str, ...], lists_all: bool) -> ComparisonReport:
    listings = [_Listing(*((left, right) if side == "left" else (right, left)), side) for side in directions]
    found = (one for listing in listings for one in listing)
    has_ended = next(found, None) is None
    if not has_ended and lists_all:
        # The answer is known by now, and is not put at risk for a longer list.
        with deadline.time_slice(0.8 * deadline.remaining()), suppress(OutOfReach):
            deque(found, maxlen=0)
            has_ended = True
    doubts = list(dict.fromkeys(doubt for listing in listings for doubt in listing.doubts.values()))
    return ComparisonReport([one for listing in listings for one in listing.breaks], doubts, has_ended and not doubts)


class _Listing:
    def __init__(self, ours: Schema, theirs: Schema, side: str) -> None:
        self._our_side, self._their_side = GrammarSide(ours, theirs, True), GrammarSide(theirs, ours, False)
        self._ours, self._theirs = self._our_side.schema, theirs
        self._namer = Namer(self._our_side.patterns.grammar, self._their_side.patterns.grammar, side)
        self.doubts: dict[str, str] = {}
        self._proved: dict[str, Break] = {}
        self._paths: dict[str, dict[str, None]] = {}  # of each id that is proved
        self._pairs: dict[StatePair, None] = {}

    @property
    def breaks(self) -> list[Break]:
        """As far as the search has come."""
        found = (one._replace(elsewhere=tuple(self._paths[id])[1:]) for id, one in self._proved.items())
        return [self._namer.completed(one, [*self._pairs]) for one in found]

    def __iter__(self) -> Iterator[Break]:
        ours, theirs = self._our_side, self._their_side
        view = ours.view()
        trimmed = Trimmed(view)
        self._generator = InstanceGenerator(trimmed, prefixed=not (self._theirs.grammar or self._theirs.globals))
        skeletons = Skeletons(view, trimmed, self._generator.targets)
        search = AntichainSearch(ours.patterns.document, theirs.patterns.document, Smallest(view, trimmed))
        self.doubts |= {doubt: doubt for doubt in (*ours.doubts(), *theirs.doubts(), *view.doubts)}
        for pair, outcome in search:
            self.doubts |= {gap: gap for one in pair.macro_state for gap in theirs.gaps.get(one.term.number, ())}
            self._pairs |= {pair: None} if pair.parent else {}
            for doubt in outcome.doubts:
                self.doubts.setdefault(
                    f"{pair.ours.term.designator} {doubt}", f"{pair.path}: {doubt} ({pair.ours.term.place})"
                )
            playback = Playback(pair, search.derivatives)
            for items in outcome.lost:
                for change in playback.changes(items) or [_UNNAMED]:
                    candidate = CandidateChange(pair, change, skeletons.attempts(pair, items))
                    yield from self._if_new(candidate, self._breaks_the_structure)
        ids = IdChanges(ours, theirs, search.smallest, skeletons)
        for candidate in ids.among([*self._pairs]):
            yield from self._if_new(candidate, self._breaks_the_ids)

    def _breaks_the_structure(self, document: str) -> bool:
        return Recheck(self._theirs.read(ignore=CONSTRAINTS)).result(document).answer == "no"

    def _breaks_the_ids(self, document: str) -> bool:
        plain, whole = (
            Recheck(one).result(document, all_errors=True)
            for one in (self._theirs.read(ignore=CONSTRAINTS), self._theirs)
        )
        return whole.answer == "no" and whole.details["errors"] != plain.details.get("errors")

    def _if_new(self, candidate: CandidateChange, is_broken: Callable[[str], bool]) -> Iterator[Break]:
        found = self._namer.reported(candidate.pair, candidate.change)
        if (paths := self._paths.get(found.id)) is not None:
            paths |= {found.path: None} if len(paths) <= _MOST_PATHS else {}
            return
        for tree in islice(candidate.documents, _MOST_ATTEMPTS):
            if tree.size > MAX_WITNESS_ELEMENTS:
                raise too_large()
            witness = self._generator.document(tree, lambda one: is_broken(one.root.to_xml())).root.to_xml()
            if Recheck(self._ours).result(witness) and is_broken(witness):
                self.doubts.pop(found.id, None)
                self._paths[found.id] = {found.path: None}
                self._proved[found.id] = found._replace(witness=witness)
                yield found
                return
        why = f"it seems that {found.reason}, but no document was found to show it"
        self.doubts[found.id] = f"{candidate.pair.path}: {why}"
