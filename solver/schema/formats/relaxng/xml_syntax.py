"""The XML syntax, and what section 3 asks of it."""

import re
from pathlib import Path
from typing import NamedTuple

from solver.schema.formats.relaxng.nodes import STRUCTURE, ParsedFile, SyntaxNode, check_library, is_local_name
from solver.schema.formats.source_trees import TreeReader
from solver.xml.documents.catalog import with_base
from solver.xml.documents.names import SCHEMATRON, XML, XML_SPACE, expanded, in_braces, local_part, namespace_of
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Held

_BASE = expanded(XML, "base")
_WITH_TEXT = ("name", "value", "param")


class _Rule(NamedTuple):
    children: str = ""  # a pattern over their roles
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


# The roles: p for a pattern, n for a name class, c for a part of a grammar, a for a param, x for an except.
_PATTERNS = {
    "element": _Rule("np+", optional=("name",)),
    "attribute": _Rule("np?", optional=("name",)),
    **dict.fromkeys(("group", "interleave", "choice", "optional", "zeroOrMore", "oneOrMore"), _Rule("p+")),
    **dict.fromkeys(("list", "mixed"), _Rule("p+")),
    **dict.fromkeys(("ref", "parentRef"), _Rule(required=("name",))),
    **dict.fromkeys(("empty", "text", "notAllowed"), _Rule()),
    "value": _Rule(optional=("type",)),
    "data": _Rule("a*x?", required=("type",)),
    "externalRef": _Rule(required=("href",)),
    "grammar": _Rule("c*"),
}
_NAME_CLASSES = {"name": _Rule(), "anyName": _Rule("x?"), "nsName": _Rule("x?"), "choice": _Rule("n+")}
_COMPONENTS = {
    "start": _Rule("p", optional=("combine",)),
    "define": _Rule("p+", required=("name",), optional=("combine",)),
    "div": _Rule("c*"),
    "include": _Rule("c*", required=("href",)),
}
_BY_ROLE = {"p": _PATTERNS, "n": _NAME_CLASSES, "c": _COMPONENTS, "a": {"param": _Rule(required=("name",))}}
_WORDS = {"p": "a pattern", "n": "a name class", "c": "start, define, div or include", "a": "param", "x": "except"}


def root_namespace(content: str | bytes, path: Path | None) -> str:
    """The namespace of a document's root. Nothing after its start tag is read."""

    class RootSeen(Exception):
        pass

    def start(name: str, _: object) -> None:
        raise RootSeen(namespace_of(name))

    reader = Reader(Held(content, path), namespaces=True)
    reader.entities.warns = False
    try:
        reader.read(start, lambda _: None)
    except RootSeen as root:
        return str(root)
    return ""


def read_xml(content: str | bytes, path: Path | None) -> ParsedFile:
    """Parses one `.rng` file and checks its syntax. The files that it includes are not read."""
    builder = _Builder(Reader(Held(content, path), namespaces=True), path)
    root = builder.root()
    _check(root, _PATTERNS.get(root.tag), "a pattern")
    return ParsedFile(root, builder.has_schematron)


class _Builder(TreeReader[SyntaxNode]):
    noun = "a schema"

    def __init__(self, reader: Reader, path: Path | None) -> None:
        super().__init__(reader, SyntaxNode)
        self._path, self.has_schematron = path, False
        self._bases: dict[SyntaxNode, str] = {}  # the xml:base in force

    def skips(self, name: str) -> bool:
        if namespace_of(name) == STRUCTURE:
            return False
        parent = self.open[-1]
        if not parent.tag:
            raise self.reader.fault(f"this is not RELAX NG: its root is {in_braces(name)}")
        if parent.tag in _WITH_TEXT:
            raise parent.flaw(f"{parent.tag} can hold only text")
        self.has_schematron |= namespace_of(name) in SCHEMATRON
        return True

    def opened(self, node: SyntaxNode) -> None:
        parent, given = self.open[-1], node.attributes
        own = {key: text for key, text in given.items() if namespace_of(key) in ("", STRUCTURE)}
        node.tag, node.attributes, node.path = local_part(node.tag), own, self._path
        library = own.get("datatypeLibrary", parent.attributes.get("datatypeLibrary", ""))
        own["datatypeLibrary"] = check_library(library, node)
        base = self._bases[node] = with_base(self._bases.get(parent, ""), given.get(_BASE, ""))
        if "href" in own:
            own["href"] = with_base(base, own["href"])
        own |= {key: own[key].strip(XML_SPACE) for key in ("name", "type", "combine") if key in own}

    def text(self, characters: str) -> None:
        node = self.open[-1]
        if node.tag in _WITH_TEXT:
            node.text += characters
        elif characters.strip(XML_SPACE):
            raise node.flaw(f"{node.tag} has text in it")


def _check(node: SyntaxNode, rule: _Rule | None, wanted: str, is_included: bool = False) -> None:
    if rule is None:
        raise node.flaw(f"expected {wanted}, not {node.tag}")
    _check_attributes(node, rule)
    has_a_name = node.tag in ("element", "attribute") and "name" in node.attributes
    children = list(node.children)
    for role, count in re.findall(r"(\w)([?*+]?)", rule.children[has_a_name:]):
        taken = 0
        while children and (not taken or count in ("*", "+")) and (role != "a" or children[0].tag == "param"):
            child, taken = children.pop(0), taken + 1
            if is_included and child.tag == "include":
                raise child.flaw("include cannot stand within include")
            within = role == "c" and (is_included or node.tag == "include")
            _check(child, _rule_for(child, role, node), _WORDS[role], within)
        if not taken and count in ("", "+"):
            raise node.flaw(f"{node.tag} needs {_WORDS[role]}")
    if children:
        raise children[0].flaw(f"{children[0].tag} is one child too many for {node.tag}")


def _rule_for(child: SyntaxNode, role: str, parent: SyntaxNode) -> _Rule | None:
    if role == "x":
        return _Rule("p+" if parent.tag == "data" else "n+") if child.tag == "except" else None
    return _BY_ROLE[role].get(child.tag)


def _check_attributes(node: SyntaxNode, rule: _Rule) -> None:
    for key, text in node.attributes.items():
        if key not in (*rule.required, *rule.optional, "ns", "datatypeLibrary"):
            raise node.flaw(f"{node.tag} cannot have the attribute {in_braces(key)}")
        if key == "combine" and text not in ("choice", "interleave"):
            raise node.flaw(f"combine is choice or interleave, not {text!r}")
        if key in ("name", "type"):
            _check_name(text, node, may_have_a_prefix=node.tag in ("element", "attribute"))
    if missing := [key for key in rule.required if key not in node.attributes]:
        raise node.flaw(f"{node.tag} needs the attribute {missing[0]}")
    if node.tag == "name":
        _check_name(node.text.strip(XML_SPACE), node, may_have_a_prefix=True)


def _check_name(text: str, node: SyntaxNode, may_have_a_prefix: bool) -> None:
    if not all(map(is_local_name, text.split(":", 1) if may_have_a_prefix else [text])):
        wanted = "a name with no colon" if ":" in text and not may_have_a_prefix else "a name"
        raise node.flaw(f"{text!r} is not {wanted}")
