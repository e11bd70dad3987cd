"""Containment and equivalence of schemas: from the list of breaks to a result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import InputError
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.decide.portfolio.method_table import costliest
from solver.decide.result import Result
from solver.schema.inclusion.origins import refuse_shared_files
from solver.schema.inclusion.single_type import coverage
from solver.schema.inclusion.single_type.listing import Listing, Proved
from solver.schema.inclusion.single_type.pairs import Side
from solver.schema.inclusion.single_type.searching import InclusionQuestion, SearchOutcome, search
from solver.schema.instances.generator import too_large
from solver.schema.model.schema import Schema
from solver.schema.reports.accepted import NONE_ACCEPTED, Accepted
from solver.schema.reports.comparison_reports import THE_SAME, WITHIN, ComparisonReport, as_a_diff, refuted_by

_SECONDS_TO_RETRY = 2.0


def decide_comparison(
    left: Schema, right: Schema, question: InclusionQuestion, accepted: Accepted = NONE_ACCEPTED
) -> Result:
    """`schema subset` and `schema equiv`. Breaks that are accepted do not make the answer no."""
    _check(left, right, question)
    return _compared(left, right, question).result(accepted)


def decide_diff(old: Schema, new: Schema, with_types: bool, accepted: Accepted) -> Result:
    """`schema diff`: the breaks of the new version, its additions, and the step of version that they call for."""
    question = InclusionQuestion(("left",), True, with_types)
    _check(old, new, question)
    lost, gained = _compared(old, new, question), None
    with deadline.time_slice(0.8 * deadline.remaining()):
        gained = _compared(old, new, question._replace(directions=("right",))).report
    return as_a_diff(lost.result(accepted), lost.report, gained)


def _check(left: Schema, right: Schema, question: InclusionQuestion) -> None:
    refuse_shared_files(left.origin, right.origin)
    if question.with_types and (left.grammar or right.grammar):
        raise InputError("--types compares the named types of two XSDs, and RELAX NG has none")
    if question.with_types and bool(left.globals) != bool(right.globals):
        raise InputError("--types compares the named types of two XSDs, and only one side is an XSD")


class _Comparison(NamedTuple):
    report: ComparisonReport
    result: Callable[[Accepted], Result]


def _compared(left: Schema, right: Schema, question: InclusionQuestion) -> _Comparison:
    if left.grammar or right.grammar:
        from solver.schema.inclusion.antichain.listing import report_on

        report = report_on(left, right, question.directions, question.lists_all)
        return _Comparison(report, partial(_result_for_grammars, report, question, left.caveats(right)))
    found = search(left, right, question)
    report = ComparisonReport([one.found for one in found.breaks], found.doubts, found.is_complete)
    return _Comparison(report, partial(_result, found, report, question))


def _result_for_grammars(
    report: ComparisonReport, question: InclusionQuestion, caveats: dict[str, object], accepted: Accepted
) -> Result:
    passing, has_two_sides = accepted.among(report.breaks), len(question.directions) > 1
    details = report.details(question.lists_all, passing, caveats)
    if refused := [one for one in report.breaks if one.id not in passing]:
        return refuted_by(refused[0], "types", has_two_sides, details)
    return report.unrefuted("types", THE_SAME if has_two_sides else WITHIN, details)


def _result(found: SearchOutcome, report: ComparisonReport, question: InclusionQuestion, accepted: Accepted) -> Result:
    caveats = _caveats(found) if found.is_complete else {}
    passing = accepted.among(report.breaks)
    details = coverage.roots_of(found.sides) | report.details(question.lists_all, passing, caveats)
    method = _method([*found.methods, *(one.method for one in found.breaks)])
    if not (refused := [one for one in found.breaks if one.found.id not in passing]):
        return report.unrefuted(method, _why_yes(found), details)
    shown = next((one for one in refused if one.found.witness), None) or _printable(refused[0])
    method = method if question.lists_all else _method([shown.method])
    result = refuted_by(shown.found, method, len(found.sides) > 1, details)
    unprinted = too_large(result, shown.tree)
    return result if unprinted is None else unprinted


def _caveats(found: SearchOutcome) -> dict[str, object]:
    left_out = sum(map(coverage.types_left_out, found.sides))
    return found.caveats | ({"types_left_out": left_out} if left_out else {})


def _why_yes(found: SearchOutcome) -> str:
    side = found.sides[0]
    if len(found.sides) > 1:
        reason = THE_SAME
    elif side.schema.counts_only and side.other.counts_only:
        reason = "each useful rule on the left is within its rule on the right"
    elif not side.pairs:
        reason = "the left side has no valid document"
    else:
        reason = WITHIN
    are_xsds = side.schema.globals and side.other.globals
    if are_xsds:
        reason += "; xsi:type was considered for named types, other than an element's own"
    return reason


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
