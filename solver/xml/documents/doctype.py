"""What a document's DOCTYPE brings in: its DTD, or the schema's in its place, and external entities on request."""

import os
from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache
from html.entities import html5
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from solver.base.errors import InputError, UnreadEntity, warn
from solver.base.files import read_chunks
from solver.xml.documents.catalog import Located, locate, locate_below
from solver.xml.documents.dtd_files import Supplier
from solver.xml.documents.encoding import as_utf8
from solver.xml.documents.entities import Entities, External, base_of, dtd_text

_MOST_KNOWN = 200


class Doctype(NamedTuple):
    """What a document's DOCTYPE says, and what of it could not be read."""

    root: str
    is_external: bool  # whether it names a DTD
    unread: list[InputError]  # why parts of its DTD could not be read


class KnownFiles:
    """What has been found out about DTD files, for one document or for a run during which no file changes."""

    def __init__(self) -> None:
        self.plain_prologs: dict[Hashable, bytes] = {}  # for the compiled pass, by the schema and the folder

    # Most documents have no DTD, so these are made on first use.

    @cached_property
    def locate(self) -> Callable[[str, str | None, Path], Located | None]:
        return lru_cache(_MOST_KNOWN)(locate)

    @cached_property
    def text_of(self) -> Callable[[Path], str]:
        return lru_cache(_MOST_KNOWN)(dtd_text)

    @cached_property
    def resolved(self) -> Callable[[Path], Path]:
        return lru_cache(_MOST_KNOWN)(Path.resolve)

    def note_plain_prolog(self, key: Hashable, prolog: bytes) -> None:
        if len(self.plain_prologs) >= _MOST_KNOWN:
            self.plain_prologs.clear()
        self.plain_prologs[key] = prolog


class Surroundings(NamedTuple):
    """Where a document may find more than its own text."""

    path: Path | None  # None for text, which has no folder, and so cannot make us open a file
    dtd: Supplier | None
    load_entities: bool
    known: KnownFiles


class DocumentEntities(Entities):
    """Loads the entities of a document, as opposed to those of a DTD on its own."""

    def __init__(self, parser: expat.XMLParserType, source: str, around: Surroundings) -> None:
        super().__init__(parser, source, self._fall_back_for)
        self.doctype: Doctype | None = None
        # Whether an entity that is left out at this place would change text that is checked.
        self.needs_all_text: Callable[[], bool] = lambda: False
        self.is_in_prose: Callable[[], bool] = lambda: False  # where nothing counts
        self.on_undeclared: Callable[[str], None] | None = None  # for an entity that a whole DTD lacks
        self.warns = True
        self.has_warned = False  # of something in the prolog
        self.has_attribute_lists = False  # unless another handler has taken them for a schema
        self._around = around
        self._has_external_dtd = self._has_left_out = False
        parser.StartDoctypeDeclHandler, parser.SkippedEntityHandler = self.note_doctype, self._skipped
        parser.AttlistDeclHandler = self._note_attribute_list
        parser.SetBase(base_of(around.path) if around.path else "")
        parser.UseForeignDTD(bool(around.dtd))

    def inherit_from(self, including: "DocumentEntities") -> None:
        """For a file whose content becomes part of another document."""
        self.needs_all_text, self.on_undeclared = including.needs_all_text, including.on_undeclared
        self.warns, self.unparsed = including.warns, including.unparsed

    def note_doctype(self, root: str, system: str | None, *_: object) -> None:
        self._has_external_dtd = bool(system)
        self.doctype = Doctype(root, bool(system), [])

    def _note_attribute_list(self, *_: object) -> None:
        self.has_attribute_lists = True

    def size_of_files(self) -> int:
        """Those that have been read, and those that the entities so far would read."""
        found = set(map(self._file_of, self.external.values())) if self._around.load_entities else set()
        return super().size_of_files() + sum(os.path.getsize(one.path) for one in found if one)

    def _text_of(self, path: Path) -> str:
        """Of the schema's own DTD only the entities matter, unless the document's parameters could change them."""
        dtd = self._around.dtd
        if dtd and not (self.has_parameters or dtd.is_needed_whole) and self._is_the_schema(path):
            return dtd.declarations
        return self._around.known.text_of(path)

    def _is_the_schema(self, path: Path) -> bool:
        dtd, resolved = self._around.dtd, self._around.known.resolved
        return dtd is not None and resolved(path) == resolved(dtd.path)

    def _locate(self, system: str, public: str | None, folder: Path) -> Located | None:
        return self._around.known.locate(system, public, folder)

    def _warn_of_namesake(self, found: Located, system: str) -> None:
        """The schema's own DTD was named by the user, so it takes no other file's place."""
        if found.is_namesake and self.warns and not self._is_the_schema(found.path):
            self.has_warned = True
            super()._warn_of_namesake(found, system)

    def _fall_back_for(self, system: str) -> None:
        self._has_external_dtd |= bool(system)
        if self.doctype and system:
            self.doctype.unread.append(self.missing_file(system))
        if (dtd := self._around.dtd) and len(self.open) == 1:
            self.include(self._text_of(dtd.path), dtd.path)

    def _file_of(self, entity: External) -> Located | None:
        top = self._around.path.parent if self._around.path else None
        return locate_below(top, entity.system, entity.public, entity.folder)

    def _read_general(self, entity: External, context: str) -> None:
        what = f"the external entity {entity.system} is not read"
        if not self._around.load_entities:
            raise self._unread(f"{what}; --load-entities would read it")
        if not (found := self._file_of(entity)):
            raise self._unread(f"{what}; it is no file in or below the document's folder, and no catalog names it")
        self._warn_of_namesake(found, entity.system)
        self._parse(as_utf8(read_chunks(found.path), str(found.path)), found.path, context)

    def _skipped(self, name: str, is_parameter: bool) -> None:
        if is_parameter:
            if self.doctype:
                self.doctype.unread.append(self.undefined(name))
        elif not self._has_external_dtd:
            raise self.fault(f"not well-formed: undefined entity &{name};")
        elif self.is_in_prose() or self.reports_as_undeclared(name):
            return
        elif f"{name};" not in html5:
            raise self._unread(f"no local DTD defines &{name}; so it could hold anything")
        elif self.needs_all_text():
            raise self.unread_value(name)
        elif self.warns and not self._has_left_out:
            self._has_left_out = True
            warn(f"{self._place()}: no local DTD defines &{name}; so such entities are left out")

    def reports_as_undeclared(self, name: str) -> bool:
        """Reports an entity as undeclared, if all of the DTD was read and somebody listens."""
        if self.on_undeclared is None or self.doctype is None or self.doctype.unread:
            return False
        self.on_undeclared(name)
        return True

    def unread_value(self, name: str) -> UnreadEntity:
        return self._unread(f"no local DTD defines &{name}; which is part of a value")

    def _unread(self, why: str) -> UnreadEntity:
        return UnreadEntity(f"{self._place()}: {why}")

    def _place(self) -> str:
        parser, source = self.open[0]
        return f"{source}:{parser.CurrentLineNumber}"
