"""Commands about queries."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import solver
from solver.base.phrases import printable
from solver.decide.result import Result, decided
from ure_cli import display, options, reporting, status

_schema = click.option(
    "--schema",
    metavar="FILE",
    callback=lambda _, __, path: None if path is None else Path(path),
    help="Consider only its valid documents, not all trees.",
)


def _as_bindings(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    bindings: dict[str, str] = {}
    for prefix, equals, namespace in (binding.partition("=") for binding in given):
        if not equals:
            raise click.BadParameter(f"write PREFIX=URI, not {prefix!r}")
        if bindings.setdefault(prefix, namespace) != namespace:
            raise click.BadParameter(f"the prefix {prefix} is bound twice")
    return bindings


_namespaces = click.option(
    "--namespace",
    "namespaces",
    metavar="PREFIX=URI",
    multiple=True,
    callback=_as_bindings,
    help="Bind a prefix, and match names as XPath does; may be repeated.",
)


@click.group()
def query() -> None:
    """Match and analyse queries, written in abbreviated XPath.

    \b
    Example:
      ure query sat '//book[editor]' --schema examples/dblp.dims
    """


@query.command()
@click.argument("twig", metavar="QUERY")
@click.argument("document", metavar="DOC")
@_namespaces
@options.load_entities
@options.timeout(0, "the document")
@options.trace
@options.as_json
def match(twig: str, document: str, **settings: Any) -> int:
    """Does the document satisfy the query, and at how many nodes?

    \b
    Example:
      ure query match '//book[editor]/title' examples/dblp.xml
    """
    return options.decide(solver.query_match, {"query": twig}, document=Path(document), **settings)


def _add_question(name: str, question: str, example: str) -> None:
    @query.command(name, help=f"{question}\n\n\b\nExample:\n  ure query {name} {example} --schema examples/dblp.dims")
    @click.argument("twig", metavar="QUERY")
    @_schema
    @_namespaces
    @options.reading
    @options.deciding
    def ask(twig: str, **settings: Any) -> int:
        return options.decide(getattr(solver, f"query_{name}"), {"query": twig}, **settings)


def _add_comparison(name: str, question: str, example: str) -> None:
    @query.command(name, help=f"{question}\n\n\b\nExample:\n  ure query {name} {example} --schema examples/dblp.dims")
    @click.argument("left")
    @click.argument("right")
    @click.option("--nodes", is_flag=True, help="Compare the selected nodes, not just whether there are any.")
    @_schema
    @_namespaces
    @options.reading
    @options.deciding
    def compare(left: str, right: str, **settings: Any) -> int:
        function = getattr(solver, f"query_{name}")
        return options.decide(function, {"left": left, "right": right}, **settings)


_add_question("sat", "Does some valid document satisfy the query?", "'//book[author][editor]'")
_add_question("implied", "Does every valid document satisfy the query?", "'/dblp/*/title'")
_add_comparison("subset", "Does RIGHT hold wherever LEFT does?", "'//publisher' '//book/year'")
_add_comparison("equiv", "Do LEFT and RIGHT hold in the same documents?", "--nodes '//*[editor]' '/dblp/book[editor]'")


@query.command()
@click.argument("twig", metavar="QUERY")
@_schema
@_namespaces
@options.reading
@options.deciding
def minimize(twig: str, as_json: bool, **settings: Any) -> int:
    """Drop redundant predicates, keeping the selected nodes.

    \b
    Example:
      ure query minimize '/dblp/book[author="X"][title]' --schema examples/dblp.dims
    """
    smaller = options.call(solver.query_minimize, {"query": twig}, **settings)
    if not smaller.complete:
        print("warning: out of time; this query is equivalent, but it may not be minimal", file=sys.stderr)
    return display.show_report(smaller, as_json, smaller.complete)


_file = click.Path(path_type=Path, readable=False)


@query.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=_file)
@click.option("--schema", metavar="FILE", required=True, type=_file, help="The schema of the input documents.")
@click.option("--since", metavar="OLD", type=_file, help="Only paths that could match under OLD, or git:REV:PATH.")
@click.option("--accept", metavar="FILE", type=_file, help="Pass the paths whose ids FILE lists, one a line.")
@_namespaces
@reporting.option
@options.loading
@options.deciding
def lint(format: str, as_json: bool, accept: Path | None, **settings: Any) -> int:
    """Report the XPaths that can never match in a valid document.

    A FILE is XSLT, Schematron, a schema with embedded Schematron, or text with one XPath a line.

    \b
    Example:
      ure query lint examples/orders.xsl --schema examples/orders.xsd
    """
    reporting.check(format, as_json)
    result = decided(None, lambda: options.call(solver.query_lint, {}, accept=accept or (), **settings))
    if format != reporting.TEXT:
        from solver.schema.reports.cases import of_a_lint

        reporting.write(format, [of_a_lint(f"lint under {settings['schema']}", result)])
    elif as_json:
        display.write_json(result.to_json())
    else:
        display.write("\n".join(map(printable, _lint_lines(result))))
    return status.OF_ANSWER[result.answer]


def _lint_lines(result: Result) -> Iterator[str]:
    yield from (result.answer, f"reason: {result.reason}")
    yield from [display.not_checked(result.ignored)] if result.ignored else []
    faults: Any = result.details.get("faults", [])
    for fault in faults:
        kind = "accepted" if fault.get("accepted") else fault["kind"]
        yield f"{fault['file']}:{fault['line']}: {kind}: {fault['path']}"
        yield f"  at {fault['step']}: {fault['reason']}"
        yield f"  id: {fault['id']}"
