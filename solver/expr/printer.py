"""Expressions as text that parses back to the same expression.

A node's `str` comes here, so this file knows nodes only by what each says of its own notation.
"""

import re
import threading
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from itertools import count
from types import MappingProxyType
from typing import Any, Protocol

from solver.base.limits import MAX_BRACKET_DEPTH, headroom

# A tree is written with definitions if it is this large, and this many times larger than its graph.
_HUGE, _FAR_LARGER = 20_000, 20
_DEEPEST_DEFINITION = 100
_EXACT = re.compile(r"\[(\d+),\1\]")


class Form(Enum):
    """The kind of a node, which decides where it needs brackets."""

    SYMBOL = auto()
    CONCAT = auto()
    CHOICE = auto()
    REPEAT = auto()
    REFERENCE = auto()
    NOTHING = auto()
    GRAMMAR = auto()


class Style(Enum):
    """How tersely to print. Every style parses back to the same expression."""

    PLAIN = auto()  # a[3,3]
    SHORT = auto()  # a^3
    BARE = auto()  # and without the brackets that only help the eye


class Printable(Protocol):
    """What the printer needs of a node. The nodes import the printer, so it cannot import them."""

    @property
    def form(self) -> Form: ...

    @property
    def sign(self) -> str:
        """A symbol's name, a repetition's interval, or what stands between the children."""

    @property
    def children(self) -> Sequence["Printable"]: ...

    @property
    def depth(self) -> int: ...


Spellings = Mapping[Any, str]  # of the nodes that are not written in the usual way


class _ThisThread(threading.local):
    names: Spellings = MappingProxyType({})


_this_thread = _ThisThread()


class naming:
    """Within the block, `brief` calls these nodes by their names. Every question enters it, so it is no generator."""

    def __init__(self, names: Mapping[Any, Printable]) -> None:
        self._names = {node: name.sign for node, name in names.items()}

    def __enter__(self) -> None:
        self._outer, _this_thread.names = _this_thread.names, self._names

    def __exit__(self, *_: object) -> None:
        _this_thread.names = self._outer


@headroom()
def show(expr: Printable, most: int | None = None, style: Style = Style.PLAIN) -> str:
    """The notation of `expr`, cut short after about `most` characters. A huge one is written with definitions."""
    if expr.form is Form.NOTHING:
        return expr.sign
    if expr.form is Form.GRAMMAR:
        grammar: Any = expr
        if most is not None:
            return _text(grammar.start, most, style, {})
        return _with_definitions({name.sign: body for name, body in grammar.rules.items()}, grammar.start, style)
    if most is not None:
        return _text(expr, most, style, _this_thread.names)
    if expr.depth < MAX_BRACKET_DEPTH and len(text := _text(expr, _HUGE, style, {})) <= _HUGE:
        return text
    return _with_definitions({}, expr, style)


def brief(expr: Printable) -> str:
    return show(expr, 60)


def _text(expr: Printable, most: int | None, style: Style, spellings: Spellings, opens_root: bool = False) -> str:
    pieces: list[str] = []
    length = 0
    # Brackets around a branch help the eye, but must not push the text past the limit on their depth.
    sparing = style is Style.BARE or expr.depth >= MAX_BRACKET_DEPTH
    stack: list[Printable | str] = _tokens(expr, most, sparing, style, spellings)[::-1] if opens_root else [expr]
    while stack:
        if most is not None and length > most:
            return "".join(pieces) + "..."
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
            length += len(item)
        elif item in spellings:
            stack.append(spellings[item])
        else:
            stack.extend(reversed(_tokens(item, most, sparing, style, spellings)))
    return "".join(pieces)


def _with_definitions(rules: Mapping[str, Printable], start: Printable, style: Style) -> str:
    roots = [*rules.values(), start]
    nodes = _bottom_up(roots)
    taken = {node.sign for node in nodes if not node.children}
    fresh = (name for number in count(1) if (name := f"X{number}") not in taken)
    names = dict(zip(_worth_a_name(nodes, roots), fresh, strict=False))
    # In quotes, a symbol is not taken for the definition that has its name.
    spellings = names | {node: f'"{node.sign}"' for node in nodes if node.form is Form.SYMBOL and node.sign in rules}
    lines = [f"{name} = {_text(body, None, style, spellings)}" for name, body in rules.items()]
    lines += [f"{name} = {_text(node, None, style, spellings, opens_root=True)}" for node, name in names.items()]
    return "; ".join([*lines, _text(start, None, style, spellings)])


def _bottom_up(roots: Iterable[Printable]) -> list[Printable]:
    found = dict.fromkeys(pending := list(roots))
    while pending:
        pending += (new := [child for child in dict.fromkeys(pending.pop().children) if child not in found])
        found |= dict.fromkeys(new)
    return sorted(found, key=lambda node: node.depth)


def _worth_a_name(nodes: list[Printable], roots: list[Printable]) -> list[Printable]:
    """None, unless the tree is huge or nests too deeply to be read back. Then each shared part, and some deep ones."""
    sizes, nesting = dict[Printable, int](), dict[Printable, int]()
    for node in nodes:
        sizes[node] = 1 + sum(sizes[child] for child in node.children)
        bare = Form.CONCAT if node.form is Form.CHOICE else Form.REPEAT
        nesting[node] = max((nesting[one] + (one.form not in (bare, Form.REPEAT)) for one in node.children), default=-1)
    uses = Counter([*roots, *(child for node in nodes for child in node.children)])
    is_huge = sum(sizes[root] for root in roots) > max(_HUGE, _FAR_LARGER * uses.total())
    if not is_huge and max(nesting.values()) <= MAX_BRACKET_DEPTH:
        return []
    named, depths = [], dict[Printable, int]()
    for node in nodes:
        depths[node] = 1 + max((depths[child] for child in node.children), default=0)
        if (uses[node] > 1 and sizes[node] > 2) or depths[node] > _DEEPEST_DEFINITION:
            named.append(node)
            depths[node] = 0
    return named


def _tokens(
    node: Printable, most: int | None, sparing: bool, style: Style, spellings: Spellings
) -> list[Printable | str]:
    if not node.children:
        return ["()" if node.form is Form.CONCAT else node.sign]
    if node.form is Form.REPEAT:
        (body,), sign = node.children, node.sign if style is Style.PLAIN else _short_sign(node)
        if style is Style.SHORT and not sparing and _short_sign(body).startswith("^"):
            return ["(", body, ")", sign]
        return [*_bracketed(body, spellings), sign]
    bare = Form.CONCAT if sparing and node.form is Form.CHOICE else Form.SYMBOL
    items = ([child] if child.form is bare else _bracketed(child, spellings) for child in node.children[:most])
    return [token for item in items for token in (node.sign, *item)][1:]


def _short_sign(node: Printable) -> str:
    return _EXACT.sub(r"^\1", node.sign)


def _bracketed(node: Printable, spellings: Spellings) -> list[Printable | str]:
    return ["(", node, ")"] if node.children and node.form is not Form.REPEAT and node not in spellings else [node]
