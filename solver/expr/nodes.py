"""The kinds of expression node.

Nodes are immutable and interned (hash consing): equal expressions are one object. Comparing and hashing then cost
nothing, and an expression is a graph in which repeated parts are shared.
"""

import threading
import zlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, Self, TypeVar
from weakref import WeakValueDictionary

from solver.base import deadline, prices
from solver.base.errors import InputError
from solver.base.memo import memoized
from solver.expr import deciders
from solver.expr.interval import ONCE, Interval
from solver.expr.names import check_symbol, spelled
from solver.expr.printer import Form, Style, show

_interned: "WeakValueDictionary[Hashable, Any]" = WeakValueDictionary()
_lock = threading.RLock()
_new, _set = object.__new__, object.__setattr__
_is_nullable = attrgetter("nullable")
_T = TypeVar("_T")
_WIDEST_BUILT, _A_GROUP = 64, 32
_MANY_LEAVES = 10**18


class Expr:
    """An unordered regular expression. `str` gives its notation."""

    __slots__ = ("__weakref__", "children", "depth", "leaves", "nullable", "order")
    children: tuple["Expr", ...]
    depth: int
    leaves: int  # occurrences of symbols, shared parts counted each time, up to _MANY_LEAVES
    nullable: bool  # whether the empty word is in the language
    order: tuple[str, int]  # a sort key that is the same in every process
    form: Form
    is_plain = True  # false for a grammar and for the empty language, which are never part of another expression

    @property
    def sign(self) -> str:
        """What the notation writes for this node, besides its children."""
        raise NotImplementedError

    def _interned_as(self, key: Hashable, children: tuple["Expr", ...], nullable: bool, tag: Hashable) -> Self:
        """Fill in a new inner node. If another thread has made an equal one meanwhile, that one is returned."""
        depth = leaves = 0
        hashes, first = [tag], children[0].order[0] if children else ""
        for child in children:
            name, code = child.order
            hashes.append(code)
            leaves += child.leaves
            if child.depth > depth:
                depth = child.depth
            if name < first:
                first = name
        return self._filled(key, children, depth + 1, min(leaves, _MANY_LEAVES), nullable, (first, hash(tuple(hashes))))

    def _filled(
        self, key: Hashable, children: tuple["Expr", ...], depth: int, leaves: int, nullable: bool, order: object
    ) -> Self:
        _set(self, "children", children)
        _set(self, "depth", depth)
        _set(self, "leaves", leaves)
        _set(self, "nullable", nullable)
        _set(self, "order", order)
        return self._shared_as(key)

    def _shared_as(self, key: Hashable) -> Self:
        with _lock:
            shared: Self = _interned.setdefault(key, self)
        return shared

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("expressions are immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("expressions are immutable")

    def __add__(self, other: "Expr") -> "Expr":
        """Unordered concatenation."""
        if not isinstance(other, Expr) or not other.is_plain:
            return NotImplemented
        return _joined(concat, parts_of(self) + parts_of(other))

    def __or__(self, other: "Expr") -> "Expr":
        if not isinstance(other, Expr) or not other.is_plain:
            return NotImplemented
        return _joined(choice, branches_of(self) + branches_of(other))

    def star(self) -> "Expr":
        return self.repeat(0, None)

    def plus(self) -> "Expr":
        return self.repeat(1, None)

    def optional(self) -> "Expr":
        return self.repeat(0, 1)

    def repeat(self, low: int, high: int | None) -> "Expr":
        """A `high` of None is no bound."""
        if type(low) is not int or not (high is None or type(high) is int):
            raise InputError(f"the bounds of a repetition must be whole numbers, not {low!r} and {high!r}")
        return Repeat(self, Interval(low, high))

    def intersection(self, other: "str | Expr", *, timeout: float | None = deadline.DEFAULT_TIMEOUT) -> "Expr":
        """The words of both, which may be `NOTHING`."""
        return _operation("intersection", self, other, timeout)

    def difference(self, other: "str | Expr", *, timeout: float | None = deadline.DEFAULT_TIMEOUT) -> "Expr":
        """Its words that the other lacks, which may be `NOTHING`."""
        return _operation("difference", self, other, timeout)

    def project(self, symbols: Iterable[str]) -> "Expr":
        """Its words with all other symbols erased."""
        return _operation("project", self, symbols)

    def substitute(self, images: Mapping[str, "str | Expr"]) -> "Expr":
        """Its words with each occurrence of a symbol replaced by a word of its own from that symbol's image."""
        return _operation("substitute", self, images)

    def __contains__(self, word: str | Mapping[str, int]) -> bool:
        return bool(deciders.engine.member(self, word))

    def __le__(self, other: "Expr") -> bool:
        if not isinstance(other, Expr):
            return NotImplemented
        return bool(deciders.engine.subset(self, other))

    def __str__(self) -> str:
        return show(self)

    def short(self) -> str:
        """Its notation with `a^3` for `a[3,3]`."""
        return show(self, style=Style.SHORT)

    def __repr__(self) -> str:
        return f"parse({str(self)!r})"

    def __reduce__(self) -> tuple[Callable[..., "Expr"], tuple[object, ...]]:
        # A flat list, since pickle recurses.
        index = {node: position for position, node in enumerate(bottom_up(self))}
        rows = [
            (
                type(node),
                getattr(node, "name", None) or getattr(node, "interval", None),
                [index[c] for c in node.children],
            )
            for node in index
        ]
        return _from_rows, (rows,)


class Symbol(Expr):
    """The language whose one word is one occurrence of a symbol."""

    __slots__ = ("name",)
    form = Form.SYMBOL
    name: str

    @property
    def sign(self) -> str:
        return spelled(self.name)

    def __new__(cls, name: str) -> Self:
        if known := _interned.get(name):
            return known  # type: ignore[no-any-return]
        check_symbol(name)
        _set(node := _new(cls), "name", name)
        return node._filled(name, (), 0, 1, False, (name, zlib.crc32(name.encode())))


class Reference(Expr):
    """The name of a definition. It stands only within a grammar, and in the steps of a derivation."""

    __slots__ = ("name",)
    form = Form.REFERENCE
    name: str

    @property
    def sign(self) -> str:
        return self.name

    def __new__(cls, name: str) -> Self:
        _set(node := _new(cls), "name", name)
        return node._filled(("=", name), (), 0, 1, False, (name, zlib.crc32(f"={name}".encode())))


class Concat(Expr):
    """Unordered concatenation. Of no parts, it is the empty word."""

    __slots__ = ()
    form = Form.CONCAT
    sign = " || "

    def __new__(cls, parts: tuple[Expr, ...]) -> Self:
        key = ("||", parts)
        return _interned.get(key) or _new(cls)._interned_as(key, parts, all(map(_is_nullable, parts)), 1)


class Choice(Expr):
    """`a | b`: the union of its children's languages."""

    __slots__ = ()
    form = Form.CHOICE
    sign = " | "

    def __new__(cls, branches: tuple[Expr, ...]) -> Self:
        key = ("|", branches)
        return _interned.get(key) or _new(cls)._interned_as(key, branches, any(map(_is_nullable, branches)), 2)


class Repeat(Expr):
    """`a[2,5]`: the sums of any words of its body, as many as the interval allows."""

    __slots__ = ("body", "interval")
    form = Form.REPEAT
    body: Expr
    interval: Interval

    @property
    def sign(self) -> str:
        return str(self.interval)

    def __new__(cls, body: Expr, interval: Interval) -> Self:
        key = (body, interval)
        if known := _interned.get(key):
            return known  # type: ignore[no-any-return]
        node, (low, high) = _new(cls), interval
        _set(node, "body", body)
        _set(node, "interval", interval)
        return node._interned_as(key, (body,), body.nullable or low == 0, (low, -1 if high is None else high))


EMPTY = Concat(())


def _operation(name: str, *arguments: object) -> Expr:
    result: Expr = getattr(deciders.operations(), name)(*arguments)
    return result


def symbol(name: str) -> Expr:
    """The expression whose one word is this symbol, once."""
    check_symbol(name)
    return Symbol(name)


def _joined(join: Callable[[Iterable[Expr]], Expr], items: tuple[Expr, ...]) -> Expr:
    """Past some width the shallowest run of items is bracketed, so a loop builds no node that is deep or wide."""
    if len(items) > _WIDEST_BUILT**2:
        return join(items)
    while len(items) > _WIDEST_BUILT:
        depths = [item.depth for item in items]
        start = min(range(len(items) - _A_GROUP + 1), key=lambda start: max(depths[start : start + _A_GROUP]))
        items = (*items[:start], join(items[start : start + _A_GROUP]), *items[start + _A_GROUP :])
    return join(items)


def concat(parts: Iterable[Expr]) -> Expr:
    items = tuple(parts)
    return items[0] if len(items) == 1 else Concat(items)


def choice(branches: Iterable[Expr]) -> Expr:
    """A choice of at least one branch."""
    items = tuple(branches)
    return Choice(items) if len(items) > 1 else items[0]


def repeat(body: Expr, interval: Interval) -> Expr:
    return body if interval == ONCE else Repeat(body, interval)


def as_power(expr: Expr) -> tuple[Expr, Interval]:
    return (expr.body, expr.interval) if isinstance(expr, Repeat) else (expr, ONCE)


def parts_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.children if isinstance(expr, Concat) else (expr,)


def branches_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.children if isinstance(expr, Choice) else (expr,)


def is_large(expr: Expr) -> bool:
    """Whether a pass over it costs far more than looking up the last one."""
    return expr.leaves >= 100


def bottom_up(*roots: Expr) -> Sequence[Expr]:
    """Each distinct node once, children before parents and otherwise as written."""
    return _bottom_up(roots[0]) if len(roots) == 1 else _post_order(roots, iter)


@memoized(is_large)
def _bottom_up(root: Expr) -> Sequence[Expr]:
    return _post_order((root,), iter)


@memoized(is_large)
def top_down(root: Expr) -> Sequence[Expr]:
    """Each distinct node once, parents before children and otherwise as written."""
    return _post_order((root,), reversed)[::-1]


def _post_order(roots: tuple[Expr, ...], visit: Callable[[tuple[Expr, ...]], Iterator[Expr]]) -> list[Expr]:
    done: dict[Expr, None] = {}
    parents: list[Expr] = []
    unvisited = [iter(roots)]
    while True:
        for child in unvisited[-1]:
            if child not in done:
                if child.children:
                    parents.append(child)
                    unvisited.append(visit(child.children))
                    break
                done[child] = None
        else:
            if not parents:
                deadline.check(prices.NODE_VISIT * (len(done) + 4))
                return list(done)
            unvisited.pop()
            done[parents.pop()] = None


def fold(root: Expr, combine: Callable[[Expr, list[_T]], _T], *more_roots: Expr) -> Mapping[Expr, _T]:
    """A value for every node, computed from the values of its children."""
    values: dict[Expr, _T] = {}
    value_of = values.__getitem__
    for node in bottom_up(root, *more_roots):
        if node.children:
            deadline.check()
            values[node] = combine(node, [*map(value_of, node.children)])
        else:
            values[node] = combine(node, [])
    return values


def rebuild(node: Expr, children: list[Expr]) -> Expr:
    """`node` with other children."""
    if isinstance(node, Repeat):
        return Repeat(children[0], node.interval)
    if not node.children:
        return node
    return choice(children) if isinstance(node, Choice) else concat(children)


def _from_rows(rows: list[tuple[Any, Any, list[int]]]) -> Expr:
    nodes: list[Expr] = []
    for kind, detail, positions in rows:
        children = tuple(nodes[position] for position in positions)
        nodes.append(kind(*children, detail) if detail else kind(children))
    return nodes[-1]
