"""A first pass over a document, for the schemas that it names."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from html import unescape
from os.path import dirname
from typing import NamedTuple

from solver.base.errors import UnreadEntity
from solver.xml.documents.declarations import stop_watching, watch_declarations
from solver.xml.documents.names import XSI
from solver.xml.documents.reader import FileLine, Reader

_PSEUDO_ATTRIBUTE = re.compile(r"""([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


class Location(NamedTuple):
    """One pair of xsi:schemaLocation, or an xsi:noNamespaceSchemaLocation."""

    namespace: str
    written: str
    place: FileLine


class Model(NamedTuple):
    """An <?xml-model?>."""

    written: str
    language: str  # its schematypens or its type, if it has one
    place: FileLine


@dataclass
class Hints:
    """The xsi:schemaLocation hints of a document, its xml-model instructions, and whether it has a DTD."""

    root_namespace: str | None = None
    locations: dict[tuple[str, ...], Location] = field(default_factory=dict)
    models: list[Model] = field(default_factory=list)
    has_a_dtd: bool = False  # a DOCTYPE with nothing but entities is none


def hints_in(reader: Reader) -> Hints:
    """`reader` does not expand names, since a document under a DTD need not bind its prefixes."""
    hints, parser, prefixes = Hints(), reader.parser, set[str]()

    def start(name: str, flat: list[str]) -> None:
        if hints.root_namespace is None:
            prefix = name.rpartition(":")[0]
            hints.root_namespace = dict(_pairs(flat)).get(f"xmlns:{prefix}".rstrip(":"), "")
        if XSI in flat:
            prefixes.update(key.removeprefix("xmlns:") for key, text in _pairs(flat) if text == XSI)
        if prefixes:
            for key, text in _pairs(flat):
                if key.endswith("chemaLocation") and key.partition(":")[0] in prefixes:
                    for location in _locations(key.partition(":")[2], text, reader):
                        hints.locations.setdefault((*location[:2], dirname(location.place.file)), location)

    def instruction(target: str, data: str) -> None:
        given = {name: unescape(one or other) for name, one, other in _PSEUDO_ATTRIBUTE.findall(data)}
        # One with a group counts only for those who ask for that group.
        if target == "xml-model" and hints.root_namespace is None and not given.get("group"):
            if not given.get("href"):
                raise reader.fault("xml-model has no href")
            language = given.get("schematypens") or given.get("type", "")
            hints.models.append(Model(given["href"], language, reader.file_line(reader.line)))

    def doctype(root: str, system: str | None, *_: object) -> None:
        reader.entities.note_doctype(root, system)
        hints.has_a_dtd = bool(system)
        watch_declarations(parser, lambda _: setattr(hints, "has_a_dtd", True))

    parser.ProcessingInstructionHandler, parser.StartDoctypeDeclHandler = instruction, doctype
    parser.EndDoctypeDeclHandler = lambda: stop_watching(parser)
    with suppress(UnreadEntity):  # the validation stops there too
        reader.read(start, lambda _: None)
    return hints


def _pairs(flat: list[str]) -> "zip[tuple[str, str]]":
    return zip(flat[::2], flat[1::2], strict=True)


def _locations(attribute: str, text: str, reader: Reader) -> list[Location]:
    place = reader.file_line(reader.line)
    if attribute != "schemaLocation":
        return [Location("", text.strip(), place)] if attribute == "noNamespaceSchemaLocation" else []
    if len(words := text.split()) % 2:
        raise reader.fault(f"xsi:schemaLocation needs pairs of a namespace and a file, but ends with {words[-1]}")
    return [Location(namespace, written, place) for namespace, written in _pairs(words)]
