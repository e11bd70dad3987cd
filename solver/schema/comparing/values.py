"""The attributes and the text of a pair."""

from collections.abc import Iterator

from solver.datatypes.built_in import BUILT_IN
from solver.datatypes.containment import compare
from solver.datatypes.datatype import NO_SCOPE, Datatype
from solver.datatypes.samples import samples
from solver.documents.names import expanded, local_part, namespace_of, shown
from solver.documents.tree import Tree
from solver.schema.analysis.unfolding import wildcard_names
from solver.schema.comparing.pairs import Fault, Pair, Side
from solver.schema.model.aspects import ATTRIBUTES, TEXT
from solver.schema.model.children import Names
from solver.schema.model.declarations import Attribute, Text, Type
from solver.schema.validation.attributes import XSI_NIL, is_always_allowed
from solver.schema.validation.kinds import Kind
from solver.schema.validation.messages import quoted

_STRING = BUILT_IN["string"]
_AS_DATATYPE = {
    Text.ANY: _STRING,
    Text.BLANK: BUILT_IN["token"].only({"": NO_SCOPE}),
    Text.NONE: _STRING.only({"": NO_SCOPE}),
}


def _smallest(side: Side, pair: Pair, text: str | None = None, attributes: dict[str, str | None] | None = None) -> Tree:
    return Tree(pair.label, side.trimmed.smallest[pair.label].children, text, attributes=attributes)


def attribute_faults(side: Side, pair: Pair, theirs: Kind) -> Iterator[Fault]:
    if not side.other.checks(ATTRIBUTES):
        return
    our_names, is_loose = Names(side.schema), not side.schema.checks(ATTRIBUTES)
    ours = Type(pair.ours.type.rule) if is_loose else pair.ours.type
    newly_closed = False
    for name in _telling_names(side, ours, theirs.type):
        if side.other.ignores_attribute(name) or is_always_allowed(side.their_names, name):
            continue
        had, has = our_names.attribute(ours, name), side.their_names.attribute(theirs.type, name)
        if (
            had
            and side.their_names.lacks_attribute(theirs.type, name)
            and (doubt := side.their_names.doubt_about(name))
        ):
            yield Fault(pair, "attributes", doubt, None, (namespace_of(name), "unread"))
        if has and has.required and not (had and had.required):
            reason = f"{pair.name} now requires the attribute {shown(name)}"
            element = _smallest(side, pair, None, {name: None})
            yield Fault(pair, "attributes", reason, element, (has.place, name, "required"), has.place)
        if had and has:
            yield from _value_faults(side, pair, name, had, has)
        elif had and (name in ours.attributes or not newly_closed):
            newly_closed |= name not in ours.attributes
            yield _no_longer_allowed(side, pair, theirs, name, had)


def _telling_names(side: Side, ours: Type, theirs: Type) -> list[str]:
    known = [*ours.attributes, *theirs.attributes]
    if ours.other_attributes:
        wildcards = [one for one in (ours.other_attributes, theirs.other_attributes) if one]
        declared = [name for one in (side.schema, side.other) if one.globals for name in one.globals.attributes]
        unread = side.other.globals.unread if side.other.globals else ()
        declared += [expanded(namespace, "another") for namespace in unread]
        known += wildcard_names(wildcards, [*known, *declared])
        known = [name for name in known if side.schema.globals or not namespace_of(name)]
    names = side.their_names
    declared_here = names.one_for_each_key(ours.attributes, None)
    keys = set(map(names.key, declared_here))
    others = (name for name in known if names.key(name) not in keys)
    return declared_here + names.one_for_each_key(others, ours.other_attributes)


def _no_longer_allowed(side: Side, pair: Pair, theirs: Kind, name: str, had: Attribute) -> Fault:
    text = next(samples(had.values), None)
    element = None if text is None else _smallest(side, pair, None, {name: text})
    if name not in pair.ours.type.attributes:
        reason = f"{pair.name} no longer allows attributes that it does not declare, such as {shown(name)}"
        return Fault(pair, "attributes", reason, element, (theirs.type.key or pair.label, "others"), theirs.type.place)
    reason = f"{pair.name} no longer allows the attribute {shown(name)}"
    hint = "namespaces" if local_part(name) in map(local_part, theirs.type.attributes) else None
    identity = (had.place, name) if side.schema.globals else (pair.label, name)
    return Fault(pair, "attributes", reason, element, identity, had.place, hint=hint)


def _value_faults(side: Side, pair: Pair, name: str, had: Attribute, has: Attribute) -> Iterator[Fault]:
    is_within, text = compare(had.values, has.values)
    identity = had.place, has.place, name
    if is_within is None:
        reason = f"the values of the attribute {shown(name)} of {pair.name} could not be compared"
        yield Fault(pair, "attributes", reason, None, identity, has.place)
    elif not is_within:
        reason = f"{pair.name} no longer allows {shown(name)}={quoted(text)}"
        is_marker = len(has.values.choices or ()) == 1 or "version" in name.lower()
        element, hint = _smallest(side, pair, None, {name: text}), f"@{shown(name)}" if is_marker else None
        yield Fault(pair, "attributes", reason, element, identity, has.place, hint=hint)


def nil_faults(side: Side, pair: Pair, theirs: Kind) -> Iterator[Fault]:
    """An element with a fixed value cannot be nil, but if it is nillable it may say so."""
    ours = pair.ours.element
    if ours.nillable and ours.is_fixed and side.other.globals and not theirs.element.nillable:
        element, place = _smallest(side, pair, None, {XSI_NIL: "false"}), theirs.element.place
        yield Fault(pair, "types", f'{pair.name} no longer allows xsi:nil="false"', element, (ours, XSI_NIL), place)


def text_faults(side: Side, pair: Pair, theirs: Kind) -> Iterator[Fault]:
    if not side.other.checks(TEXT):
        return
    ours = side.our_kind(pair.label)
    is_within, text = compare(_texts(ours), _texts(theirs))
    # A built-in type has no place of its own, and the break is then in the element's declaration.
    place = theirs.type.place or theirs.element.place
    identity = ours.type.key, theirs.type.key if theirs.type.key and theirs.type.place else pair.label, text, "text"
    if is_within is None:
        yield Fault(pair, "text", f"the text of {pair.name} could not be compared", None, identity, place)
    elif not is_within:
        what = "text" if isinstance(theirs.text, Text) and text.strip() else f"the text {quoted(text)}"
        yield Fault(pair, "text", f"{pair.name} no longer allows {what}", _smallest(side, pair, text), identity, place)


def _texts(kind: Kind) -> Datatype:
    """With a default, the element may also be empty."""
    if isinstance(kind.text, Text):
        return _AS_DATATYPE[kind.text]
    default = kind.element.default
    if default is None or not kind.text.has(default, dict(kind.element.scope)) or kind.text.has(""):
        return kind.text
    return Datatype(kind.text.name, members=(kind.text, _AS_DATATYPE[Text.NONE]))
