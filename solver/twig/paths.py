"""The syntax tree of a query. One that is a plain twig has a flat form too, in query.py."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

Axis = Literal["child", "self", "parent", "ancestor"]  # an attribute counts as a child
NodeKind = Literal["document", "element", "attribute", "text", "comment"]


class _Syntax(ABC):
    """A node of the syntax tree.

    Its text is written without recursion, since Python 3.12 limits the depth of `str` whatever the recursion limit is.
    """

    @abstractmethod
    def pieces(self) -> list["Piece"]:
        """Its text from left to right, with its parts still to be written."""

    def __str__(self) -> str:
        return _written([self])


Piece = str | _Syntax


def _written(pieces: list[Piece]) -> str:
    texts = []
    pending = pieces[::-1]
    while pending:
        if isinstance(piece := pending.pop(), str):
            texts.append(piece)
        else:
            pending += reversed(piece.pieces())
    return "".join(texts)


@dataclass(frozen=True)
class LocationStep(_Syntax):
    """With no kind it takes any node, as `.` and `..` do. With no name it takes any name."""

    axis: Axis
    kind: NodeKind | None
    name: str | None = None
    predicates: tuple["Condition", ...] = ()
    is_deep: bool = False  # it stands after `//`

    def pieces(self) -> list[Piece]:
        predicates: list[Piece] = []
        for predicate in self.predicates:
            predicates += ["[", predicate, "]"]
        if self.kind is None:
            return [".." if self.axis == "parent" else ".", *predicates]
        axis = "@" if self.kind == "attribute" else "" if self.axis == "child" else f"{self.axis}::"
        return [axis, "text()" if self.kind == "text" else self.name or "*", *predicates]


ITSELF = LocationStep("self", None)


@dataclass(frozen=True)
class LocationPath(_Syntax):
    """As a condition, it holds if it leads to a node, which must have the text if there is one."""

    steps: tuple[LocationStep, ...]
    text: str | None = None

    @property
    def absolute(self) -> str:
        """As it is written from the root."""
        return _written(self._from_the_root())

    def _from_the_root(self) -> list[Piece]:
        pieces: list[Piece] = []
        for step in self.steps:
            pieces += ["//" if step.is_deep else "/", step]
        return pieces

    def pieces(self) -> list[Piece]:
        rooted = self._from_the_root()
        relative: list[Piece] = [".", *rooted] if self.steps[0].is_deep else rooted[1:]
        return relative if self.text is None else [*relative, "=", quoted(self.text)]


@dataclass(frozen=True)
class Operation(_Syntax):
    """`not` has one operand."""

    operator: Literal["and", "or", "not"]
    operands: tuple["Condition", ...]

    def pieces(self) -> list[Piece]:
        if self.operator == "not":
            return ["not(", self.operands[0], ")"]
        pieces: list[Piece] = []
        for operand in self.operands:
            needs_brackets = isinstance(operand, Operation) and operand.operator in ("or", self.operator)
            pieces.append(f" {self.operator} ")
            pieces += ["(", operand, ")"] if needs_brackets else [operand]
        return pieces[1:]


Condition = LocationPath | Operation


@dataclass(frozen=True, repr=False, eq=False)
class PathQuery:
    """A union of paths from the root. `str` gives its XPath, by which it is compared, at any depth."""

    paths: tuple[LocationPath, ...]

    def all_paths(self) -> Iterator[LocationPath]:
        """Its own, and those in predicates at any depth."""
        pending = list[Condition](self.paths)
        while pending:
            if isinstance(condition := pending.pop(), Operation):
                pending += condition.operands
            else:
                yield condition
                pending += [predicate for step in condition.steps for predicate in step.predicates]

    def all_steps(self) -> list[LocationStep]:
        return [step for path in self.all_paths() for step in path.steps]

    def __str__(self) -> str:
        return " | ".join([path.absolute for path in self.paths])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PathQuery) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __repr__(self) -> str:
        return f"parse_query({str(self)!r})"


def quoted(text: str) -> str:
    quote = "'" if '"' in text and "'" not in text else '"'
    return quote + text.replace(quote, 2 * quote) + quote
