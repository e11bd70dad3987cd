"""Containment and equivalence of schemas: from the list of breaks to a result."""

from dataclasses import replace

from solver.base import deadline
from solver.base.errors import InputError
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.decide.portfolio.method_table import costliest
from solver.decide.result import Result
from solver.schema.comparing import coverage
from solver.schema.comparing.listing import Listing, Proved
from solver.schema.comparing.origins import refuse_shared_files
from solver.schema.comparing.pairs import Side
from solver.schema.comparing.searching import Found, Question, search
from solver.schema.findings.accepted import NONE_ACCEPTED, Accepted
from solver.schema.model.schema import Schema
from solver.schema.witnesses.realiser import too_large

_SECONDS_TO_RETRY = 2.0


def decide_comparison(left: Schema, right: Schema, question: Question, accepted: Accepted = NONE_ACCEPTED) -> Result:
    _check(left, right, question)
    return _result(search(left, right, question), question, accepted)


def decide_diff(old: Schema, new: Schema, with_types: bool, accepted: Accepted) -> Result:
    """An addition is a break of the other direction."""
    question = Question(("left",), True, with_types)
    _check(old, new, question)
    lost, gained = search(old, new, question), None
    with deadline.time_slice(0.8 * deadline.remaining()):
        gained = search(old, new, question._replace(directions=("right",)))
    result = _result(lost, question, accepted)
    additions = [one.found.to_json() for one in gained.breaks] if gained else []
    is_complete = lost.is_complete and gained is not None and gained.is_complete
    step = "major" if lost.breaks else "minor" if lost.is_complete and additions else "none" if is_complete else None
    details = {key: value for key, value in result.details.items() if key != "faults"}
    details |= {
        "breaks": result.details.get("faults", []),
        "additions": additions,
        "step": step,
        "complete": is_complete,
    }
    doubts = lost.doubts + (gained.doubts if gained else [])
    details |= {"undecided": doubts} if doubts else {}
    if step is None and result.answer == "yes":
        why = f"nothing breaks, but whether anything was added is not known: {doubts[0] if doubts else 'out of time'}"
        return Result("unknown", result.method, why, details=details)
    return replace(result, details=details)


def _check(left: Schema, right: Schema, question: Question) -> None:
    refuse_shared_files(left.origin, right.origin)
    if question.with_types and bool(left.globals) != bool(right.globals):
        raise InputError("--types compares the named types of two XSDs, and only one side is an XSD")


def _result(found: Found, question: Question, accepted: Accepted) -> Result:
    accepted.warn_of_the_unused({one.found.id for one in found.breaks})
    refused = [one for one in found.breaks if one.found.id not in accepted.places]
    details = coverage.roots_of(found.sides)
    if found.breaks and question.lists_all:
        marks = [{"accepted": True} if one.found.id in accepted.places else {} for one in found.breaks]
        faults = [one.found.to_json() | mark for one, mark in zip(found.breaks, marks, strict=True)]
        details |= {"faults": faults, "complete": found.is_complete}
    if question.lists_all or not refused:
        details |= {"undecided": found.doubts} if found.doubts else {}
        details |= _caveats(found) if found.is_complete else {}
    method = _method([*found.methods, *(one.method for one in found.breaks)])
    if refused:
        return _refuted(found, refused, method if question.lists_all else None, details)
    if not found.is_complete:
        why = found.doubts[0] if found.doubts else "time ran out before every break was listed"
        return Result("unknown", method, why, details=details)
    return Result("yes", method, _why_yes(found), details=details)


def _refuted(found: Found, refused: list[Proved], method: str | None, details: dict[str, object]) -> Result:
    shown = next((one for one in refused if one.found.witness), None) or _printable(refused[0])
    where = {"label": shown.found.label} | ({"side": shown.side.name} if len(found.sides) > 1 else {})
    reason = shown.found.reason + (f"; --ignore {shown.found.hint} looks past that" if shown.found.hint else "")
    result = Result("no", method or _method([shown.method]), reason, shown.found.witness, details={**where, **details})
    unprinted = too_large(result, shown.tree)
    return result if unprinted is None else unprinted


def _caveats(found: Found) -> dict[str, object]:
    left_out = sum(map(coverage.types_left_out, found.sides))
    return found.caveats | ({"types_left_out": left_out} if left_out else {})


def _why_yes(found: Found) -> str:
    side = found.sides[0]
    if found.breaks:
        return f"all breaks are accepted: {len(found.breaks)}"
    if len(found.sides) > 1:
        reason = "the schemas have the same valid documents"
    elif side.schema.counts_only and side.other.counts_only:
        reason = "each useful rule on the left is within its rule on the right"
    elif not side.pairs:
        reason = "the left side has no valid document"
    else:
        reason = "every valid document of the left side is valid on the right"
    are_xsds = side.schema.globals and side.other.globals
    return reason + "; xsi:type was considered for named types, other than an element's own" * bool(are_xsds)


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
