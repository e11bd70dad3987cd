"""The attributes of a start tag: which type xsi:type and xsi:nil pick, and whether the others suit it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.schema.model.children import ANY_TYPE, SKIPPED, Names
from solver.schema.model.declarations import Attribute, Type
from solver.schema.validation.messages import near_name, near_value, quoted
from solver.schema.validation.single_type.automaton import GOVERNING, STARTS, Automaton, State
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.xml.datatypes.acceptors import Acceptor
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.datatypes.datatype import Datatype
from solver.xml.datatypes.primitives import Scope, qualified_name
from solver.xml.documents.names import XML_SPACE, XSD, XSI, expanded, local_part, shown

XSI_TYPE, XSI_NIL = expanded(XSI, "type"), expanded(XSI, "nil")
ALWAYS_ALLOWED = {
    XSI_TYPE: Attribute(BUILT_IN["QName"]),
    XSI_NIL: Attribute(BUILT_IN["boolean"]),
    expanded(XSI, "schemaLocation"): Attribute(Datatype("list", item=BUILT_IN["anyURI"])),
    expanded(XSI, "noNamespaceSchemaLocation"): Attribute(BUILT_IN["anyURI"]),
}
_ERROR = expanded(XSD, "error")
_UNTYPED = Attribute(BUILT_IN["anySimpleType"])


class Given(NamedTuple):
    """An attribute that an element has, in its tag or by default."""

    name: str
    attribute: Attribute
    values: Datatype  # as far as they are checked
    offset: int | None  # of its value in expat's flat list; None for a default
    is_skipped: bool = False  # by a wildcard

    def found_in(self, attributes: list[str], scope: Scope) -> tuple[str, Scope]:
        """The attribute's text and the prefixes to read it with: from the tag, or else from its default."""
        if self.offset is None:
            return self.attribute.default or "", dict(self.attribute.scope)
        return attributes[self.offset], scope


class RoleValue(NamedTuple):
    """A valid value whose type has a role, such as ID. With no attribute, it is the element's text."""

    attribute: str | None
    datatype: Datatype
    text: str
    scope: Scope


class _Check(NamedTuple):
    offset: int  # of the value, in expat's flat list
    datatype: Datatype
    known: dict[str, None]
    acceptor: Acceptor


class Plan(NamedTuple):
    """What a list of attributes' names calls for."""

    faults: list[str]
    checks: list[_Check]
    linked: list[Given]
    doubt: str | None
    can_be_remembered: bool  # whether a tag with the same values needs no second look
    is_plain: bool  # whether the element is in its declared state once the values are valid


class Opening(NamedTuple):
    """The verdict on a start tag's attributes, with the state in which the content begins."""

    state: State | None  # None if the element has no type to be checked against
    faults: list[str]
    doubt: str | None = None
    links: Sequence[RoleValue] = ()


def is_plainly_valid(automaton: Automaton, declared: State, attributes: list[str]) -> bool:
    """The short path, for a tag that differs from an earlier one only in its values. False settles nothing."""
    plan = declared[GOVERNING].by_attributes.get(tuple(attributes[::2]))
    if plan is None or not plan.is_plain:
        return False
    for index, _, known, acceptor in plan.checks:
        if attributes[index] not in known and not acceptor.accepts(attributes[index]):
            return False
    if not (attributes and automaton.values.has_overflowed):  # once they have, values seldom repeat
        _remember(automaton, declared, attributes, declared)
    return True


def _remember(automaton: Automaton, declared: State, attributes: list[str], state: State) -> None:
    automaton.values.remember(declared[STARTS], tuple(attributes), sum(map(len, attributes)) // 2, state)


def with_its_type(automaton: Automaton, state: State, attributes: list[str], scope: Scope) -> Opening:
    """As far as xsi:type and xsi:nil go. No other attribute is looked at."""
    names, typed = attributes[::2], Opening(state, [])
    if XSI_TYPE in names or XSI_NIL in names:
        typed = _as_instructed(automaton, state, dict(zip(names, attributes[1::2], strict=True)), scope)
    if typed.state and ((governing := typed.state[GOVERNING]).type.abstract or governing.type.key == _ERROR):
        return Opening(None, typed.faults or [_needs_a_type(governing)])
    return typed


def plan_for(automaton: Automaton, governing: GoverningType, names: tuple[str, ...]) -> Plan:
    plan: Plan | None = governing.by_attributes.get(names)
    if plan is None:
        plan = _plan(automaton, governing, names)
        if automaton.reserve(1 + len(names)):
            governing.by_attributes[names] = plan
    return plan


def opening(automaton: Automaton, declared: State, state: State, attributes: list[str], scope: Scope) -> Opening:
    """`declared` is the first state of the element as it is declared, and `state` that after its alternatives."""
    if (typed := with_its_type(automaton, state, attributes, scope)).state is None:
        return typed
    state, governing = typed.state, typed.state[GOVERNING]
    plan = plan_for(automaton, governing, tuple(attributes[::2]))
    faults = typed.faults + plan.faults
    for index, datatype, known, acceptor in plan.checks:
        if (text := attributes[index]) in known or acceptor.accepts(text):
            continue
        if wanted := automaton.values.expected_for(text, datatype, known, scope):
            found = f"{governing.name} has {shown(attributes[index - 1])}={quoted(text)}"
            faults.append(f"{found}; expected {wanted}{near_value(text, datatype)}")
    if plan.can_be_remembered and not faults:
        _remember(automaton, declared, attributes, state)
    if not plan.linked:
        return Opening(state, faults, plan.doubt)
    links = [RoleValue(given.name, given.values, *given.found_in(attributes, scope)) for given in plan.linked]
    may_be_invalid = faults or any(given.offset is None for given in plan.linked)
    valid = [link for link in links if link.datatype.has(link.text, link.scope)] if may_be_invalid else links
    return Opening(state, faults, plan.doubt, valid)


def typed_attributes(names: Names, type: Type, written: Sequence[str]) -> list[Given]:
    """Each attribute with its declaration, followed by those that get a default."""
    values, found = names.schema.constraints.values, []
    is_skipping = type.other_attributes is not None and type.other_attributes.process == "skip"
    for index, name in enumerate(written):
        attribute = ALWAYS_ALLOWED.get(name) or names.attribute(type, name) or _UNTYPED
        is_skipped = is_skipping and attribute.place is None and name not in ALWAYS_ALLOWED
        found.append(Given(name, attribute, values(attribute.values), 2 * index + 1, is_skipped))
    present = set(map(names.key, written))
    for name, attribute in type.attributes.items():
        if attribute.default is not None and names.key(name) not in present:
            found.append(Given(name, attribute, values(attribute.values), None))
    return found


def _needs_a_type(governing: GoverningType) -> str:
    if governing.type.key == _ERROR:
        return f"{governing.name} has the type xs:error here, which nothing has"
    if governing.type.key == ANY_TYPE:
        return f"{governing.name} is not declared, and the wildcard that takes it is strict"
    return f"{governing.name} has an abstract type; expected xsi:type to name one that is not"


def _as_instructed(automaton: Automaton, declared: State, attributes: dict[str, str], scope: Scope) -> Opening:
    governing: GoverningType = declared[GOVERNING]
    element, type, faults = governing.element, governing.type, []
    if type is SKIPPED:
        return Opening(declared, [])
    if (written := attributes.get(XSI_TYPE)) is not None:
        named = _named_type(automaton, written.strip(XML_SPACE), scope)
        name = None if named else qualified_name(written.strip(XML_SPACE), scope)
        if name and automaton.names.is_unread(expanded(*name)):
            return Opening(None, [], automaton.names.doubt_about(expanded(*name)))
        if named is SKIPPED:
            return Opening(None, [])
        if named is None or not element.admits(named, type):
            why = "is blocked here" if named and named.steps_from(type) is not None else "does not derive from its own"
            why = why if named else "is not a type of the schema"
            return Opening(None, [f"{governing.name} has xsi:type={quoted(written)}, which {why}"])
        type = named
    nil = attributes.get(XSI_NIL, "false")
    is_nil = nil.strip(XML_SPACE) in ("true", "1")
    if XSI_NIL in attributes and not element.nillable:
        faults.append(f"{governing.name} has xsi:nil, but it is not nillable")
    elif not BUILT_IN["boolean"].has(nil):
        faults.append(f"{governing.name} has xsi:nil={quoted(nil)}; expected 'true' or 'false'")
    elif is_nil and element.is_fixed:
        faults.append(f"{governing.name} is nil, but it has a fixed value")
    # An element that nothing declares cannot be nil, though it may say so.
    return Opening(automaton.start(element, type, is_nil and element.is_declared), faults)


def _named_type(automaton: Automaton, written: str, scope: Scope) -> Type | None:
    assert automaton.schema.globals
    types, name = automaton.schema.globals.types, qualified_name(written, scope)
    if (found := types.get(expanded(*name)) if name else None) or not automaton.names.by_local_part:
        return found
    return next((type for key, type in reversed([*types.items()]) if local_part(key) == local_part(written)), None)


def _plan(automaton: Automaton, governing: GoverningType, names: tuple[str, ...]) -> Plan:
    schema, key = automaton.schema, automaton.names.key
    faults, checks = [], []
    for index, name in _to_check(automaton, names):
        if (attribute := automaton.names.attribute(governing.type, name)) is None:
            hint = near_name(name, governing.type.attributes)
            faults.append(f"{governing.name} may not have the attribute {shown(name)}{hint}")
        elif not (values := schema.constraints.values(attribute.values)).is_free:
            known, acceptor = automaton.values.texts_of(values), automaton.values.acceptor_of(values)
            checks.append(_Check(2 * index + 1, values, {} if known is None else known, acceptor))
    present = set(map(key, names))
    for name, attribute in governing.type.attributes.items():
        if attribute.required and key(name) not in present and not schema.ignores_attribute(name):
            faults.append(f"{governing.name} lacks the attribute {shown(name)}")
    unread = (name for _, name in _to_check(automaton, names) if automaton.names.lacks_attribute(governing.type, name))
    doubt = next(map(automaton.names.doubt_about, unread), None)
    typed = typed_attributes(automaton.names, governing.type, names) if schema.constraints.are_checked else []
    linked = [given for given in typed if given.values.roles and not schema.ignores_attribute(given.name)]
    needs_scope = XSI_TYPE in names or any(check.datatype.needs_scope for check in checks)
    needs_a_look = linked or doubt or governing.keys or governing.assertions or governing.element.must_derive_from
    can_be_remembered = not (needs_scope or needs_a_look or automaton.looks_at_every_tag)
    is_plain = can_be_remembered and not (faults or XSI_NIL in names or governing.element.alternatives)
    return Plan(faults, checks, linked, doubt, can_be_remembered, is_plain)


def _to_check(automaton: Automaton, names: tuple[str, ...]) -> Iterator[tuple[int, str]]:
    for index, name in enumerate(names):
        if not is_always_allowed(automaton.names, name) and not automaton.schema.ignores_attribute(name):
            yield index, name


def is_always_allowed(names: Names, name: str) -> bool:
    return name in ALWAYS_ALLOWED or (names.by_local_part and name.partition(":")[0] == "xmlns")
