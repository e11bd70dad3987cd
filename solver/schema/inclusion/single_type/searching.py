"""One search for breaks, from two schemas to all that it has found."""

from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from solver.base import deadline
from solver.schema.inclusion.roots import with_its_roots
from solver.schema.inclusion.single_type import coverage
from solver.schema.inclusion.single_type.listing import Listing, Proved
from solver.schema.inclusion.single_type.namespaces import moved_to
from solver.schema.inclusion.single_type.pairs import Side
from solver.schema.model.aspects import IMPORTS, NAMESPACES
from solver.schema.model.schema import Schema

_OF_A_WILDCARDS_NAMES = (
    "wildcard-narrowed",
    "wildcard-widened",
    "attribute-wildcard-narrowed",
    "attribute-wildcard-widened",
)


class InclusionQuestion(NamedTuple):
    """What a comparison is asked: its directions, and the options `--all` and `--types`."""

    directions: tuple[str, ...]  # the sides whose documents must be valid on the other
    lists_all: bool = False
    with_types: bool = False


@dataclass
class SearchOutcome:
    """All that a search has found so far. It is still right if time runs out."""

    sides: list[Side]
    caveats: dict[str, object]
    breaks: list[Proved] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    has_ended: bool = False

    @property
    def is_complete(self) -> bool:
        return self.has_ended and not self.doubts

    @property
    def is_clean(self) -> bool:
        return self.is_complete and not self.breaks


def search(left: Schema, right: Schema, question: InclusionQuestion) -> SearchOutcome:
    """Finds the breaks. If all are asked for, it also looks behind a change of namespace."""
    if not left.checks(NAMESPACES) and not right.checks(NAMESPACES):
        return _without_namespaces(left, right, question)
    found = _search(left, right, question)
    if question.lists_all and any(one.found.kind in ("namespace-changed", "namespace-added") for one in found.breaks):
        _look_behind_the_namespace(found, left, right, question)
    return found


def _look_behind_the_namespace(found: SearchOutcome, left: Schema, right: Schema, question: InclusionQuestion) -> None:
    has_ended, found.has_ended = found.has_ended, False
    with deadline.time_slice(0.8 * deadline.remaining()):
        behind = search(left.read(ignore=NAMESPACES), right.read(ignore=NAMESPACES), question)
        known = {one.found.id for one in found.breaks}
        found.breaks += [one for one in behind.breaks if one.found.id not in known]
        found.sides, found.caveats, found.doubts = behind.sides, behind.caveats, found.doubts + behind.doubts
        found.has_ended = has_ended and behind.has_ended


def _without_namespaces(left: Schema, right: Schema, question: InclusionQuestion) -> SearchOutcome:
    """A wildcard that takes fewer namespaces is forgiven, if it still takes the same local parts."""
    others = {"left": right, "right": left}
    schemas = {"left": left, "right": right}
    moved = {name: moved_to(schemas[name], others[name]) for name in question.directions}
    pairs = {name: (_exact(schemas[name]), _exact(other)) for name, other in moved.items() if other}
    if len(pairs) < len(moved):
        return _search(left, right, question)
    found = _listed(pairs, question, _caveats(left, right))
    if not found.is_clean and _is_about_wildcards_only(found):
        with deadline.time_slice(0.8 * deadline.remaining()):
            whole = found if found.has_ended else _listed(pairs, question._replace(lists_all=True), found.caveats)
            if whole.has_ended and _is_about_wildcards_only(whole):
                loose = _search(left, right, question._replace(lists_all=False))
                return loose if loose.is_clean else found
    return found


def _is_about_wildcards_only(found: SearchOutcome) -> bool:
    return all(one.found.kind in _OF_A_WILDCARDS_NAMES for one in found.breaks)


def _exact(schema: Schema) -> Schema:
    return replace(schema, ignore=schema.ignore - {NAMESPACES})


def _caveats(left: Schema, right: Schema) -> dict[str, object]:
    return left.read(ignore=IMPORTS).caveats(right.read(ignore=IMPORTS))


def _search(left: Schema, right: Schema, question: InclusionQuestion) -> SearchOutcome:
    pairs = {"left": (left, right), "right": (right, left)}
    return _listed({name: pairs[name] for name in question.directions}, question, _caveats(left, right))


def _listed(
    pairs: dict[str, tuple[Schema, Schema]], question: InclusionQuestion, caveats: dict[str, object]
) -> SearchOutcome:
    sides = [
        Side(name, with_its_roots(ours, other), other, question.with_types) for name, (ours, other) in pairs.items()
    ]
    found, listing = SearchOutcome(sides, caveats), Listing(sides)
    breaks = iter(listing)
    found.breaks += islice(breaks, 1)
    found.has_ended = not found.breaks
    if found.breaks and question.lists_all:
        # The answer is known by now, and is not put at risk for a longer list.
        with deadline.time_slice(0.8 * deadline.remaining()):
            for one in breaks:
                found.breaks.append(one)
            found.has_ended = True
    found.breaks = [*map(listing.completed, found.breaks)]
    found.doubts = [*(gap for side in sides for gap in coverage.gaps(side)), *listing.doubts]
    found.methods = [*filter(None, listing.product.methods)]
    return found
