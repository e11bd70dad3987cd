"""Union and intersection of attribute wildcards (XSD 1.1 Structures, section 3.10.6).

A type's xs:anyAttribute is put together from its own, its groups' and its base's.

This goes by the schema's text, since `xmlschema` loses some namespaces when it joins two wildcards.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import reduce
from typing import Any

from solver.schema.formats.xsd.nodes import XsdNode
from solver.schema.formats.xsd.simple_types import built_in_name
from solver.schema.model.declarations import Wildcard
from solver.schema.model.name_classes import NameClass
from solver.xml.documents.names import in_braces

_DEFINED = "##defined"


def attribute_holder(type: XsdNode) -> XsdNode:
    """The node whose children are the attributes of a complex type."""
    contents = type.all("simpleContent", "complexContent")
    return next((step for content in contents for step in content.all("extension", "restriction")), type)


class AttributeWildcards:
    """Works out the unions and intersections of attribute wildcards for the types of one schema."""

    def __init__(self, node_of: Callable[[Any], XsdNode | None], global_attributes: Iterable[str]) -> None:
        self._node_of, self._defined = node_of, frozenset(global_attributes)
        self._known: dict[int, Wildcard | None] = {}  # by the identity of a type or a group

    def of(self, type: Any) -> Wildcard | None:
        """The type's complete wildcard, with `##defined` spelt out as names. None if it has none."""
        if (wildcard := self._of_type(type)) and _DEFINED in wildcard.excluded:
            return replace(wildcard, excluded=wildcard.excluded - {_DEFINED} | self._defined)
        return wildcard

    def _of_type(self, type: Any) -> Wildcard | None:
        if not type.is_complex() or (node := self._node_of(type.elem)) is None:
            return Wildcard("lax") if built_in_name(type) == "anyType" else None
        if id(type) not in self._known:
            holder = attribute_holder(node)
            parts = [self._within(holder, type)]
            if (group := type.schema.default_attributes) is not None and type.default_attributes_apply:
                parts.append(self._of_group(group))
            own = _common(parts)
            inherited = self._of_type(type.base_type) if holder.tag == "extension" else None
            self._known[id(type)] = _union(own, inherited) if own and inherited else own or inherited
        return self._known[id(type)]

    def _of_group(self, group: Any) -> Wildcard | None:
        if id(group) not in self._known:
            self._known[id(group)] = None  # in XSD 1.1, groups may refer to each other
            node = self._node_of(group.elem)
            self._known[id(group)] = self._within(node, group) if node else None
        return self._known[id(group)]

    def _within(self, holder: XsdNode, component: Any) -> Wildcard | None:
        own = [_as_written(node, component.target_namespace) for node in holder.all("anyAttribute")]
        return _common([*own, *map(self._of_group, _groups(holder, component))])


def _groups(holder: XsdNode, component: Any) -> Iterator[Any]:
    groups = component.maps.attribute_groups
    for node in holder.all("attributeGroup"):
        names = (in_braces(node.resolved(node.get("ref"), chameleon)) for chameleon in ("", component.target_namespace))
        for name in [name for name in names if name in groups][:1]:
            # In a redefinition, its own name means the earlier group.
            is_redefined = name == component.name and component.redefine is not None and holder.tag == "attributeGroup"
            yield component.redefine if is_redefined else groups[name]


def _as_written(node: XsdNode, target: str) -> Wildcard:
    written = node.attributes.get("notNamespace", node.attributes.get("namespace", "##any")).split()
    meanings = {"##any": [], "##other": ["", target], "##local": [""], "##targetNamespace": [target]}
    namespaces = frozenset(namespace for word in written for namespace in meanings.get(word, [word]))
    negated = "notNamespace" in node.attributes or written in (["##any"], ["##other"])
    excluded = frozenset(word if word == _DEFINED else node.resolved(word) for word in node.get("notQName").split())
    process: Any = node.get("processContents") or "strict"
    return Wildcard(process, namespaces, negated, excluded)


def _common(wildcards: list[Wildcard | None]) -> Wildcard | None:
    """The first says how an attribute is checked."""
    present = [wildcard for wildcard in wildcards if wildcard]
    return reduce(_intersection, present) if present else None


def _intersection(one: Wildcard, other: Wildcard) -> Wildcard:
    joined = _joined(one, other, NameClass.intersection)
    return replace(joined, excluded=one.excluded | other.excluded)


def _union(one: Wildcard, other: Wildcard) -> Wildcard:
    named = (one.excluded | other.excluded) - {_DEFINED}
    excluded = {name for name in named if not (one.names.has(name) or other.names.has(name))}
    return replace(_joined(one, other, NameClass.union), excluded=(one.excluded & other.excluded).union(excluded))


def _joined(one: Wildcard, other: Wildcard, operation: Callable[[NameClass, NameClass], NameClass]) -> Wildcard:
    names = operation(one.names, other.names)
    return Wildcard(one.process, names.namespaces, names.has_others)
