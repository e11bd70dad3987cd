"""The type of an element under two queries, from its label, its look and the type of its children.

To compare selected nodes, an element may be marked, and both queries must then select a marked one. A
document in which the left query does and the right does not shows a node that only the left selects.
"""

from itertools import count
from typing import NamedTuple

from solver.base.bitsets import mask_of
from solver.schema.analysis.graphs import existential_graph
from solver.schema.analysis.trimming import Trimmed
from solver.twig.antichains import Antichains
from solver.twig.embedding import possible
from solver.twig.query import Query, Step


class Look(NamedTuple):
    """What a query can see of an element besides its label: its text, and whether it is the marked one."""

    text: str
    marked: bool


class _Test(NamedTuple):
    step: Step
    bit: int
    needs: int
    needs_mark: bool


def neutral_text(query: Query) -> str:
    """A text that the query does not ask for."""
    asked = {text for step in query.steps for text in step.texts}
    return next(text for text in ("x" * length for length in count()) if text not in asked)


class Elements:
    """With no left query the search is for a document that fails the right one, and the other way round."""

    def __init__(self, trimmed: Trimmed, left: Query | None, right: Query | None, nodes: bool = False) -> None:
        self.width = 0
        self._tests: dict[str, list[_Test]] = {label: [] for label in trimmed.rules}
        self._descendants = 0
        self._neutral = neutral_text(right) if right else ""
        offset = len(left.steps) if left else 0
        self.chains = Antichains(offset, [step.parent for step in left.steps] if left else ())
        for query in filter(None, (left, right)):
            self._add(query, trimmed, nodes)
        self._left_bits = (1 << offset) - 1
        # The first step of the left, and anything of the right but its first step.
        right_bits = ((1 << self.width) - 1) & ~self._left_bits
        self.goal = (self._left_bits & 1) | (right_bits & ~(1 << offset))

    def _add(self, query: Query, trimmed: Trimmed, nodes: bool) -> None:
        # A step that no embedding puts at a label can be ignored there.
        positions = possible(query, existential_graph(trimmed)).positions(trimmed.roots)
        for index, step in enumerate(query.steps):
            bit, needs = 1 << (self.width + index), mask_of(query.children[index]) << self.width
            self._descendants |= bit * step.descendant
            for label in positions[index]:
                self._tests[label].append(_Test(step, bit, needs, nodes and index == query.selected))
        self.width += len(query.steps)

    def relevant(self, label: str) -> int:
        """The bits of a child's type that matter under this label."""
        return self._descendants | sum(test.needs for test in self._tests[label])

    def looks(self, label: str) -> list[Look]:
        """Texts and marks only ever help a query, so only those that the left one asks for are worth having."""
        tests = [test for test in self._tests[label] if test.bit & self._left_bits]
        texts = dict.fromkeys([self._neutral, *(text for test in tests for text in test.step.texts)])
        marks = (False, True) if any(test.needs_mark for test in tests) else (False,)
        return [Look(text, marked) for marked in marks for text in texts]

    def type_of(self, label: str, look: Look, forest: int) -> int:
        """The steps that hold at or below the element, as bits. `forest` has those of its children."""
        kind = forest & self._descendants
        for step, bit, needs, needs_mark in self._tests[label]:
            if not (needs & ~forest) and look.marked >= needs_mark and step.takes_text(look.text):
                kind |= bit
        return kind
