"""OASIS XML Catalogs 1.1: find the local file that an external identifier stands for. Nothing is ever fetched."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, unquote_to_bytes, urljoin, urlsplit
from xml.etree import ElementTree
from xml.parsers import expat

from solver.base import footprint
from solver.base.errors import InputError
from solver.base.files import address_of, as_read, display_name, is_file, read_chunks
from solver.base.revisions import Stored, at_the_revision_of
from solver.xml.documents.encoding import as_utf8
from solver.xml.documents.nesting import guarded_parser

_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_CATALOG = "urn:oasis:names:tc:entity:xmlns:xml:catalog"
_PUBLIC_URN = "urn:publicid:"
_UNWRAPPING = str.maketrans({"+": " ", ":": "//", ";": "::"})
_ABSOLUTE = re.compile(r"[A-Za-z][-+.A-Za-z0-9]*:|/")
_ELSEWHERE = re.compile(r"[A-Za-z][-+.A-Za-z0-9]*:|[/\\]")


class Located(NamedTuple):
    """The local file that an identifier was resolved to."""

    path: Path
    is_namesake: bool = False  # nothing leads to it but the last part of the address

    def in_place_of(self, written: str) -> str:
        return f"{written} is not at hand, so {display_name(self.path)} is read in its place"


def with_base(base: str, address: str) -> str:
    """Under an xml:base. `urljoin` would drop a `..` at the start of a relative one."""
    if not address or _ABSOLUTE.match(address):
        return address or base
    return base[: base.rfind("/") + 1] + address


def locate(system: str, public: str | None, folder: Path) -> Located | None:
    """As written; else through the XML catalogs; else, for a URL or another machine's path, in `folder`."""
    found = _first_file(_candidates(system, public, folder), folder)
    if found and (recording := footprint.current()):
        is_relative = found.is_namesake or not _ELSEWHERE.match(system)
        recording.links.append(
            footprint.ResolvedLocation(system, str(address_of(found.path)), is_relative, found.is_namesake)
        )
    return found


def _first_file(candidates: Iterable[Located], folder: Path) -> Located | None:
    with at_the_revision_of(folder):
        return next((found._replace(path=as_read(found.path)) for found in candidates if is_file(found.path)), None)


def locate_below(top: Path | None, system: str, public: str | None, folder: Path | None) -> Located | None:
    """Like `locate`, but only a file that a catalog names, or that lies in or below `top` once links are followed."""
    named = [*_named_by_catalogs(system, public)]
    for found in _candidates(system, public, folder) if folder else named:
        path = found.path
        if is_file(path) and (found in named or (top and path.resolve().is_relative_to(top.resolve()))):
            return found
    return None


def _candidates(system: str, public: str | None, folder: Path) -> Iterator[Located]:
    written = system.replace("\\", "/")
    if written.startswith("file:"):
        yield from map(Located, local_paths(written))
    elif not written.startswith("//"):  # on Windows, that would be a network share
        spellings = dict.fromkeys([written, unquote(written)])
        yield from (Located(_as_an_address(folder, spelling)) for spelling in spellings)
        yield from (Located(folder / spelling) for spelling in spellings)
    yield from _named_by_catalogs(system, public)
    if _ELSEWHERE.match(system):
        yield Located(folder / written.rpartition("/")[2], is_namesake=True)


def _as_an_address(folder: Path, written: str) -> Path:
    """In an address, `..` takes off the name before it (RFC 3986). The system would follow a link of that name."""
    if Stored.at(folder) or ".." not in written:
        return folder / written  # a revision reads `..` in that way too
    return Path(os.path.normpath(folder / written))


def _named_by_catalogs(system: str, public: str | None) -> Iterator[Located]:
    identifiers = {} if _is_wrapped(system) else {_SYSTEM: _normalized(system)}
    if public or _is_wrapped(system):
        identifiers[_PUBLIC] = _unwrapped(public or system)
    yield from map(Located, _from_catalogs(identifiers))
    yield from map(Located, _from_catalogs(_as_uri(system)))


def cataloged(uri: str, folder: Path) -> Path | None:
    """Through the catalogs alone, for a file in `folder`."""
    found = _first_file(map(Located, _from_catalogs(_as_uri(uri))), folder)
    return found.path if found else None


def _as_uri(uri: str) -> "dict[_Kinds, str]":
    return {_PUBLIC: _unwrapped(uri)} if _is_wrapped(uri) else {_URI: _normalized(uri)}


def _is_wrapped(identifier: str) -> bool:
    return identifier.lower().startswith(_PUBLIC_URN)


def _unwrapped(public: str) -> str:
    """A public identifier may be written as a URN (RFC 3151)."""
    return _normalized(public[len(_PUBLIC_URN) :].translate(_UNWRAPPING) if _is_wrapped(public) else public)


def _from_catalogs(identifiers: "dict[_Kinds, str]") -> Iterator[Path]:
    listed = os.environ.get("XML_CATALOG_FILES", "/etc/xml/catalog")
    for catalog in [listed] if os.path.isfile(listed) else listed.split():  # one path may have spaces in it
        uri = catalog if catalog.startswith("file:") else Path(catalog).absolute().as_uri()
        for found in _look_up(uri, identifiers, set()):
            yield from local_paths(found)


def local_paths(uri: str) -> Iterator[Path]:
    """The one that a `file:` address names, or none."""
    try:
        parts = urlsplit(uri)
    except ValueError:
        return
    if parts.scheme == "file" and parts.netloc in ("", "localhost"):
        yield Path(_on_windows(parts.path) if os.name == "nt" else os.fsdecode(unquote_to_bytes(parts.path)))


def _on_windows(path: str) -> str:
    from urllib.request import url2pathname  # slow to load

    return url2pathname(path)


class _Entry(NamedTuple):
    kind: str
    attributes: dict[str, str]
    base: str
    prefers_public: bool  # whether it counts even where a system identifier is given too

    def address(self, attribute: str, ending: str = "") -> str:
        return urljoin(self.base, self.attributes.get(attribute, "") + ending)


class _Kinds(NamedTuple):
    """The entries that speak of one kind of identifier, and their attributes."""

    exact: str
    exact_key: str
    rewrite: str | None
    suffix: str | None
    suffix_key: str
    delegate: str
    start_key: str


_SYSTEM = _Kinds(
    "system", "systemId", "rewriteSystem", "systemSuffix", "systemIdSuffix", "delegateSystem", "systemIdStartString"
)
_PUBLIC = _Kinds("public", "publicId", None, None, "", "delegatePublic", "publicIdStartString")
_URI = _Kinds("uri", "name", "rewriteURI", "uriSuffix", "uriSuffix", "delegateURI", "uriStartString")


def _look_up(catalog: str, identifiers: dict[_Kinds, str], seen: set[object]) -> Iterator[str]:
    """The addresses that a catalog gives, best first, in the order of OASIS XML Catalogs, 7.1.2 and 7.2.2."""
    if (visit := (catalog, *identifiers)) in seen:
        return
    seen.add(visit)
    entries = _entries(catalog)
    for kinds, wanted in identifiers.items():
        usable = [e for e in entries if kinds is not _PUBLIC or _SYSTEM not in identifiers or e.prefers_public]
        yield from (e.address("uri") for e, _ in _longest_first(usable, kinds.exact, kinds.exact_key, wanted.__eq__))
        for entry, start in _longest_first(usable, kinds.rewrite, kinds.start_key, wanted.startswith):
            yield entry.address("rewritePrefix", wanted.removeprefix(start))
        yield from (
            e.address("uri") for e, _ in _longest_first(usable, kinds.suffix, kinds.suffix_key, wanted.endswith)
        )
        if delegates := _longest_first(usable, kinds.delegate, kinds.start_key, wanted.startswith):
            for entry, _ in delegates:
                yield from _look_up(entry.address("catalog"), {kinds: wanted}, seen)
            return
    for entry in entries:
        if entry.kind == "nextCatalog":
            yield from _look_up(entry.address("catalog"), identifiers, seen)


def _longest_first(
    entries: list[_Entry], kind: str | None, key: str, matches: Callable[[str], bool]
) -> list[tuple[_Entry, str]]:
    keyed = [(entry, _normalized(entry.attributes.get(key, ""))) for entry in entries if entry.kind == kind]
    return sorted(((entry, text) for entry, text in keyed if text and matches(text)), key=lambda pair: -len(pair[1]))


def _normalized(identifier: str) -> str:
    return " ".join(unquote(identifier).split())


def _entries(catalog: str) -> list[_Entry]:
    for path in filter(is_file, local_paths(catalog)):
        with suppress(InputError, ElementTree.ParseError):  # the standard asks that an unusable one be passed over
            return _parsed(b"".join(as_utf8(read_chunks(path), str(path))), catalog)
    return []


@lru_cache(32)
def _parsed(text: bytes, catalog: str) -> list[_Entry]:
    root = _tree(text)
    ours = f"{{{_CATALOG}" if root.tag.startswith("{") else ""
    entries, stack = [], [(root, _Entry("", {}, catalog, prefers_public=True))]
    while stack:
        element, parent = stack.pop()
        if element.tag.rpartition("}")[0] != ours:
            continue  # with all that is in it, as section 6.1 asks
        prefers_public = {"public": True, "system": False}.get(element.get("prefer", ""), parent.prefers_public)
        base = urljoin(parent.base, element.get(_XML_BASE, ""))
        entries.append(entry := _Entry(element.tag.rpartition("}")[2], element.attrib, base, prefers_public))
        stack.extend((child, entry) for child in reversed(element))
    return entries


def _tree(text: bytes) -> ElementTree.Element:
    """ElementTree's parser has no bound on entities, so one that has goes first."""
    with suppress(expat.ExpatError):  # ElementTree reports the same
        guarded_parser("utf-8").Parse(text, True)
    return ElementTree.fromstring(text, ElementTree.XMLParser(encoding="utf-8"))
