"""The query commands as functions. With no schema, a question is about all trees."""

from dataclasses import replace

from solver.base.deadline import DEFAULT_TIMEOUT
from solver.base.limits import headroom
from solver.base.phrases import counted
from solver.decide.result import Result, decided
from solver.schema.formats.load_options import LoadOptions, SchemaLike
from solver.schema.formats.sources import Further
from solver.schema.model.aspects import Ignore
from solver.twig.analysis import Analysis
from solver.twig.core_xpath.matching import count_selected
from solver.twig.core_xpath.nodes import Nodes
from solver.twig.core_xpath.vocabulary import Vocabulary
from solver.twig.matching import count_matches
from solver.twig.minimization import Minimization, minimize_paths, minimize_twig
from solver.twig.naming import Bindings, Naming, checked_bindings
from solver.twig.parser import QueryLike, parse_paths
from solver.twig.query import Query
from solver.twig.setting import parsed, setting_for
from solver.xml.documents.sources import Document


def query_match(
    query: QueryLike,
    document: Document,
    *,
    namespaces: Bindings | None = None,
    load_entities: bool = False,
    timeout: float | None = None,
) -> Result:
    """Does the document satisfy the query? `details["count"]` is the number of selected nodes."""

    def decide() -> Result:
        read, naming = parsed("query", query), Naming.of_documents(checked_bindings(namespaces))
        if isinstance(read, Query) and not naming.bindings:
            method, count = "stream", count_matches(read, document, load_entities=load_entities)
        else:
            paths = parse_paths(read)
            nodes = Nodes(document, Vocabulary(naming, paths), load_entities, warns=not naming.bindings)
            method, count = "node-sets", count_selected(paths, nodes)
        reason = f"the query selects {counted(count, 'node')}"
        return Result("yes" if count else "no", method, reason, details={"count": count})

    return decided(timeout, decide)


def query_sat(
    query: QueryLike,
    schema: SchemaLike | None = None,
    *,
    namespaces: Bindings | None = None,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does some valid document satisfy the query? A yes carries one."""

    def decide() -> Result:
        setting = setting_for(
            {"query": query}, schema, LoadOptions(root, strict, ignore, with_, xsd_version), namespaces
        )
        return setting.with_caveats(setting.analysis.sat(setting.queries[0]))

    return decided(timeout, decide)


def query_implied(
    query: QueryLike,
    schema: SchemaLike | None = None,
    *,
    namespaces: Bindings | None = None,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does every valid document satisfy the query? A no carries one that does not."""

    def decide() -> Result:
        setting = setting_for(
            {"query": query}, schema, LoadOptions(root, strict, ignore, with_, xsd_version), namespaces
        )
        return setting.with_caveats(setting.analysis.implied(setting.queries[0]))

    return decided(timeout, decide)


def query_subset(
    left: QueryLike,
    right: QueryLike,
    schema: SchemaLike | None = None,
    *,
    nodes: bool = False,
    namespaces: Bindings | None = None,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does `right` hold in every valid document where `left` does? With `nodes`, selected nodes are compared."""

    def decide() -> Result:
        options = LoadOptions(root, strict, ignore, with_, xsd_version)
        setting = setting_for({"left": left, "right": right}, schema, options, namespaces)
        first, second = setting.queries
        return setting.with_caveats(setting.analysis.subset(first, second, nodes))

    return decided(timeout, decide)


def query_equiv(
    left: QueryLike,
    right: QueryLike,
    schema: SchemaLike | None = None,
    *,
    nodes: bool = False,
    namespaces: Bindings | None = None,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Containment both ways. A no says in `details["side"]` which query holds in the witness."""

    def decide() -> Result:
        options = LoadOptions(root, strict, ignore, with_, xsd_version)
        setting = setting_for({"left": left, "right": right}, schema, options, namespaces)
        queries, used = dict(zip(("left", "right"), setting.queries, strict=True)), []
        for side, other in (("left", "right"), ("right", "left")):
            result = setting.analysis.subset(queries[side], queries[other], nodes, (side, other))
            if result.answer != "yes":
                return replace(result, details={"side": side})
            used.append(str(result.method))
        reason = "the queries select the same nodes" if nodes else "the queries hold in the same documents"
        return setting.with_caveats(Result("yes", max(used, key=["graph", "sat", "types"].index), reason))

    return decided(timeout, decide)


@headroom()
def query_minimize(
    query: QueryLike,
    schema: SchemaLike | None = None,
    *,
    namespaces: Bindings | None = None,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Minimization:
    """A query with no redundant predicate that selects the same nodes in every valid document."""
    options = LoadOptions(root, strict, ignore, with_, xsd_version)
    analysis, (read,), *_ = setting_for({"query": query}, schema, options, namespaces)
    if isinstance(analysis, Analysis):
        return minimize_twig(read, analysis, timeout)
    return minimize_paths(read, analysis, timeout)
