"""Brzozowski derivatives (Brzozowski 1964) of RELAX NG patterns, after Clark's validation algorithm (Clark 2002).

A derivative is what is left of a pattern once an attribute, a child or a text has been matched. Clark has one for each
kind of event. Here there is one, by the set of leaves that matched, so that it does not depend on names or texts and
can be cached.
"""

from collections.abc import Callable
from enum import Enum

from solver.base import deadline
from solver.expr.interval import Interval
from solver.schema.automata.patterns import (
    EMPTY,
    NOT_ALLOWED,
    REPETITIONS,
    TEXT,
    Leaves,
    Pattern,
    choice,
    joined,
    of_kind,
    rebuilt,
)

_MOST_KEPT = 50_000
_NARROW = 200  # a choice with more branches, such as a code list, gets an index


class Where(Enum):
    """In a group, the leaf may be..."""

    FIRST = 1
    ANYWHERE = 2  # as an attribute is
    LATER = 3  # with what stands before it dropped, to go on after a fault


class Derivatives:
    """It remembers results, up to a cap."""

    def __init__(self) -> None:
        self._known: dict[tuple[Pattern, Leaves, Where | Pattern], Pattern] = {}
        self._branches: dict[Pattern, dict[Pattern, list[Pattern]]] = {}

    def after(self, pattern: Pattern, leaves: Leaves, where: Where = Where.FIRST) -> Pattern:
        """The derivative of the pattern by something that matches just these leaves."""
        if pattern.is_leaf:
            return NOT_ALLOWED if pattern not in leaves else TEXT if pattern is TEXT else EMPTY
        return self._known.get(key := (pattern, leaves, where)) or self._kept(key, self._after(*key))

    def _after(self, pattern: Pattern, leaves: Leaves, where: Where) -> Pattern:
        parts, kind, options = pattern.parts, pattern.kind, []
        if kind == "choice" and len(leaves) < len(parts) > _NARROW:
            branches = self._branches_by_leaf(pattern)
            parts = tuple({branch: None for leaf in leaves for branch in branches.get(leaf, ())})
        is_in_sequence = kind == "group" and where is not Where.ANYWHERE
        for index, part in enumerate(parts):
            if not leaves.isdisjoint(part.leaves):
                rest = self.after(part, leaves, where)
                if kind == "oneOrMore":
                    rest = joined("group", [rest, choice([pattern, EMPTY])])
                elif kind in REPETITIONS:
                    rest = joined("interleave" if kind == "bag" else "group", [rest, _after_one_copy(pattern)])
                elif kind != "choice":
                    rest = joined(kind, [*(() if is_in_sequence else parts[:index]), rest, *parts[index + 1 :]])
                options.append(rest)
            if is_in_sequence and where is Where.FIRST and not part.nullable:
                break
        return choice(options)

    def _branches_by_leaf(self, wide: Pattern) -> dict[Pattern, list[Pattern]]:
        if wide not in self._branches:
            self._branches[wide] = {}
            for branch in wide.parts:
                for leaf in branch.leaves:
                    self._branches[wide].setdefault(leaf, []).append(branch)
        return self._branches[wide]

    def without(self, pattern: Pattern, leaves: Leaves, replacement: Pattern = NOT_ALLOWED) -> Pattern:
        """The pattern with each of these leaves replaced."""
        if leaves.isdisjoint(pattern.leaves):
            return pattern
        if pattern.is_leaf:
            return replacement
        key = pattern, leaves, replacement
        if known := self._known.get(key):
            return known
        parts = [self.without(part, leaves, replacement) for part in pattern.parts]
        return self._kept(key, rebuilt(pattern.kind, parts, pattern.interval))

    def without_kinds(self, pattern: Pattern, *kinds: str, replacement: Pattern = NOT_ALLOWED) -> Pattern:
        return self.without(pattern, frozenset([leaf for leaf in pattern.leaves if leaf.kind in kinds]), replacement)

    def _kept(self, key: tuple[Pattern, Leaves, Where | Pattern], result: Pattern) -> Pattern:
        deadline.check()
        if len(self._known) > _MOST_KEPT:
            self._known.clear()
            self._branches.clear()
        self._known[key] = result
        return result


def _after_one_copy(pattern: Pattern) -> Pattern:
    low, high = pattern.interval
    return rebuilt(pattern.kind, [*pattern.parts], Interval(low - 1, high and high - 1))


def wanted(pattern: Pattern, is_met: Callable[[Pattern], bool]) -> list[Pattern]:
    """Leaves of which one is needed next, for a pattern that is not met as it stands."""
    found, pending, seen = set(), [pattern], {pattern}
    while pending:
        if (pattern := pending.pop()).is_leaf:
            found.add(pattern)
            continue
        unmet = [part for part in pattern.parts if not is_met(part)]
        pending += (new := [part for part in (unmet if pattern.kind == "choice" else unmet[:1]) if part not in seen])
        seen.update(new)
    return of_kind(found, "attribute", "element", "data", "list")
