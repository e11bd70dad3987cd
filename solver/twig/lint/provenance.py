"""Taint analysis, insensitive to flow: which modes, templates, keys and parameters can get nodes of other trees.

The schema says nothing of a temporary tree or of another document, so no path that may start in one is dead.
"""

from collections import defaultdict
from typing import Literal, NamedTuple


class Origin(NamedTuple):
    """A way by which nodes come to an expression. It `is_familiar` if they all have names that the schema declares."""

    kind: Literal["another tree", "mode", "template", "parameter", "key"]
    name: str = ""
    is_familiar: bool = False


Origins = frozenset[Origin]
ANOTHER_TREE = Origin("another tree")


class Provenance:
    """Which origins feed which."""

    def __init__(self) -> None:
        self._feeds: dict[Origin, set[Origin]] = defaultdict(set)

    def note(self, origins: Origins, receiver: Origin) -> None:
        for origin in origins:
            self._feeds[origin].add(receiver)

    def tainted(self, trusts_the_familiar: bool) -> set[Origin]:
        """With trust, what a familiar element of another tree passes on counts as input."""
        found = [ANOTHER_TREE]
        seen = set(found)
        for origin in found:  # grows as it goes
            passed_on = set() if trusts_the_familiar else self._feeds[origin._replace(is_familiar=True)]
            found += (new := (self._feeds[origin] | passed_on) - seen)
            seen |= new
        return seen | {origin._replace(is_familiar=True) for origin in seen}
