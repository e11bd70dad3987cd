"""Scrambling, as the SAT and SMT competitions do it: the same formula with other names, order and signs."""

from collections.abc import Iterable
from random import Random
from typing import TypeVar

_T = TypeVar("_T")


class Scrambler:
    """Renames the variables from 1 to `variables`. With no seed it changes nothing."""

    def __init__(self, seed: int | None, variables: int) -> None:
        self._rng = None if seed is None else Random(f"shuffle {seed}")
        names = self.shuffled(range(1, variables + 1))
        self._images = [0, *(-name if self._rng and self._rng.random() < 0.5 else name for name in names)]

    def literal(self, literal: int) -> int:
        return self._images[literal] if literal > 0 else -self._images[-literal]

    def shuffled(self, items: Iterable[_T]) -> list[_T]:
        ordered = list(items)
        if self._rng:
            self._rng.shuffle(ordered)
        return ordered
