"""External entities for expat. Local DTD files are read; general entities never are."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote, unquote_to_bytes
from xml.parsers import expat

from solver.base import deadline
from solver.base.errors import InputError, LimitError, warn
from solver.base.files import decode_lines, read_chunks
from solver.documents.catalog import locate
from solver.documents.encoding import as_utf8, declared_encoding

_MOST_NESTED_FILES = 50
_ENTITY_OR_SPACE = re.compile(r"""(<!ENTITY\s+[^\s%]+\s+)("[^"]*"|'[^']*')|\xa0""")
_CODES = expat.errors.codes


def syntax_error(error: expat.ExpatError, source: str | None) -> InputError:
    cause = expat.errors.messages.get(error.code, str(error))
    if error.code == _CODES[expat.errors.XML_ERROR_NO_MEMORY]:
        raise MemoryError
    if "amplification" in cause:
        message = "entities expand to more than 8 MiB and more than 100 times the input"
        return LimitError(message, error.lineno, error.offset + 1, source)
    if error.code == _CODES[expat.errors.XML_ERROR_INVALID_TOKEN]:
        cause = "a character that XML forbids here, or bytes in another encoding than the one declared (UTF-8 if none)"
    return InputError(f"not well-formed: {cause}", error.lineno, error.offset + 1, source)


def base_of(path: Path) -> str:
    """The folder, as expat can carry it: it takes only valid Unicode, which a file name need not be."""
    return quote(os.fsencode(path.parent))


def dtd_text(path: Path, data: bytes | None = None) -> str:
    """`data` is the file's content, if that has been read already."""
    data, source = b"".join(read_chunks(path)) if data is None else data, str(path)
    chunks = as_utf8(iter([data]), source) if declared_encoding(data, source) else iter([data])
    text = "\n".join(decode_lines(chunks, source))
    # A DTD pasted from a web page has non-breaking spaces. Only in a general entity's value are they text.
    return _ENTITY_OR_SPACE.sub(lambda match: (match[1] or " ").replace("\xa0", " ") + (match[2] or ""), text)


class Entities:
    """Takes over a parser's external references. `missing` is told of each file that isn't there."""

    def __init__(self, parser: expat.XMLParserType, source: str, missing: Callable[[str], None]) -> None:
        self.open: list[tuple[expat.XMLParserType, str]] = [(parser, source)]
        self._missing = missing
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.ExternalEntityRefHandler = self._external

    def fault(self, message: str, kind: type[InputError] = InputError) -> InputError:
        """An error at the place that is being read."""
        parser, source = self.open[-1]
        return kind(message, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1, source)

    def missing_file(self, system: str) -> InputError:
        return self.fault(f"it includes {system}, which is not on this machine or in an XML catalog")

    def undefined(self, name: str) -> InputError:
        return self.fault(f"the parameter entity %{name}; is not defined")

    def _external(self, context: str | None, base: str | None, system: str | None, public: str | None) -> int:
        if context is not None:
            warn(f"{self.open[0][1]}: the external entity {system} is not read")
        elif base and system and (path := locate(system, public, Path(os.fsdecode(unquote_to_bytes(base))))):
            self.include(dtd_text(path), path)
        else:
            self._missing(system or "")
        return 1

    def include(self, text: str, path: Path | None) -> None:
        """Read declarations. With no path, they can refer to no other file."""
        deadline.check()
        if len(self.open) > _MOST_NESTED_FILES:
            raise self.fault(f"DTD files include each other more than {_MOST_NESTED_FILES} deep", LimitError)
        source = str(path or "<text>")
        parser = self.open[-1][0].ExternalEntityParserCreate(None, "utf-8")
        parser.SetBase(base_of(path) if path else "")
        self.open.append((parser, source))
        try:
            parser.Parse(text.encode(errors="surrogatepass"), True)
        except expat.ExpatError as error:
            raise syntax_error(error, source) from None
        finally:
            self.open.pop()

    def close(self) -> None:
        self.open.clear()
