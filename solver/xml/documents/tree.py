"""Witness documents. Subtrees are shared and counted, so a huge document is a small object."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar
from xml.etree import ElementTree

from solver.base import deadline
from solver.base.phrases import UNSAFE_IN_A_LOG

# The attribute on the element that one query selects and the other does not.
MARK = "selected"
# In the text of a witness, it stands for an empty comment. No XML text can hold it.
COMMENT = "\1"
_DEEPEST_INDENT = 40
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", COMMENT: "<!---->"})
_IN_QUOTES = _ESCAPES | str.maketrans({'"': "&quot;"})

_Key = TypeVar("_Key", bound=Hashable)

Forest = list[tuple["Tree", int]]


class Tree:
    """An attribute whose value is None is to be left out. With `in_order`, the children are to stand as they do."""

    __slots__ = ("attributes", "children", "in_order", "label", "marked", "size", "tail", "text")

    def __init__(
        self,
        label: str,
        children: Iterable[tuple["Tree", int]],
        text: str | None = None,
        marked: bool = False,
        attributes: Mapping[str, str | None] | None = None,
        in_order: bool = False,
    ) -> None:
        self.label, self.text, self.marked = label, text, marked
        self.attributes, self.in_order = dict(attributes or {}), in_order
        self.tail = ""  # the text that follows it within its parent, as in ElementTree
        self.children: Forest = [(child, count) for child, count in children if count]
        self.size: int = 1 + sum(child.size * count for child, count in self.children)

    def with_children(self, children: Forest) -> "Tree":
        return Tree(self.label, children, self.text, self.marked, self.attributes, self.in_order)

    def walk(self) -> Iterator[tuple[bool, "Tree"]]:
        """(True, element) at each start tag and (False, element) at each end tag."""
        yield True, self
        stack = [(self, self.copies())]
        while stack:
            if (child := next(stack[-1][1], None)) is None:
                yield False, stack.pop()[0]
            else:
                yield True, child
                stack.append((child, child.copies()))

    def copies(self) -> Iterator["Tree"]:
        return (child for child, count in self.children for _ in range(count))

    def to_xml(self, is_indented: bool = True) -> str:
        """The document, with every shared subtree written out. It is indented, except beside text."""
        pieces, is_mixed = list[str](), [False]  # of each open element
        for opens, element in self.walk():
            if opens:
                pieces += [_line_break(is_mixed), element._start_tag(), escaped(element.text or "")]
                has_text = bool(element.text) or any(child.tail for child, _ in element.children)
                is_mixed.append(has_text or not is_indented)
                continue
            if not is_mixed.pop() and element.children:
                pieces.append(_indent(len(is_mixed) - 1))
            pieces += [f"</{element.label}>" if element.children or element.text else "", escaped(element.tail)]
        return "".join(pieces[1:]) + "\n"

    def _start_tag(self) -> str:
        attributes = self.attributes | ({MARK: "true"} if self.marked else {})
        pairs = [f' {name}="{escaped(value or "", in_quotes=True)}"' for name, value in attributes.items()]
        return f"<{self.label}{''.join(pairs)}{'>' if self.children or self.text else '/>'}"


def _line_break(is_mixed: list[bool]) -> str:
    return "" if is_mixed[-1] else _indent(len(is_mixed) - 1)


def _indent(depth: int) -> str:
    return "\n" + "  " * min(depth, _DEEPEST_INDENT)


def escaped(text: str, in_quotes: bool = False) -> str:
    marked_up = text.translate(_IN_QUOTES if in_quotes else _ESCAPES)
    return UNSAFE_IN_A_LOG.sub(lambda character: f"&#{ord(character[0])};", marked_up)


def indented(root: ElementTree.Element) -> str:
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"


class Skeleton(NamedTuple):
    """An element whose children are trees already, or keys of trees that are still to be grown."""

    label: str
    children: Sequence[tuple[Hashable, int]]
    text: str = ""
    marked: bool = False


def grow(root: _Key, expand: Callable[[_Key], Skeleton]) -> Tree:
    """Build a tree from the top, with no recursion and each key expanded once."""
    grown: dict[Hashable, Tree] = {}
    skeletons: dict[Hashable, Skeleton] = {}
    stack = [root]
    while stack:
        deadline.check()
        if (key := stack[-1]) not in skeletons:
            skeletons[key] = expand(key)
        label, children, text, marked = skeletons[key]
        if waiting := [child for child, _ in children if not isinstance(child, Tree) and child not in grown]:
            stack += waiting  # type: ignore[arg-type]
        else:
            forest = [(child if isinstance(child, Tree) else grown[child], count) for child, count in children]
            grown[stack.pop()] = Tree(label, forest, text or None, marked)
    return grown[root]
