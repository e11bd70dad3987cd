"""The syntax of XInclude 1.0 (W3C 2006), as filters on a stream of events. xinclude.py opens the files."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, Protocol
from urllib.parse import urljoin

from solver.base.errors import InputError
from solver.xml.documents.catalog import with_base
from solver.xml.documents.names import SEPARATOR, XINCLUDE, XML, expanded
from solver.xml.documents.pointers import Search

_XML_BASE = (expanded(XML, "base"), "xml:base")
_HAS_A_SCHEME = re.compile(r"[A-Za-z][-+.A-Za-z0-9]*:")


class Sink(Protocol):
    """Whatever takes the events of a document."""

    def start(self, name: str, attributes: list[str]) -> None: ...

    def end(self, name: str) -> None: ...

    def text(self, text: str) -> None: ...

    def markup(self, handle: Callable[[], object]) -> None:
        """A comment, an instruction or the start of a CDATA section. The last sink calls `handle`."""


class Include(NamedTuple):
    """What an xi:include asks for."""

    href: str  # with xml:base applied; empty for the document itself
    is_text: bool
    pointer: str | None
    encoding: str | None


class _Role(Enum):
    CONTENT = auto()
    INCLUDE = auto()
    FALLBACK = auto()  # one that is used: its content passes, and its tags do not
    IGNORED = auto()


@dataclass(slots=True)
class _Open:
    role: _Role
    base: str
    prefixes: frozenset[str]  # those of XInclude, where the parser does not expand names
    failure: InputError | None = None  # of an xi:include
    has_a_fallback: bool = False


class Includer:
    """Passes the events of one file on, with each xi:include replaced.

    `include` sends a resource to the sink, or else returns why it is not at hand. With `search`, only that element is
    passed on. `fault` makes an error at the current tag.
    """

    def __init__(
        self,
        sink: Sink,
        include: Callable[[Include, Sink], InputError | None],
        fault: Callable[[str], InputError],
        search: Search | None = None,
    ) -> None:
        self._sink, self._include, self._fault, self._search = sink, include, fault, search
        # A DTD may bind xi by a default, which is not seen here.
        self._open = [_Open(_Role.IGNORED if search else _Role.CONTENT, "", frozenset(["xi"]))]

    def start(self, name: str, attributes: list[str]) -> None:
        parent = self._open[-1]
        self._open.append(element := _Open(_Role.IGNORED, parent.base, parent.prefixes))
        if attributes:
            _inherit(element, attributes)
        is_target = self._search is not None and self._search.is_target(name, attributes)
        if parent.role is _Role.IGNORED and not is_target:
            return
        local = _name_in_xinclude(name, element.prefixes)
        if parent.role is _Role.INCLUDE:
            element.role = self._role_in_an_include(parent, local)
        elif local == "fallback":
            raise self._fault("xi:fallback may stand only directly in xi:include")
        elif local == "include":
            element.role = _Role.INCLUDE
            element.failure = self._include(self._request(element.base, attributes), self._sink)
        else:
            element.role = _Role.CONTENT
            self._sink.start(name, attributes)

    def _role_in_an_include(self, include: _Open, local: str | None) -> _Role:
        if local is None:
            return _Role.IGNORED
        if local != "fallback" or include.has_a_fallback:
            raise self._fault("of XInclude's elements, xi:include may contain only one xi:fallback")
        include.has_a_fallback = True
        return _Role.FALLBACK if include.failure else _Role.IGNORED

    def _request(self, base: str, attributes: list[str]) -> Include:
        given = dict(zip(attributes[::2], attributes[1::2], strict=True))
        href, parse, pointer = given.get("href", ""), given.get("parse", "xml"), given.get("xpointer")
        if parse not in ("xml", "text"):
            raise self._fault(f"xi:include has parse={parse!r}; expected 'xml' or 'text'")
        if "#" in href:
            raise self._fault("the href of xi:include may not have a #; write the pointer in the attribute xpointer")
        if "fragid" in given:
            raise self._fault("the attribute fragid is of XInclude 1.1, which is not supported")
        if parse == "text" and pointer is not None:
            raise self._fault("xi:include cannot have both parse='text' and xpointer")
        if parse == "xml" and not href and pointer is None:
            raise self._fault("xi:include needs href or xpointer")
        return Include(href and _joined(base, href), parse == "text", pointer, given.get("encoding"))

    def end(self, name: str) -> None:
        element = self._open.pop()
        if self._search:
            self._search.leave()
        if element.role is _Role.CONTENT:
            self._sink.end(name)
        elif element.failure and not element.has_a_fallback:
            raise element.failure

    def text(self, text: str) -> None:
        if self._passes_content():
            self._sink.text(text)

    def markup(self, handle: Callable[[], object]) -> None:
        if self._passes_content():
            self._sink.markup(handle)

    def _passes_content(self) -> bool:
        return self._open[-1].role in (_Role.CONTENT, _Role.FALLBACK)


def _inherit(element: _Open, attributes: list[str]) -> None:
    for name, value in zip(attributes[::2], attributes[1::2], strict=True):
        if name in _XML_BASE:
            element.base = _joined(element.base, value)
        elif name == "xmlns" or name.startswith("xmlns:"):
            prefix = {name.partition(":")[2]}
            element.prefixes = element.prefixes | prefix if value in XINCLUDE else element.prefixes - prefix


def _name_in_xinclude(name: str, prefixes: frozenset[str]) -> str | None:
    namespace, is_expanded, local = name.rpartition(SEPARATOR)
    if is_expanded:
        return local if namespace in XINCLUDE else None
    prefix, _, local = name.rpartition(":")
    return local if prefix in prefixes else None


def _joined(base: str, reference: str) -> str:
    """Under a base that is a URL, the result is a whole URL with no `..`, which a catalog can match."""
    if _HAS_A_SCHEME.match(reference) or not _HAS_A_SCHEME.match(base):
        return with_base(base, reference)
    try:
        return urljoin(base, reference)
    except ValueError:
        return base


class Selection:
    """Passes on one element of a stream."""

    def __init__(self, sink: Sink, search: Search) -> None:
        self._sink, self._search = sink, search
        self._depth = 0  # within that element

    def start(self, name: str, attributes: list[str]) -> None:
        if self._search.is_target(name, attributes) or self._depth:
            self._depth += 1
            self._sink.start(name, attributes)

    def end(self, name: str) -> None:
        self._search.leave()
        if self._depth:
            self._depth -= 1
            self._sink.end(name)

    def text(self, text: str) -> None:
        if self._depth:
            self._sink.text(text)

    def markup(self, handle: Callable[[], object]) -> None:
        if self._depth:
            self._sink.markup(handle)
