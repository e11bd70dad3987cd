"""The query commands as functions. With no schema, a question is about all trees."""

from dataclasses import replace

from solver.base.deadline import DEFAULT_TIMEOUT
from solver.base.errors import InputError, reading
from solver.base.limits import headroom
from solver.base.phrases import counted
from solver.decide.result import Result, decided
from solver.schema.analysis.trimming import Trimmed
from solver.schema.automata.parikh_view import elements_of
from solver.schema.formats.load_options import LoadOptions, SchemaLike
from solver.schema.formats.sources import Further
from solver.schema.model.aspects import ATTRIBUTES, CONSTRAINTS, TEXT, Ignore
from solver.twig.analysis import Analysis, all_trees
from solver.twig.matching import count_matches
from solver.twig.minimization import Minimization, minimize
from solver.twig.parser import parse_query
from solver.twig.query import Query
from solver.xml.documents.reader import Document


def _parsed(role: str, text: str | Query) -> Query:
    with reading(role):
        return parse_query(text)


def _under(schema: SchemaLike | None, options: LoadOptions, *queries: Query) -> Analysis:
    if schema is None:
        return Analysis(all_trees(*queries))
    # Queries are answered on the structure of elements. They have no test on attributes, and their texts are free.
    loaded = options.of(schema).read(ignore=[ATTRIBUTES, TEXT, CONSTRAINTS])
    labels = [*dict.fromkeys(step.label for query in queries for step in query.steps if step.label)]
    if (loaded.globals or loaded.grammar) and (prefixed := [label for label in labels if ":" in label]):
        format = "an XSD" if loaded.globals else "RELAX NG"
        raise InputError(f"under {format} a step matches a local name, so leave out the prefix of {prefixed[0]}")
    unfolded = elements_of(loaded, labels)
    unfolded.refuse_alternatives()
    return Analysis(Trimmed(unfolded))


def _with_caveats(result: Result, analysis: Analysis) -> Result:
    caveats = analysis.trimmed.unfolded.source.caveats_of_structure() if result.answer == "yes" else {}
    return replace(result, details={**result.details, **caveats})


def query_match(
    query: str | Query, document: Document, *, load_entities: bool = False, timeout: float | None = None
) -> Result:
    """Does the document satisfy the query? `details["count"]` is the number of selected nodes."""

    def decide() -> Result:
        count = count_matches(_parsed("query", query), document, load_entities=load_entities)
        reason = f"the query selects {counted(count, 'node')}"
        return Result("yes" if count else "no", "stream", reason, details={"count": count})

    return decided(timeout, decide)


def query_sat(
    query: str | Query,
    schema: SchemaLike | None = None,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does some valid document satisfy the query? A yes carries one."""

    def decide() -> Result:
        twig = _parsed("query", query)
        analysis = _under(schema, LoadOptions(root, strict, ignore, with_, xsd_version), twig)
        return _with_caveats(analysis.sat(twig), analysis)

    return decided(timeout, decide)


def query_implied(
    query: str | Query,
    schema: SchemaLike | None = None,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does every valid document satisfy the query? A no carries one that does not."""

    def decide() -> Result:
        twig = _parsed("query", query)
        analysis = _under(schema, LoadOptions(root, strict, ignore, with_, xsd_version), twig)
        return _with_caveats(analysis.implied(twig), analysis)

    return decided(timeout, decide)


def query_subset(
    left: str | Query,
    right: str | Query,
    schema: SchemaLike | None = None,
    *,
    nodes: bool = False,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Does `right` hold in every valid document where `left` does? With `nodes`, selected nodes are compared."""

    def decide() -> Result:
        first, second = _parsed("left", left), _parsed("right", right)
        analysis = _under(schema, LoadOptions(root, strict, ignore, with_, xsd_version), first, second)
        return _with_caveats(analysis.subset(first, second, nodes), analysis)

    return decided(timeout, decide)


def query_equiv(
    left: str | Query,
    right: str | Query,
    schema: SchemaLike | None = None,
    *,
    nodes: bool = False,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Containment both ways. A no says in `details["side"]` which query holds in the witness."""

    def decide() -> Result:
        queries = {"left": _parsed("left", left), "right": _parsed("right", right)}
        analysis, used = _under(schema, LoadOptions(root, strict, ignore, with_, xsd_version), *queries.values()), []
        for side, other in (("left", "right"), ("right", "left")):
            result = analysis.subset(queries[side], queries[other], nodes, (side, other))
            if result.answer != "yes":
                return replace(result, details={"side": side})
            used.append(str(result.method))
        reason = "the queries select the same nodes" if nodes else "the queries hold in the same documents"
        return _with_caveats(Result("yes", max(used, key=["graph", "sat", "types"].index), reason), analysis)

    return decided(timeout, decide)


@headroom()
def query_minimize(
    query: str | Query,
    schema: SchemaLike | None = None,
    *,
    root: str | None = None,
    strict: bool = False,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Minimization:
    """A query with no redundant predicate that selects the same nodes in every valid document."""
    twig = _parsed("query", query)
    return minimize(twig, _under(schema, LoadOptions(root, strict, ignore, with_, xsd_version), twig), timeout)
