"""What the macro-state of a pair still allows where a change was found, as text for its id.

Users keep ids in files, so these texts must not change from one release to the next.
"""

from collections.abc import Set
from functools import lru_cache, reduce

from solver.schema.automata.derivatives import Derivatives
from solver.schema.automata.patterns import (
    EMPTY,
    NO_LEAVES,
    REPETITIONS,
    VALUES,
    ElementPattern,
    Leaves,
    Pattern,
    elements_among,
    joined,
    of_kind,
)
from solver.schema.model.name_classes import NO_NAME, NameClass
from solver.schema.reports.breaks import shortened
from solver.xml.datatypes.differences import described
from solver.xml.documents.names import in_braces

TEXT_KEY = "text"
_SIGNS = {"choice": " | ", "group": ", ", "interleave": " & "}


@lru_cache(10_000)
def keys_in(pattern: Pattern) -> Set[str]:
    """The names that it mentions as steps show them: `a`, `@a`, `*` and `@*`; and `text`."""
    keys = {TEXT_KEY} if of_kind(pattern.leaves, "text", *VALUES) else set()
    for leaf in of_kind(pattern.leaves, "attribute", "element"):
        mark = "@" if leaf.kind == "attribute" else ""
        keys |= {mark + name for name in leaf.names.label.split("|")}
    return keys


def parts_about(keys: set[str], ours: Pattern, theirs: Pattern, derivatives: Derivatives) -> Pattern:
    """Their content, less what ours can never match, and less the parts beside those that have one of the keys."""
    foreign = _foreign(ours.leaves, theirs.leaves)
    kept = derivatives.without(theirs, frozenset([one for one in foreign if keys.isdisjoint(keys_in(one))]))
    wildcards = {"@*" if key.startswith("@") else "*" for key in keys - {TEXT_KEY}}
    return _cut_down(kept if kept.branches else theirs, keys | wildcards)


@lru_cache(1_000)
def _foreign(ours: Leaves, theirs: Leaves) -> list[Pattern]:
    found = []
    for kind in ("attribute", "element"):
        # A union with a wildcard takes longer, so those come last.
        classes = sorted((leaf.names for leaf in of_kind(ours, kind)), key=lambda names: names.is_infinite)
        names = reduce(NameClass.union, classes, NO_NAME)
        finite = (leaf for leaf in of_kind(theirs, kind) if not leaf.names.is_infinite)
        found += [leaf for leaf in finite if not any(map(names.has, leaf.names.names))]
    return found


def _cut_down(pattern: Pattern, keys: set[str]) -> Pattern:
    if keys.isdisjoint(keys_in(pattern)):
        return EMPTY
    if pattern.kind not in ("group", "interleave"):
        return pattern
    own = [part for part in pattern.parts if not keys.isdisjoint(keys_in(part))]
    return _cut_down(own[0], keys) if len(own) == 1 else joined(pattern.kind, own)


@lru_cache(1_000)
def written(pattern: Pattern) -> str:
    """Elements stand by their names. Where several share one, their contents tell which a child is, and so follow."""
    groups = list(_namesakes(pattern.leaves))
    seen = set(groups)
    for group in groups:  # grows as it goes
        below = _namesakes(NO_LEAVES.union(*[element.content.leaves for element in group]))
        groups += (new := [one for one in below if one not in seen])
        seen.update(new)
    writer, by_designator = _Writer(), {element for group in groups for element in group}
    contents = sorted(
        f"{element.term.designator} = {writer.text(element.content, by_designator)}" for element in by_designator
    )
    return "; ".join([writer.text(pattern, by_designator), *contents])


@lru_cache(1_000)
def _namesakes(leaves: Leaves) -> tuple[frozenset[ElementPattern], ...]:
    elements = elements_among(leaves)
    wild = [element for element in elements if element.names.is_infinite]
    by_name: dict[str, list[ElementPattern]] = {"*": wild}
    for element in elements:
        if not element.names.is_infinite:
            for name in element.names.names:
                by_name.setdefault(name, [one for one in wild if one.names.has(name)]).append(element)
    return tuple({frozenset(group) for group in by_name.values() if len(group) > 1})


def of_names(names: NameClass) -> str:
    """What follows a ^ is taken out if it was in, and else added."""
    if not names.is_infinite:
        return "|".join(sorted(map(in_braces, names.names)))
    exceptions = [*(f"{{{one}}}*" for one in sorted(names.namespaces)), *sorted(map(in_braces, names.names))]
    return " ^ ".join(["*", *exceptions] if names.has_others else exceptions)


class _Writer:
    def __init__(self) -> None:
        self._known: dict[Pattern, str] = {}

    def text(self, pattern: Pattern, by_designator: set[ElementPattern]) -> str:
        """Definitions that double at each level would make it endless, so a long part stands by its digest."""
        if pattern not in self._known:
            self._known[pattern] = shortened(self._made(pattern, by_designator))
        return self._known[pattern]

    def _made(self, pattern: Pattern, by_designator: set[ElementPattern]) -> str:
        if isinstance(pattern, ElementPattern):
            return pattern.term.designator if pattern in by_designator else of_names(pattern.names)
        parts = [
            self.text(part, by_designator) for part in pattern.parts if part is not EMPTY or pattern.kind != "choice"
        ]
        if pattern.kind in _SIGNS:
            inner = _SIGNS[pattern.kind].join(parts if pattern.kind == "group" else sorted(parts))
            whole = f"({inner})" if len(parts) > 1 else inner
            return f"{whole}?" if len(parts) < len(pattern.parts) else whole
        if pattern.datatype:
            return " - ".join([described(pattern.datatype), *parts])
        if pattern.kind == "attribute":
            return f"@{of_names(pattern.names)} {{{parts[0]}}}"
        if pattern.kind in REPETITIONS:
            return f"{'bag ' if pattern.kind == 'bag' else ''}{parts[0]}{pattern.interval}"
        return " ".join([pattern.kind, *parts])
