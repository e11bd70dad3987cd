"""One search for the breaks between two single-type schemas, with or without their namespaces."""

from dataclasses import replace

from solver.base import deadline
from solver.schema.inclusion.listing import InclusionQuestion, Listing, SearchOutcome
from solver.schema.inclusion.roots import with_its_roots
from solver.schema.inclusion.single_type.comparer import ProductComparer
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


def search(left: Schema, right: Schema, question: InclusionQuestion) -> SearchOutcome:
    if not left.checks(NAMESPACES) and not right.checks(NAMESPACES):
        return _without_namespaces(left, right, question)
    return _search(left, right, question)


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
    return Listing(ProductComparer(sides)).outcome(question.lists_all, caveats)
