"""The query commands as functions. With no schema, a question is about all trees."""

from dataclasses import replace

from solver.base.deadline import DEFAULT_TIMEOUT
from solver.base.errors import reading
from solver.base.limits import headroom
from solver.base.phrases import counted
from solver.decide.result import Result, decided
from solver.documents.reader import Document
from solver.schema.api import SchemaLike, load_schema
from solver.schema.trimming import Trimmed
from solver.twig.analysis import Analysis, all_trees
from solver.twig.matching import count_matches
from solver.twig.minimization import Minimization, minimize
from solver.twig.parser import parse_query
from solver.twig.query import Query


def _parsed(role: str, text: str | Query) -> Query:
    with reading(role):
        return parse_query(text)


def _under(schema: SchemaLike | None, root: str | None, *queries: Query) -> Analysis:
    return Analysis(all_trees(*queries) if schema is None else Trimmed(load_schema(schema, root)))


def query_match(query: str | Query, document: Document, *, timeout: float | None = None) -> Result:
    """Does the document satisfy the query? `details["count"]` is the number of selected nodes."""

    def decide() -> Result:
        count = count_matches(_parsed("query", query), document)
        reason = f"the query selects {counted(count, 'node')}"
        return Result("yes" if count else "no", "stream", reason, details={"count": count})

    return decided(timeout, decide)


def query_sat(
    query: str | Query,
    schema: SchemaLike | None = None,
    *,
    root: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does some valid document satisfy the query? A yes carries one."""

    def decide() -> Result:
        twig = _parsed("query", query)
        return _under(schema, root, twig).sat(twig)

    return decided(timeout, decide)


def query_implied(
    query: str | Query,
    schema: SchemaLike | None = None,
    *,
    root: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does every valid document satisfy the query? A no carries one that does not."""

    def decide() -> Result:
        twig = _parsed("query", query)
        return _under(schema, root, twig).implied(twig)

    return decided(timeout, decide)


def query_subset(
    left: str | Query,
    right: str | Query,
    schema: SchemaLike | None = None,
    *,
    nodes: bool = False,
    root: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does `right` hold in every valid document where `left` does? With `nodes`, selected nodes are compared."""

    def decide() -> Result:
        first, second = _parsed("left", left), _parsed("right", right)
        return _under(schema, root, first, second).subset(first, second, nodes)

    return decided(timeout, decide)


def query_equiv(
    left: str | Query,
    right: str | Query,
    schema: SchemaLike | None = None,
    *,
    nodes: bool = False,
    root: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Containment both ways. A no says in `details["side"]` which query holds in the witness."""

    def decide() -> Result:
        queries = {"left": _parsed("left", left), "right": _parsed("right", right)}
        analysis, used = _under(schema, root, *queries.values()), []
        for side, other in (("left", "right"), ("right", "left")):
            if not (result := analysis.subset(queries[side], queries[other], nodes, (side, other))):
                return replace(result, details={"side": side})
            used.append(str(result.method))
        reason = "the queries select the same nodes" if nodes else "the queries hold in the same documents"
        return Result("yes", max(used, key=["graph", "sat", "types"].index), reason)

    return decided(timeout, decide)


@headroom()
def query_minimize(
    query: str | Query,
    schema: SchemaLike | None = None,
    *,
    root: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Minimization:
    """A query with no redundant predicate that selects the same nodes in every valid document."""
    twig = _parsed("query", query)
    return minimize(twig, _under(schema, root, twig), timeout)
