"""The syntax tree of a query. One that is a plain twig has a flat form too, in query.py."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from solver.base.limits import headroom

Axis = Literal["child", "self", "parent", "ancestor"]  # an attribute counts as a child
NodeKind = Literal["document", "element", "attribute", "text", "comment"]


@dataclass(frozen=True)
class LocationStep:
    """With no kind it takes any node, as `.` and `..` do. With no name it takes any name."""

    axis: Axis
    kind: NodeKind | None
    name: str | None = None
    predicates: tuple["Condition", ...] = ()
    is_deep: bool = False  # it stands after `//`

    def __str__(self) -> str:
        predicates = "".join([f"[{predicate}]" for predicate in self.predicates])
        if self.kind is None:
            return (".." if self.axis == "parent" else ".") + predicates
        axis = "@" if self.kind == "attribute" else "" if self.axis == "child" else f"{self.axis}::"
        return axis + ("text()" if self.kind == "text" else self.name or "*") + predicates


ITSELF = LocationStep("self", None)


@dataclass(frozen=True)
class LocationPath:
    """As a condition, it holds if it leads to a node, which must have the text if there is one."""

    steps: tuple[LocationStep, ...]
    text: str | None = None

    @property
    def absolute(self) -> str:
        """As it is written from the root."""
        return "".join([f"{'//' if step.is_deep else '/'}{step}" for step in self.steps])

    def __str__(self) -> str:
        relative = f".{self.absolute}" if self.steps[0].is_deep else self.absolute[1:]
        return relative if self.text is None else f"{relative}={quoted(self.text)}"


@dataclass(frozen=True)
class Operation:
    """`not` has one operand."""

    operator: Literal["and", "or", "not"]
    operands: tuple["Condition", ...]

    def __str__(self) -> str:
        if self.operator == "not":
            return f"not({self.operands[0]})"
        bracketed = [isinstance(one, Operation) and one.operator in ("or", self.operator) for one in self.operands]
        shown = [f"({one})" if needs else str(one) for one, needs in zip(self.operands, bracketed, strict=True)]
        return f" {self.operator} ".join(shown)


Condition = LocationPath | Operation


@dataclass(frozen=True, repr=False)
class PathQuery:
    """A union of paths from the root. `str` gives its XPath."""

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

    @headroom()
    def __str__(self) -> str:
        return " | ".join([path.absolute for path in self.paths])

    def __repr__(self) -> str:
        return f"parse_query({str(self)!r})"


def quoted(text: str) -> str:
    quote = "'" if '"' in text and "'" not in text else '"'
    return quote + text.replace(quote, 2 * quote) + quote
