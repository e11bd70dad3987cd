"""Drop the predicates that the schema, or the rest of the query, makes redundant.

Dropping a condition of a twig can only select more. So it is redundant exactly when the smaller query selects
nothing that the larger one doesn't.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from solver.base.deadline import OutOfTime, time_limit
from solver.twig.analysis import Analysis
from solver.twig.core_xpath.analysis import PathAnalysis
from solver.twig.core_xpath.minimization import smaller_queries
from solver.twig.core_xpath.witnesses import Question
from solver.twig.paths import PathQuery, quoted
from solver.twig.query import Query


@dataclass(frozen=True)
class Minimization:
    """`query` selects the same nodes as the original. Unless `complete`, time ran out and more might go."""

    query: Query | PathQuery
    dropped: tuple[str, ...]
    complete: bool

    def to_json(self) -> dict[str, object]:
        return {"query": str(self.query), "dropped": list(self.dropped), "complete": self.complete}

    def __str__(self) -> str:
        return str(self.query)


def minimize_twig(query: Query, analysis: Analysis, timeout: float | None) -> Minimization:
    """An equivalent query with fewer predicates. If time runs out, it is still equivalent, and marked incomplete."""
    dropped: list[str] = []
    with suppress(OutOfTime), time_limit(timeout):
        # One pass is enough: what is needed stays needed as the query gets weaker.
        index = 0
        while index < len(query.steps):
            for condition, smaller in _weakenings(query, index):
                if analysis.separating(smaller, query, nodes=True)[1] is None:
                    query = smaller
                    dropped.append(condition)
                    break
            else:
                index += 1
        return Minimization(query, tuple(dropped), complete=True)
    return Minimization(query, tuple(dropped), complete=False)


def minimize_paths(query: PathQuery, analysis: PathAnalysis, timeout: float | None) -> Minimization:
    """The same for any query. Each change is checked both ways, and may make room for another."""

    def is_equivalent(smaller: PathQuery) -> bool:
        directions = (Question(smaller, query, nodes=True), Question(query, smaller, nodes=True))
        return all(analysis.is_impossible(question) for question in directions)

    dropped: list[str] = []
    with suppress(OutOfTime), time_limit(timeout):
        while change := next((one for one in smaller_queries(query) if is_equivalent(one.query)), None):
            query = change.query
            dropped.append(change.dropped)
        return Minimization(query, tuple(dropped), complete=True)
    return Minimization(query, tuple(dropped), complete=False)


def _weakenings(query: Query, index: int) -> Iterator[tuple[str, Query]]:
    if index not in query.spine:
        yield f"[{query.show(index)}]", query.keeping(set(range(len(query.steps))) - {index})
    texts = query.steps[index].texts
    for text in texts:
        yield f"[.={quoted(text)}]", query.with_texts(index, tuple(other for other in texts if other != text))
