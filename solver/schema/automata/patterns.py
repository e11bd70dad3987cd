"""Patterns as the algorithms see them. They are interned, so equal ones are one object, even across two schemas.

A *leaf* is what one attribute, child or text can match: an attribute, an element, text, data or a list.
"""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, MutableMapping
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from operator import attrgetter
from weakref import WeakValueDictionary

from solver.expr.interval import ONCE, PLUS, Interval
from solver.schema.model.grammar import GrammarTerm, Kind
from solver.schema.model.name_classes import NO_NAME, NameClass
from solver.xml.datatypes.datatype import Datatype

Leaves = frozenset["Pattern"]
VALUES = ("data", "list")
REPETITIONS = ("oneOrMore", "repeat", "bag")
_LEAVES = ("attribute", "element", "text", *VALUES)
_WIDEST_FLATTENED = 500  # definitions that double at each level must stay shared
_interned = ContextVar[MutableMapping[Hashable, "Pattern"]]("interned", default=WeakValueDictionary())  # noqa: B039
_lock, _numbers = threading.Lock(), count()
by_age = attrgetter("number")


class Pattern:
    """A pattern of simplified RELAX NG, or a repeat or a bag. Its leaves are elements, attributes, text and values."""

    __slots__ = (
        "__weakref__",
        "_firsts",
        "_leaves",
        "datatype",
        "interval",
        "kind",
        "names",
        "nullable",
        "number",
        "parts",
    )

    def __init__(
        self,
        kind: Kind,
        parts: tuple["Pattern", ...] = (),
        names: NameClass = NO_NAME,
        datatype: Datatype | None = None,
        interval: Interval = PLUS,
    ) -> None:
        self.interval = interval  # of a repetition. It never begins at 0
        self.kind, self.parts, self.names, self.datatype, self.number = kind, parts, names, datatype, next(_numbers)
        nullables = [part.nullable for part in parts]
        self.nullable: bool = kind in ("empty", "text") or (
            kind not in (*_LEAVES, "notAllowed") and (any(nullables) if kind == "choice" else all(nullables))
        )
        self._leaves: Leaves | None = None
        self._firsts: Leaves | None = None

    @property
    def is_leaf(self) -> bool:
        return self.kind in _LEAVES

    @property
    def leaves(self) -> Leaves:
        """All leaves of the pattern. What is inside an element or an attribute does not count."""
        if self._leaves is None:
            self._leaves = frozenset([self]) if self.is_leaf else NO_LEAVES.union(*[one.leaves for one in self.parts])
        return self._leaves

    @property
    def firsts(self) -> Leaves:
        """The leaves that can come first, once the attributes are gone."""
        if self._firsts is None:
            parts = self.parts
            if self.kind == "group":
                parts = parts[: next((index for index, part in enumerate(parts) if not part.nullable), len(parts)) + 1]
            self._firsts = self.leaves if self.is_leaf else NO_LEAVES.union(*[part.firsts for part in parts])
        return self._firsts

    @property
    def branches(self) -> tuple["Pattern", ...]:
        return self.parts if self.kind == "choice" else () if self is NOT_ALLOWED else (self,)


class ElementPattern(Pattern):
    """A leaf whose content is made when it is first needed. It equals no other."""

    __slots__ = ("_content", "_make", "term")

    def __init__(self, term: GrammarTerm, names: NameClass, make: "Callable[[], Pattern]") -> None:
        super().__init__("element", names=names)
        self.term, self._make = term, make
        self._content: Pattern | None = None

    @property
    def content(self) -> Pattern:
        self._content = self._content or self._make()
        return self._content


NO_LEAVES: Leaves = frozenset()
EMPTY, NOT_ALLOWED, TEXT = Pattern("empty"), Pattern("notAllowed"), Pattern("text")
ONLY_TEXT: Leaves = frozenset([TEXT])


def made(
    kind: Kind,
    parts: tuple[Pattern, ...],
    names: NameClass = NO_NAME,
    datatype: Datatype | None = None,
    interval: Interval = PLUS,
) -> Pattern:
    """The one pattern with these parts. It applies no law of simplification."""
    # Two types can be equal but for their names, which messages show.
    key = kind, parts, names, datatype, datatype and datatype.name, interval
    interned = _interned.get()
    with _lock:
        return interned.get(key) or interned.setdefault(key, Pattern(kind, parts, names, datatype, interval))


@contextmanager
def apart_from_other_patterns() -> Iterator[None]:
    """Patterns that are made within the block are new, so the order of their ages depends on nothing outside it."""
    token = _interned.set({})
    try:
        yield
    finally:
        _interned.reset(token)


def choice(branches: Iterable[Pattern]) -> Pattern:
    flat = sorted({one for branch in branches for one in branch.branches}, key=by_age)
    return made("choice", tuple(flat)) if len(flat) > 1 else flat[0] if flat else NOT_ALLOWED


def joined(kind: Kind, parts: Iterable[Pattern]) -> Pattern:
    """A choice, a group or an interleave."""
    if kind == "choice":
        return choice(parts)
    flat: list[Pattern] = []
    for part in parts:
        if part is NOT_ALLOWED:
            return part
        if part is not EMPTY:
            flat += part.parts if part.kind == kind and len(part.parts) < _WIDEST_FLATTENED else [part]
    if len(flat) < 2:
        return flat[0] if flat else EMPTY
    return made(kind, tuple(flat if kind == "group" else sorted(flat, key=by_age)))


def one_or_more(body: Pattern) -> Pattern:
    """`(a+ | b)+` is `(a | b)+`, and `(a?)+` is `(a+)?`. Else repeated attributes would have endless states."""
    inner = choice(
        branch.parts[0] if branch.kind == "oneOrMore" else branch for branch in body.branches if branch is not EMPTY
    )
    copies = inner if inner in (NOT_ALLOWED, TEXT) else made("oneOrMore", (inner,))
    return choice([copies, EMPTY]) if EMPTY in body.branches else copies


def repeated(body: Pattern, interval: Interval, is_a_bag: bool = False) -> Pattern:
    """So many copies of the body: one after the other, or in a bag interleaved."""
    if interval.high == 0 or body is EMPTY:
        return EMPTY
    if interval.low == 0:
        return choice([EMPTY, repeated(body, Interval(1, interval.high), is_a_bag)])
    if body.nullable:
        interval = Interval(1, interval.high)
    if interval == ONCE or body is NOT_ALLOWED:
        return body
    if is_a_bag and not is_a_run(body):
        return made("bag", (body,), interval=interval)
    return one_or_more(body) if interval == PLUS else made("repeat", (body,), interval=interval)


def is_a_run(pattern: Pattern) -> bool:
    """Whether it is a choice of single leaves. Its copies then have no order among them."""
    return all(branch.is_leaf or branch is EMPTY for branch in pattern.branches)


def rebuilt(kind: Kind, parts: list[Pattern], interval: Interval = PLUS) -> Pattern:
    if kind == "oneOrMore":
        return one_or_more(parts[0])
    return repeated(parts[0], interval, kind == "bag") if kind in REPETITIONS else joined(kind, parts)


def of_kind(leaves: Iterable[Pattern], *kinds: str) -> list[Pattern]:
    """In an order that is the same on every run."""
    return sorted([leaf for leaf in leaves if leaf.kind in kinds], key=by_age)


def elements_among(leaves: Iterable[Pattern]) -> list[ElementPattern]:
    return sorted([leaf for leaf in leaves if isinstance(leaf, ElementPattern)], key=by_age)
