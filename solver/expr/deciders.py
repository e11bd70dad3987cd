"""Who carries out the methods of expressions. The package's root sets it: this layer imports no procedure."""

from collections.abc import Callable
from types import ModuleType
from typing import Protocol


class Deciders(Protocol):
    """Each gives a result whose truth value raises if it is unknown."""

    member: Callable[..., object]
    subset: Callable[..., object]


engine: Deciders
operations: Callable[[], ModuleType]  # loads the module that has `project` and its like
