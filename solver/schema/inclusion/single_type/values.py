"""The attributes and the text of a pair."""

from collections.abc import Iterator, Sequence

from solver.schema.inclusion.single_type import extents
from solver.schema.inclusion.single_type.candidates import CandidateBreak, Finding, Sameness, UndecidedPlace, just
from solver.schema.inclusion.single_type.pairs import Pair, Places, Side
from solver.schema.inclusion.single_type.placing import designator_of_types
from solver.schema.model.aspects import ATTRIBUTES, TEXT
from solver.schema.model.children import wildcard_minterms
from solver.schema.model.declarations import Attribute, Text, Type
from solver.schema.reports.kinds import Edit, edit_of
from solver.schema.validation.single_type.attributes import is_always_allowed
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.datatypes.datatype import NO_SCOPE, Datatype
from solver.xml.datatypes.differences import Difference, differences
from solver.xml.datatypes.samples import samples
from solver.xml.documents.names import expanded, local_part, namespace_of, shown, told_from
from solver.xml.documents.tree import Tree

_Given = dict[str, str | None]
_STRING = BUILT_IN["string"]
_AS_DATATYPE = {
    Text.ANY: _STRING,
    Text.BLANK: BUILT_IN["token"].only({"": NO_SCOPE}),
    Text.NONE: _STRING.only({"": NO_SCOPE}),
}


def smallest_with(side: Side, pair: Pair, text: str | None = None, attributes: _Given | None = None) -> Tree:
    return Tree(pair.label, side.trimmed.smallest[pair.label].children, text, attributes=attributes)


def attribute_breaks(side: Side, pair: Pair, theirs: GoverningType) -> Iterator[Finding]:
    """What can go wrong with the attributes of a pair, name by name."""
    if not side.other.checks(ATTRIBUTES):
        return
    ours = pair.ours.type if side.schema.checks(ATTRIBUTES) else Type(pair.ours.type.rule)
    for name in attribute_names(side, ours, theirs.type):
        if not (side.other.ignores_attribute(name) or is_always_allowed(side.their_names, name)):
            yield from _AttributePair(side, pair, name, ours, theirs.type).candidates()


class _AttributePair:
    def __init__(self, side: Side, pair: Pair, name: str, ours: Type, theirs: Type) -> None:
        self._side, self._pair, self._name, self._ours, self._theirs = side, pair, name, ours, theirs
        self._had, self._has = self._in(ours, theirs)

    def _in(self, ours: Type, theirs: Type) -> tuple[Attribute | None, Attribute | None]:
        return self._side.our_names.attribute(ours, self._name), self._side.their_names.attribute(theirs, self._name)

    def candidates(self) -> Iterator[Finding]:
        had, has, name, names = self._had, self._has, self._name, self._side.their_names
        if had and names.lacks_attribute(self._theirs, name) and (doubt := names.doubt_about(name)):
            yield UndecidedPlace(self._pair, doubt)
        if has and has.required and not (had and had.required):
            yield self._candidate(Edit("attribute-required", self._step), None)
        if had and has:
            yield from self._of_values(had, has)
        elif had and (text := next(samples(had.values), None)) is None:
            yield UndecidedPlace(self._pair, f"no value was found for the attribute {shown(name)}, which is gone")
        elif had and name in self._ours.attributes:
            hint = "namespaces" if local_part(name) in map(local_part, self._theirs.attributes) else None
            yield self._candidate(Edit("attribute-removed", self._step), text)._replace(hint=hint)
        elif had:
            yield self._candidate(
                Edit("attribute-wildcard-narrowed", "/@*", ours=shown(name), extent=self._others), text
            )

    @property
    def _others(self) -> str:
        """What they have for the attributes that we do not declare."""
        wildcard, globals = self._theirs.other_attributes, self._side.other.globals
        names = self._theirs.attributes.keys() - self._ours.attributes.keys()
        if wildcard and wildcard.process == "strict" and globals:
            names |= set(filter(wildcard.names.has, globals.attributes))
        return extents.of_wildcards([wildcard], names)

    @property
    def _step(self) -> str:
        return f"/@{told_from(self._name, self._ours.attributes)}"

    def _candidate(self, edit: Edit, text: str | None) -> CandidateBreak:
        had, has, around = self._had, self._has, self._pair.places
        places = Places((had and had.place) or around.ours, (has and has.place) or around.theirs)
        element = smallest_with(self._side, self._pair, None, {self._name: text})
        return CandidateBreak(self._pair, edit, just(element), places, lambda *bases: self._in(*bases) == (had, has))

    def _of_values(self, had: Attribute, has: Attribute) -> Iterator[Finding]:
        is_marker = len(has.values.choices or ()) == 1 or "version" in self._name.lower()
        for one in _differences(self._side, had.values, has.values):
            if one.text is None:
                yield UndecidedPlace(
                    self._pair,
                    f"the values of the attribute {shown(self._name)} of {self._pair.name} could not be compared",
                )
                continue
            candidate = self._candidate(edit_of(one)._replace(step=self._step), one.text)
            candidate = candidate._replace(hint=f"@{shown(self._name)}" if is_marker else None)
            yield self._where_it_was_made(candidate, had, has, one)

    def _where_it_was_made(
        self, candidate: CandidateBreak, had: Attribute, has: Attribute, difference: Difference
    ) -> CandidateBreak:
        """In a named simple type, or in a declaration that many types share."""
        side = self._side
        ours = side.schema.globals.types.get(had.type_key) if side.schema.globals else None
        theirs = side.other.globals.types.get(has.type_key) if side.other.globals else None
        is_shared = _has_the_difference(side, difference)
        if (
            ours
            and theirs
            and is_shared(ours, theirs)
            and (designator := designator_of_types(side, ours, theirs, is_shared))
        ):
            return candidate._replace(designator=designator, places=Places(ours.place, theirs.place))
        is_declared = had.designator == has.designator or (has.designator.startswith("/@") and not had.place)
        if not (has.designator and is_declared):
            return candidate
        if not has.designator.startswith("/@") and self._step != f"/@{shown(self._name)}":
            # That designator has only the local part.
            candidate = candidate._replace(
                edit=candidate.edit._replace(extent=f"{candidate.edit.extent} for {self._step[1:]}".strip())
            )
        return candidate._replace(designator=has.designator)


def _differences(side: Side, ours: Datatype, theirs: Datatype) -> tuple[Difference, ...]:
    ours, theirs = side.schema.constraints.values(ours), side.other.constraints.values(theirs)
    found, globals = differences(ours, theirs), side.schema.globals
    return differences(ours.in_version_1_0, theirs) if found and globals and globals.version == "1.0" else found


def _has_the_difference(side: Side, difference: Difference) -> Sameness:
    def is_shared(ours: Type, theirs: Type) -> bool:
        if isinstance(ours.text, Text) or isinstance(theirs.text, Text):
            return False
        return difference._replace(text=None) in (
            one._replace(text=None) for one in _differences(side, ours.text, theirs.text)
        )

    return is_shared


def attribute_names(side: Side, ours: Type, theirs: Type) -> list[str]:
    """The declared names of both types, and one name for each class that the wildcards tell apart."""
    known = [*ours.attributes, *theirs.attributes]
    if ours.other_attributes:
        wildcards = [one for one in (ours.other_attributes, theirs.other_attributes) if one]
        declared = [name for one in (side.schema, side.other) if one.globals for name in one.globals.attributes]
        unread = side.other.globals.unread if side.other.globals else ()
        declared += [expanded(namespace, "another") for namespace in unread]
        known += wildcard_minterms(wildcards, [*known, *declared])
        known = [name for name in known if side.schema.globals or not namespace_of(name)]
    names = side.their_names
    declared_here = names.one_for_each_key(ours.attributes, None)
    keys = set(map(names.key, declared_here))
    others = (name for name in known if names.key(name) not in keys)
    return declared_here + names.one_for_each_key(others, ours.other_attributes)


def text_breaks(side: Side, pair: Pair, theirs: GoverningType) -> Iterator[Finding]:
    """What can go wrong with the text of a pair: a value that is refused, or one that is now required."""
    if not side.other.checks(TEXT):
        return
    ours = side.our_governing_type(pair.label)

    def candidate(edit: Edit, text: str, is_shared: Sameness | None) -> CandidateBreak:
        places = pair.places if is_shared else pair.declared_at
        return CandidateBreak(pair, edit, just(smallest_with(side, pair, text)), places, is_shared)

    def has_these_texts(one: Type, other: Type) -> bool:
        return (one.text, other.text) == (ours.type.text, theirs.type.text)

    is_fixed = ours.element.is_fixed or theirs.element.is_fixed
    found = _of_texts(side, _texts(ours), _texts(theirs), _may_be_empty(theirs))
    for one in found:
        if one.text is None:
            yield UndecidedPlace(pair, f"the text of {pair.name} could not be compared")
        elif isinstance(theirs.text, Text):
            yield candidate(
                Edit("text-forbidden", ours="text" if one.text.strip() else "white space"), one.text, has_these_texts
            )
        else:
            edit = edit_of(one)
            edit = Edit("text-required") if ours.text in (Text.BLANK, Text.NONE) and not _may_be_empty(theirs) else edit
            yield candidate(edit, one.text, None if is_fixed else _has_the_difference(side, one))
    is_accounted_for = bool(found) and (_texts(ours).has("") or is_fixed) and not _texts(theirs).has("")
    if _may_be_empty(ours) and not _may_be_empty(theirs) and not is_accounted_for:
        yield candidate(Edit("text-required"), "", None)


def _of_texts(side: Side, ours: Datatype, theirs: Datatype, may_be_empty: bool) -> Sequence[Difference]:
    """With a default, the other side takes an empty element though its type has no such value."""
    found = _differences(side, ours, theirs)
    if not (may_be_empty and any(not one.text for one in found)):
        return found
    or_empty = Datatype(theirs.name, members=(theirs, _AS_DATATYPE[Text.NONE]))
    others = _differences(side, ours, or_empty)
    return [one._replace(text=one.text or others[0].text) for one in found] if others else []


def _texts(kind: GoverningType) -> Datatype:
    if not isinstance(kind.text, Text):
        return kind.text
    declared = kind.type.text
    return (
        declared
        if kind.text is Text.ANY and isinstance(declared, Datatype) and declared.is_free
        else _AS_DATATYPE[kind.text]
    )


def _may_be_empty(kind: GoverningType) -> bool:
    """An empty element has the default as its text, and a type that xsi:type picks need not allow that."""
    return isinstance(kind.text, Text) or kind.text.has(kind.element.default or "", dict(kind.element.scope))
