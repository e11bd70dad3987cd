"""Witness documents. Subtrees are shared and counted, so a huge document is a small object."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from solver.base import deadline

# The attribute on the element that one query selects and the other does not.
MARK = "selected"
_DEEPEST_INDENT = 40
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_Key = TypeVar("_Key", bound=Hashable)

Forest = list[tuple["Tree", int]]


class Tree:
    __slots__ = ("children", "label", "marked", "size", "text")

    def __init__(
        self, label: str, children: Iterable[tuple["Tree", int]], text: str = "", marked: bool = False
    ) -> None:
        self.label, self.text, self.marked = label, text, marked
        self.children: Forest = [(child, count) for child, count in children if count]
        self.size: int = 1 + sum(child.size * count for child, count in self.children)

    def walk(self) -> Iterator[tuple[bool, "Tree"]]:
        """(True, element) at each start tag and (False, element) at each end tag."""
        yield True, self
        stack = [(self, self._copies())]
        while stack:
            if (child := next(stack[-1][1], None)) is None:
                yield False, stack.pop()[0]
            else:
                yield True, child
                stack.append((child, child._copies()))

    def _copies(self) -> Iterator["Tree"]:
        return (child for child, count in self.children for _ in range(count))

    def to_xml(self) -> str:
        lines, depth = [], 0
        extra = _namespaces(self)
        for opens, element in self.walk():
            depth -= not opens
            indent, label = "  " * min(depth, _DEEPEST_INDENT), element.label
            if opens:
                tag = f"<{label}{extra}" + (f' {MARK}="true"' if element.marked else "")
                text = element.text.translate(_ESCAPES)
                end = f">{text}" if element.children else f">{text}</{label}>" if text else "/>"
                lines.append(indent + tag + end)
                depth, extra = depth + 1, ""
            elif element.children:
                lines.append(f"{indent}</{label}>")
        return "\n".join(lines) + "\n"


def _namespaces(tree: Tree) -> str:
    """Attributes are free, so declaring the prefixes costs nothing and lets any XML tool read the witness."""
    labels = {element.label for _, element in tree.walk()}
    prefixes = sorted({label.partition(":")[0] for label in labels if ":" in label} - {"", "xml", "xmlns"})
    return "".join(f' xmlns:{prefix}="urn:prefix:{index}"' for index, prefix in enumerate(prefixes, 1))


class Sprout(NamedTuple):
    """An element whose children are trees already, or keys of trees that are still to be grown."""

    label: str
    children: Sequence[tuple[Hashable, int]]
    text: str = ""
    marked: bool = False


def grow(root: _Key, expand: Callable[[_Key], Sprout]) -> Tree:
    """Build a tree from the top, with no recursion and each key expanded once."""
    grown: dict[Hashable, Tree] = {}
    sprouts: dict[Hashable, Sprout] = {}
    stack = [root]
    while stack:
        deadline.check()
        if (key := stack[-1]) not in sprouts:
            sprouts[key] = expand(key)
        label, children, text, marked = sprouts[key]
        if waiting := [child for child, _ in children if not isinstance(child, Tree) and child not in grown]:
            stack += waiting  # type: ignore[arg-type]
        else:
            forest = [(child if isinstance(child, Tree) else grown[child], count) for child, count in children]
            grown[stack.pop()] = Tree(label, forest, text, marked)
    return grown[root]
