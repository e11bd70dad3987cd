"""Minterms of name classes, as in symbolic automata (D'Antoni and Veanes 2014).

Each set of names that all the classes treat alike is represented by one of its names.
"""

from collections.abc import Iterable, Sequence
from itertools import count

from solver.schema.model.name_classes import NameClass
from solver.xml.documents.names import expanded, local_part, namespace_of


def fresh(stem: str, taken: Iterable[str]) -> str:
    known = set(taken)
    return next(name for number in count() if (name := f"{stem}{number or ''}") not in known)


def minterms(
    classes: Iterable[NameClass], known: Iterable[str] = (), locals: Sequence[str] = (), avoiding: Iterable[str] = ()
) -> list[str]:
    """A fresh name and the `locals` in each namespace that matters, then the `known` names and those of the classes."""
    classes = list(classes)
    known = [*known, *sorted({name for names in classes for name in names.names})]
    namespaces = _namespaces(classes, {"", *map(namespace_of, known)})
    parts = [fresh("other", [*map(local_part, known), *locals, *avoiding]), *locals]
    return list(dict.fromkeys([*(expanded(namespace, part) for part in parts for namespace in namespaces), *known]))


def listed_names(names: NameClass, others: Iterable[NameClass]) -> list[str]:
    """The minterms within `names` that are one name, which it or one of the others mentions."""
    mentioned = names.names.union(*[other.names for other in others]) if names.is_infinite else names.names
    return sorted(filter(names.has, mentioned))


def fresh_names(names: NameClass, others: Iterable[NameClass]) -> list[str]:
    """The other minterms within `names`."""
    if not names.is_infinite:
        return []
    classes = [names, *others]
    local = fresh("other", [local_part(name) for one in classes for name in one.names])
    return [expanded(one, local) for one in sorted(_namespaces(classes, set())) if names.has_most_of(one)]


def _namespaces(classes: list[NameClass], told_apart: set[str]) -> list[str]:
    """Those that are told apart, and one that stands for all others. A witness reads best with none, so that leads."""
    namespaces = sorted(told_apart.union(*(names.namespaces for names in classes)))
    return ["", fresh("urn:other", namespaces), *namespaces[1:]] if "" in namespaces else ["", *namespaces]
