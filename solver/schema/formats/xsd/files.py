"""The files of an XSD, read by our own reader and written out clean for `xmlschema`.

So they may be in any encoding, compressed or on a pipe, and every reference is resolved here, to a local file or to an
error. Each element gets a number, which leads back to its line.
"""

from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

import xmlschema
from xmlschema.locations import FALLBACK_LOCATIONS

from solver.base import deadline
from solver.base.errors import InputError, LimitError, UnreadEntity
from solver.base.limits import MAX_XSD_DEPTH
from solver.datatypes.primitives import Scope
from solver.documents.catalog import cataloged, locate
from solver.documents.names import XSD, expanded, in_braces, local_part, namespace_of
from solver.documents.reader import Reader
from solver.schema.formats.refusals import RELAX_NG
from solver.schema.model.declarations import Place

_REFERS = {expanded(XSD, name) for name in ("import", "include", "redefine", "override")}
_PROSE = {expanded(XSD, name) for name in ("documentation", "appinfo")}
_ASSERTS = {expanded(XSD, name) for name in ("assert", "assertion")}
_VERSIONING = "http://www.w3.org/2007/XMLSchema-versioning"
_NUMBERING = "urn:ure:place"
_BUNDLED = Path(xmlschema.__file__).resolve().parent


class Origin(NamedTuple):
    place: Place
    scope: Scope


class Files:
    def __init__(self) -> None:
        self.as_named: dict[Path, Path] = {}  # from a resolved path to the one that messages show
        self.speaks_of_versions = self.has_assertions = False
        self._origins: list[Origin] = []

    def origin(self, element: ElementTree.Element | None) -> Origin | None:
        number = None if element is None else element.get(f"{{{_NUMBERING}}}number")
        return None if number is None else self._origins[int(number)]

    def cleaned(self, reader: Reader, path: Path | None) -> bytes:
        """Prose is left out, since it is most of a large schema."""
        pieces: list[str] = []
        tags: list[str] = []
        scopes, depth_in_prose = [dict(reader.scope)], 0

        def start(name: str, flat: list[str]) -> None:
            nonlocal depth_in_prose
            if depth_in_prose:
                depth_in_prose += 1
                return
            deadline.check()
            if len(tags) == MAX_XSD_DEPTH:
                raise reader.fault(f"the elements of an XSD nest more than {MAX_XSD_DEPTH} deep", LimitError)
            attributes = dict(zip(flat[::2], flat[1::2], strict=True))
            if not tags:
                _check_root(name, reader)
            elif len(tags) == 1 and name in _REFERS and not (path and _BUNDLED in path.parents):
                self._point_to_a_file(local_part(name), attributes, path, reader)
            self.speaks_of_versions |= _VERSIONING in map(namespace_of, attributes)
            self.has_assertions |= name in _ASSERTS
            bindings = {_binding(p): uri for p, uri in reader.scope.items() if scopes[-1].get(p) != uri}
            scopes.append(dict(reader.scope) if bindings else scopes[-1])
            written = {_written(key, reader.scope, is_attribute=True): value for key, value in attributes.items()}
            # The schema for schemas allows foreign attributes everywhere but on a group in xs:all.
            is_closed = local_part(name) == "group" and local_part(tags[-1]) == "all"
            written |= bindings | ({} if is_closed else {"ure.place:number": str(len(self._origins))})
            written |= {} if tags else {"xmlns:ure.place": _NUMBERING}
            self._origins.append(Origin(Place(reader.name, reader.line), scopes[-1]))
            tags.append(_written(name, reader.scope, is_attribute=False))
            pieces.append(f"<{tags[-1]}{''.join(f' {key}={quoteattr(value)}' for key, value in written.items())}>")
            depth_in_prose = int(name in _PROSE)

        def end(_: str) -> None:
            nonlocal depth_in_prose
            depth_in_prose = max(depth_in_prose - 1, 0)
            if not depth_in_prose:
                scopes.pop()
                pieces.append(f"</{tags.pop()}>")

        def text(characters: str) -> None:
            if not depth_in_prose and characters.strip():
                raise reader.fault(f"not a valid XSD: {tags[-1]} has text in it")

        reader.needs_whole_attributes, reader.entities.is_in_prose = True, lambda: depth_in_prose > 0
        try:
            reader.read(start, end, text)
        except UnreadEntity as gap:
            raise InputError(str(gap)) from None
        return "".join(pieces).encode()

    def _point_to_a_file(self, verb: str, attributes: dict[str, str], path: Path | None, reader: Reader) -> None:
        written, namespace = attributes.pop("schemaLocation", "").strip(), attributes.get("namespace", "")
        found = locate(written, None, path.parent) if written and path else None
        # A catalog may know an import by its namespace alone.
        if found := found or (cataloged(namespace) if namespace and path else None):
            self.as_named[found.resolve()] = found
            attributes["schemaLocation"] = found.resolve().as_uri()
        elif written and namespace not in FALLBACK_LOCATIONS:
            where = "is not on this machine or in an XML catalog" if path else "text cannot do: pass a pathlib.Path"
            raise reader.fault(f"it {verb}s {written}, which {where}")


def _binding(prefix: str) -> str:
    return f"xmlns:{prefix}" if prefix else "xmlns"


def _written(name: str, scope: Scope, is_attribute: bool) -> str:
    if not (namespace := namespace_of(name)):
        return name
    prefix = next(prefix for prefix, uri in scope.items() if uri == namespace and (prefix or not is_attribute))
    return f"{prefix}:{local_part(name)}" if prefix else local_part(name)


def _check_root(name: str, reader: Reader) -> None:
    if name.startswith("http://relaxng.org/ns/structure/"):
        raise reader.fault(RELAX_NG)
    if name != expanded(XSD, "schema"):
        raise reader.fault(f"this is not a schema: its root is {in_braces(name)}, and an XSD's is {{{XSD}}}schema")
