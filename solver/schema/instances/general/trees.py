"""Witness documents. Unlike a `Tree`, they have namespaces, and text between their children."""

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from solver.base.errors import OutOfReach
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.schema.automata.patterns import Leaves
from solver.schema.automata.samples import TextItem as TextItem
from solver.xml.documents.names import XML, local_part, namespace_of
from solver.xml.documents.tree import escaped


class AttributeItem(NamedTuple):
    """An attribute. It is wild if a wildcard takes it."""

    name: str
    value: TextItem
    is_wild: bool = False


@dataclass(frozen=True, eq=False)
class ChildItem:
    """An element with its attributes, texts and children."""

    name: str
    items: tuple["Item", ...]
    is_wild: bool = False  # whether a wildcard takes it
    matched: Leaves | None = None  # no other element of the other side takes it; None if that has not been looked at


Item = AttributeItem | ChildItem | TextItem


def too_large() -> OutOfReach:
    return OutOfReach(f"a document that shows it would have more than {MAX_WITNESS_ELEMENTS:,} elements")


def to_xml(root: ChildItem) -> str:
    return "".join(_Writer().pieces(root, "", "\n")) + "\n"


class _Writer:
    def __init__(self) -> None:
        self._elements = 0

    def pieces(self, element: ChildItem, default: str, indent: str) -> list[str]:
        """`default` is the namespace in force. `indent` is empty within text, where white space would count."""
        self._elements += 1
        if self._elements > MAX_WITNESS_ELEMENTS:
            raise too_large()
        attributes = [item for item in element.items if isinstance(item, AttributeItem)]
        content = [
            item for item in element.items if isinstance(item, ChildItem) or (isinstance(item, TextItem) and item.text)
        ]
        values = [*[one.value for one in attributes], *[one for one in content if isinstance(one, TextItem)]]
        scope = {prefix: uri for value in (TextItem(""), *values) for prefix, uri in value.scope.items() if prefix}
        namespace = default if namespace_of(element.name) == XML else namespace_of(element.name)
        tag = _written(element.name, scope) if namespace_of(element.name) == XML else local_part(element.name)
        pairs = [
            (_written(name, scope), one.value.text) for name, one in zip(_distinct(attributes), attributes, strict=True)
        ]
        pairs += [(f"xmlns:{prefix}", uri) for prefix, uri in scope.items() if uri != XML]
        if namespace != default:
            pairs.insert(0, ("xmlns", namespace))
        pieces = [f"<{tag}", *[f' {name}="{escaped(text, in_quotes=True)}"' for name, text in pairs]]
        if not content:
            return [*pieces, "/>"]
        indent = "" if any(isinstance(item, TextItem) for item in content) else indent
        inner = f"{indent}  " if 0 < len(indent) < 80 else indent
        pieces.append(">")
        for item in content:
            pieces += (
                [escaped(item.text)] if isinstance(item, TextItem) else [inner, *self.pieces(item, namespace, inner)]
            )
        return [*pieces, f"{indent}</{tag}>"]


def _distinct(attributes: list[AttributeItem]) -> list[str]:
    """Several attributes of one wildcard come under one name."""
    names = [one.name for one in attributes]
    return [f"{name}{position}" if name in names[:position] else name for position, name in enumerate(names)]


def _written(name: str, scope: dict[str, str]) -> str:
    """With a prefix, which is added to the scope if it is new."""
    if not (namespace := namespace_of(name)):
        return name
    if not (prefixes := [prefix for prefix, uri in scope.items() if uri == namespace]):
        prefixes = [next(prefix for number in count(1) if (prefix := f"n{number}") not in scope)]
        scope[prefixes[0]] = namespace
    return f"{prefixes[0]}:{local_part(name)}"
