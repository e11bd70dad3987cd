"""Interning: a small number for each distinct thing, and the way back."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_T = TypeVar("_T")


class Numbering(Generic[_T]):
    """Things with equal keys get one number, counted from 0."""

    def __init__(self, key: Callable[[_T], Hashable]) -> None:
        self._key = key
        self._numbers: dict[Hashable, int] = {}
        self._things: list[_T] = []

    def number_of(self, thing: _T) -> int:
        number = self._numbers.setdefault(self._key(thing), len(self._things))
        if number == len(self._things):
            self._things.append(thing)
        return number

    def __getitem__(self, number: int) -> _T:
        return self._things[number]
