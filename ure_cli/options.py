"""Options that several commands share, and the reading of @FILE arguments."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import click

from solver.base.deadline import DEFAULT_TIMEOUT
from solver.base.errors import InputError
from solver.base.files import display_name, read_text
from solver.decide.portfolio.method_table import AUTO, CHOICES
from solver.decide.result import Result, decided
from ure_cli import display, tracing
from ure_cli.supervisor import supervised

_T = TypeVar("_T")
_Command = TypeVar("_Command", bound=Callable[..., Any])

as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as one line of JSON.")
trace = tracing.option
method = click.option(
    "--method",
    type=click.Choice(CHOICES),
    default=AUTO,
    help="Force a method. By default the cheapest exact one is picked.",
)
_root = click.option("--root", metavar="NAME", help="The root element, which a DTD or an XSD does not name.")
_strict = click.option("--strict", is_flag=True, help="Read a DTD for order, attributes and text too.")
_ignore = click.option(
    "--ignore",
    metavar="WHAT",
    multiple=True,
    help="Leave out order, attributes, text, namespaces, constraints, imports, one @attribute, or for a query "
    "wildcards; may be repeated.",
)
_with = click.option(
    "--with",
    "with_",
    metavar="FILE",
    multiple=True,
    type=click.Path(path_type=Path, readable=False),
    help="A further XSD, as if imported; may be repeated.",
)
_xsd_version = click.option(
    "--xsd-version", type=click.Choice(["1.0", "1.1"]), help="By default, the one that the schema asks for."
)
load_entities = click.option(
    "--load-entities", is_flag=True, help="Read external entities from the document's folder, or through a catalog."
)
jobs = click.option("--jobs", "-j", type=click.IntRange(1, 1024), default=1, metavar="N", help="Worker processes.")
cluster = click.option("--cluster", metavar="ADDRESS", help="Run on the Dask scheduler at this address.")


def timeout(default: float = DEFAULT_TIMEOUT, scope: str = "a problem") -> Callable[[_Command], _Command]:
    text = f"Seconds for {scope}; 0 for no limit.  [default: {default:g}]"
    return click.option("--timeout", type=click.FloatRange(min=0), default=default, metavar="SECONDS", help=text)


def reading(command: _Command) -> _Command:
    """The options that say what a schema is taken to mean."""
    return _strict(loading(command))


def loading(command: _Command) -> _Command:
    return _root(_ignore(_with(_xsd_version(command))))


def deciding(command: _Command) -> _Command:
    return as_json(timeout()(trace(command)))


def call(function: Callable[..., _T], texts: Mapping[str, str], **options: Any) -> _T:
    """Call with each text as it stands or from its @FILE."""
    with contents_of(texts) as contents:
        return supervised(lambda: function(*contents.values(), **options), options.get("timeout"))


@contextmanager
def contents_of(texts: Mapping[str, str]) -> Iterator[Mapping[str, str]]:
    """Within the block, an error in a text that came from a file names the file."""
    files = {role: text[1:] for role, text in texts.items() if text.startswith("@")}
    if "" in files.values():
        raise InputError("@ must be followed by the name of a file, or by - for standard input")
    if list(files.values()).count("-") > 1:
        raise InputError("only one argument can come from standard input")
    contents = {**texts, **{role: read_text(path) for role, path in files.items()}}
    try:
        yield contents
    except InputError as error:
        if error.source in files:
            error.source = display_name(files[error.source])
        raise


def decide(function: Callable[..., Result], texts: Mapping[str, str], as_json: bool, **options: Any) -> int:
    """Call a deciding function, show its result, and give the exit status."""
    # The function keeps its own deadline, so this only turns the supervisor's verdict into a result.
    return display.show(decided(None, lambda: call(function, texts, **options)), as_json)
