"""Antichains (De Wulf, Doyen, Henzinger and Raskin 2006) of types, and what an expression does to them.

A type is a bit mask: the steps of the left query whose edges a forest meets, then those of the right
query. Siblings join by OR. A type is better if it has more of the left and less of the right, and only
the best are kept.
"""

from collections.abc import Iterable, Sequence

from solver.base import deadline
from solver.base.bitsets import mask_of, members, minimal_sets

Types = frozenset[int]
NOTHING: Types = frozenset([0])  # the empty forest


class Antichains:
    """Sets of types under the order "has more of the first `left_width` bits, and fewer of the others".

    If those bits are the steps of a twig, `parents` has the position of each step's parent.
    """

    def __init__(self, left_width: int, parents: Sequence[int] = ()) -> None:
        self.left_bits = (1 << left_width) - 1
        self._below = [0] * left_width
        for index in reversed(range(1, len(parents))):
            self._below[parents[index]] |= self._below[index] | 1 << index
        self._frontiers: dict[int, list[int]] = {}
        self._best: dict[Types, Types] = {}
        self._joins: dict[tuple[Types, Types], Types] = {}

    def as_good(self, one: int, other: int) -> bool:
        return not (other & ~one & self.left_bits or one & ~other & ~self.left_bits)

    def frontiers(self, kind: int) -> list[int]:
        """One embedding never needs a step and its ancestor from the same forest, so such types split.

        Without this, a path of n steps could have 2^n types. With it, it has n.
        """
        left = kind & self.left_bits
        if left not in self._frontiers:
            self._frontiers[left] = self._split(left)
        return [frontier | kind ^ left for frontier in self._frontiers[left]]

    def _split(self, left: int) -> list[int]:
        deadline.check()
        top = next((index for index in members(left) if self._below[index] & left), None)
        if top is None:
            return [left]
        return self.frontiers(left & ~self._below[top]) + self.frontiers(left & ~mask_of([top]))

    def best(self, kinds: Iterable[int]) -> Types:
        """The types that no other one of them is better than."""
        key = frozenset(kinds)
        if key not in self._best:
            # With the left bits flipped, a better type is a subset.
            flipped = sorted((kind ^ self.left_bits for kind in key), key=int.bit_count)
            self._best[key] = frozenset([kind ^ self.left_bits for kind in minimal_sets(flipped)])
        return self._best[key]

    def join(self, ones: Types, others: Types) -> Types:
        """The best types of a forest that is made of one forest of each set."""
        if (ones, others) not in self._joins:
            joined: set[int] = set()
            for one in ones:
                deadline.check()
                joined.update([one | other for other in others])
            self._joins[ones, others] = self.best(part for kind in joined for part in self.frontiers(kind))
        return self._joins[ones, others]

    def powers(self, body: Types, most: int | None) -> list[Types]:
        """The types of up to 1, 2, ... copies, for as long as they change. More copies can repeat one."""
        chain = [body]
        while len(chain) != most and (longer := self.join(chain[-1], body)) != chain[-1]:
            chain.append(longer)
        return chain
