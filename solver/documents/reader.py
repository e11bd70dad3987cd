"""XML documents as a stream of expat events, in one pass."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from solver.base import deadline
from solver.base.errors import InputError, LimitError, UnreadEntity, warn
from solver.base.files import CHUNK, FilePath, display_name, read_chunks
from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.documents.catalog import locate_below
from solver.documents.declarations import ElementDeclaration, stop_watching, watch_declarations
from solver.documents.dtd_files import general_entities
from solver.documents.encoding import as_utf8
from solver.documents.entities import Entities, base_of, dtd_text, syntax_error
from solver.documents.names import SEPARATOR, XML
from solver.documents.tree import MARK, Tree

# XML text, its bytes, or a file. Path("-") is standard input.
Document = str | bytes | os.PathLike[str]
Progress = Callable[[int], None]


class Doctype(NamedTuple):
    root: str
    unread: list[InputError]  # why parts of its DTD could not be read


class Reader:
    """Feeds one document to handlers. `dtd` supplies entities if the document's own DTD is not at hand.

    With `namespaces`, names are expanded, and `scope` has the prefixes that are bound at the current tag.
    """

    def __init__(
        self,
        document: Document | Tree,
        dtd: str | None = None,
        progress: Progress | None = None,
        namespaces: bool = False,
        stands_for: FilePath | None = None,
        load_entities: bool = False,
    ) -> None:
        """`stands_for` is the file that the document's bytes came from."""
        self._document = document
        source = document if isinstance(document, os.PathLike) else stands_for
        self._path = None if source is None else os.fspath(source)
        self.name = "<text>" if self._path is None else display_name(self._path)
        self.doctype: Doctype | None = None
        self.scope = {"xml": XML}
        # Whether an entity that is left out at this place would change a value that is checked.
        self.needs_all_text: Callable[[], bool] = lambda: False
        self._dtd = dtd
        self._progress = progress
        self._load_entities = load_entities
        self._has_external_dtd = False
        # Interning names would hash each one, also at end tags, where nobody looks at it.
        self.parser = expat.ParserCreate("utf-8", SEPARATOR if namespaces else None, intern=None)
        self.entities = self._entities()
        self._follow_prefixes()

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber

    @property
    def column(self) -> int:
        return self.parser.CurrentColumnNumber + 1

    def fault(self, message: str, kind: type[InputError] = InputError) -> InputError:
        return kind(message, self.line, self.column, self.name)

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
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        try:
            for chunk in self._chunks():
                deadline.check()
                # From 2.6, expat may sit on a tag until more arrives. A short chunk means that no more is waiting.
                if hasattr(parser, "SetReparseDeferralEnabled"):
                    parser.SetReparseDeferralEnabled(len(chunk) >= CHUNK)
                parser.Parse(chunk, False)
                between_chunks()
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise syntax_error(error, self.name) from None
        finally:
            # The parser and its handlers refer to each other, which would keep its memory for the collector.
            self.entities.close()
            _drop_handlers(parser)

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

    def warn_of_own_declarations(self) -> None:
        """For a caller that has a schema of its own."""
        parser, warned = self.parser, False

        def declared(declaration: ElementDeclaration) -> None:
            nonlocal warned
            if len(self.entities.open) == 1 and not warned:
                warned = True
                place = f"{self.name}:{self.line}"
                warn(f"{place}: the DOCTYPE declares {declaration.name}, which was not used; --doctype would use it")

        def doctype(root: str, system: str | None, _: object, has_internal_subset: int) -> None:
            self._note_doctype(root, system)
            if has_internal_subset:
                watch_declarations(parser, declared)

        parser.StartDoctypeDeclHandler = doctype
        parser.EndDoctypeDeclHandler = lambda: stop_watching(parser)

    def _follow_prefixes(self) -> None:
        scope, shadowed = self.scope, defaultdict[str, list[str | None]](list)

        def bind(prefix: str | None, namespace: str | None) -> None:
            shadowed[prefix or ""].append(scope.get(prefix or ""))
            scope[prefix or ""] = namespace or ""

        def unbind(prefix: str | None) -> None:
            del scope[prefix or ""]
            if (earlier := shadowed[prefix or ""].pop()) is not None:
                scope[prefix or ""] = earlier

        self.parser.StartNamespaceDeclHandler, self.parser.EndNamespaceDeclHandler = bind, unbind

    def _note_doctype(self, root: str, system: str | None, *_: object) -> None:
        self._has_external_dtd = bool(system)
        self.doctype = Doctype(root, [])

    def _text_of(self, path: Path) -> str:
        """Of the schema's own DTD only the entities matter, unless the document's parameters could change them."""
        is_schema = self._dtd is not None and path.resolve() == Path(self._dtd).resolve()
        return general_entities(path) if is_schema and not self.entities.has_parameters else dtd_text(path)

    def _find_general(self, system: str, public: str | None, folder: Path | None) -> Path:
        why = "--load-entities would read it"
        if self._load_entities:
            top = None if self._path is None else Path(self._path).parent
            if path := locate_below(top, system, public, folder):
                return path
            why = "it is no file in or below the document's folder, and no catalog names it"
        raise UnreadEntity(f"{self.name}:{self.line}: the external entity {system} is not read; {why}")

    def _entities(self) -> Entities:
        parser, unknown = self.parser, set[str]()

        def missing(system: str) -> None:
            self._has_external_dtd |= bool(system)
            if self.doctype and system:
                self.doctype.unread.append(entities.missing_file(system))
            if self._dtd and len(entities.open) == 1:
                entities.include(self._text_of(Path(self._dtd)), Path(self._dtd))

        def skipped(name: str, is_parameter: bool) -> None:
            if not self._has_external_dtd and not is_parameter:
                raise entities.fault(f"not well-formed: undefined entity &{name};")
            if not is_parameter and self.needs_all_text():
                raise UnreadEntity(f"{self.name}:{self.line}: no local DTD defines &{name};, which is part of a value")
            if is_parameter and self.doctype:
                self.doctype.unread.append(entities.undefined(name))
            if not is_parameter and not unknown:
                unknown.add(name)
                warn(f"{self.name}:{self.line}: no local DTD defines &{name}; so such entities are left out")

        entities = Entities(parser, self.name, missing)
        entities.text_of, entities.find_general = self._text_of, self._find_general
        parser.StartDoctypeDeclHandler, parser.SkippedEntityHandler = self._note_doctype, skipped
        # Text has no folder, and so cannot make us open a file.
        parser.SetBase("" if self._path is None else base_of(Path(self._path)))
        parser.UseForeignDTD(bool(self._dtd))
        return entities


def _drop_handlers(parser: expat.XMLParserType) -> None:
    for name in dir(parser):
        if "Handler" in name:
            setattr(parser, name, None)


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
