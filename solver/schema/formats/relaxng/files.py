"""The files of one schema. They come from the disk, a catalog or a revision, and each may be in either syntax."""

import posixpath
from pathlib import Path

from solver.base.errors import InputError, reading, warn
from solver.base.files import address_of, decode_lines, display_name, marked_encoding, read_chunks
from solver.schema.formats.relaxng.nodes import ParsedFile, SyntaxNode
from solver.schema.formats.relaxng.xml_syntax import read_xml
from solver.xml.documents.catalog import locate

Way = tuple[Path, ...]  # the files through which a node was reached


class GrammarFiles:
    """The main file, and the way to those that `include` and `externalRef` name."""

    def __init__(self, content: str | bytes, path: Path | None) -> None:
        self.has_schematron = False
        self.root = self._parsed(content, path)
        self._roots: dict[Path, SyntaxNode] = {}
        self.way: Way = (address_of(path),) if path else ()

    def named_by(self, reference: SyntaxNode, way: Way) -> tuple[SyntaxNode, Way]:
        """The root of the file that an include or an externalRef names, and the way there."""
        path = _located(reference)
        if (address := address_of(path)) in way:
            raise reference.flaw(f"{display_name(path)} refers to itself, at once or through other files")
        if address not in self._roots:
            with reading(display_name(path)):
                self._roots[address] = self._parsed(b"".join(read_chunks(path)), path)
        return self._roots[address], (*way, address)

    def _parsed(self, content: str | bytes, path: Path | None) -> SyntaxNode:
        file = read_xml(content, path) if is_xml(content) else _compact(content, path)
        self.has_schematron |= file.has_schematron
        return file.root


def is_xml(content: str | bytes) -> bool:
    text = content if isinstance(content, str) else content.decode(marked_encoding(content)[0] or "utf-8", "replace")
    return text.lstrip("\ufeff \t\r\n").startswith("<")


def _compact(content: str | bytes, path: Path | None) -> ParsedFile:
    from solver.schema.formats.relaxng.compact import read_compact  # lark is slow to load

    lines = [content] if isinstance(content, str) else decode_lines(iter([content]), display_name(path or ""))
    return read_compact("\n".join(lines), path)


def _located(reference: SyntaxNode) -> Path:
    written, place = reference.attributes["href"], reference.place
    if "#" in written:
        raise reference.flaw(f"the address {written} has a fragment")
    relative = written if ":" in written or not written else posixpath.normpath(written)
    found = reference.path and locate(relative, None, reference.path.parent)
    if not found:
        why = "is not on this machine or in an XML catalog" if reference.path else "text cannot do: pass a pathlib.Path"
        raise InputError(f"it refers to {written}, which {why}", place.line, reference.column, place.file or None)
    if found.is_namesake:
        warn(f"{place}: {found.in_place_of(written)}")
    return found.path.absolute() if str(found.path) == "-" else found.path
