"""What all parts of the oracle share: numbers for the things that the pass speaks of, and the way to give up."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_T = TypeVar("_T")


class HandBack(Exception):
    """The document is for Python to validate. That says nothing about whether it is valid."""


class Numbering(Generic[_T]):
    """Interning. Things with equal keys get one number, counted from 0."""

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
