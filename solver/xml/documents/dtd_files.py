"""Read a DTD on its own, with no document around it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar
from xml.parsers import expat

from solver.xml.documents.entities import Entities, External, TooMuchExpansion, dtd_text, syntax_error

_T = TypeVar("_T")
_Watch = Callable[[expat.XMLParserType, Entities], _T]


def read_dtd(text: str, path: Path | None, watch: _Watch[_T]) -> _T:
    """`watch` sets its handlers on the parser. What it returns is handed back once all has been read.

    expat counts a DTD's own files as expansion of the document. So the document that stands in is padded to their
    size. The size of the modules is known only once the guard has tripped, and the DTD is then read again.
    """
    padding = len(text) + 1  # with none at all, the guard of expat before 2.6.2 never trips
    while True:
        parser, entities = _parser_for(text, path)
        watcher = watch(parser, entities)
        try:
            _parse(parser, padding, entities.open[0][1])
        except TooMuchExpansion:
            if (size := entities.size_of_files()) <= padding:
                raise
            padding = size
        else:
            return watcher
        finally:
            entities.close()


def _parse(parser: expat.XMLParserType, padding: int, source: str) -> None:
    try:
        parser.Parse(b" " * padding + b"<document/>", True)
    except expat.ExpatError as error:
        raise syntax_error(error, source) from None


def _parser_for(text: str, path: Path | None) -> tuple[expat.XMLParserType, Entities]:
    parser = expat.ParserCreate("utf-8")

    def missing(system: str) -> None:
        if system:
            raise entities.missing_file(system)
        entities.include(text, path)

    def skipped(name: str, _: bool) -> None:
        raise entities.undefined(name)

    entities = Entities(parser, str(path or "<text>"), missing)
    parser.SkippedEntityHandler = skipped
    parser.UseForeignDTD(True)
    return parser, entities


@dataclass(frozen=True, eq=False)
class Supplier:
    """A schema's DTD, as far as documents need it."""

    path: Path
    general: Mapping[str, str]
    external: Mapping[str, External]
    is_needed_whole: bool = False  # and not only for its entities

    @classmethod
    def read(cls, path: Path) -> "Supplier":
        entities = read_dtd(dtd_text(path), path, lambda _, entities: entities)
        return cls(path, entities.general, entities.external)

    @cached_property
    def declarations(self) -> str:
        """Of its general entities. They are far shorter than the whole."""
        values = (entity_declaration(name, value) for name, value in self.general.items())
        return "\n".join([*values, *(f"<!ENTITY {name} {where}>" for name, where in self.external.items())])


def entity_declaration(name: str, text: str) -> str:
    escaped = re.sub('[&%"\r]', lambda match: f"&#{ord(match[0])};", text)
    return f'<!ENTITY {name} "{escaped}">'
