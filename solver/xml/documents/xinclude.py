"""A reader that resolves XInclude as it streams. It reads only local files, and adds no xml:base.

Each included file has a reader of its own, which runs inside the handler for its xi:include. The line numbers that this
reader gives have the number of their file in their high bits, so whoever keeps a line for later keeps its file too.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from solver.base import deadline
from solver.base.errors import InputError, LimitError, UnreadEntity, warn
from solver.base.files import address_of, display_name, marked_encoding, read_chunks, take_head, transcode
from solver.base.limits import FREE_INCLUDED_BYTES, LEAST_INCLUDED_BYTES, MAX_INCLUDE_DEPTH, MAX_INCLUDE_FACTOR
from solver.base.numbering import Numbering
from solver.xml.documents.encoding import codec_named
from solver.xml.documents.inclusions import Include, Includer, Selection, Sink
from solver.xml.documents.names import XML, XML_SPACE, expanded, local_part
from solver.xml.documents.pointers import Pointer, Search, parse_pointers
from solver.xml.documents.reader import FileLine, Reader
from solver.xml.documents.sources import Document, Held, can_be_reread, path_of

_LINE_BITS = 48
_XML_ID = (expanded(XML, "id"), "xml:id")
_ON_MARKUP = ("CommentHandler", "ProcessingInstructionHandler", "StartCdataSectionHandler")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_REMOTE = re.compile(r"(?!file:)[A-Za-z][-+.A-Za-z0-9]+:")


class _File(NamedTuple):
    """One that is being read."""

    reader: Reader
    document: Document | Held
    address: Path | None
    pointer: Pointer | None
    line_zero: int
    id_attributes: set[tuple[str, str]]  # by its DTD: the local names of an element and of its attribute


class _Position:
    """In place of a parser's. Only the main file's columns include padding."""

    def __init__(self, reader: "IncludingReader") -> None:
        self._reader = reader

    @property
    def CurrentLineNumber(self) -> int:
        return self._reader.line

    @property
    def CurrentColumnNumber(self) -> int:
        reader = self._reader
        return reader.parser.CurrentColumnNumber if reader.is_in_the_main_file else reader.column - 1


class _Output:
    """The last sink. It holds the result to one root, as no parser does."""

    def __init__(self, fault: Callable[[str], InputError]) -> None:
        self._fault, self._depth, self.has_a_root = fault, 0, False
        self.on_start: Callable[[str, Any], None]
        self.on_end: Callable[[str], None]
        self.on_text: Callable[[str], None] | None

    def start(self, name: str, attributes: list[str]) -> None:
        if not self._depth and self.has_a_root:
            raise self._fault("an xi:include at the root must give one element, and gives a second")
        self._depth, self.has_a_root = self._depth + 1, True
        self.on_start(name, attributes)

    def end(self, name: str) -> None:
        self._depth -= 1
        self.on_end(name)

    def text(self, text: str) -> None:
        if not self._depth and text.strip(XML_SPACE):
            raise self._fault("an xi:include at the root must give one element, and gives text")
        if self._depth and self.on_text:
            self.on_text(text)

    def markup(self, handle: Callable[[], object]) -> None:
        handle()


class IncludingReader(Reader):
    """`parser` and `entities` stay those of the main file. `line`, `column` and `scope` follow the includes."""

    resolves_includes = True

    def __init__(self, document: Document | Held, *arguments: Any) -> None:
        super().__init__(document, *arguments)
        self.position = _Position(self)
        self._output = _Output(self.fault)
        address = self._around.path and address_of(self._around.path)
        self._files = [_File(self, document, address, None, 0, set())]
        self._names = Numbering[str](key=str)
        self._names.number_of(self.name)
        self._sizes: dict[Path | None, int] = {}  # of each included file
        self._input_size = self._included_size = 0

    @property
    def is_in_the_main_file(self) -> bool:
        return len(self._files) == 1

    @property
    def line(self) -> int:
        return self._files[-1].line_zero + self._files[-1].reader.parser.CurrentLineNumber

    @property
    def column(self) -> int:
        return super().column if self.is_in_the_main_file else self._files[-1].reader.column

    def file_line(self, line: int) -> FileLine:
        """Counting back over included text can lead to a line before the first."""
        number = (line + (1 << _LINE_BITS - 1)) >> _LINE_BITS
        return FileLine(self._names[number], max(line - (number << _LINE_BITS), 1))

    def switch(self, start: Callable[[str, Any], None], end: Callable[[str], None]) -> None:
        self._output.on_start, self._output.on_end = start, end

    def switch_text(self, text: Callable[[str], None]) -> None:
        self.parser.buffer_text, self._output.on_text = False, text

    def read(
        self,
        start: Callable[[str, Any], None],
        end: Callable[[str], None],
        text: Callable[[str], None] | None = None,
        between_chunks: Callable[[], None] = lambda: None,
    ) -> None:
        self.switch(start, end)
        self._output.on_text, self._between_chunks = text, between_chunks
        self._on_markup = {name: handler for name in _ON_MARKUP if (handler := getattr(self.parser, name))}
        self._run(self, Includer(self._output, self._include, self.fault))
        if not self._output.has_a_root:
            raise self.fault("an xi:include at the root must give one element, and gives none")

    def _run(self, reader: Reader, sink: Sink) -> None:
        def relay(handler: Callable[..., object], *event: str) -> None:
            sink.markup(partial(handler, *event))

        for name, handler in self._on_markup.items():
            setattr(reader.parser, name, partial(relay, handler))
        Reader.read(reader, sink.start, sink.end, sink.text, self._between_chunks)

    def _include(self, include: Include, sink: Sink) -> InputError | None:
        """The error is one that a fallback makes up for. Any other is raised."""
        pointers = self._pointers_of(include)
        self.before_an_include()
        if (document := self._resource(include)) is None:
            return self._not_at_hand(include.href)
        if include.is_text:
            self._include_text(document, include.encoding, sink)
            return None
        if any(self._include_xml(document, pointer, sink) for pointer in pointers):
            return None
        what = "an ID is an xml:id, or an attribute that the file's DTD declares as one"
        hint = f"; {what}" if any(pointer and pointer.id for pointer in pointers) else ""
        return self.fault(f"the pointer {include.pointer} finds no element in {include.href or 'this file'}{hint}")

    def _pointers_of(self, include: Include) -> list[Pointer | None]:
        try:
            return [None] if include.pointer is None else [*parse_pointers(include.pointer)]
        except InputError as error:
            raise self.fault(error.message) from None

    def _resource(self, include: Include) -> Document | Held | None:
        own = self._files[-1]
        if not include.href and not include.is_text:
            if not can_be_reread(own.document):
                raise self.fault("a document on a pipe cannot include a part of itself")
            return own.document
        if (path := path_of(own.document)) is None:
            raise self.fault("text cannot include a file: pass a pathlib.Path")
        open_entities = own.reader.entities.open
        holder = Path(open_entities[-1][1] if len(open_entities) > 1 else path)
        found = self._around.known.locate(include.href or holder.name, None, holder.parent)
        if found is None or found.is_namesake:
            return None
        return found.path.absolute() if str(found.path) == "-" else found.path

    def _not_at_hand(self, href: str) -> InputError:
        if not _REMOTE.match(href):
            return self.fault(f"it includes {href}, which is not on this machine or in an XML catalog")
        if self.entities.warns:
            warn(f"{self.file_line(self.line)}: {href} is not fetched")  # a fallback would hide that
        return self.fault(f"it includes {href}, which no XML catalog maps to a local file")

    def _include_text(self, document: Document | Held, encoding: str | None, sink: Sink) -> None:
        assert isinstance(document, Path)
        name, chunks, size = display_name(document), read_chunks(document), 0
        marked, mark = marked_encoding(head := take_head(chunks, 4))
        codec = codec_named(encoding) if encoding and not mark else marked or "utf-8"
        if codec is None:
            raise self.fault(f"unknown encoding {encoding!r}")
        for chunk in transcode(head[mark:], chunks, codec, name):
            deadline.check()
            if forbidden := _NOT_XML.search(text := chunk.decode()):
                raise self.fault(f"it includes {name}, whose character U+{ord(forbidden[0]):04X} XML forbids")
            size += len(chunk)
            if text:
                sink.text(text)
                self._between_chunks()
        self._charge(address_of(document), size)

    def _include_xml(self, document: Document | Held, pointer: Pointer | None, sink: Sink) -> bool:
        """False if the pointer finds nothing. It sees another file with its includes resolved, and its own without."""
        search = pointer and Search(pointer, self._ids_of)
        file = self._opened(document, pointer)
        if search and file.address != self._files[-1].address:
            includer = Includer(Selection(sink, search), self._include, self.fault)
        else:
            includer = Includer(sink, self._include, self.fault, search)
        with self._inside(file):
            self._run(file.reader, includer)
        self._charge(file.address, file.reader.size)
        if search is None or search.has_found:
            return True
        if pointer and pointer.id and (doctype := file.reader.entities.doctype) and doctype.unread:
            raise UnreadEntity(f"the ID {pointer.id} may be declared in a DTD that was not read: {doctype.unread[0]}")
        return False

    def _opened(self, document: Document | Held, pointer: Pointer | None) -> _File:
        path = path_of(document)
        address = None if path is None else address_of(Path(path))
        if (address, pointer) in (keys := [(file.address, file.pointer) for file in self._files]):
            circle = [file.reader.name for file in self._files[keys.index((address, pointer)) :]]
            raise self.fault(f"the includes run in a circle: {' -> '.join([*circle, circle[0]])}")
        if len(self._files) > MAX_INCLUDE_DEPTH:
            raise self.fault(f"files include each other more than {MAX_INCLUDE_DEPTH} deep", LimitError)
        _, dtd, load_entities, known = self._around
        if dtd and pointer and pointer.id:
            dtd = replace(dtd, is_needed_whole=True)  # it says which attributes are IDs
        reader = Reader(document, dtd, None, self._namespaces, load_entities, known)
        reader.follow_prefixes(self.scope)
        reader.needs_whole_attributes = self.needs_whole_attributes
        reader.parser.specified_attributes = self.parser.specified_attributes
        reader.entities.inherit_from(self.entities)
        line_zero = self._names.number_of(reader.name) << _LINE_BITS
        file = _File(reader, document, address, pointer, line_zero, set())

        def declared(element: str, attribute: str, type: str, *_: object) -> None:
            if type == "ID":
                file.id_attributes.add((local_part(element), local_part(attribute)))

        reader.parser.AttlistDeclHandler = declared
        return file

    @contextmanager
    def _inside(self, file: _File) -> Iterator[None]:
        """No prefix of the including file holds there."""
        outer = dict(self.scope)
        self.scope.clear()
        self.scope["xml"] = XML
        self._files.append(file)
        try:
            yield
        finally:
            self._files.pop()
        self.scope.clear()
        self.scope.update(outer)

    def _ids_of(self, element: str, attributes: list[str]) -> list[str]:
        declared, pairs = self._files[-1].id_attributes, zip(attributes[::2], attributes[1::2], strict=True)
        return [
            value.strip(" ")
            for name, value in pairs
            if name in _XML_ID or (declared and (local_part(element), local_part(name)) in declared)
        ]

    def _charge(self, address: Path | None, size: int) -> None:
        """A few small files that each include the next several times would be read without end."""
        self._input_size += size - self._sizes.get(address, 0)
        self._sizes[address] = size
        self._included_size += max(size, LEAST_INCLUDED_BYTES)
        known_input = self._input_size + sum(file.reader.size for file in self._files)
        if self._included_size > max(FREE_INCLUDED_BYTES, MAX_INCLUDE_FACTOR * known_input):
            limit = f"more than {FREE_INCLUDED_BYTES >> 20} MiB and more than {MAX_INCLUDE_FACTOR:,} times the input"
            raise self.fault(f"includes expand to {limit}", LimitError)
