"""The files that hold XPaths, as trees or as lines. Each is read once."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from solver.base.errors import InputError, reading, warn
from solver.base.files import address_of, decode_lines, display_name
from solver.schema.formats.relaxng.files import is_xml
from solver.schema.formats.relaxng.nodes import STRUCTURE
from solver.schema.formats.source_trees import SourceNode, TreeReader
from solver.schema.formats.sources import Source
from solver.xml.documents.catalog import locate
from solver.xml.documents.names import XML, expanded
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Held


@dataclass(eq=False, slots=True)
class FileNode(SourceNode):
    """`text` has a line break in place of each child."""

    text: str = ""
    folder: Path | None = None  # that an address in it starts from


class Lines(NamedTuple):
    """A text with one XPath a line."""

    name: str
    lines: list[str]


class _Reader(TreeReader[FileNode]):
    noun = "a file of XPaths"

    def skips(self, name: str) -> bool:
        return False

    def opened(self, node: FileNode) -> None:
        parent, base = self.open[-1], node.get(expanded(XML, "base"))
        parent.text += "\n" * ("{" in parent.text)
        node.folder = parent.folder and parent.folder / base.rpartition("/")[0]

    def text(self, characters: str) -> None:
        if "{" in characters or self.open[-1].text:  # only a value template is of use
            self.open[-1].text += characters


class Files:
    def __init__(self) -> None:
        self._read: dict[Path, FileNode | Lines] = {}

    def content_of(self, file: str | Path) -> FileNode | Lines:
        """A `str` is the text of a file."""
        if isinstance(file, str):
            return _parsed(Source.of(file))
        if (address := address_of(file)) not in self._read:
            self._read[address] = _parsed(Source.of(file))
        return self._read[address]

    def named_by(self, node: FileNode, attribute: str) -> FileNode:
        """The file that an include or the like names. From the disk or a catalog, never from a network."""
        (written, _, fragment), place = node.get(attribute).partition("#"), node.place
        if not (found := node.folder and locate(written, None, node.folder)):
            why = "is not on this machine or in an XML catalog" if node.folder else "text cannot do: pass a Path"
            raise InputError(f"it refers to {written}, which {why}", place.line, node.column, place.file)
        if found.is_namesake:
            warn(f"{place}: {found.in_place_of(written)}")
        if isinstance(root := self.content_of(found.path.absolute() if str(found.path) == "-" else found.path), Lines):
            raise InputError(f"it refers to {written}, which is not XML", place.line, node.column, place.file)
        named = (one for one in root.walk() if fragment in (one.get("id"), one.get(expanded(XML, "id"))))
        return next(named, root) if fragment else root


def _parsed(source: Source) -> FileNode | Lines:
    content, path = source
    name = display_name(path) if path else "<text>"
    with reading(name):
        if is_xml(content):
            reader = _Reader(Reader(Held(content, path), namespaces=True, load_entities=True), FileNode)
            reader.open[0].folder = path and path.parent
            return reader.root()
        lines = content.splitlines() if isinstance(content, str) else list(decode_lines(iter([content]), name))
        if any("\0" in line for line in lines):
            raise InputError("expected XML or a text with one XPath a line, but this is a binary file")
        return _compact("\n".join(lines), path) if path and ".rnc" in path.suffixes else Lines(name, lines)


def _compact(text: str, path: Path) -> FileNode:
    """RELAX NG's compact syntax, as a grammar with just its annotations and its references to other files."""
    from solver.schema.formats.relaxng.compact import read_compact  # lark is slow to load

    def converted(node: SourceNode, tag: str) -> FileNode:
        children = [converted(child, child.tag) for child in node.children if not tag.startswith(STRUCTURE)]
        return FileNode(tag, node.attributes, node.scope, node.place, node.column, children, folder=path.parent)

    file = read_compact(text, path)
    root = converted(file.root, expanded(STRUCTURE, "grammar"))
    root.children = [converted(one, one.tag) for one in file.annotations()]
    root.children += [converted(one, expanded(STRUCTURE, "include")) for one in file.root.walk() if one.get("href")]
    return root
