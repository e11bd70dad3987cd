"""Twig queries, as a flat list of steps in the order in which they are written."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver.base.limits import headroom
from solver.twig.paths import ITSELF, Condition, LocationPath, PathQuery, quoted
from solver.xml.documents.names import XML_SPACE

DOCUMENT = -1  # the parent of the first step


class Step(NamedTuple):
    """A node of the query's tree. `parent` is a position in the list of steps."""

    parent: int
    descendant: bool  # the edge from the parent is `//`
    label: str | None  # None is the wildcard
    texts: tuple[str, ...] = ()

    def takes(self, label: str) -> bool:
        return self.label in (None, label)

    def takes_text(self, text: str) -> bool:
        return all(wanted == text for wanted in self.texts)

    @property
    def text_is_possible(self) -> bool:
        """An element has one text, and it is compared trimmed."""
        return not self.texts or self.takes_text(self.texts[0].strip(XML_SPACE))


@dataclass(frozen=True, repr=False)
class Query:
    """`str` gives its abbreviated XPath."""

    steps: tuple[Step, ...]
    selected: int

    @cached_property
    def children(self) -> list[list[int]]:
        """For each step, the positions of the steps directly below it."""
        children: list[list[int]] = [[] for _ in self.steps]
        for index, step in enumerate(self.steps[1:], 1):
            children[step.parent].append(index)
        return children

    @cached_property
    def spine(self) -> frozenset[int]:
        """The steps from the root to the selected one. The others are in predicates."""
        spine = [self.selected]
        while spine[-1]:
            spine.append(self.steps[spine[-1]].parent)
        return frozenset(spine)

    def keeping(self, kept: Container[int]) -> "Query":
        """The query of the kept steps, less any below a dropped one. It selects the last of the spine."""
        renumbered, steps, selected = {DOCUMENT: DOCUMENT}, list[Step](), 0
        for index, step in enumerate(self.steps):
            if index in kept and step.parent in renumbered:
                renumbered[index] = len(steps)
                selected = len(steps) if index in self.spine else selected
                steps.append(step._replace(parent=renumbered[step.parent]))
        return Query(tuple(steps), selected)

    def with_texts(self, index: int, texts: tuple[str, ...]) -> "Query":
        changed = self.steps[index]._replace(texts=texts)
        return Query((*self.steps[:index], changed, *self.steps[index + 1 :]), self.selected)

    @headroom()
    def show(self, index: int) -> str:
        """A step and all that hangs from it, as it is written in a predicate."""
        return (".//" if self.steps[index].descendant else "") + self._path(index)

    def _path(self, index: int) -> str:
        pieces = []
        while True:
            step, below = self.steps[index], self.children[index]
            on_spine = index in self.spine
            goes_on = index != self.selected if on_spine else len(below) == 1
            pieces.append(step.label or "*")
            if len(step.texts) == 1 and not below and not on_spine:
                return "".join(pieces) + f"={quoted(step.texts[0])}"
            pieces += [f"[.={quoted(text)}]" for text in step.texts]
            pieces += [f"[{self.show(child)}]" for child in (below[:-1] if goes_on else below)]
            if not goes_on:
                return "".join(pieces)
            index = below[-1]
            pieces.append("//" if self.steps[index].descendant else "/")

    def __str__(self) -> str:
        return self.show(0).removeprefix(".") if self.steps[0].descendant else "/" + self.show(0)

    def __repr__(self) -> str:
        return f"parse_query({str(self)!r})"


def as_twig(query: PathQuery) -> Query | None:
    """None unless it has only child and descendant steps to elements, joined by `and`."""
    if len(query.paths) > 1:
        return None
    spine, steps, selected = query.paths[0], list[Step](), 0
    # What is still to be laid out: a step's parent, and the path and the position at which the step stands.
    pending = [(DOCUMENT, spine, 0)]
    while pending:
        parent, path, index = pending.pop()
        step, is_last = path.steps[index], index == len(path.steps) - 1
        if (step.axis, step.kind) != ("child", "element") or (conditions := _conjuncts(step.predicates)) is None:
            return None
        texts = [one.text for one in conditions if one.steps == (ITSELF,)] + [path.text] * is_last
        below = [(one, 0) for one in conditions if one.steps != (ITSELF,)] + [(path, index + 1)] * (not is_last)
        selected = len(steps) if path is spine else selected
        pending += [(len(steps), *child) for child in reversed(below)]
        compared = dict.fromkeys(text for text in texts if text is not None)
        steps.append(Step(parent, step.is_deep, step.name, tuple(compared)))
    return Query(tuple(steps), selected)


def _conjuncts(predicates: tuple[Condition, ...]) -> list[LocationPath] | None:
    paths, pending = [], list(reversed(predicates))
    while pending:
        if isinstance(condition := pending.pop(), LocationPath):
            paths.append(condition)
        elif condition.operator == "and":
            pending += reversed(condition.operands)
        else:
            return None
    return paths
