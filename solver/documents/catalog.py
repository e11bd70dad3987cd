"""Find the local file that an external identifier stands for. Nothing is ever fetched."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from xml.etree import ElementTree

_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_ELSEWHERE = re.compile(r"[A-Za-z][-+.A-Za-z0-9]*:|[/\\]")


def locate(system: str, public: str | None, folder: Path) -> Path | None:
    """As written; else through the XML catalogs; else, for a URL or another machine's path, in `folder`."""
    return next((path for path in _candidates(system, public, folder) if os.path.isfile(path)), None)


def _candidates(system: str, public: str | None, folder: Path) -> Iterator[Path]:
    written = system.replace("\\", "/")
    if not written.startswith("//"):  # on Windows, that would be a network share
        yield from (_local(written) if written.startswith("file:") else (folder / written, folder / unquote(written)))
    seen: set[str] = set()
    for catalog in os.environ.get("XML_CATALOG_FILES", "/etc/xml/catalog").split():
        uri = catalog if catalog.startswith("file:") else Path(catalog).absolute().as_uri()
        for found in _look_up(uri, system, " ".join((public or "").split()), seen):
            yield from _local(found)
    if _ELSEWHERE.match(system):
        yield folder / written.rpartition("/")[2]


def _local(uri: str) -> Iterator[Path]:
    from urllib.request import url2pathname

    try:
        parts = urlsplit(uri)
    except ValueError:
        return
    if parts.scheme == "file" and parts.netloc in ("", "localhost"):
        yield Path(url2pathname(parts.path))


def _look_up(catalog: str, system: str, public: str, seen: set[str]) -> Iterator[str]:
    """The addresses that an OASIS catalog, and those that it refers to, give for the identifiers."""
    if catalog in seen:
        return
    seen.add(catalog)
    further = []
    for kind, entry, base in _entries(catalog):
        start = entry.get("systemIdStartString") or entry.get("publicIdStartString") or "\0"
        if (
            (kind == "system" and entry.get("systemId") == system)
            or (kind == "public" and entry.get("publicId") == public)
            or (kind == "systemSuffix" and system.endswith(entry.get("systemIdSuffix", "\0")))
        ):
            yield urljoin(base, entry.get("uri", ""))
        elif kind == "rewriteSystem" and system.startswith(start):
            yield urljoin(base, entry.get("rewritePrefix", "") + system.removeprefix(start))
        elif kind == "nextCatalog" or {"delegateSystem": system, "delegatePublic": public}.get(kind, "").startswith(
            start
        ):
            further.append(urljoin(base, entry.get("catalog", "")))
    for other in further:
        yield from _look_up(other, system, public, seen)


def _entries(catalog: str) -> Iterator[tuple[str, dict[str, str], str]]:
    try:
        stack = [(ElementTree.parse(path).getroot(), catalog) for path in _local(catalog)]
    except (OSError, ElementTree.ParseError):
        return  # the standard asks that an unusable catalog be passed over
    while stack:
        element, base = stack.pop()
        base = urljoin(base, element.get(_XML_BASE, ""))
        yield element.tag.rpartition("}")[2], element.attrib, base
        stack.extend((child, base) for child in reversed(element))
