"""Random trees of labels."""

import math
from collections.abc import Iterator
from functools import cache
from random import Random

from solver.base import deadline
from solver.expr.facts import symbols
from solver.expr.interval import at_most
from solver.expr.nodes import Choice, Expr, Repeat, Symbol
from solver.schema.analysis.trimming import Trimmed
from solver.schema.instances.generator import MADE_UP
from solver.schema.instances.sampling.parts import Parts
from solver.xml.documents.tree import Tree

# Past this size or depth, all that follows is as small as it can be.
_MOST_ELEMENTS, _DEEPEST = 300, 12
_FEW_OPTIONS = 8  # among more optional parts than these, each is rarer
_FADING = 0.92  # of the chance of an optional part, with each level


class RandomTrees:
    """It draws only what is among the parts, unless a rule needs something else."""

    def __init__(self, trimmed: Trimmed, parts: Parts) -> None:
        self._trimmed, self._room = trimmed, 0
        view = trimmed.unfolded
        wanted = {
            *parts.parents,
            *(one for one in trimmed.rules if view.is_reserved(one) and not view.variant(one).is_wild),
        }
        self._is_wanted = cache(lambda node: node.nullable or not wanted.isdisjoint(symbols(node)))
        self._has_a_part = cache(lambda node: not wanted.isdisjoint(symbols(node)))

    def drawn(self, root: str, rng: Random, chance: float) -> Tree:
        """`chance` is that of an optional part of the root."""
        self._room = _MOST_ELEMENTS
        return self._element(root, rng, chance, 0)

    def _element(self, label: str, rng: Random, chance: float, depth: int) -> Tree:
        self._room -= 1
        if self._room < 0 or depth > _DEEPEST:
            return self._trimmed.smallest[label]
        names = [
            name for name, one in self._trimmed.unfolded.variant(label).type.attributes.items() if not one.required
        ]
        attributes = {name: MADE_UP for name in names if rng.random() < _among(chance, len(names))}
        word = list(self._word(self._trimmed.rules[label], rng, chance))
        # Those that are grown last may find no room. They should not always be the last in the document.
        children = [(self._trimmed.smallest[child], copies) for child, copies in word]
        for index in rng.sample(range(len(word)), len(word)):
            if word[index][1] == 1:
                children[index] = self._element(word[index][0], rng, chance * _FADING, depth + 1), 1
        return Tree(label, children, attributes=attributes)

    def _word(self, node: Expr, rng: Random, chance: float) -> Iterator[tuple[str, int]]:
        deadline.check()
        if not self._has_a_part(node) or self._trimmed.sizes[node] > _MOST_ELEMENTS:
            yield from self._trimmed.lightest(node).items()
        elif isinstance(node, Symbol):
            yield node.name, 1
        elif isinstance(node, Choice):
            yield from self._word(rng.choice([*filter(self._is_wanted, node.children)]), rng, chance)
        elif isinstance(node, Repeat):
            copies = 0 if node.body.nullable else node.interval.low
            while at_most(copies + 1, node.interval.high) and rng.random() < chance:
                copies += 1
            for _ in range(copies):
                yield from self._word(node.body, rng, chance)
        else:
            for part in node.children:
                yield from self._word(part, rng, _among(chance, len(node.children)) if part.nullable else chance)


def _among(chance: float, options: int) -> float:
    return chance * math.sqrt(min(1, _FEW_OPTIONS / options))
