"""XML documents as a stream of expat events, in one pass."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, Protocol
from xml.parsers import expat

from solver.base import deadline
from solver.base.errors import InputError, LimitError, warn
from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.xml.documents.attribute_entities import MAY_NEED_A_DEFINITION, with_whole_values
from solver.xml.documents.declarations import ElementDeclaration, stop_watching, watch_declarations
from solver.xml.documents.doctype import DocumentEntities, KnownFiles, Surroundings
from solver.xml.documents.dtd_files import Supplier
from solver.xml.documents.entities import syntax_error
from solver.xml.documents.feeding import feed, release
from solver.xml.documents.names import SEPARATOR, XINCLUDE, XML
from solver.xml.documents.padding import padded, padding_for
from solver.xml.documents.prolog import read_prolog
from solver.xml.documents.recent import Recent
from solver.xml.documents.sources import Document, Held, Progress, chunks_of, name_of, path_of
from solver.xml.documents.tree import MARK, Tree

_INCLUDE_TAG = re.compile(rb"<(?:[^\s<>:]+:)?include\s[^<>]*?\b(?:href|xpointer)\s*=")


class FileLine(NamedTuple):
    """A line of the document, or of a file that it includes."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Position(Protocol):
    """Where a reader is, in expat's terms. It is for handlers that cannot spare a call for each tag."""

    @property
    def CurrentLineNumber(self) -> int: ...

    @property
    def CurrentColumnNumber(self) -> int: ...


class Reader:
    """Feeds one document to handlers. `dtd` supplies entities if the document's own DTD is not at hand.

    With `namespaces`, names are expanded, and `scope` has the prefixes that are bound at the current tag.
    """

    resolves_includes = False

    def __init__(
        self,
        document: Document | Held | Tree,
        dtd: Supplier | None = None,
        progress: Progress | None = None,
        namespaces: bool = False,
        load_entities: bool = False,
        known_files: KnownFiles | None = None,
    ) -> None:
        self._document, self.name = document, name_of(document)
        self._namespaces = namespaces
        self.size = 0  # in bytes, so far
        self.before_an_include: Callable[[], None] = lambda: None
        self.needs_whole_attributes = self._looks_at_tags = False
        # What is done before the first chunk that has a pattern. It spares other documents a slower handler.
        self.once_seen: dict[re.Pattern[bytes], Callable[[], None]] = {}
        self._progress = progress
        path = None if (source := path_of(document)) is None else Path(source)
        self._around = Surroundings(path, dtd, load_entities, known_files or KnownFiles())
        # Interning names would hash each one, also at end tags, where nobody looks at it.
        self.parser = expat.ParserCreate("utf-8", SEPARATOR if namespaces else None, intern=None)
        self.entities = DocumentEntities(self.parser, self.name, self._around)
        self.position: Position = self.parser
        self.follow_prefixes({"xml": XML})

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber

    @property
    def column(self) -> int:
        return self.entities.padding.column_without(self.line, self.parser.CurrentColumnNumber + 1)

    @property
    def offset(self) -> int:
        """In the bytes of the document as UTF-8."""
        return self.parser.CurrentByteIndex - self.entities.padding.size

    def fault(self, message: str, kind: type[InputError] = InputError) -> InputError:
        file, line = self.file_line(self.line)
        return kind(message, line, self.column, file)

    def file_line(self, line: int) -> FileLine:
        """What one of this reader's line numbers stands for."""
        return FileLine(self.name, line)

    def line_in_words(self, line: int, seen_from: int) -> str:
        """For a message that is about another line."""
        file, number = self.file_line(line)
        return f"line {number}" if file == self.file_line(seen_from).file else f"line {number} of {file}"

    def is_at_an_unresolved_include(self) -> bool:
        if self.resolves_includes or not (tag := _INCLUDE_TAG.match(self.parser.GetInputContext() or b"")):
            return False
        prefix = tag[0][1:].split()[0].decode(errors="replace").rpartition(":")[0]
        return self.scope.get(prefix) in XINCLUDE if self._namespaces else bool(prefix) or b"XInclude" in tag[0]

    def too_deep(self) -> InputError:
        return self.fault(f"elements nest more than {MAX_DOCUMENT_DEPTH:,} deep", LimitError)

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
        parser = self.parser
        parser.ordered_attributes = parser.buffer_text = True
        parser.CharacterDataHandler, recent = text, Recent()
        self._set_handlers(start, end)
        if self.needs_whole_attributes:
            self.once_seen[MAY_NEED_A_DEFINITION] = self._look_at_tags
        try:
            for chunk in self._with_padding(self._counted(chunks_of(self._document, self._progress))):
                for pattern in [pattern for pattern in self.once_seen if pattern.search(chunk)]:
                    self.once_seen.pop(pattern)()
                recent.add(chunk)
                feed(parser, chunk)
                between_chunks()
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            before = recent.before(parser.ErrorByteIndex)
            raise syntax_error(error, self.name, self.entities.padding, before) from None
        finally:
            release(parser, self.entities)
            self.once_seen.clear()
            del self._handlers

    def _look_at_tags(self) -> None:
        self._looks_at_tags = True
        self._set_handlers(*self._handlers)

    def switch(self, start: Callable[[str, Any], None], end: Callable[[str], None]) -> None:
        """Other handlers for the tags from here on."""
        self._set_handlers(start, end)

    def switch_text(self, text: Callable[[str], None]) -> None:
        """Another handler for the text from here on. It gets each reference as an event of its own."""
        self.parser.buffer_text, self.parser.CharacterDataHandler = False, text

    def _set_handlers(self, start: Callable[[str, Any], None], end: Callable[[str], None]) -> None:
        self._handlers = start, end
        if self._looks_at_tags:
            start = with_whole_values(start, self.entities)
        for parser, _ in self.entities.open:
            parser.StartElementHandler, parser.EndElementHandler = start, end

    def _counted(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self.size += len(chunk)
            yield chunk

    def _with_padding(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        if not (self._around.path or self._around.dtd):
            return chunks
        head, size = read_prolog(chunks, self.name, self._around)
        self.entities.padding = padding_for(head, size)
        return chain(padded(head, size), chunks)

    def warn_of_own_declarations(self) -> None:
        """For a caller that has a schema of its own."""
        parser, warned = self.parser, False

        def declared(declaration: ElementDeclaration) -> None:
            nonlocal warned
            if len(self.entities.open) == 1 and not warned:
                warned = self.entities.has_warned = True
                place = f"{self.name}:{self.line}"
                warn(f"{place}: the DOCTYPE declares {declaration.name}, which was not used; --doctype would use it")

        def doctype(root: str, system: str | None, _: object, has_internal_subset: int) -> None:
            self.entities.note_doctype(root, system)
            if has_internal_subset:
                watch_declarations(parser, declared)

        parser.StartDoctypeDeclHandler = doctype
        parser.EndDoctypeDeclHandler = lambda: stop_watching(parser)

    def follow_prefixes(self, scope: dict[str, str]) -> None:
        """In this table, which becomes `scope`."""
        self.scope, shadowed = scope, defaultdict[str, list[str | None]](list)

        def bind(prefix: str | None, namespace: str | None) -> None:
            shadowed[prefix or ""].append(scope.get(prefix or ""))
            scope[prefix or ""] = namespace or ""

        def unbind(prefix: str | None) -> None:
            del scope[prefix or ""]
            if (earlier := shadowed[prefix or ""].pop()) is not None:
                scope[prefix or ""] = earlier

        self.parser.StartNamespaceDeclHandler, self.parser.EndNamespaceDeclHandler = bind, unbind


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
