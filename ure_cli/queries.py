"""Commands about queries."""

import sys
from pathlib import Path
from typing import Any

import click

import solver
from ure_cli import display, options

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
