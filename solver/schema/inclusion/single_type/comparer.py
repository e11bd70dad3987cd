"""The comparer for two single-type schemas: what the product construction finds, as breaks with ids."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from solver.base import deadline
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.schema.inclusion.listing import MOST_TRIES, Candidate, Comparer, Doubt, Listing, Proved, in_doubt
from solver.schema.inclusion.single_type import coverage
from solver.schema.inclusion.single_type.candidates import CandidateBreak, UndecidedPlace
from solver.schema.inclusion.single_type.pairs import Pair, Side
from solver.schema.inclusion.single_type.placing import Placed, namesakes_above, placed
from solver.schema.inclusion.single_type.product import ProductConstruction
from solver.schema.inclusion.single_type.witness_checker import WitnessChecker
from solver.schema.model.declarations import Type
from solver.schema.reports.breaks import Break, former_id_of, id_of, qualified
from solver.schema.reports.comparison_reports import WITHIN
from solver.schema.reports.kinds import topic_of, worded
from solver.xml.documents.names import shown

_SECONDS_TO_RETRY = 2.0


class ProductComparer(Comparer):
    """It has one side for each direction."""

    def __init__(self, sides: list[Side]) -> None:
        self._sides, self._by_name = sides, {side.name: side for side in sides}
        self._product = ProductConstruction(sides)
        self._checkers = {side: WitnessChecker(side) for side in sides}
        self._shown_by: dict[str, set[str]] = {}  # the keys of our types at which each id came up

    def __iter__(self) -> Iterator[Candidate | Doubt]:
        for side, finding in self._product:
            if isinstance(finding, UndecidedPlace):
                place = finding.pair.places.theirs or finding.pair.places.ours
                yield Doubt((finding.reason, place), in_doubt(finding.pair.path, finding.reason, place))
            else:
                yield self._candidate(side, finding)

    def _candidate(self, side: Side, candidate: CandidateBreak) -> Candidate:
        pair, cause = candidate.pair, placed(side, candidate)
        found = qualified(_reported(side, candidate, cause), "in", namesakes_above(pair, cause.designator))
        self._shown_by.setdefault(found.id, set()).add(pair.ours.type.key)
        return Candidate(
            found,
            partial(self._checkers[side].proof, candidate),
            pair.path,
            cause.places.theirs or cause.places.ours,
            candidate.method,
            has_a_telling_path=_is_plain(pair),
            tries=MOST_TRIES // 2 if candidate.evidence else 1,  # that of a constraint has many attempts
        )

    def completed(self, found: Break) -> Break:
        keepers = _keepers(self._by_name[found.side], found)
        return qualified(
            found, "except", {one.designator for one in keepers if one.key not in self._shown_by[found.id]}
        )

    def gaps(self) -> list[str]:
        return [gap for side in self._sides for gap in coverage.gaps(side)]

    def methods(self) -> list[str]:
        return [*filter(None, self._product.methods)]

    def coverage(self) -> dict[str, object]:
        return coverage.roots_of(self._sides)

    def left_out(self) -> dict[str, object]:
        count = sum(map(coverage.types_left_out, self._sides))
        return {"types_left_out": count} if count else {}

    def why_within(self) -> str:
        side = self._sides[0]
        if side.schema.counts_only and side.other.counts_only:
            return "each useful rule on the left is within its rule on the right"
        return WITHIN if side.pairs else "the left side has no valid document"

    def remark(self) -> str:
        are_xsds = self._sides[0].schema.globals and self._sides[0].other.globals
        return "; xsi:type was considered for named types, other than an element's own" if are_xsds else ""

    def printable(self, proved: Proved) -> Proved:
        """The shortest word may have a huge subtree. Then look again, without the labels that have only those."""
        side = self._by_name[proved.found.side]
        if side.schema.globals:
            return proved
        small = {label for label, tree in side.trimmed.smallest.items() if tree.size <= MAX_WITNESS_ELEMENTS}
        light = {label: rule for label, rule in side.trimmed.rules.items() if label in small}
        declared = {label: one for label, one in side.schema.declarations.items() if label in light}
        with deadline.time_slice(min(_SECONDS_TO_RETRY, deadline.remaining() / 2)):
            lighter = Side(side.name, replace(side.schema, rules=light, closed=True, declarations=declared), side.other)
            return next((other for other in Listing(ProductComparer([lighter])) if other.found.witness), proved)
        return proved


def _keepers(side: Side, found: Break) -> Iterator[Type]:
    """Our types that have from a base what the base has lost, and whose counterparts still have it."""
    if found.kind.partition("-")[2] not in ("removed", "added") or not side.schema.globals:
        return
    types, designator = side.schema.globals.types, found.id.partition(" ")[2]
    for pair in side.pairs:
        ours, theirs = pair.ours.type, pair.theirs.type if pair.theirs else None
        for base in (types[one.key] for one in ours.ancestors if theirs and one.key in types):
            if (
                base.designator
                and designator.startswith(f"{base.designator}/")
                and designator.removeprefix(base.designator) in _steps(theirs)
            ):
                yield ours


def _steps(type: Type | None) -> list[str]:
    return (
        [*(f"/@{shown(name)}" for name in type.attributes), *(f"/{shown(name)}" for name in type.sites)] if type else []
    )


def _reported(side: Side, candidate: CandidateBreak, cause: Placed) -> Break:
    pair, is_addition = candidate.pair, side.name == "right"
    left, right = reversed(cause.places) if is_addition else cause.places
    reason = worded(cause.edit, pair.title, pair.name, is_addition)
    id, former = (make(cause.edit, cause.designator, is_addition) for make in (id_of, former_id_of))
    found = Break(id, pair.name, side.name, reason, pair.path, topic_of(cause.edit), left, right, candidate.hint, None)
    return found._replace(former_ids=frozenset([former]))


def _is_plain(pair: Pair) -> bool:
    """A path that needs xsi:type or a wildcard tells nothing new."""
    return not any(one.ours.names_its_type or one.ours.is_wild for one in pair.line())
