"""How a document is to be read and judged, whatever the schema."""

from typing import NamedTuple

from solver.xml.documents.doctype import KnownFiles
from solver.xml.documents.dtd_files import Supplier
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Document, Held, Progress


class ValidationOptions(NamedTuple):
    """The first few are keywords of `validate`."""

    all_errors: bool = False
    load_entities: bool = False
    xinclude: bool = False
    fragment: bool = False
    progress: Progress | None = None
    known_files: KnownFiles | None = None  # shared by the documents of one run
    warns_of_doctype: bool = True  # if it declares elements, which are not used

    def reader(self, document: Document | Held, dtd: Supplier | None = None, namespaces: bool = False) -> Reader:
        kind: type[Reader] = Reader
        if self.xinclude:
            from solver.xml.documents.xinclude import IncludingReader

            kind = IncludingReader
        reader = kind(document, dtd, self.progress, namespaces, self.load_entities, self.known_files)
        if self.warns_of_doctype:
            reader.warn_of_own_declarations()
        return reader

    @property
    def suits_arrange(self) -> bool:
        """Whether `arrange` would read the document in the same way."""
        return not self.xinclude and not self.fragment

    def quiet_reader(self, document: Document | Held, namespaces: bool = False) -> Reader:
        """For a reading that only serves another one, which gives the warnings and shows the progress."""
        reader = self._replace(progress=None, warns_of_doctype=False).reader(document, namespaces=namespaces)
        reader.entities.warns = False
        return reader
