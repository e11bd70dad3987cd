"""Containment and equivalence of schemas: from the list of breaks to a result."""

from dataclasses import replace
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import InputError
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.decide.portfolio.method_table import costliest
from solver.decide.result import Result
from solver.schema.comparing import coverage
from solver.schema.comparing.listing import Listing, Proved
from solver.schema.comparing.origins import refuse_shared_files
from solver.schema.comparing.pairs import Side
from solver.schema.comparing.roots import with_its_roots
from solver.schema.model.aspects import IMPORTS
from solver.schema.model.schema import Schema
from solver.schema.witnesses.realiser import too_large

_SECONDS_TO_RETRY = 2.0


class Question(NamedTuple):
    directions: tuple[str, ...]  # the sides whose documents must be valid on the other
    lists_all: bool = False
    with_types: bool = False


def decide_comparison(left: Schema, right: Schema, question: Question) -> Result:
    refuse_shared_files(left.origin, right.origin)
    if question.with_types and bool(left.globals) != bool(right.globals):
        raise InputError("--types compares the named types of two XSDs, and only one side is an XSD")
    schemas = {"left": (left, right), "right": (right, left)}
    sides = [
        Side(name, with_its_roots(*schemas[name]), schemas[name][1], question.with_types)
        for name in question.directions
    ]
    listing = Listing(sides)
    found = iter(listing)
    if (first := next(found, None)) is None:
        return _without_a_break(sides, listing)
    listed, has_ended = [first], False
    # The answer is known by now, and is not put at risk for a longer list.
    with deadline.time_slice(0.8 * deadline.remaining()):
        for one in found if question.lists_all else ():
            listed.append(one)
        has_ended = True
    shown = next((one for one in listed if one.found.witness), None) or _printable(first)
    details: dict[str, object] = {"label": shown.found.label} | ({"side": shown.side.name} if len(sides) > 1 else {})
    methods = [shown.method]
    if question.lists_all:
        doubts = _doubts(sides, listing)
        faults = [listing.with_its_paths(one.found).to_json() for one in listed]
        details |= {"faults": faults, "complete": has_ended and not doubts} | ({"undecided": doubts} if doubts else {})
        details |= _caveats(sides) if has_ended and not doubts else {}
        methods += [*filter(None, listing.walk.methods), *(one.method for one in listed)]
    hint = f"; --ignore {shown.found.hint} looks past that" if shown.found.hint else ""
    details |= coverage.roots_of(sides)
    result = Result("no", _method(methods), shown.found.reason + hint, shown.found.witness, details=details)
    unprinted = too_large(result, shown.tree)
    return result if unprinted is None else unprinted


def _doubts(sides: list[Side], listing: Listing) -> list[str]:
    return [*(gap for side in sides for gap in coverage.gaps(side)), *listing.doubts]


def _caveats(sides: list[Side]) -> dict[str, object]:
    left_out = sum(map(coverage.types_left_out, sides))
    schema, other = (one.read(ignore=IMPORTS) for one in (sides[0].schema, sides[0].other))
    return schema.caveats(other) | ({"types_left_out": left_out} if left_out else {})


def _without_a_break(sides: list[Side], listing: Listing) -> Result:
    schema, other, method = sides[0].schema, sides[0].other, _method([*filter(None, listing.walk.methods)])
    if doubts := _doubts(sides, listing):
        return Result("unknown", method, doubts[0], details={"undecided": doubts} | coverage.roots_of(sides))
    if len(sides) > 1:
        reason = "the schemas have the same valid documents"
    elif schema.counts_only and other.counts_only:
        reason = "each useful rule on the left is within its rule on the right"
    elif not sides[0].pairs:
        reason = "the left side has no valid document"
    else:
        reason = f"every valid document of the {sides[0].name} side is valid on the {sides[0].other_name}"
    if schema.globals and other.globals:
        reason += "; xsi:type was considered for named types, other than an element's own"
    return Result("yes", method, reason, details=_caveats(sides) | coverage.roots_of(sides))


def _method(names: list[str]) -> str:
    return "types" if "types" in names else costliest(names).name


def _printable(found: Proved) -> Proved:
    """The shortest word may have a huge subtree. Then look again, without the labels that have only those."""
    side, trimmed = found.side, found.side.trimmed
    if side.schema.globals:
        return found
    small = {label for label, tree in trimmed.smallest.items() if tree.size <= MAX_WITNESS_ELEMENTS}
    light = {label: rule for label, rule in trimmed.rules.items() if label in small}
    declared = {label: one for label, one in side.schema.declarations.items() if label in light}
    with deadline.time_slice(min(_SECONDS_TO_RETRY, deadline.remaining() / 2)):
        lighter = Side(side.name, replace(side.schema, rules=light, closed=True, declarations=declared), side.other)
        return next((other for other in Listing([lighter]) if other.found.witness), found)
    return found
