"""Smaller queries to try in place of one that is no plain twig. Under `not`, dropping a condition can select less."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.twig.paths import Condition, LocationPath, Operation, PathQuery, quoted


class Smaller(NamedTuple):
    """A query, and what it lacks as it was written."""

    dropped: str
    query: PathQuery


def smaller_queries(query: PathQuery) -> Iterator[Smaller]:
    paths = query.paths
    for index, path in enumerate(paths):
        if len(paths) > 1:
            yield Smaller(path.absolute, PathQuery((*paths[:index], *paths[index + 1 :])))
        for dropped, smaller in _with_smaller_predicates(path):
            yield Smaller(dropped, PathQuery((*paths[:index], smaller, *paths[index + 1 :])))


def _with_smaller_predicates(path: LocationPath) -> list[tuple[str, LocationPath]]:
    found = []
    for index, step in enumerate(path.steps):
        for dropped, predicates in _smaller_lists(step.predicates):
            steps = (*path.steps[:index], replace(step, predicates=predicates), *path.steps[index + 1 :])
            found.append((dropped, replace(path, steps=steps)))
    return found


def _smaller_lists(conditions: tuple[Condition, ...]) -> list[tuple[str, tuple[Condition, ...]]]:
    found: list[tuple[str, tuple[Condition, ...]]] = []
    for index, condition in enumerate(conditions):
        before, after = conditions[:index], conditions[index + 1 :]
        found.append((f"[{condition}]", (*before, *after)))
        found += [(dropped, (*before, smaller, *after)) for dropped, smaller in _smaller_conditions(condition)]
    return found


def _smaller_conditions(condition: Condition) -> list[tuple[str, Condition]]:
    if isinstance(condition, Operation):
        lists = [(dropped, operands) for dropped, operands in _smaller_lists(condition.operands) if operands]
        is_alone = condition.operator != "not"
        return [
            (dropped, operands[0] if is_alone and len(operands) == 1 else replace(condition, operands=operands))
            for dropped, operands in lists
        ]
    steps, found = condition.steps, list[tuple[str, Condition]]()
    for end in range(1, len(steps)):
        found.append((f"[{replace(condition, steps=steps[end:])}]", LocationPath(steps[:end])))
    if condition.text is not None:
        found.append((f"[.={quoted(condition.text)}]", LocationPath(steps)))
    return [*found, *_with_smaller_predicates(condition)]
