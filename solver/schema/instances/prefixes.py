"""Namespace declarations for a witness."""

from solver.schema.instances.values import ValueSlot
from solver.schema.model.aspects import ATTRIBUTES
from solver.schema.model.declarations import Element
from solver.schema.model.schema import Schema
from solver.schema.validation.single_type.attributes import XSI_TYPE
from solver.xml.datatypes.prefixes import scope_for
from solver.xml.datatypes.primitives import Scope
from solver.xml.datatypes.samples import samples
from solver.xml.documents.names import XML, XSI, local_part, namespace_of, shown
from solver.xml.documents.tree import Tree


def declare_namespaces(root: Tree, slots: list[ValueSlot], schema: Schema, prefixed: bool, bindings: Scope) -> None:
    """Gives the document its written names, and binds each prefix that they or its values use."""
    if schema.globals or schema.grammar:
        qualified = [slot for slot in slots if slot.datatype.needs_scope and slot.value]
        _bind_prefixes_in_values(qualified)
        _write_prefixes(root, prefixed or bool(qualified))
    else:
        _bind_prefixes(root, schema, bindings)


def _write_prefixes(root: Tree, prefixed: bool) -> None:
    """Turn expanded names into written ones. The root's namespace is the default, unless a name has none."""
    elements = [element for opens, element in root.walk() if opens]
    types = [element.attributes[XSI_TYPE] or "" for element in elements if XSI_TYPE in element.attributes]
    namespaces = {namespace_of(name) for name in (*types, *(element.label for element in elements))}
    default = "" if prefixed or "" in namespaces else namespace_of(root.label)
    prefixes: dict[str, str] = {}

    def written(name: str, bare: str) -> str:
        if (namespace := namespace_of(name)) in ("", bare):
            return local_part(name) if namespace else name
        prefix = "xml" if namespace == XML else prefixes.setdefault(namespace, f"n{len(prefixes) + 1}")
        if namespace == XSI:
            prefix = prefixes[XSI] = "xsi"
        return f"{prefix}:{local_part(name)}"

    for element in elements:
        element.label = written(element.label, default)
        element.attributes = {
            written(name, ""): written(value or "", default) if name == XSI_TYPE else value
            for name, value in element.attributes.items()
        }
    declarations = {f"xmlns:{prefix}": namespace for namespace, prefix in prefixes.items()}
    root.attributes = {**({"xmlns": default} if default else {}), **declarations, **root.attributes}


def _bind_prefixes_in_values(slots: list[ValueSlot]) -> None:
    """Declares the prefixes that QName values use, on the elements that hold them."""
    for slot in slots:
        scope, prefixes = scope_for(slot.datatype), [name.rpartition(":")[0] for name in (slot.value or "").split()]
        slot.element.attributes |= {f"xmlns:{one}": scope[one] for one in prefixes if one in scope and one != "xml"}


def _bind_prefixes(root: Tree, schema: Schema, bindings: Scope) -> None:
    """Names are as written here. Binding their prefixes lets any XML tool read the witness.

    A DTD says which elements may have the binding. Where none may, it goes on the root, unless that would be a fault.
    """
    unbound: set[str] = set()
    ancestors: list[Tree] = []
    root.attributes |= {"xmlns": bindings[""]} if "" in bindings else {}
    for opens, element in root.walk():
        if not opens:
            ancestors.pop()
            continue
        ancestors.append(element)
        element.attributes = {shown(name): value for name, value in element.attributes.items()}
        prefixes = {name.partition(":")[0] for name in (element.label, *element.attributes) if ":" in name}
        for prefix in sorted(prefixes - {"", "xml", "xmlns"}):
            if not _bound_within(ancestors, f"xmlns:{prefix}", schema, bindings.get(prefix, f"urn:prefix:{prefix}")):
                unbound.add(prefix)
    if not schema.declarations or not schema.checks(ATTRIBUTES):
        for index, prefix in enumerate(sorted(unbound), 1):
            root.attributes[f"xmlns:{prefix}"] = bindings.get(prefix, f"urn:prefix:{index}")


def _bound_within(ancestors: list[Tree], binding: str, schema: Schema, name: str) -> bool:
    for ancestor in ancestors if schema.declarations else ():
        declared = schema.declarations.get(ancestor.label)
        if isinstance(declared, Element) and (attribute := declared.type.attributes.get(binding)):
            values = attribute.values
            ancestor.attributes.setdefault(binding, name if values.has(name) else next(samples(values), name))
            return True
    return False
