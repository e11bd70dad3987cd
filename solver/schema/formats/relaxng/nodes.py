"""One file as a tree in the XML syntax, without annotations. The compact syntax is read into the same tree."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from solver.base.errors import InputError
from solver.schema.formats.source_trees import SourceNode
from solver.schema.model.declarations import Place
from solver.xml.documents.names import XML_SPACE

STRUCTURE = "http://relaxng.org/ns/structure/1.0"
XSD_TYPES = "http://www.w3.org/2001/XMLSchema-datatypes"
_ASCII_NAME = re.compile(r"[A-Za-z_][-A-Za-z0-9_.]*")
_ABSOLUTE = re.compile(r"[A-Za-z][-+.A-Za-z0-9]*:(?:[^#%]|%[0-9a-fA-F]{2})+")


@dataclass(eq=False, slots=True)
class SyntaxNode(SourceNode):
    """`attributes` has the datatypeLibrary that is in force, and an href has taken in any xml:base."""

    text: str = ""
    path: Path | None = None  # of its file

    def flaw(self, cause: str) -> InputError:
        return flaw(cause, self.place, self.column)


class ParsedFile(NamedTuple):
    """A file's tree, and whether its annotations had Schematron rules, which are not checked."""

    root: SyntaxNode
    has_schematron: bool
    annotations: Callable[[], list[SourceNode]] = list  # in the compact syntax, if some have such rules


def flaw(cause: str, place: Place, column: int | None = None) -> InputError:
    return InputError(f"not a correct RELAX NG schema: {cause}", place.line, column, place.file or None)


def is_local_name(text: str) -> bool:
    """By the fourth edition of XML 1.0, as in the specification and in expat."""
    if text.isascii() or any(sign in text for sign in f"{XML_SPACE}:<>/"):
        return bool(_ASCII_NAME.fullmatch(text))
    try:
        expat.ParserCreate().Parse(f"<{text}/>".encode(errors="replace"), True)
    except expat.ExpatError:
        return False
    return True


def check_library(address: str, node: SyntaxNode) -> str:
    """Gives back the URI of a datatype library, if it is a legal one."""
    if address and not _ABSOLUTE.fullmatch(address):
        raise node.flaw(f"a datatype library is named by an absolute URI with no fragment, and {address!r} is none")
    return address
