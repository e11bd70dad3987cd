"""XML documents as a stream of expat events, in one pass."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from xml.parsers import expat

from solver.base import deadline
from solver.base.errors import InputError, LimitError, warn
from solver.base.files import CHUNK, display_name, read_chunks
from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.documents.encoding import as_utf8
from solver.documents.entities import Entities, dtd_text, syntax_error
from solver.documents.tree import MARK, Tree

# XML text, its bytes, or a file. Path("-") is standard input.
Document = str | bytes | os.PathLike[str]
Progress = Callable[[int], None]


class Reader:
    """Feeds one document to handlers. `dtd` supplies entities if the document's own DTD is not at hand."""

    def __init__(self, document: Document | Tree, dtd: str | None = None, progress: Progress | None = None) -> None:
        self._document = document
        self._path = os.fspath(document) if isinstance(document, os.PathLike) else None
        self.name = "<text>" if self._path is None else display_name(self._path)
        self._dtd = dtd
        self._progress = progress
        self._has_external_dtd = False
        # Interning names would hash each one, also at end tags, where nobody looks at it.
        self._parser = expat.ParserCreate("utf-8", intern=None)

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    @property
    def column(self) -> int:
        return self._parser.CurrentColumnNumber + 1

    def too_deep(self) -> InputError:
        return LimitError(f"elements nest more than {MAX_DOCUMENT_DEPTH:,} deep", self.line, self.column, self.name)

    def read(
        self,
        start: Callable[[str, Any], None],
        end: Callable[[str], None],
        text: Callable[[str], None] | None = None,
        between_chunks: Callable[[], None] = lambda: None,
    ) -> None:
        """`start` gets the attributes as a flat list of names and values."""
        if isinstance(self._document, Tree):
            _replay(self._document, start, end, text)
            return
        parser = self._parser
        parser.ordered_attributes = parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        entities = self._entities()
        try:
            for chunk in self._chunks():
                deadline.check()
                parser.Parse(chunk, False)
                between_chunks()
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise syntax_error(error, self.name) from None
        finally:
            # The parser and its handlers refer to each other, which would keep its memory for the collector.
            entities.close()
            del self._parser

    def _chunks(self) -> Iterator[bytes]:
        document = self._document
        if isinstance(document, str):
            if "<" not in document and document.strip():
                raise InputError("this is not XML text; to name a file, pass a pathlib.Path", 1, 1, self.name)
            return _sliced(document.removeprefix("\ufeff").encode(errors="surrogatepass"))
        if isinstance(document, bytes):
            return as_utf8(_sliced(document), self.name)
        if self._path is None:
            raise InputError(f"expected XML text or a path, not {type(document).__name__}")
        return as_utf8(read_chunks(self._path, self._progress), self.name)

    def _entities(self) -> Entities:
        parser, unknown = self._parser, set[str]()

        def doctype(_: str, system: str | None, *__: object) -> None:
            self._has_external_dtd = bool(system)

        def missing(system: str) -> None:
            self._has_external_dtd |= bool(system)
            if self._dtd and len(entities.open) == 1:
                entities.include(dtd_text(Path(self._dtd)), Path(self._dtd))

        def skipped(name: str, is_parameter: bool) -> None:
            if not self._has_external_dtd and not is_parameter:
                raise entities.fault(f"not well-formed: undefined entity &{name};")
            if not is_parameter and not unknown:
                unknown.add(name)
                warn(f"{self.name}:{self.line}: no local DTD defines &{name}; so such entities are left out")

        entities = Entities(parser, self.name, missing)
        parser.StartDoctypeDeclHandler, parser.SkippedEntityHandler = doctype, skipped
        # Text has no folder, and so cannot make us open a file.
        parser.SetBase("" if self._path is None else str(Path(self._path).parent))
        parser.UseForeignDTD(bool(self._dtd))
        return entities


def _sliced(data: bytes) -> Iterator[bytes]:
    return (data[start : start + CHUNK] for start in range(0, len(data), CHUNK))


def _replay(
    tree: Tree,
    start: Callable[[str, Any], None],
    end: Callable[[str], None],
    text: Callable[[str], None] | None,
) -> None:
    for opens, element in tree.walk():
        deadline.check()
        if not opens:
            end(element.label)
            continue
        start(element.label, [MARK, "true"] if element.marked else [])
        if text and element.text:
            text(element.text)
