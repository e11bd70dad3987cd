"""A witness with one more element, so that a reference in it has something to lead to."""

import heapq
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from solver.base import deadline
from solver.expr.weights import Weight
from solver.schema.analysis.completion import completion
from solver.schema.analysis.trimming import Trimmed
from solver.schema.model.declarations import Text
from solver.schema.model.keys import passes
from solver.xml.documents.tree import Forest, Tree

_MOST_PLACES, _MOST_BRANCHES = 30, 5


class _Place(NamedTuple):
    element: Tree
    parent: "_Place | None"


class Targets:
    """Adds an element that can carry an ID or a key to a tree of labels."""

    def __init__(self, trimmed: Trimmed) -> None:
        self._trimmed = trimmed
        self._completions: dict[object, Counter[str] | None] = {}

    def added_to(self, tree: Tree) -> Iterator[Tree]:
        """Trees that are valid too and have all of `tree`, with a target high up first."""
        for branches in self._branches:
            yield from self.with_one_of(tree, branches)

    def with_one_of(self, tree: Tree, branches: Mapping[str, Tree]) -> Iterator[Tree]:
        """Valid trees in which some element has one of the branches as a further child."""

        def with_a_branch(element: Tree) -> Iterator[Tree]:
            children = self._trimmed.children.get(element.label, [])
            able = sorted((branches[child] for child in children if child in branches), key=lambda one: one.size)
            for branch in () if element.in_order else able[:_MOST_BRANCHES]:
                yield from self.with_a_child(element, branch)

        return changed_somewhere(tree, with_a_branch)

    def with_a_child(self, element: Tree, child: Tree) -> Iterator[Tree]:
        """The element with that child and with what goes with it, if it can have one more."""
        larger = element.with_children([*element.children, (child, 1)])
        if (more := self.needed_beside(larger)) is not None:
            yield larger.with_children([*larger.children, *more])

    def needed_beside(self, element: Tree, may_add: Callable[[str], bool] = lambda _: True) -> Forest | None:
        """The further children that make the element valid."""
        trimmed, counts = self._trimmed, Counter[str]()
        for child, copies in element.children:
            counts[trimmed.counted_as(child.label)] += copies
        rule = trimmed.rules[element.label]
        if (key := (rule, frozenset(counts.items()), may_add)) not in self._completions:
            self._completions[key] = completion(rule, counts, may_add)
        more = self._completions[key]
        return None if more is None else trimmed.forest(more)

    @cached_property
    def _branches(self) -> list[dict[str, Tree]]:
        """For IDs, and for each key that is referred to: the smallest tree of each label that holds such a target."""
        trimmed = self._trimmed
        variants = {label: trimmed.unfolded.variant(label) for label in trimmed.rules}
        kinds = [[label for label in variants if self._can_have_an_id(label)]]
        keys = {key.target for variant in variants.values() for key in variant.element.keys if key.target}
        for key in sorted(keys, key=str):
            ends = [key_path.steps[-1] for key_path in key.selector.key_paths if key_path.steps]
            kinds.append([label for label, one in variants.items() if any(passes(one.element.name, e) for e in ends)])
        has_assertions = any(variant.type.assertions for variant in variants.values())
        # An assertion may ask for any child at all.
        holding = [self.holding({label: trimmed.smallest[label] for label in labels}) for labels in kinds if labels]
        return [*holding, dict(trimmed.smallest)] if has_assertions else holding

    def _can_have_an_id(self, label: str) -> bool:
        type = self._trimmed.unfolded.variant(label).type
        values = [type.text, *(attribute.values for attribute in type.attributes.values())]
        return any(not isinstance(one, Text) and one.role == "ID" for one in values)

    def holding(self, targets: Mapping[str, Tree]) -> dict[str, Tree]:
        """For each label that can have one of the targets in it, the smallest tree that has."""
        trimmed, parents = self._trimmed, defaultdict(list)
        for label, children in trimmed.children.items():
            for child in children:
                parents[child].append(label)
        found: dict[str, Tree] = {}
        heap: list[tuple[Weight, str, str]] = sorted((tree.size, label, "") for label, tree in targets.items())
        while heap:
            deadline.check()
            size, label, child = heapq.heappop(heap)
            if label not in found:
                found[label] = trimmed.under(label, found[child]) if child else targets[label]
                for parent in parents[label]:
                    heapq.heappush(heap, (size + 1 + trimmed.detour(parent, label), parent, label))
        return found


def changed_somewhere(tree: Tree, changes: Callable[[Tree], Iterable[Tree]]) -> Iterator[Tree]:
    """The whole tree with one copy of one element changed, the outer ones first."""
    for place in islice(_places(tree), _MOST_PLACES):
        yield from (_replaced(place, new) for new in changes(place.element))


def _places(tree: Tree) -> Iterator[_Place]:
    queue = deque([_Place(tree, None)])
    while queue:
        yield (place := queue.popleft())
        queue += (_Place(child, place) for child, _ in place.element.children)


def _replaced(place: _Place, new: Tree) -> Tree:
    while place.parent:
        old, place = place.element, place.parent
        children = list(place.element.children)
        index = next(index for index, (child, _) in enumerate(children) if child is old)
        children[index : index + 1] = [(new, 1), (old, children[index][1] - 1)]
        new = place.element.with_children(children)
    return new
