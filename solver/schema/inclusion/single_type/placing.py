"""Where the edit behind a candidate break was made. Candidates with one cause get one place, and so one id."""

from typing import NamedTuple

from solver.schema.inclusion.single_type import extents
from solver.schema.inclusion.single_type.candidates import CandidateBreak, Sameness
from solver.schema.inclusion.single_type.pairs import Pair, Places, Side
from solver.schema.model.children import ANY_TYPE, SKIPPED, Children
from solver.schema.model.declarations import Element, Type
from solver.schema.reports.kinds import Edit
from solver.xml.documents.names import local_part, shown, told_from


class Placed(NamedTuple):
    """An edit with the designator and the places of the component in which it was made."""

    designator: str
    edit: Edit
    places: Places


def placed(side: Side, candidate: CandidateBreak) -> Placed:
    """Puts an edit in the named type or group that it belongs to, or else in the element's declaration."""
    pair, edit = candidate.pair, candidate.edit
    if candidate.designator is not None:
        return Placed(candidate.designator, edit, candidate.places)
    if has_become_typed(side, pair) and (candidate.is_shared or not pair.ours.element.is_declared):
        return _as_a_whole(side, pair)
    designator = _of_the_type(side, pair, candidate.is_shared) if candidate.is_shared else None
    return Placed((designator or _of_the_declaration(side, pair)) + edit.step, edit, candidate.places)


def has_become_typed(side: Side, pair: Pair) -> bool:
    """It could hold anything, and now cannot. That shows in many ways, but is one edit."""
    ours, theirs = pair.ours.type, pair.theirs
    if not side.other.globals or not (ours is SKIPPED or ours.key == ANY_TYPE):
        return False
    if theirs is None or pair.ours.element.is_declared:
        return not pair.ours.element.is_declared or (theirs is not None and theirs.type.key != ANY_TYPE)
    return theirs.element.is_declared or (ours is SKIPPED and theirs.type is not SKIPPED)


def _as_a_whole(side: Side, pair: Pair) -> Placed:
    name, theirs = pair.ours.element.name, pair.theirs
    whole = extents.of_elements(side.other, [theirs.element]) if theirs else ""
    if pair.ours.element.is_declared:
        new = local_part(theirs.type.key) if theirs and not theirs.type.key.startswith("#") else "one of its own"
        edit = Edit("type-changed", "", "", "anyType", new, extent=whole)
        return Placed(_of_the_declaration(side, pair), edit, pair.places)
    owner = next(one for one in pair.line() if one.ours.element.is_declared or one.ours.names_its_type)
    site = pair.parent.theirs.type.sites.get(name) if pair.parent and pair.parent.theirs else None
    if theirs and theirs.element.is_declared and (site or pair.ours.type is not SKIPPED):
        designator = site.designator if site else _of_a_global(side, name)
        return Placed(
            designator, Edit("element-declared", extent=whole), Places(owner.places.ours, pair.declared_at.theirs)
        )
    old, new = ("skip", "lax or strict" if theirs else "strict") if pair.ours.type is SKIPPED else ("lax", "strict")
    designator = _of_the_type(side, owner, has_the_same_wildcards(side, owner)) or _of_the_declaration(side, owner)
    return Placed(f"{designator}/*", Edit("wildcard-tightened", "", "", old, new, _checks(side, owner)), owner.places)


def _checks(side: Side, owner: Pair) -> str:
    """Their wildcards there, and the global elements that those take. Where ours skipped, their contents count too."""
    assert owner.theirs and side.other.globals
    theirs, labels = owner.theirs.children.wildcards.values(), side.other.globals.labels
    names = [name for name in sorted(labels) if any(wildcard.names.has(name) for wildcard in theirs)]
    if all(one.process != "skip" for one in side.our_governing_type(owner.label).children.wildcards.values()):
        return extents.of_wildcards(theirs, names)
    elements = [one for name in names if isinstance(one := side.other.declaration(labels[name]), Element)]
    elements.append(side.their_names.undeclared("*", needs_a_type=False))
    return f"{extents.of_wildcards(theirs)} {extents.of_elements(side.other, elements)}".strip()


def namesakes_above(pair: Pair, designator: str) -> set[str]:
    """A designator has only the local parts of local elements. These are the names on its way that this leaves open."""
    found = set()
    for one in pair.line():
        name, sites = one.ours.element.name, one.parent.ours.type.sites if one.parent else {}
        if name in sites and not sites[name].is_global and f"{designator}/".startswith(f"{sites[name].designator}/"):
            found |= {told_from(name, sites)} - {shown(name)}
    return found


def has_the_same_wildcards(side: Side, pair: Pair) -> Sameness:
    """A test of whether two types have the wildcards that this pair has on each side."""

    def is_shared(ours: Type, theirs: Type) -> bool:
        assert pair.theirs
        had, has = Children(side.our_names, ours.rule), Children(side.their_names, theirs.rule)
        own = side.our_governing_type(pair.label).children
        return (had.wildcards, has.wildcards) == (own.wildcards, pair.theirs.children.wildcards)

    return is_shared


def _of_the_type(side: Side, pair: Pair, is_shared: Sameness) -> str | None:
    return designator_of_types(side, pair.ours.type, pair.theirs.type, is_shared) if pair.theirs else None


def designator_of_types(side: Side, ours: Type, theirs: Type, is_shared: Sameness) -> str | None:
    """That of the furthest base with the same edit. None if the edit is that one type has taken the other's place."""
    if not (ours.designator and theirs.designator and side.schema.globals and side.other.globals):
        return None
    if (namesake := side.their_type(ours.key)) is not None and namesake.key != theirs.key:
        return None
    designator, our_types, their_types = ours.designator, side.schema.globals.types, side.other.globals.types
    for ours_above, theirs_above in zip(ours.ancestors, theirs.ancestors, strict=False):
        base, their_base = our_types.get(ours_above.key), side.their_type(ours_above.key)
        their_base = their_base or their_types.get(theirs_above.key)
        if not (base and base.designator and their_base and is_shared(base, their_base)):
            break
        designator = base.designator
    return designator


def _of_the_declaration(side: Side, pair: Pair) -> str:
    name = pair.ours.element.name
    if pair.parent is None and pair.label in side.type_labels.values():
        return pair.ours.type.designator
    site = pair.parent.ours.type.sites.get(name) if pair.parent and not pair.ours.is_wild else None
    return site.designator if site else _of_a_global(side, name)


def _of_a_global(side: Side, name: str) -> str:
    return "/" + told_from(name, side.schema.globals.labels if side.schema.globals else ())
