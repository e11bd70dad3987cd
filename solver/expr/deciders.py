"""Who answers `in` and `<=` on expressions. The package's root sets it: this layer imports no procedure."""

from collections.abc import Callable
from typing import Protocol


class Deciders(Protocol):
    """Each gives a result whose truth value raises if it is unknown."""

    member: Callable[..., object]
    subset: Callable[..., object]


engine: Deciders
