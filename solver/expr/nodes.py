"""The four kinds of expression node.

Nodes are immutable and interned: equal expressions are one object. Comparing and hashing then cost
nothing, and an expression is a graph in which repeated parts are shared.
"""

import threading
import zlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, Self, TypeVar
from weakref import WeakValueDictionary

from solver.base import deadline
from solver.expr.interval import ONCE, Interval
from solver.expr.names import check_symbol

_interned: "WeakValueDictionary[Hashable, Any]" = WeakValueDictionary()
_lock = threading.RLock()
_set = object.__setattr__
_T = TypeVar("_T")


class Expr:
    """An unordered regular expression. `str` gives its notation."""

    __slots__ = ("__weakref__", "children", "depth", "leaves", "nullable", "order")
    children: tuple["Expr", ...]
    depth: int
    leaves: int  # occurrences of symbols, shared parts counted each time
    nullable: bool  # whether the empty word is in the language
    order: tuple[str, int]  # a sort key that is the same in every process

    @classmethod
    def _build(cls, key: Hashable, children: tuple["Expr", ...], **fields: object) -> Self:
        node = object.__new__(cls)
        _set(node, "children", children)
        for name, value in fields.items():
            _set(node, name, value)
        with _lock:
            shared: Self = _interned.setdefault(key, node)
        return shared

    @classmethod
    def _over(cls, key: Hashable, children: tuple["Expr", ...], tag: Hashable, **fields: object) -> Self:
        orders = [child.order for child in children]
        return cls._build(
            key,
            children,
            depth=1 + max([child.depth for child in children], default=0),
            leaves=sum([child.leaves for child in children]),
            order=(min(orders)[0] if orders else "", hash((tag, *[order[1] for order in orders]))),
            **fields,
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("expressions are immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("expressions are immutable")

    def __str__(self) -> str:
        from solver.expr.printer import show

        return show(self)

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
    __slots__ = ("name",)
    name: str

    def __new__(cls, name: str) -> Self:
        if known := _interned.get(name):
            return known  # type: ignore[no-any-return]
        check_symbol(name)
        order = (name, zlib.crc32(name.encode()))
        return cls._build(name, (), name=name, depth=0, leaves=1, nullable=False, order=order)


class Concat(Expr):
    """Unordered concatenation. Of no parts, it is the empty word."""

    __slots__ = ()

    def __new__(cls, parts: tuple[Expr, ...]) -> Self:
        key = ("||", parts)
        return _interned.get(key) or cls._over(key, parts, 1, nullable=all(p.nullable for p in parts))


class Choice(Expr):
    __slots__ = ()

    def __new__(cls, branches: tuple[Expr, ...]) -> Self:
        key = ("|", branches)
        return _interned.get(key) or cls._over(key, branches, 2, nullable=any(b.nullable for b in branches))


class Repeat(Expr):
    __slots__ = ("body", "interval")
    body: Expr
    interval: Interval

    def __new__(cls, body: Expr, interval: Interval) -> Self:
        key = (body, interval)
        if known := _interned.get(key):
            return known  # type: ignore[no-any-return]
        tag = (interval.low, -1 if interval.high is None else interval.high)
        nullable = body.nullable or interval.low == 0
        return cls._over(key, (body,), tag, body=body, interval=interval, nullable=nullable)


EMPTY = Concat(())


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


def bottom_up(*roots: Expr) -> list[Expr]:
    """Each distinct node once, children before parents and otherwise as written."""
    return _post_order(roots, iter)


def top_down(root: Expr) -> list[Expr]:
    """Each distinct node once, parents before children and otherwise as written."""
    return _post_order((root,), reversed)[::-1]


def _post_order(roots: tuple[Expr, ...], visit: Callable[[tuple[Expr, ...]], Iterator[Expr]]) -> list[Expr]:
    deadline.check()
    done: dict[Expr, None] = {}
    stack: list[tuple[Expr, Iterator[Expr]]] = [(EMPTY, iter(roots))]
    while stack:
        for child in stack[-1][1]:
            if child not in done:
                if child.children:
                    stack.append((child, visit(child.children)))
                    break
                done[child] = None
        else:
            node = stack.pop()[0]
            if stack:
                done[node] = None
    return list(done)


def fold(root: Expr, combine: Callable[[Expr, list[_T]], _T]) -> Mapping[Expr, _T]:
    """A value for every node, computed from the values of its children."""
    values: dict[Expr, _T] = {}
    for node in bottom_up(root):
        deadline.check()
        values[node] = combine(node, [values[child] for child in node.children])
    return values


def rebuild(node: Expr, children: list[Expr]) -> Expr:
    """`node` with other children."""
    if isinstance(node, Repeat):
        return Repeat(children[0], node.interval)
    if isinstance(node, Symbol):
        return node
    return choice(children) if isinstance(node, Choice) else concat(children)


def _from_rows(rows: list[tuple[Any, Any, list[int]]]) -> Expr:
    nodes: list[Expr] = []
    for kind, detail, positions in rows:
        children = tuple(nodes[position] for position in positions)
        nodes.append(kind(*children, detail) if detail else kind(children))
    return nodes[-1]
