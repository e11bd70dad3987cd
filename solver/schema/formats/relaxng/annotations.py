"""The annotations of the compact syntax as the elements that they stand for."""

from collections.abc import Callable, Sequence

from lark import Token, Tree

from solver.schema.formats.source_trees import SourceNode

_Part = Token | Tree[Token]


def fill(
    parent: SourceNode, parts: Sequence[_Part], node_for: Callable[[Token], SourceNode], text_of: Callable[[Token], str]
) -> None:
    """Gives the parent the attributes and the children that the parts spell. Text is left out."""
    name, attribute, earlier = None, "", ""
    for part in parts:
        if isinstance(part, Tree):
            if name:
                parent.children.append(child := node_for(name))
                fill(child, part.children, node_for, text_of)
        elif part.type in ("NAME", "PREFIXED"):
            name, attribute = part, ""
        elif part == "=" and name:
            parent.attributes[attribute := name.removeprefix("\\")] = ""
        elif part.type == "SEGMENT" and attribute and earlier in ("=", "~"):
            parent.attributes[attribute] += text_of(part)
        elif part.type == "SEGMENT":
            attribute = ""
        earlier = part if isinstance(part, Token) else ""
