"""Containment and equivalence of schemas of any formats: which comparer searches, and from its breaks to a result."""

from contextlib import suppress

from solver.base import deadline
from solver.base.errors import InputError, OutOfReach
from solver.decide.portfolio.method_table import costliest
from solver.decide.result import Result
from solver.schema.inclusion.listing import InclusionQuestion, SearchOutcome
from solver.schema.inclusion.origins import refuse_shared_files
from solver.schema.inclusion.single_type import searching
from solver.schema.instances.generator import too_large
from solver.schema.model.aspects import NAMESPACES
from solver.schema.model.schema import Schema
from solver.schema.reports.accepted import NONE_ACCEPTED, Accepted
from solver.schema.reports.comparison_reports import THE_SAME, as_a_diff, refuted_by


def decide_comparison(
    left: Schema, right: Schema, question: InclusionQuestion, accepted: Accepted = NONE_ACCEPTED
) -> Result:
    """`schema subset` and `schema equiv`. Breaks that are accepted do not make the answer no."""
    _check(left, right, question)
    return _result(_searched(left, right, question), question, accepted)


def decide_diff(old: Schema, new: Schema, with_types: bool, accepted: Accepted) -> Result:
    """`schema diff`: the breaks of the new version, its additions, and the step of version that they call for."""
    question = InclusionQuestion(("left",), True, with_types)
    _check(old, new, question)
    lost, gained = _searched(old, new, question), None
    with deadline.time_slice(0.8 * deadline.remaining()):
        gained = _searched(old, new, question._replace(directions=("right",))).report
    return as_a_diff(_result(lost, question, accepted), lost.report, gained)


def _check(left: Schema, right: Schema, question: InclusionQuestion) -> None:
    refuse_shared_files(left.origin, right.origin)
    if question.with_types and (left.grammar or right.grammar):
        raise InputError("--types compares the named types of two XSDs, and RELAX NG has none")
    if question.with_types and bool(left.globals) != bool(right.globals):
        raise InputError("--types compares the named types of two XSDs, and only one side is an XSD")


def _search(left: Schema, right: Schema, question: InclusionQuestion) -> SearchOutcome:
    if not (left.grammar or right.grammar or question.by_antichains):
        return searching.search(left, right, question)
    from solver.schema.inclusion.antichain import comparer

    return comparer.search(left, right, question)


def _searched(left: Schema, right: Schema, question: InclusionQuestion) -> SearchOutcome:
    """A new namespace breaks every document, and would hide all other edits. So a whole list looks behind it."""
    found = _search(left, right, question)
    for ours, theirs in ((left, right) if side == "left" else (right, left) for side in question.directions):
        # The comparers go by types alone.
        if theirs.flaws and not ours.flaws:
            found.doubts.append(f"a DTD has no valid document: {theirs.flaws[0].message} ({theirs.flaws[0].place})")
    moves = [one.found for one in found.breaks if one.found.kind in ("namespace-changed", "namespace-added")]
    if not (question.lists_all and moves and (left.checks(NAMESPACES) or right.checks(NAMESPACES))):
        return found
    has_ended, found.has_ended = found.has_ended, False
    with deadline.time_slice(0.8 * deadline.remaining()), suppress(OutOfReach):
        behind = _search(left.read(ignore=NAMESPACES), right.read(ignore=NAMESPACES), question)
        if left.grammar or right.grammar:
            from solver.schema.inclusion.antichain.comparer import behind_a_namespace

            behind = behind_a_namespace(behind, moves, left, right)
        known = {one.found.id for one in found.breaks}
        found.breaks += [one for one in behind.breaks if one.found.id not in known]
        found.comparer, found.caveats, found.doubts = behind.comparer, behind.caveats, found.doubts + behind.doubts
        found.has_ended = has_ended and behind.has_ended
    return found


def _result(found: SearchOutcome, question: InclusionQuestion, accepted: Accepted) -> Result:
    comparer, report, has_two_sides = found.comparer, found.report, len(question.directions) > 1
    caveats = found.caveats | comparer.left_out() if found.is_complete else {}
    passing = accepted.among(report.breaks)
    details = comparer.coverage() | report.details(question.lists_all, passing, caveats)
    method = _method([*found.methods, *(one.method for one in found.breaks)])
    if not (refused := [one for one in found.breaks if one.found.id not in passing]):
        why = THE_SAME if has_two_sides else comparer.why_within()
        return report.unrefuted(method, why + comparer.remark(), details)
    shown = next((one for one in refused if one.found.witness), None) or comparer.printable(refused[0])
    result = refuted_by(shown.found, method if question.lists_all else _method([shown.method]), has_two_sides, details)
    unprinted = too_large(result, shown.tree)
    return result if unprinted is None else unprinted


def _method(names: list[str]) -> str:
    return "types" if "types" in names else costliest(names).name
