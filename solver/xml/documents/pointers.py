"""XPointer (W3C 2003), as far as XInclude requires it: shorthand pointers and the element() scheme."""

import re
from collections.abc import Callable
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.phrases import clipped
from solver.expr.names import valid_prefix

_PART = re.compile(r"\s*element\(([^()/]*)((?:/[1-9][0-9]{0,17})*)\)\s*")
_SCHEME = re.compile(r"\s*([^\s()]+)\(")


class Pointer(NamedTuple):
    """An element: from the one with this ID, or from the document, down to the nth child at each step."""

    id: str | None
    steps: tuple[int, ...]


def parse_pointers(text: str) -> list[Pointer]:
    """Of several, the first that finds an element counts."""
    if _is_a_name(text.strip()):
        return [Pointer(text.strip(), ())]
    pointers: list[Pointer] = []
    at = 0
    while (part := _PART.match(text, at)) and (_is_a_name(part[1]) if part[1] else part[2]):
        pointers.append(Pointer(part[1] or None, tuple(map(int, part[2].split("/")[1:]))))
        at = part.end()
    if pointers and at == len(text):
        return pointers
    if (scheme := _SCHEME.match(text, at)) and scheme[1] != "element":
        raise InputError(f"pointers of the scheme {clipped(scheme[1])}() are not supported; use an ID or element()")
    raise InputError(f"{clipped(text)!r} is no pointer; expected an ID, or a form such as element(/1/2)")


def _is_a_name(text: str) -> bool:
    return 0 < valid_prefix(text) == len(text) and ":" not in text


class Search:
    """For a pointer's element, among the tags of a document. `ids_of` gives the IDs in a start tag."""

    def __init__(self, pointer: Pointer, ids_of: Callable[[str, list[str]], list[str]]) -> None:
        self._pointer, self._ids_of = pointer, ids_of
        self._children = [0]  # so far, of the document and of each open element
        self._anchor = None if pointer.id else 0  # the depth at which the steps start
        self._is_over = self.has_found = False

    def is_target(self, name: str, attributes: list[str]) -> bool:
        """To be called at each start tag."""
        self._children[-1] += 1
        self._children.append(0)
        depth = len(self._children) - 1
        if self._anchor is None and self._pointer.id in self._ids_of(name, attributes):
            self._anchor = depth
        if self._is_over or self._anchor is None or depth != self._anchor + len(self._pointer.steps):
            return False
        self._is_over = self.has_found = tuple(self._children[self._anchor : depth]) == self._pointer.steps
        return self.has_found

    def leave(self) -> None:
        """To be called at each end tag."""
        self._children.pop()
        self._is_over |= len(self._children) == self._anchor
