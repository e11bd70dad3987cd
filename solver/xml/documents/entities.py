"""Entities for expat: their declarations, and the local files of a DTD."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote_to_bytes
from xml.parsers import expat

from solver.base import deadline
from solver.base.errors import InputError, LimitError, warn
from solver.base.files import decode_lines, display_name, read_chunks
from solver.xml.documents.catalog import Located, locate
from solver.xml.documents.encoding import as_utf8, declared_encoding
from solver.xml.documents.nesting import TOO_DEEP, Nesting
from solver.xml.documents.padding import NO_PADDING, Padding
from solver.xml.documents.recent import Recent

_MOST_NESTED_FILES = 50
_ENTITY_OR_SPACE = re.compile(r"""(<!ENTITY\s+[^\s%]+\s+)("[^"]*"|'[^']*')|\xa0""")
_OPEN_REFERENCE = re.compile(rb"&[-#.:\w\x80-\xff]*\Z")
_CODES = expat.errors.codes


class TooMuchExpansion(LimitError):
    """expat's guard against entities that multiply has tripped."""


class External(NamedTuple):
    """An entity that lies in a file of its own."""

    system: str
    public: str | None
    folder: Path | None  # of the file that declares it

    def __str__(self) -> str:
        literal = f"'{self.system}'" if '"' in self.system else f'"{self.system}"'
        return f'PUBLIC "{self.public}" {literal}' if self.public else f"SYSTEM {literal}"


def syntax_error(
    error: expat.ExpatError, source: str | None, padding: Padding = NO_PADDING, before: bytes = b""
) -> InputError:
    """`before` is the text that leads up to the error, as far as that is at hand."""
    column = padding.column_without(error.lineno, error.offset + 1)
    cause = expat.errors.messages.get(error.code, str(error))
    if error.code == _CODES[expat.errors.XML_ERROR_NO_MEMORY]:
        raise MemoryError
    if "amplification" in cause:
        message = "entities expand to more than 8 MiB and more than 100 times the input"
        return TooMuchExpansion(message, error.lineno, column, source)
    if error.code == _CODES[expat.errors.XML_ERROR_INVALID_TOKEN]:
        cause = _why_invalid(before)
    return InputError(f"not well-formed: {cause}", error.lineno, column, source)


def _why_invalid(before: bytes) -> str:
    if _OPEN_REFERENCE.search(before):
        return "an & that starts no reference; for the character itself, write &amp;"
    if before.endswith(b"<"):
        return "a < that starts no tag; for the character itself, write &lt;"
    return "a character that XML forbids here, or bytes in another encoding than the one declared (UTF-8 if none)"


def base_of(path: Path) -> str:
    """The folder, as expat can carry it: it takes only valid Unicode, which a file name need not be."""
    return quote(os.fsencode(path.parent))


def _folder_of(base: str | None) -> Path | None:
    return Path(os.fsdecode(unquote_to_bytes(base))) if base else None


def dtd_text(path: Path, data: bytes | None = None) -> str:
    """`data` is the file's content, if that has been read already."""
    data, source = b"".join(read_chunks(path)) if data is None else data, str(path)
    chunks = as_utf8(iter([data]), source) if declared_encoding(data, source) else iter([data])
    text = "\n".join(decode_lines(chunks, source))
    if "\xa0" not in text:
        return text
    # A DTD pasted from a web page has non-breaking spaces. Only in a general entity's value are they text.
    return _ENTITY_OR_SPACE.sub(lambda match: (match[1] or " ").replace("\xa0", " ") + (match[2] or ""), text)


class Entities:
    """Takes over a parser's external references. `missing` is told of each file that isn't there."""

    def __init__(self, parser: expat.XMLParserType, source: str, missing: Callable[[str], None]) -> None:
        self.open: list[tuple[expat.XMLParserType, str]] = [(parser, source)]
        self._missing = missing
        self._nesting = Nesting()
        self._sizes: dict[str, int] = {}  # of each file that has been included
        self.general: dict[str, str] = {}  # the replacement texts of internal entities
        self.external: dict[str, External] = {}
        self.unparsed: set[str] = set()
        self.on_unparsed: Callable[[str], None] = lambda notation: None
        self.has_parameters = False
        self.padding = NO_PADDING  # of the outermost file
        parser.EntityDeclHandler = self._declared
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.ExternalEntityRefHandler = self._external

    def fault(self, message: str, kind: type[InputError] = InputError) -> InputError:
        """An error at the place that is being read."""
        parser, source = self.open[-1]
        line, column = parser.CurrentLineNumber, parser.CurrentColumnNumber + 1
        return kind(message, line, self.padding.column_without(line, column) if len(self.open) == 1 else column, source)

    def size_of_files(self) -> int:
        return sum(self._sizes.values())

    def missing_file(self, system: str) -> InputError:
        return self.fault(f"it includes {system}, which is not on this machine or in an XML catalog")

    def undefined(self, name: str) -> InputError:
        return self.fault(f"the parameter entity %{name}; is not defined")

    def _declared(self, name: str, is_parameter: bool, value: str | None, *source: str | None) -> None:
        base, system, public, notation = source
        self.has_parameters |= bool(is_parameter)
        if not self._nesting.admits(("%" if is_parameter else "&") + name, value or ""):
            raise self.fault(TOO_DEEP, LimitError)
        if value is not None and not is_parameter:
            self.general[name] = value
        elif notation:
            self.unparsed.add(name)
            self.on_unparsed(notation)
        elif system is not None and not is_parameter:
            self.external[name] = External(system, public, _folder_of(base))

    def _external(self, context: str | None, base: str | None, system: str | None, public: str | None) -> int:
        folder = _folder_of(base)
        if context is not None:
            self._read_general(External(system or "", public, folder), context)
        elif folder and system and (found := self._locate(system, public, folder)):
            self._warn_of_namesake(found, system)
            self.include(self._text_of(found.path), found.path)
        else:
            self._missing(system or "")
        return 1

    def _warn_of_namesake(self, found: Located, system: str) -> None:
        if found.is_namesake:
            parser, source = self.open[-1]
            warn(f"{source}:{parser.CurrentLineNumber}: {found.in_place_of(system)}")

    def _locate(self, system: str, public: str | None, folder: Path) -> Located | None:
        return locate(system, public, folder)

    def _text_of(self, path: Path) -> str:
        return dtd_text(path)

    def _read_general(self, entity: External, context: str) -> None:
        """Only the content of a document refers to one, and a DTD on its own has no such content."""

    def include(self, text: str, path: Path | None) -> None:
        """Read declarations. With no path, they can refer to no other file."""
        data = text.encode(errors="surrogatepass")
        self._sizes[os.path.realpath(path) if path else ""] = len(data)
        self._parse([data], path, None)

    def _parse(self, chunks: Iterable[bytes], path: Path | None, context: str | None) -> None:
        if len(self.open) > _MOST_NESTED_FILES:
            kind = "DTD files" if context is None else "external entities"
            raise self.fault(f"{kind} include each other more than {_MOST_NESTED_FILES} deep", LimitError)
        source = display_name(path or "<text>")
        parser = self.open[-1][0].ExternalEntityParserCreate(context, "utf-8")
        parser.SetBase(base_of(path) if path else "")
        self.open.append((parser, source))
        recent = Recent()
        try:
            for chunk in chunks:
                deadline.check()
                recent.add(chunk)
                parser.Parse(chunk, False)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise syntax_error(error, source, before=recent.before(parser.ErrorByteIndex)) from None
        finally:
            self.open.pop()

    def close(self) -> None:
        self.open.clear()
