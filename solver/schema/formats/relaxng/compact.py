"""The compact syntax, read into the tree that the XML syntax gives."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from solver.base import deadline
from solver.base.errors import InputError, LimitError
from solver.base.files import display_name
from solver.base.limits import MAX_OPERATOR_DEPTH
from solver.base.places import error_at, with_plain_line_ends
from solver.schema.formats.relaxng.annotations import fill
from solver.schema.formats.relaxng.nodes import XSD_TYPES, ParsedFile, SyntaxNode, check_library, flaw
from solver.schema.formats.source_trees import SourceNode
from solver.schema.model.declarations import Place
from solver.xml.documents.names import SCHEMATRON, XML, expanded

_ESCAPE = re.compile(r"\\x+\{([0-9a-fA-F]+)\}")
# An escaped line end does not end a line, though a line feed ends a comment.
# XML has no such characters, so they can stand in until a literal is read.
_REPLACEMENTS = {0xA: "\uffff", 0xD: "\ufffe"}
_RESTORED = {ord(replacement): point for point, replacement in _REPLACEMENTS.items()}
_XML_CHARACTERS = ((0x9, 0xA, 0xD), range(0x20, 0xD800), range(0xE000, 0xFFFE), range(0x10000, 0x110000))
_KEYWORDS = {"attribute", "datatypes", "default", "div", "element", "empty", "external", "grammar", "include"}
_KEYWORDS |= {"inherit", "list", "mixed", "namespace", "notAllowed", "parent", "start", "string", "text", "token"}
_REPETITIONS = {"*": "zeroOrMore", "+": "oneOrMore", "?": "optional"}
_COMBINATIONS = {"=": {}, "|=": {"combine": "choice"}, "&=": {"combine": "interleave"}}
_RULES_A_LEVEL = 3  # as in a group, its particle, and the element in that
_COMPONENTS = ("start", "define", "div", "include")


@cache
def _parser() -> Lark:
    return Lark(Path(__file__).with_suffix(".lark").read_text(encoding="utf-8"), start="file", parser="lalr")


def read_compact(text: str, path: Path | None) -> ParsedFile:
    """Parses one `.rnc` file. The files that it includes are not read."""
    name, text = display_name(path) if path else "", with_plain_line_ends(text.removeprefix("\ufeff"))
    try:
        tree = _parser().parse(text := _unescaped(text))
    except InputError as error:
        error.source = name or None
        raise
    except (UnexpectedCharacters, UnexpectedToken) as error:
        raise _syntax_error(error, text, name) from None
    translation = _Translation(name, path)
    return ParsedFile(translation.file(tree), translation.has_schematron, translation.schematron)


def _unescaped(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        point = int(escape[1], 16)
        if not any(point in stretch for stretch in _XML_CHARACTERS):
            raise error_at(text, escape.start(), f"{escape[0]} is no character of XML")
        return _REPLACEMENTS.get(point) or chr(point)

    return _ESCAPE.sub(character, text)


def _syntax_error(error: UnexpectedCharacters | UnexpectedToken, text: str, name: str) -> InputError:
    offset = error.pos_in_stream or 0
    if isinstance(error, UnexpectedCharacters):
        cause = "this literal is not closed" if error.char in "'\"" else f"{error.char!r} cannot stand here"
    elif error.token.type == "$END":
        cause, offset = "it ends too soon", len(text.rstrip())
    else:
        is_mixed = str(error.token) in (",", "|", "&", "-") and "RPAR" in error.expected
        cause = f"{str(error.token)[:40]!r} cannot stand here"
        if is_mixed:
            cause += ": different operators need brackets between them"
    placed = error_at(text, offset, f"not RELAX NG's compact syntax: {cause}")
    placed.source = name or None
    return placed


def _refuse_includes(members: list[SyntaxNode]) -> None:
    for member in members:
        if member.tag == "include":
            raise member.flaw("include cannot stand within include")
        _refuse_includes(member.children if member.tag == "div" else [])


class _Translation:
    """A method for each rule of the grammar. It gets the rule's parts, without annotations."""

    def __init__(self, name: str, path: Path | None) -> None:
        self._file, self._path = name, path
        self._scope = {"xml": XML}  # the default namespace is under "". An inherited one is not here
        self._declared = set[str]()
        self._libraries, self._declared_libraries = {"xsd": XSD_TYPES}, set[str]()
        self._is_in_an_attribute_name = self.has_schematron = False
        self._depth = 0
        self._annotations: list[tuple[Any, ...]] = []  # the parts of the outermost ones

    def schematron(self) -> list[SourceNode]:
        """Once the file is read: the annotations, if some have rules."""

        def node_for(name: Token) -> SourceNode:
            prefix, _, local = name.rpartition(":")
            return self._node(expanded(self._scope.get(prefix, "") if prefix else "", local), name)

        holder = SourceNode("", {}, {}, Place(self._file, 1), 1)
        for parts in self._annotations if self.has_schematron else ():
            fill(holder, parts, node_for, lambda segment: self._text(Tree("literal", [segment])))
        return holder.children

    def file(self, tree: Tree[Token]) -> SyntaxNode:
        nodes = self._all(tree.children)
        if len(nodes) == 1 and nodes[0].tag not in _COMPONENTS:
            return nodes[0]
        return SyntaxNode("grammar", {}, self._scope, Place(self._file, 1), 1, nodes, path=self._path)

    def _all(self, parts: Iterable[Any]) -> list[SyntaxNode]:
        """Of the parts that are rules."""
        deadline.check()
        rules = [part for part in parts if isinstance(part, Tree)]
        if rules and self._depth == _RULES_A_LEVEL * MAX_OPERATOR_DEPTH:
            raise self._too_deep(rules[0])
        self._depth += 1
        # Calling a bound method with * would recurse on the C stack, which Python 3.12 bounds.
        nodes = [getattr(_Translation, f"_{rule.data}")(self, *rule.children) for rule in rules]
        self._depth -= 1
        return [node for node in nodes if node]

    def _too_deep(self, rule: Tree[Token]) -> LimitError:
        at: Tree[Token] | Token = rule
        while isinstance(at, Tree) and at.children:
            at = at.children[0]
        line, column = (at.line, at.column) if isinstance(at, Token) else (None, None)
        message = f"patterns nest more than {MAX_OPERATOR_DEPTH:,} deep"
        return LimitError(message, line, column, self._file or None)

    def _node(
        self, tag: str, at: Token, children: list[SyntaxNode] | None = None, text: str = "", **attributes: str
    ) -> SyntaxNode:
        place = Place(self._file, at.line or 1)
        return SyntaxNode(tag, attributes, self._scope, place, at.column or 1, children or [], text, self._path)

    def _around(self, tag: str, children: list[SyntaxNode]) -> SyntaxNode:
        return SyntaxNode(tag, {}, self._scope, children[0].place, children[0].column, children, path=self._path)

    def _flaw(self, cause: str, at: Token) -> InputError:
        return flaw(cause, Place(self._file, at.line or 1), at.column)

    def _text(self, literal: Tree[Token]) -> str:
        segments = map(str, literal.children)
        inner = (one[3:-3] if one[:3] in ('"""', "'" * 3) else one[1:-1] for one in segments)
        return "".join(inner).translate(_RESTORED)

    def _identifier(self, name: Token) -> str:
        if name in _KEYWORDS:
            raise self._flaw(f"{name} is a keyword: as the name of a definition, it is written \\{name}", name)
        return name.removeprefix("\\")

    def _namespace_for(self, prefix: str, at: Token) -> dict[str, str]:
        """As an attribute, which an inherited namespace does without."""
        if prefix and prefix not in self._scope and prefix not in self._declared:
            raise self._flaw(f"the prefix {prefix} is not declared", at)
        return {"ns": self._scope[prefix]} if prefix in self._scope else {}

    # Declarations

    def _namespace(self, name: Token, address: Any, is_default: bool = False) -> None:
        prefix = "" if is_default else name.removeprefix("\\")
        namespace = self._text(address) if isinstance(address, Tree) else None
        if prefix in self._declared:
            raise self._flaw(f"{f'the prefix {prefix}' if prefix else 'the default namespace'} is declared twice", name)
        if prefix == "xmlns" or (prefix == "xml") != (namespace == XML):
            raise self._flaw(f"the prefix xmlns cannot be declared, and only xml stands for {XML}", name)
        self._declared.add(prefix)
        self._scope |= {} if namespace is None else {prefix: namespace}

    def _default(self, keyword: Token, *rest: Any) -> None:
        self._namespace(keyword, rest[-1], is_default=True)
        if len(rest) > 1:
            self._namespace(*rest)

    def _datatypes(self, name: Token, address: Tree[Token]) -> None:
        prefix, library = name.removeprefix("\\"), check_library(self._text(address), self._node("", name))
        if prefix in self._declared_libraries or (prefix == "xsd" and library != XSD_TYPES):
            raise self._flaw(f"the prefix {prefix} stands for a datatype library already", name)
        self._libraries[prefix] = library
        self._declared_libraries.add(prefix)

    # Annotations

    def _annotation(self, *parts: Any) -> None:
        for name in [part for part in parts if isinstance(part, Token) and part.type == "PREFIXED"]:
            self.has_schematron |= self._namespace_for(name.partition(":")[0], name).get("ns") in SCHEMATRON
        outer, self._annotations = self._annotations, []
        self._all(parts)
        self._annotations = outer
        outer.append(parts)

    _note = _annotation

    # Grammars

    def _start(self, keyword: Token, sign: Token, *pattern: Any) -> SyntaxNode:
        return self._node("start", keyword, self._all(pattern), "", **_COMBINATIONS[sign])

    def _define(self, name: Token, sign: Token, *pattern: Any) -> SyntaxNode:
        return self._node("define", name, self._all(pattern), "", name=self._identifier(name), **_COMBINATIONS[sign])

    def _div(self, keyword: Token, *members: Any) -> SyntaxNode:
        return self._node(str(keyword), keyword, self._all(members))

    _grammar = _wrapped = _div

    def _include(self, keyword: Token, address: Tree[Token], *rest: Any) -> SyntaxNode:
        inherits = [part.children[0] for part in rest if part.data == "inherit"]
        namespace = self._namespace_for(inherits[0].removeprefix("\\") if inherits else "", keyword)
        members = self._all(part for part in rest if part.data != "inherit")
        _refuse_includes(members)
        node = self._node("include" if keyword == "include" else "externalRef", keyword, members, "", **namespace)
        node.attributes["href"] = self._text(address)
        return node

    _external = _include

    # Patterns

    def _group(self, *particles: Any) -> SyntaxNode:
        return self._around("group", self._all(particles))

    def _interleave(self, *particles: Any) -> SyntaxNode:
        return self._around("interleave", self._all(particles))

    def _choice(self, *particles: Any) -> SyntaxNode:
        nodes = self._all(particles)
        return self._around("choice", nodes) if len(nodes) > 1 else nodes[0]

    _name_choice = _choice

    def _particle(self, *parts: Any) -> SyntaxNode:
        nodes, signs = self._all(parts), [part for part in parts if isinstance(part, Token)]
        return self._around(_REPETITIONS[signs[0]], nodes) if signs else nodes[0]

    def _excepting(self, *parts: Any) -> SyntaxNode:
        whole, exception = self._all(parts)
        whole.children.append(self._around("except", [exception]))
        return whole

    _name_except = _excepting

    def _named(self, keyword: Token, names: Tree[Token], pattern: Tree[Token]) -> SyntaxNode:
        self._is_in_an_attribute_name = keyword == "attribute"
        return self._node(str(keyword), keyword, self._all([names, pattern]))

    def _ref(self, name: Token) -> SyntaxNode:
        return self._node("ref", name, name=self._identifier(name))

    def _parent(self, name: Token) -> SyntaxNode:
        return self._node("parentRef", name, name=self._identifier(name))

    def _constant(self, keyword: Token) -> SyntaxNode:
        return self._node(str(keyword), keyword)

    def _type(self, name: Token) -> dict[str, str]:
        prefix, _, local = name.rpartition(":")
        if prefix and prefix not in self._libraries:
            raise self._flaw(f"the prefix {prefix} stands for no datatype library", name)
        return {"type": local, "datatypeLibrary": self._libraries.get(prefix, "")}

    def _value(self, *parts: Any) -> SyntaxNode:
        literal, kind = parts[-1], self._type(parts[0]) if len(parts) > 1 else {}
        at = literal.children[0]
        return self._node("value", at, [], self._text(literal), **kind, **self._namespace_for("", at))

    def _data(self, name: Token, *params: Any) -> SyntaxNode:
        return self._node("data", name, self._all(params), "", **self._type(name))

    def _param(self, *parts: Any) -> SyntaxNode:
        *annotations, name, literal = parts
        self._all(annotations)
        return self._node("param", name, [], self._text(literal), name=name.removeprefix("\\"))

    # Name classes

    def _name(self, name: Token) -> SyntaxNode:
        prefix, _, local = name.removeprefix("\\").rpartition(":")
        has_none = self._is_in_an_attribute_name and not prefix
        return self._node("name", name, [], local, **({"ns": ""} if has_none else self._namespace_for(prefix, name)))

    def _wildcard(self, sign: Token) -> SyntaxNode:
        if sign == "*":
            return self._node("anyName", sign)
        return self._node("nsName", sign, [], "", **self._namespace_for(sign.removesuffix(":*"), sign))
