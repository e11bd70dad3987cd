"""The breaks between two RELAX NG schemas: each once, and each with a witness that both sides have judged."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from solver.base import deadline
from solver.base.errors import OutOfReach
from solver.documents.names import shown
from solver.schema.findings.breaks import Break, id_of
from solver.schema.findings.kinds import Edit, kind_of, topic_of, worded
from solver.schema.findings.surveys import Survey
from solver.schema.grammar.comparing.edits import Change, Playback
from solver.schema.grammar.comparing.homes import Homes
from solver.schema.grammar.comparing.pairs import Pair, Walk
from solver.schema.grammar.smallest import Items
from solver.schema.grammar.states import machine_of
from solver.schema.grammar.validating import is_valid
from solver.schema.grammar.witnesses import to_xml
from solver.schema.model.schema import Schema

_MOST_PATHS = 100  # for one id
_UNNAMED = Change(Edit("children-narrowed", ours="the content that it has in the witness"))


def surveyed(left: Schema, right: Schema, directions: tuple[str, ...], lists_all: bool) -> Survey:
    listings = [_Listing(*((left, right) if side == "left" else (right, left)), side) for side in directions]
    found = (one for listing in listings for one in listing)
    breaks = list(islice(found, 1))
    has_ended = not breaks
    if breaks and lists_all:
        # The answer is known by now, and is not put at risk for a longer list.
        with deadline.time_slice(0.8 * deadline.remaining()), suppress(OutOfReach):
            for one in found:
                breaks.append(one)
            has_ended = True
    paths = {id: tuple(own)[1:] for listing in listings for id, own in listing.paths.items()}
    doubts = list(dict.fromkeys(doubt for listing in listings for doubt in listing.doubts.values()))
    return Survey([one._replace(elsewhere=paths[one.id]) for one in breaks], doubts, has_ended and not doubts)


class _Listing:
    def __init__(self, ours: Schema, theirs: Schema, side: str) -> None:
        assert ours.grammar and theirs.grammar
        self._ours, self._theirs, self._side = ours, theirs, side
        self._homes = Homes(ours.grammar, theirs.grammar)
        self.doubts: dict[str, str] = {}
        self.paths: dict[str, dict[str, None]] = {}  # of each id that is proved

    def __iter__(self) -> Iterator[Break]:
        walk = Walk(*(machine_of(schema).document.candidates[0].element for schema in (self._ours, self._theirs)))
        self.doubts |= {doubt: doubt for doubt in walk.smallest.doubts}
        for pair, outcome in walk:
            for doubt in outcome.doubts:
                self.doubts.setdefault(
                    f"{pair.ours.term.home} {doubt}", f"{pair.path}: {doubt} ({pair.ours.term.place})"
                )
            playback = Playback(pair, walk.derivatives)
            for items in outcome.lost:
                for change in list(playback.changes(items)) or [_UNNAMED]:
                    yield from self._if_new(walk, pair, change, items)

    def _if_new(self, walk: Walk, pair: Pair, change: Change, items: Items) -> Iterator[Break]:
        found = self._reported(pair, change)
        if (paths := self.paths.get(found.id)) is not None:
            paths |= {found.path: None} if len(paths) <= _MOST_PATHS else {}
            return
        witness = to_xml(walk.document(pair, items))
        if is_valid(self._ours, witness) and not is_valid(self._theirs, witness):
            self.doubts.pop(found.id, None)
            self.paths[found.id] = {found.path: None}
            yield found._replace(witness=witness)
        else:
            self.doubts[found.id] = f"{pair.path}: it seems that {found.reason}, but no document was found to show it"

    def _reported(self, pair: Pair, change: Change) -> Break:
        edit, home, is_addition = change.edit, self._homes.of(pair, change), self._side == "right"
        name = "the element of a wildcard" if pair.parent and pair.is_wild else shown(pair.name or change.name)
        id = id_of(kind_of(edit, is_addition), home.name + edit.step, edit.subject)
        left, right = (home.theirs, home.ours) if is_addition else (home.ours, home.theirs)
        hint = "namespaces" if edit.kind == "namespace-changed" else None
        path = pair.path if pair.parent else edit.step or "/"
        reason = worded(edit, name, name, is_addition)
        return Break(id, name, self._side, reason, path, topic_of(edit), left, right, hint, None)
